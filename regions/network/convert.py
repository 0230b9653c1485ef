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
from regions.network.given import DivisionLike, network_of
from regions.network.intake.graph_content import Columns, GraphContent, read_igraph, read_networkx
from regions.network.intake.graph_libraries import is_igraph, is_networkx
from regions.network.intake.ids import as_ids, as_text
from regions.network.intake.labelled import Aligner, as_numbers
from regions.network.intake.nodes import GraphNodes, given_order, nodes_by_id, reordered
from regions.network.network import Network

ABOUT = ("title", "credit", "synthetic")
RESERVED = ("id", "name", "population", "lon", "lat", "geometry", "self_flow")


def to_networkx(network: Network, division: DivisionLike | None = None, *, column: str = "region") -> Any:
    """A network as a networkx graph.

    Parameters
    ----------
    network : Network
        The areas and their travel.
    division : division, default=None
        One more division for the nodes to hold, in any form that `Network.division` takes.
    column : str, default="region"
        The node attribute that gets each area's region in `division`.

    Returns
    -------
    networkx.DiGraph
        On `network.nodes`, in their order. An edge's `weight` is the travel from one area to another. Nodes hold
        `name`, `self_flow`, each administrative division and quantity and, where known, `population`, `lon`, `lat`
        and `geometry` (as WKT, so that the graph can be saved).

    Examples
    --------
    >>> graph = to_networkx(Network("ab", [500, 800], [[0, 30], [10, 0]]), "closed")
    >>> graph["a"]["b"], graph.nodes["b"]["region"]
    ({'weight': 30.0}, '2')
    """
    import networkx as nx

    network = network_of(network)
    nodes, columns = network.nodes, _node_columns(network, division, column)
    graph = nx.DiGraph(**_about(network))
    graph.add_nodes_from((node, {key: values[k] for key, values in columns.items()}) for k, node in enumerate(nodes))
    ends, trips = _edges(network)
    graph.add_weighted_edges_from(
        (nodes[origin], nodes[destination], count) for (origin, destination), count in zip(ends, trips, strict=True)
    )
    return graph


def from_networkx(
    graph: Any,
    *,
    population: str | None = "population",
    weight: str | None = "weight",
    divisions: Sequence[str] | None = None,
) -> Network:
    """A network from a networkx graph, which remembers the graph's nodes and their order.

    Parameters
    ----------
    graph : networkx graph
        Its nodes are the areas, and may be of any type. An undirected edge counts in both directions, parallel edges
        add up, and a loop is travel within an area. Attributes are read as `to_networkx` writes them.
    population : str or None, default="population"
        The node attribute with the inhabitants. With None, or if no node has the default one, the network has no
        populations: modularity works, and whatever needs people refuses.
    weight : str or None, default="weight"
        The edge attribute with the daily trips. With None, or if the edges have no attributes, each counts 1.
    divisions : sequence of str, default=None
        The node attributes that become `Network.divisions`; by default all further ones with text. Further numbers
        become `Network.quantities`.

    Returns
    -------
    Network
        Its divisions give the graph's own nodes back, in `communities()` and `to_dict()`.

    Examples
    --------
    >>> import networkx as nx
    >>> club = from_networkx(nx.karate_club_graph(), weight=None)
    >>> club, club.nodes[:3], club.ids[:3]
    (Network(34 areas, no population, 156 flows), (0, 1, 2), ('0', '1', '10'))
    """
    if not is_networkx(graph):
        raise _wrong_kind(graph, "a networkx graph")
    content = read_networkx(graph, weight)
    return _network(content.nodes, content.columns, content.flows, population, divisions, content.about)


def to_igraph(network: Network, division: DivisionLike | None = None, *, column: str = "region") -> Any:
    """A network as an igraph graph.

    Parameters
    ----------
    network : Network
        The areas and their travel.
    division : division, default=None
        One more division for the vertices to hold, in any form that `Network.division` takes.
    column : str, default="region"
        The vertex attribute that gets each area's region in `division`.

    Returns
    -------
    igraph.Graph
        Directed, with the vertices in the order of `network.nodes`, as in `Division.membership`. By igraph's custom
        a vertex's `name` is the area's id, its `label` the area's name, and `_nx_name` its node if that is no text.
        All else is as in `to_networkx`.

    Examples
    --------
    >>> graph = to_igraph(Network("ab", [500, 800], [[0, 30], [10, 0]]))
    >>> graph.vs["name"], graph.es["weight"]
    (['a', 'b'], [30.0, 10.0])
    """
    import igraph

    network = network_of(network)
    columns = _node_columns(network, division, column)
    if "label" in columns:
        raise RegionsError("igraph keeps the areas' names under 'label'; give the division of that name another.")
    columns |= {"name": [network.ids[area] for area in given_order(network.ids)], "label": columns["name"]}
    if nodes_by_id(network.ids) != network.ids:
        columns["_nx_name"] = list(network.nodes)
    ends, trips = _edges(network)
    return igraph.Graph(
        len(network),
        ends,
        directed=True,
        graph_attrs=_about(network),
        vertex_attrs=columns,
        edge_attrs={"weight": trips},
    )


