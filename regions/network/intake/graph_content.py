"""Read the nodes, attributes and edges of a networkx or an igraph graph."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from regions.errors import RegionsError, suggestion
from regions.network.intake.graph_libraries import node_attribute
from regions.network.intake.labelled import Aligner
from regions.network.intake.nodes import GraphNodes

Columns = dict[str, list[Any]]


@dataclass(frozen=True)
class GraphContent:
    """What a graph holds: its nodes, their attributes as `columns`, its flows, and its own attributes as `about`.

    Columns and `flows` follow the order of `nodes`.
    """

    nodes: GraphNodes
    columns: Columns
    flows: sparse.csr_array
    about: Mapping[str, Any]


def read_networkx(graph: Any, weight: str | None) -> GraphContent:
    nodes = GraphNodes(graph)
    keys = dict.fromkeys(key for _, values in graph.nodes(data=True) for key in values)
    columns = {key: [value for _, value in graph.nodes(data=key)] for key in keys}
    position = {node: k for k, node in enumerate(nodes)}
    edges = list(graph.edges(data=True))
    ends = [(position[first], position[second]) for first, second, _ in edges]
    weight = _weight(weight, list(dict.fromkeys(key for *_, values in edges for key in values))) if edges else None
    counts = [values.get(weight) if weight else 1 for *_, values in edges]
    return GraphContent(nodes, columns, _flows(nodes, ends, counts, weight, graph.is_directed()), graph.graph)


def read_igraph(graph: Any, weight: str | None) -> GraphContent:
    columns = {key: graph.vs[key] for key in graph.vertex_attributes()}
    key = node_attribute(graph)
    nodes = GraphNodes(columns.pop(key) if key else range(graph.vcount()))
    if "label" in columns:
        columns["name"] = columns.pop("label")
    weight = _weight(weight, graph.edge_attributes()) if graph.ecount() else None
    counts = graph.es[weight] if weight else [1] * graph.ecount()
    flows = _flows(nodes, graph.get_edgelist(), counts, weight, graph.is_directed())
    return GraphContent(nodes, columns, flows, {name: graph[name] for name in graph.attributes()})


def _weight(asked: str | None, attributes: Sequence[Any]) -> str | None:
    """The attribute with the trips. Only where the edges have no attribute at all does the default mean 1 each."""
    if not asked or asked in attributes:
        return asked
    if asked == "weight" and not attributes:
        return None
    raise RegionsError(
        f"The edges have no {asked!r}.{suggestion(asked, map(str, attributes))} Name the attribute with the trips "
        "with weight=, or give weight=None to count each edge as 1."
    )


def _flows(nodes: GraphNodes, ends: Any, counts: Any, weight: str | None, directed: bool) -> sparse.csr_array:
    origins, destinations = np.array(ends, int).reshape(-1, 2).T
    flows = Aligner(nodes).edges(f"{weight!r} of the edge", origins, destinations, counts)
    return flows if directed else sparse.csr_array(flows + flows.T - sparse.diags_array(flows.diagonal()))
