"""Recognise the objects of networkx, igraph and leidenalg by their attributes, without waiting for their import."""

from typing import Any

# igraph keeps networkx's nodes under the first of these.
NODE_ATTRIBUTES = ("_nx_name", "name", "id")


def is_networkx(given: Any) -> bool:
    return hasattr(type(given), "is_multigraph")


def is_igraph(given: Any) -> bool:
    return hasattr(type(given), "get_edgelist")


def is_clustering(given: Any) -> bool:
    """Whether it is an igraph clustering or cover of a graph's vertices, as a leidenalg partition is."""
    return hasattr(type(given), "membership") and is_igraph(getattr(given, "graph", None))


def node_attribute(graph: Any) -> str | None:
    """The vertex attribute of an igraph graph that holds its nodes; None if they only have their numbers."""
    return next((key for key in NODE_ATTRIBUTES if key in graph.vertex_attributes()), None)
