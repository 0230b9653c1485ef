"""To and from networkx, igraph and GeoDataFrame. Cases, flows per day and an adjacency file are not carried over."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import shapely
from scipy import sparse

from regions.errors import RegionsError, listing, suggestion, warn
from regions.network.arrays import Floats
from regions.network.division import Division
from regions.network.network import Network

Columns = dict[str, list[Any]]
Edge = tuple[Any, Any, Any]
ABOUT = ("title", "credit", "synthetic")
RESERVED = ("id", "name", "population", "lon", "lat", "geometry", "self_flow")


def to_networkx(network: Network, division: Division | str | None = None, *, column: str = "region") -> Any:
    """A `DiGraph` on the areas' ids, whose edges' `weight` is the travel between areas.

    Nodes hold `name`, `population`, `self_flow`, each administrative division, `lon`, `lat` and `geometry` (as WKT,
    so that the graph can be saved) where known, and the region of `division` under `column`.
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
    """The reverse of `to_networkx`; a division comes back in `Network.divisions`.

    `divisions` names the node attributes that are divisions; by default all further text ones. An undirected edge
    counts in both directions, parallel edges add up, and with `weight=None` each edge counts 1.
    """
    keys = dict.fromkeys(key for _, values in graph.nodes(data=True) for key in values)
    columns = {key: [value for _, value in graph.nodes(data=key)] for key in keys}
    edges = [(first, second, values.get(weight) if weight else 1) for first, second, values in graph.edges(data=True)]
    flows = _flows(list(graph), edges, f"{weight!r} of the edge", graph.is_directed())
    return _network(list(graph), columns, flows, population, divisions, graph.graph)


def to_igraph(network: Network, division: Division | str | None = None, *, column: str = "region") -> Any:
    """As `to_networkx`. By igraph's custom a vertex's `name` is the area's id, and its `label` the area's name."""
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
    """As `from_networkx`. Ids are the vertices' `name`, or else their `id` or their position."""
    columns = {key: graph.vs[key] for key in graph.vertex_attributes()}
    ids = next((columns.pop(key) for key in ("_nx_name", "name", "id") if key in columns), range(graph.vcount()))
    if "label" in columns:
        columns["name"] = columns.pop("label")
    weights = graph.es[weight] if weight in graph.edge_attributes() else [None if weight else 1] * graph.ecount()
    edges = [(ids[a], ids[b], count) for (a, b), count in zip(graph.get_edgelist(), weights, strict=True)]
    flows = _flows(ids, edges, f"{weight!r} of the edge", graph.is_directed())
    return _network(ids, columns, flows, population, divisions, {key: graph[key] for key in graph.attributes()})