def from_igraph(
    graph: Any,
    *,
    population: str | None = "population",
    weight: str | None = "weight",
    divisions: Sequence[str] | None = None,
) -> Network:
    """A network from an igraph graph, which remembers the graph's vertices and their order.

    Parameters
    ----------
    graph : igraph.Graph
        Its vertices are the areas. Their nodes are the attribute `_nx_name`, `name` or `id`, or else their numbers.
        Edges count as for `from_networkx`.
    population : str or None, default="population"
        The vertex attribute with the inhabitants. With None, or if the default one is absent, there are no populations.
    weight : str or None, default="weight"
        The edge attribute with the daily trips. With None, or if the edges have no attributes, each counts 1.
    divisions : sequence of str, default=None
        The vertex attributes that become `Network.divisions`; by default all further ones with text.

    Returns
    -------
    Network
        The `membership()` of its divisions is in the order of the vertices.

    Examples
    --------
    >>> import igraph
    >>> from_igraph(igraph.Graph([(0, 1)], vertex_attrs={"population": [500, 800]})).ids
    ('0', '1')
    """
    if not is_igraph(graph):
        raise _wrong_kind(graph, "an igraph graph")
    content = read_igraph(graph, weight)
    return _network(content.nodes, content.columns, content.flows, population, divisions, content.about)


def to_geodataframe(network: Network, division: DivisionLike | None = None, *, column: str = "region") -> Any:
    """A network's areas as a GeoDataFrame.

    Parameters
    ----------
    network : Network
        The areas. Their flows are left out.
    division : division, default=None
        One more division to add as a column, in any form that `Network.division` takes.
    column : str, default="region"
        The column that gets each area's region in `division`.

    Returns
    -------
    geopandas.GeoDataFrame
        A row for each area in the order of `network.ids`, as in the network's arrays. The geometry, in WGS 84, is the
        area's polygon or else its centre. `attrs["nodes"]` has your own nodes, if they differ from the ids.

    Examples
    --------
    >>> to_geodataframe(Network("ab", [500, 800], np.eye(2), centres=[[5, 52], [6, 52]])).geometry.x.tolist()
    [5.0, 6.0]
    """
    import geopandas

    network = network_of(network)
    if network.boundaries is not None:
        geometry = list(network.boundaries)
    elif network.centres is not None:
        geometry = [shapely.Point(centre) if np.isfinite(centre).all() else None for centre in network.centres]
    else:
        geometry = [None] * len(network)
    columns = {"id": list(network.ids), **_columns(network, division, column)}
    frame = geopandas.GeoDataFrame(columns, geometry=geometry, crs="EPSG:4326")
    frame.attrs.update(_about(network))
    if network.nodes != network.ids:
        frame.attrs["nodes"] = network.nodes
    return frame


def from_geodataframe(
    areas: Any,
    flows: Any,
    *,
    id: str | None = "id",
    population: str | None = "population",
    weight: str | None = "weight",
    divisions: Sequence[str] | None = None,
) -> Network:
    """A network from a GeoDataFrame of areas, and their flows as a graph, a table or a matrix.

    Parameters
    ----------
    areas : geopandas.GeoDataFrame
        A row for each area, with polygons or points in any stated CRS.
    flows : networkx or igraph graph, DataFrame or matrix
        A graph's nodes are matched to the ids and names, and become the network's nodes; their attributes fill in for
        columns that `areas` lacks. A DataFrame has `origin`, `destination` and `count`, or the areas on both axes. A
        matrix is in the order of the rows of `areas`.
    id : str or None, default="id"
        The column or the index with the ids. None means the index, whatever its name.
    population : str or None, default="population"
        The column with the inhabitants. With None, or if the default one is absent, there are no populations.
    weight : str or None, default="weight"
        For a graph, the edge attribute with the daily trips, as for `from_networkx`.
    divisions : sequence of str, default=None
        The columns that become `Network.divisions`; by default all further ones with text. Further numbers become
        `Network.quantities`.

    Returns
    -------
    Network
        With the polygons as its boundaries, or the points as its centres.

    Examples
    --------
    >>> import geopandas, networkx, pandas
    >>> columns = {"id": ["04011", "04013"], "population": [500, 800]}
    >>> areas = geopandas.GeoDataFrame(columns, geometry=shapely.points([5, 6], 52), crs=4326)
    >>> from_geodataframe(areas, pandas.DataFrame({"origin": [4011], "destination": [4013], "count": [30]}))
    Network(2 areas, 1,300 people, 1 flow)
    >>> from_geodataframe(areas, networkx.Graph([(4013, 4011, {"weight": 30})])).nodes
    (4013, 4011)
    """
    if not hasattr(areas, "crs"):
        raise _wrong_kind(areas, "a GeoDataFrame first, and then the flows")
    if areas.crs is None and areas.geometry.notna().any():
        raise RegionsError("The areas have no CRS; state it first, for example with areas.set_crs('EPSG:4326').")
    geometry = areas.geometry if areas.crs is None else areas.geometry.to_crs("EPSG:4326")
    table = areas.drop(columns=areas.geometry.name)
    if id is None:
        id = "id"
        table = table.assign(id=table.index.to_flat_index())
    elif id not in table and id == table.index.name:
        table = table.reset_index()
    columns = {str(key): values.astype(object).where(values.notna(), None).tolist() for key, values in table.items()}
    _complete(columns, id, range(len(table)), "id", "row")
    del columns[id]
    given = Aligner(table[id].set_axis(areas.index), columns.get("name", ()))
    columns["geometry"] = list(geometry)
    if is_networkx(flows) or is_igraph(flows):
        graph = read_networkx(flows, weight) if is_networkx(flows) else read_igraph(flows, weight)
        both = _joined(graph, given, columns)
        return _network(both.nodes, both.columns, both.flows, population, divisions, {**both.about, **areas.attrs})
    nodes = reordered(given.nodes, areas.attrs.get("nodes", ()))
    return _network(nodes, columns, given.matrix("flows", flows), population, divisions, areas.attrs)


