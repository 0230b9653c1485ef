"""To and from networkx, igraph and GeoDataFrame. Cases, flows per day and an adjacency file are not carried over."""

import numbers
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import shapely
from scipy import sparse

from regions.errors import RegionsError, listing, suggestion, warn
from regions.network.arrays import Floats
from regions.network.geography.centres import doubts
from regions.network.given import DivisionLike
from regions.network.intake.ids import as_text
from regions.network.intake.labelled import Aligner, as_numbers
from regions.network.network import Network

Columns = dict[str, list[Any]]
ABOUT = ("title", "credit", "synthetic")
RESERVED = ("id", "name", "population", "lon", "lat", "geometry", "self_flow")


def to_networkx(network: Network, division: DivisionLike | None = None, *, column: str = "region") -> Any:
    """`network` as a `DiGraph` on the areas' ids, whose edges' `weight` is the travel between areas.

    Nodes hold `name`, `population`, `self_flow`, each administrative division and quantity, `lon`, `lat` and
    `geometry` (as WKT, so that the graph can be saved) where known, and the region of `division` under `column`.

    >>> graph = to_networkx(Network("ab", [500, 800], [[0, 30], [10, 0]]), "closed")
    >>> graph["a"]["b"], graph.nodes["b"]["region"]
    ({'weight': 30.0}, '2')
    """
    import networkx as nx

    columns = _node_columns(network, division, column)
    graph = nx.DiGraph(**_about(network))
    graph.add_nodes_from((area, {k: values[i] for k, values in columns.items()}) for i, area in enumerate(network.ids))
    travel, ids = network.travel.tocoo(), np.array(network.ids, dtype=object)
    graph.add_weighted_edges_from(zip(ids[travel.row], ids[travel.col], travel.data.tolist(), strict=True))
    return graph


def from_networkx(
    graph: Any, *, population: str = "population", weight: str | None = "weight", divisions: Sequence[str] | None = None
) -> Network:
    """A network from a networkx `graph`, as `to_networkx` makes; a division comes back in `Network.divisions`.

    `population` names the node attribute with the inhabitants, and `divisions` those that are divisions: by default
    all further text ones. Further numbers become quantities. `weight` names the edges' daily trips; with None each
    edge counts 1. An undirected edge counts in both directions, and parallel edges add up.

    >>> import networkx as nx
    >>> graph = nx.path_graph(3)
    >>> nx.set_node_attributes(graph, 500, "population")
    >>> from_networkx(graph, weight=None)
    Network(3 areas, 1,500 people, 4 flows)
    """
    keys = dict.fromkeys(key for _, values in graph.nodes(data=True) for key in values)
    columns = {key: [value for _, value in graph.nodes(data=key)] for key in keys}
    given, position = Aligner(graph), {node: k for k, node in enumerate(graph)}
    ends = [(position[first], position[second]) for first, second in graph.edges()]
    counts = [values.get(weight) if weight else 1 for *_, values in graph.edges(data=True)]
    flows = _flows(given, ends, counts, weight, graph.is_directed())
    return _network(given.ids, columns, flows, population, divisions, graph.graph)


def to_igraph(network: Network, division: DivisionLike | None = None, *, column: str = "region") -> Any:
    """`network` as an igraph graph, with the region of `division` under `column` and all else as in `to_networkx`.

    By igraph's custom a vertex's `name` is the area's id, and its `label` the area's name.

    >>> graph = to_igraph(Network("ab", [500, 800], [[0, 30], [10, 0]]))
    >>> graph.vs["name"], graph.es["weight"]
    (['a', 'b'], [30.0, 10.0])
    """
    import igraph

    columns = _node_columns(network, division, column)
    if "label" in columns:
        raise RegionsError("igraph keeps the areas' names under 'label'; give the division of that name another.")
    travel = network.travel.tocoo()
    return igraph.Graph(
        len(network),
        np.column_stack([travel.row, travel.col]).tolist(),
        directed=True,
        graph_attrs=_about(network),
        vertex_attrs={**columns, "name": list(network.ids), "label": columns["name"]},
        edge_attrs={"weight": travel.data.tolist()},
    )