def to_geodataframe(network: Network, division: Division | str | None = None, *, column: str = "region") -> Any:
    """One row per area in WGS 84, with its polygon or else its centre, and the region of `division` under `column`."""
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

    `flows` is a DataFrame with `origin`, `destination` and `count`, or a matrix in the order of the rows of `areas`.
    """
    if areas.crs is None and areas.geometry.notna().any():
        raise RegionsError("The areas have no CRS; state it first, for example with areas.set_crs('EPSG:4326').")
    geometry = areas.geometry if areas.crs is None else areas.geometry.to_crs("EPSG:4326")
    table = areas.drop(columns=areas.geometry.name)
    if id not in table and id == table.index.name:
        table = table.reset_index()
    columns = {str(key): values.astype(object).where(values.notna(), None).tolist() for key, values in table.items()}
    ids = _complete(columns, id, range(len(table)), "id", "row")
    del columns[id]
    if hasattr(flows, "columns"):
        if absent := [key for key in ("origin", "destination", "count") if key not in flows]:
            raise RegionsError(f"The flows lack {listing(absent)}; give a table with origin, destination and count.")
        flows = _flows(ids, zip(flows["origin"], flows["destination"], flows["count"], strict=True), "count", True)
    return _network(ids, {**columns, "geometry": list(geometry)}, flows, population, divisions, areas.attrs)


def _about(network: Network) -> dict[str, Any]:
    return {key: getattr(network, key) for key in ABOUT}


def _columns(network: Network, division: Division | str | None, column: str) -> Columns:
    columns: Columns = {"name": list(network.names), "population": network.population.tolist()}
    if network.centres is not None:
        columns["lon"], columns["lat"] = network.centres.T.tolist()
    added = [] if division is None else [(column, network.division(division))]
    for key, regions in [*network.divisions.items(), *added]:
        if key in columns or key in RESERVED:
            raise RegionsError(f"The name {key!r} is taken; give the division another, for example with column='zone'.")
        columns[key] = list(regions.to_dict().values())
    return columns


def _node_columns(network: Network, division: Division | str | None, column: str) -> Columns:
    # Self flows are no loops, so that the libraries' modularity and degrees count travel alone, as ours do.
    columns = {**_columns(network, division, column), "self_flow": network.flows.diagonal().tolist()}
    if network.boundaries is not None:
        columns["geometry"] = shapely.to_wkt(network.boundaries, rounding_precision=-1).tolist()
    return columns


def _flows(ids: Sequence[Any], edges: Iterable[Edge], what: str, directed: bool) -> sparse.csr_array:
    if twice := [area for area, count in Counter(map(str, ids)).items() if count > 1]:
        raise RegionsError(f"Areas appear twice: {listing(twice)}. Give each area its own id.")
    position = {str(area): i for i, area in enumerate(ids)}
    rows = [(str(origin), str(destination), _number(count)) for origin, destination, count in edges]
    if unknown := sorted({area for row in rows for area in row[:2]} - position.keys()):
        raise RegionsError(f"The flows have unknown areas: {listing(unknown)}. Add these areas, or drop their flows.")
    for origin, destination, count in rows:
        if not 0 <= count < math.inf:
            raise RegionsError(f"The {what} from {origin} to {destination} is missing or negative; give 0 or more.")
    ends = np.array([(position[a], position[b]) for a, b, _ in rows], dtype=np.int32).reshape(-1, 2)
    flows = sparse.csr_array(([count for *_, count in rows], tuple(ends.T)), (len(ids), len(ids)), np.float64)
    return flows if directed else sparse.csr_array(flows + flows.T - sparse.diags_array(flows.diagonal()))


def _network(
    ids: Sequence[Any],
    columns: Columns,
    flows: Any,
    population: str,
    divisions: Sequence[str] | None,
    about: Mapping[str, Any],
) -> Network:
    ids = tuple(map(str, ids))
    people = _numbers(_complete(columns, population, ids, "population"))
    if divisions is None:
        text = [key for key, values in columns.items() if any(isinstance(value, str) for value in values)]
        text = [key for key in text if key not in (*RESERVED, population)]
        divisions = [key for key in text if None not in columns[key]]
        if partial := [key for key in text if key not in divisions]:
            warn(f"Not taken as divisions, since some areas have no value: {listing(partial)}.")
    if "self_flow" in columns and np.shape(flows) == (len(ids), len(ids)):
        flows = flows + sparse.diags_array(_numbers(value or 0 for value in columns["self_flow"]))
    centres, boundaries = _places(ids, columns)
    return Network(
        ids,
        people,
        flows,
        names=tuple(area if name is None else name for area, name in zip(ids, columns.get("name", ids), strict=True)),
        divisions={
            str(key): Division.from_mapping(dict(zip(ids, _complete(columns, key, ids, "divisions"), strict=True)))
            for key in divisions
        },
        centres=centres,
        boundaries=boundaries,
        **{key: about[key] for key in ABOUT if key in about},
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
        centres = np.column_stack([_numbers(columns["lon"]), _numbers(columns["lat"])])
        if boundaries is not None and np.isnan(centres).any():
            centres = None
    for places in (centres, None if boundaries is None else shapely.bounds(boundaries).reshape(-1, 2)):
        if places is not None and (np.abs(places) > [360, 90]).any():
            raise RegionsError("The areas' coordinates are not degrees; give longitude and latitude in WGS 84.")
    return centres, boundaries


def _complete(columns: Columns, key: str, ids: Iterable[Any], argument: str, noun: str = "area") -> list[Any]:
    if key not in columns:
        hint = suggestion(key, map(str, columns))
        raise RegionsError(f"The areas have no {key!r}.{hint} Add it, or name another with {argument}=.")
    if absent := [area for area, value in zip(ids, columns[key], strict=True) if value is None or value != value]:
        raise RegionsError(f"{key!r} is missing for {noun} {listing(absent)}; give it for every area.")
    return columns[key]


def _numbers(values: Iterable[Any]) -> Floats:
    return np.array([_number(value) for value in values])


def _number(value: Any) -> float:
    """NaN for what is no number, which the caller then refuses by name."""
    try:
        return float(value)
    except (TypeError, ValueError):
        return math.nan