def _wrong_kind(given: Any, wanted: str) -> RegionsError:
    advice = f"give {wanted}"
    if "graph" in wanted and (is_networkx(given) or is_igraph(given)):
        advice = f"call regions.from_{'networkx' if is_networkx(given) else 'igraph'}"
    return RegionsError(f"The first argument is a {type(given).__module__}.{type(given).__name__}; {advice}.")


def _joined(graph: GraphContent, areas: Aligner, columns: Columns) -> GraphContent:
    """The graph with the `columns` of its areas. Areas that it lacks come last, without travel."""
    rows = areas.areas.places(graph.nodes, "the graph", " Or name the column that holds the nodes with id=.")
    areas.areas.refuse_repeats(rows, "the graph")
    absent = np.setdiff1d(np.arange(len(areas.ids)), rows)
    if len(absent):
        warn(f"The graph has no node for {listing(map(areas.areas.label, absent))}, so nobody travels there.")
    nodes = GraphNodes([*graph.nodes, *(areas.nodes[row] for row in absent)])
    joined = {key: values + [None] * len(absent) for key, values in graph.columns.items()}
    joined |= {key: [values[row] for row in (*rows, *absent)] for key, values in columns.items()}
    flows = graph.flows.copy()
    flows.resize(len(nodes), len(nodes))
    return GraphContent(nodes, joined, flows, graph.about)


def _about(network: Network) -> dict[str, Any]:
    return {key: getattr(network, key) for key in ABOUT}


def _columns(network: Network, division: DivisionLike | None, column: str) -> Columns:
    columns: Columns = {"name": list(network.names)}
    if network.has_population:
        columns["population"] = network.population.tolist()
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
    """The attributes of a graph's nodes, in the order of the network's nodes."""
    # Self flows are no loops, so that the libraries' modularity and degrees count travel alone, as ours do.
    columns = {**_columns(network, division, column), "self_flow": network.flows.diagonal().tolist()}
    if network.boundaries is not None:
        columns["geometry"] = shapely.to_wkt(network.boundaries, rounding_precision=-1).tolist()
    order = given_order(network.ids).tolist()
    return {key: [values[area] for area in order] for key, values in columns.items()}


def _edges(network: Network) -> tuple[list[list[int]], list[float]]:
    """The positions of each flow's ends among the network's nodes, and its trips."""
    order = given_order(network.ids)
    travel = network.travel[order][:, order].sorted_indices().tocoo()
    return np.column_stack([travel.row, travel.col]).tolist(), travel.data.tolist()


def _network(
    nodes: tuple[Any, ...],
    columns: Columns,
    flows: Any,
    population: str | None,
    divisions: Sequence[str] | None,
    about: Mapping[str, Any],
) -> Network:
    ids = as_ids(nodes)
    people: Any = None
    if population is not None and (population in columns or population != "population"):
        people = as_numbers(_complete(columns, population, ids, "population"))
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
        "divisions": {key: dict(zip(ids, _complete(columns, key, ids, "divisions"), strict=True)) for key in divisions},
        "quantities": {key: values for key, values in further.items() if key not in divisions and _amounts(values)},
        **{key: about[key] for key in ABOUT if key in about},
    }
    network = Network(nodes, people, flows, centres=centres, boundaries=boundaries, **fields)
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