def from_igraph(
    graph: Any, *, population: str = "population", weight: str | None = "weight", divisions: Sequence[str] | None = None
) -> Network:
    """A network from an igraph `graph`. Ids are the vertices' `name`, or else their `id` or their position.

    `population`, `weight` and `divisions` name attributes, as for `from_networkx`.

    >>> import igraph
    >>> from_igraph(igraph.Graph([(0, 1)], vertex_attrs={"population": [500, 800]}), weight=None).ids
    ('0', '1')
    """
    columns = {key: graph.vs[key] for key in graph.vertex_attributes()}
    ids = next((columns.pop(key) for key in ("_nx_name", "name", "id") if key in columns), range(graph.vcount()))
    if "label" in columns:
        columns["name"] = columns.pop("label")
    weights = graph.es[weight] if weight in graph.edge_attributes() else [None if weight else 1] * graph.ecount()
    given = Aligner(ids)
    flows = _flows(given, graph.get_edgelist(), weights, weight, graph.is_directed())
    return _network(given.ids, columns, flows, population, divisions, {key: graph[key] for key in graph.attributes()})


def to_geodataframe(network: Network, division: DivisionLike | None = None, *, column: str = "region") -> Any:
    """A row for each area of `network`, with the region of `division` under `column`.

    The geometry, in WGS 84, is the area's polygon or else its centre.

    >>> to_geodataframe(Network("ab", [500, 800], np.eye(2), centres=[[5, 52], [6, 52]])).geometry.x.tolist()
    [5.0, 6.0]
    """
    import geopandas

    if network.boundaries is not None:
        geometry = list(network.boundaries)
    elif network.centres is not None:
        geometry = [shapely.Point(centre) if np.isfinite(centre).all() else None for centre in network.centres]
    else:
        geometry = [None] * len(network)
    columns = {"id": network.ids, **_columns(network, division, column)}
    frame = geopandas.GeoDataFrame(columns, geometry=geometry, crs="EPSG:4326")
    frame.attrs.update(_about(network))
    return frame


def from_geodataframe(
    areas: Any, flows: Any, *, id: str = "id", population: str = "population", divisions: Sequence[str] | None = None
) -> Network:
    """The reverse of `to_geodataframe`, from polygons or points in any stated CRS.

    `flows` is a DataFrame with `origin`, `destination` and `count` or with the areas on both axes, or a matrix in the
    order of the rows of `areas`. `id` names the column or index with the ids. `population` and `divisions` name
    columns, as for `from_networkx`.

    >>> import geopandas, pandas
    >>> columns = {"id": ["04011", "04013"], "population": [500, 800]}
    >>> areas = geopandas.GeoDataFrame(columns, geometry=shapely.points([5, 6], 52), crs=4326)
    >>> from_geodataframe(areas, pandas.DataFrame({"origin": [4011], "destination": [4013], "count": [30]}))
    Network(2 areas, 1,300 people, 1 flow)
    """
    if areas.crs is None and areas.geometry.notna().any():
        raise RegionsError("The areas have no CRS; state it first, for example with areas.set_crs('EPSG:4326').")
    geometry = areas.geometry if areas.crs is None else areas.geometry.to_crs("EPSG:4326")
    table = areas.drop(columns=areas.geometry.name)
    if id not in table and id == table.index.name:
        table = table.reset_index()
    columns = {str(key): values.astype(object).where(values.notna(), None).tolist() for key, values in table.items()}
    _complete(columns, id, range(len(table)), "id", "row")
    del columns[id]
    given = Aligner(table[id].set_axis(areas.index), columns.get("name", ()))
    columns["geometry"] = list(geometry)
    return _network(given.ids, columns, given.matrix("flows", flows), population, divisions, areas.attrs)


def _about(network: Network) -> dict[str, Any]:
    return {key: getattr(network, key) for key in ABOUT}


def _columns(network: Network, division: DivisionLike | None, column: str) -> Columns:
    columns: Columns = {"name": list(network.names), "population": network.population.tolist()}
    if network.centres is not None:
        columns["lon"], columns["lat"] = network.centres.T.tolist()
    added = [] if division is None else [(column, network.division(division))]
    for key, regions in [*network.divisions.items(), *added]:
        if key in columns or key in RESERVED:
            raise RegionsError(f"The name {key!r} is taken; give the division another, for example with column='zone'.")
        columns[key] = list(regions.to_dict().values())
    free = (key for key in network.quantities if key not in columns and key not in RESERVED)
    return columns | {key: network.quantities[key].tolist() for key in free}


