import itertools

import geopandas
import networkx as nx
import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from regions import Network

UTM = 32631


def network_of(shapes):
    return Network([f"{k:03}" for k in range(len(shapes))], [1] * len(shapes), np.eye(len(shapes)), boundaries=shapes)


def in_degrees(shapes, crs=UTM):
    return geopandas.GeoSeries(shapes, crs=crs).to_crs(4326).to_numpy()


def in_metres(shapes):
    return geopandas.GeoSeries(shapes, crs=4326).to_crs(UTM).to_numpy()


def pairs(network):
    return {tuple(pair) for pair in np.argwhere(np.triu(network.adjacency.matrix.toarray())).tolist()}


def shared_km(shapes):
    lines = shapely.boundary(shapes)
    return shapely.length(shapely.intersection(lines[:, None].copy(), lines)) * ~np.eye(len(shapes), dtype=bool) / 1000


@pytest.fixture(scope="module")
def cells():
    """Forty areas about 15 km wide, in metres."""
    points = np.random.default_rng(0).random((40, 2)) * 100_000 + [450_000, 5_700_000]
    frame = shapely.box(450_000, 5_700_000, 550_000, 5_800_000)
    cells = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(points), extend_to=frame))
    return shapely.transform(shapely.intersection(cells, frame), np.round)


DRAWINGS = {
    "exact": lambda cells: cells,
    "gaps of a centimetre": lambda cells: shapely.buffer(cells, -0.005),
    "gaps of ten metres": lambda cells: shapely.buffer(cells, -5),
    "overlaps of a metre": lambda cells: shapely.buffer(cells, 0.5),
    "overlaps of fifty metres": lambda cells: shapely.buffer(cells, 25),
    "other vertices on each side": lambda cells: shapely.segmentize(cells, 300 + 41 * np.arange(len(cells))),
    "clockwise": lambda cells: shapely.reverse(shapely.buffer(cells, -0.1)),
}


@pytest.mark.parametrize("drawing", DRAWINGS)
def test_drawing_errors_change_neither_neighbours_nor_lengths(cells, drawing):
    network, true = network_of(in_degrees(DRAWINGS[drawing](cells))), shared_km(cells)
    assert {tuple(pair) for pair in np.argwhere(np.triu(true) > 0.2).tolist()} <= pairs(network)
    assert all(cells[a].distance(cells[b]) < 100 for a, b in pairs(network)) and not network.adjacency.links
    assert network.border_lengths.toarray() == pytest.approx(true, rel=0.01, abs=0.15)
    assert network.border_lengths.sum() == pytest.approx(true.sum(), rel=0.005)


def test_corners_touch_and_water_is_no_border():
    network = network_of(shapely.box([0, 0.1, 0.203], [0, 0.1, 0.1], [0.1, 0.2, 0.3], [0.1, 0.2, 0.2]))
    assert pairs(network) == {(0, 1), (1, 2)} and network.adjacency.links == ((2, 1),)
    assert network.border_lengths.sum() == 0


@pytest.mark.parametrize("hole", [True, False])
def test_a_town_within_a_county(hole):
    county, town = in_degrees([shapely.Point(500_000, 5_700_000).buffer(radius) for radius in (20_000, 3_000)])
    network = network_of([county - town if hole else county, town])
    assert network.border_lengths[0, 1] == pytest.approx(2 * np.pi * 3, rel=0.01) and not network.adjacency.links


def test_dutch_borders_agree_with_shapely(nl2018):
    first, second = nl2018.border_lengths.nonzero()
    lines = shapely.boundary(in_metres(nl2018.boundaries))
    theirs, ours = shapely.length(shapely.intersection(lines[first], lines[second])) / 1000, nl2018.border_lengths.data
    # One polygon crosses itself, and its repair leaves its edges a hair from its neighbours'.
    assert np.count_nonzero(~np.isclose(ours, theirs, rtol=0.01)) <= 8
    assert ours.sum() == pytest.approx(theirs.sum(), rel=0.002)
    assert nl2018.burden("province").border_km == pytest.approx(961.5, rel=0.001)
    assert nl2018.burden("security_region").border_km == pytest.approx(1535.7, rel=0.001)


@given(st.sets(st.tuples(st.integers(0, 11), st.integers(0, 11)), min_size=1, max_size=25))
def test_links_are_a_minimum_spanning_tree(places):
    x, y = np.array(sorted(places)).T * 1000 + [[500_000], [5_700_000]]
    sides = np.where((x + y) % 3000, 1000, 850)
    shapes = shapely.box(x, y, x + sides, y + sides)
    graph = nx.empty_graph(len(shapes))
    graph.add_weighted_edges_from((a, b, shapes[a].distance(shapes[b])) for a, b in itertools.combinations(graph, 2))
    best = [metres for *_, metres in nx.minimum_spanning_tree(graph).edges(data="weight") if metres]
    adjacency = network_of(in_degrees(shapes)).adjacency
    assert sorted(graph[a][b]["weight"] for a, b in adjacency.links) == pytest.approx(sorted(best), rel=0.001)
    assert not adjacency.pieces(np.zeros(len(shapes), int)).any()


def test_dutch_islands(nl2018):
    assert {" ".join(sorted(nl2018.names[area] for area in link)) for link in nl2018.adjacency.links} == {
        "Den Helder Texel",
        "Texel Vlieland",
        "Ameland Terschelling",
        "Ameland Dongeradeel",
        "Eemsmond Schiermonnikoog",
        "Hulst Reimerswaal",
    }


WEST, EAST = shapely.box(178.5, -17, 179.5, -16), shapely.box(-179.75, -17, -179, -16)
ACROSS = {
    "with a jump": shapely.Polygon([(179.5, -17), (-179.75, -17), (-179.75, -16), (179.5, -16)]),
    "past 180": shapely.box(179.5, -17, 180.25, -16),
    "cut in two": shapely.multipolygons(shapely.box([179.5, -180], -17, [180, -179.75], -16)),
}


@pytest.mark.parametrize("drawing", ACROSS)
def test_an_area_across_the_date_line(drawing):
    network = network_of([WEST, ACROSS[drawing], EAST])
    assert pairs(network) == {(0, 1), (1, 2)} and not network.adjacency.links
    assert network.centres[:, 0].tolist() == [179, 179.875, -179.375]
    assert network.border_lengths.data == pytest.approx(110.67, abs=0.01)
    assert network.boundaries[1].geom_type == "Polygon"
    assert shapely.equals_exact(network_of(network.boundaries).boundaries, network.boundaries).all()


def test_a_map_of_the_world_stays_as_it_is():
    shapes = shapely.box(np.arange(-180, 180, 30), 0, np.arange(-150, 181, 30), 10)
    assert shapely.equals_exact(network_of(shapes).boundaries, shapes).all()