def _node_columns(network: Network, division: DivisionLike | None, column: str) -> Columns:
    # Self flows are no loops, so that the libraries' modularity and degrees count travel alone, as ours do.
    columns = {**_columns(network, division, column), "self_flow": network.flows.diagonal().tolist()}
    if network.boundaries is not None:
        columns["geometry"] = shapely.to_wkt(network.boundaries, rounding_precision=-1).tolist()
    return columns


def _flows(given: Aligner, ends: Any, counts: Any, weight: str | None, directed: bool) -> sparse.csr_array:
    origins, destinations = np.array(ends, int).reshape(-1, 2).T
    flows = given.edges(f"{weight!r} of the edge", origins, destinations, counts)
    return flows if directed else sparse.csr_array(flows + flows.T - sparse.diags_array(flows.diagonal()))


def _network(
    ids: Sequence[str],
    columns: Columns,
    flows: Any,
    population: str,
    divisions: Sequence[str] | None,
    about: Mapping[str, Any],
) -> Network:
    people = _complete(columns, population, ids, "population")
    further = {key: values for key, values in columns.items() if key not in (*RESERVED, population)}
    if divisions is None:
        text = [key for key, values in further.items() if any(isinstance(value, str) for value in values)]
        divisions = [key for key in text if all(map(as_text, columns[key]))]
        if partial := [key for key in text if key not in divisions]:
            warn(f"Not taken as divisions, since some areas have no value: {listing(partial)}.")
    if "self_flow" in columns:
        flows = flows + sparse.diags_array(as_numbers([value or 0 for value in columns["self_flow"]]))
    centres, boundaries = _places(ids, columns)
    fields: dict[str, Any] = {
        "names": columns.get("name", ()),
        "divisions": {key: _complete(columns, key, ids, "divisions") for key in divisions},
        "quantities": {key: values for key, values in further.items() if key not in divisions and _amounts(values)},
        **{key: about[key] for key in ABOUT if key in about},
    }
    network = Network(tuple(ids), as_numbers(people), flows, centres=centres, boundaries=boundaries, **fields)
    if network.centres is not None:
        for _, message in doubts(network.centres, network.boundaries, network.label):
            warn(message[0].upper() + message[1:])
    return network


def _amounts(values: list[Any]) -> bool:
    return all(isinstance(value, numbers.Real) and not isinstance(value, bool) for value in values) and bool(
        np.isfinite(as_numbers(values)).all()
    )


def _places(ids: Sequence[str], columns: Columns) -> tuple[Floats | None, Any]:
    """Centres and boundaries, from `lon`, `lat` and `geometry`."""
    given = columns.get("geometry", [None] * len(ids))
    shapes = np.array([shapely.from_wkt(s, on_invalid="ignore") if isinstance(s, str) else s for s in given])
    kinds = ["" if value is None else getattr(s, "geom_type", "?") for value, s in zip(given, shapes, strict=True)]
    allowed = ("", "Polygon", "MultiPolygon") if any("Polygon" in kind for kind in kinds) else ("", "Point")
    if odd := [area for area, kind in zip(ids, kinds, strict=True) if kind not in allowed]:
        raise RegionsError(f"The geometry of {listing(odd)} does not fit; give polygons for all areas, or points.")
    boundaries = shapes if "Polygon" in allowed else None
    centres = None
    if "Point" in kinds:
        centres = np.column_stack([shapely.get_x(shapes), shapely.get_y(shapes)])
    elif "lon" in columns and "lat" in columns:
        centres = np.column_stack([as_numbers(columns["lon"]), as_numbers(columns["lat"])])
        if boundaries is not None and np.isnan(centres).any():
            centres = None
    return centres, boundaries


def _complete(columns: Columns, key: str, ids: Iterable[Any], argument: str, noun: str = "area") -> list[Any]:
    if key not in columns:
        hint = suggestion(key, map(str, columns))
        raise RegionsError(f"The areas have no {key!r}.{hint} Add it, or name another with {argument}=.")
    if absent := [area for area, value in zip(ids, columns[key], strict=True) if not as_text(value)]:
        raise RegionsError(f"{key!r} is missing for {noun} {listing(absent)}; give it for every area.")
    return columns[key]
