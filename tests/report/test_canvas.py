from dataclasses import replace
from itertools import combinations

import numpy as np
import pyproj
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.colors import to_rgb

import regions
from regions import Division, Network, RegionsWarning
from regions.report.drawing.style import FILLS
from regions.report.maps.canvas import base_map
from regions.report.maps.colouring import GREYS, region_colours
from tests.builders import grid


def places(**where):
    size = len(next(iter(where.values())))
    return Network([f"a{i:03}" for i in range(size)], np.ones(size), np.zeros((size, size)), **where)


def border_length(canvas, first, second):
    segments, *sides = canvas.edges
    chosen = (np.sort(np.column_stack(sides)) == sorted([first, second])).all(axis=1)
    return np.hypot(*(segments[chosen, 1] - segments[chosen, 0]).T).sum()


def test_the_projection_keeps_areas(provinces):
    true = [abs(pyproj.Geod(ellps="WGS84").geometry_area_perimeter(s)[0]) for s in provinces.boundaries]
    np.testing.assert_allclose(shapely.area(base_map(provinces).shapes), true, rtol=1e-3)


def test_borders_are_those_that_shapely_finds():
    canvas = base_map(grid(3, 4))
    shared = {(a, b): canvas.shapes[a].intersection(canvas.shapes[b]).length for a, b in combinations(range(12), 2)}
    assert canvas.neighbours.tolist() == [list(pair) for pair, length in shared.items() if length]
    for pair, length in shared.items():
        assert border_length(canvas, *pair) == pytest.approx(length)


def test_borders_are_found_without_shared_corners_and_round_enclaves():
    town = shapely.box(0.02, 0.02, 0.05, 0.05)
    shapes = [
        shapely.box(0, 0, 0.1, 0.2) - town,
        shapely.box(0.1, 0, 0.2, 0.07),
        shapely.box(0.1, 0.07, 0.2, 0.2),
        town,
    ]
    canvas = base_map(places(boundaries=shapes))
    assert canvas.neighbours.tolist() == [[0, 1], [0, 2], [0, 3], [1, 2]]
    assert border_length(canvas, 0, 1) / border_length(canvas, 0, 2) == pytest.approx(7 / 13, rel=0.02)


def test_fine_boundaries_are_simplified_without_losing_a_border():
    network = grid(3, 4)
    canvas = base_map(replace(network, boundaries=shapely.segmentize(network.boundaries, 2**-14)))
    assert shapely.get_num_coordinates(canvas.shapes).sum() < 500
    np.testing.assert_array_equal(canvas.neighbours, base_map(network).neighbours)


def test_a_country_on_the_date_line_stays_together():
    points = base_map(places(centres=[(179.9, -17), (-179.9, -17)])).points
    assert points[1, 0] - points[0, 0] == pytest.approx(21_300, rel=0.01)


@pytest.mark.parametrize("cut", [False, True])
def test_polygons_across_180_degrees_draw_as_they_do_elsewhere(cut):
    def row(west):
        return [shapely.box(west + k / 2, -17, west + (k + 1) / 2, -16.5) for k in range(3)]

    across = shapely.box(179.75, -17, -179.75, -16.5)
    if cut:
        across = shapely.MultiPolygon([shapely.box(179.75, -17, 180, -16.5), shapely.box(-180, -17, -179.75, -16.5)])
    here, there = (
        base_map(places(boundaries=shapes)) for shapes in (row(10), [row(179.25)[0], across, row(-179.75)[0]])
    )
    assert there.neighbours.tolist() == [[0, 1], [1, 2]]
    np.testing.assert_allclose(there.surfaces, here.surfaces, rtol=1e-3)
    assert border_length(there, 1, -1) == pytest.approx(border_length(here, 1, -1), rel=1e-3)


@pytest.mark.parametrize("kind", ["centres", "boundaries"])
def test_a_far_territory_goes_into_an_inset(kind):
    shapes = [*grid(5, 6).boundaries, shapely.box(60, -20, 60.1, -19.9)]
    canvas = base_map(places(**{kind: shapes if kind == "boundaries" else shapely.bounds(shapes)[:, :2]}))
    (inset,) = canvas.insets
    assert shapely.contains_xy(shapely.box(*inset), *canvas.points.T).tolist() == [False] * 30 + [True]
    assert canvas.bounds[2] - canvas.bounds[0] < 120_000


def test_the_insets_of_the_united_states(data, nl2018):
    network = regions.load(data / "us2015")
    canvas, states = base_map(network), np.array(list(network.divisions["state"].to_dict().values()))
    inside = [set(states[shapely.contains_xy(shapely.box(*inset), *canvas.points.T)]) for inset in canvas.insets]
    assert inside == [{"Hawaii"}, {"Alaska"}, {"Puerto Rico"}]
    assert base_map(nl2018).insets == ()


def test_areas_without_a_centre_are_named():
    with pytest.warns(RegionsWarning, match="leave out areas without lon and lat: a001"):
        canvas = base_map(places(centres=[(5, 52), (np.nan, np.nan), (6, 52)]))
    assert canvas.neighbours.tolist() == [[0, 2]]


@given(st.integers(1, 64), st.integers(0, 999), st.booleans())
def test_neighbouring_regions_differ_in_colour(count, seed, polygons):
    network = grid(8, 8) if polygons else replace(grid(8, 8), boundaries=None)
    labels = Division.from_labels(network.ids, np.random.default_rng(seed).integers(0, count, 64)).labels
    colours = np.array(region_colours(labels, base_map(network).neighbours, network.population))
    rows = labels.reshape(8, 8)
    for first, second in [(rows[:-1], rows[1:]), (rows[:, :-1], rows[:, 1:])]:
        assert ((first == second) | (colours[first] != colours[second])).all()
    assert np.isin(colours, GREYS).tolist() == (np.bincount(labels) == 1).tolist()
    if count <= len(FILLS):
        assert len(set(colours)) == len(colours)


# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
SIGHT = {
    "normal": np.eye(3),
    "protan": [[0.152286, 1.052583, -0.204868], [0.114503, 0.786281, 0.099216], [-0.003882, -0.048116, 1.051998]],
    "deutan": [[0.367322, 0.860646, -0.227968], [0.280085, 0.672501, 0.047413], [-0.011820, 0.042940, 0.968881]],
    "tritan": [[1.255528, -0.076749, -0.178779], [-0.078411, 0.930809, 0.147602], [0.004733, 0.691367, 0.303900]],
}
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


@pytest.mark.parametrize("sight", SIGHT)
def test_fills_stay_apart_for_colour_blind_readers(sight):
    def lab(colour):
        seen = np.clip(SIGHT[sight] @ ((np.array(to_rgb(colour)) + 0.055) / 1.055) ** 2.4, 0, 1)
        x, y, z = np.cbrt(TO_XYZ @ seen / TO_XYZ.sum(axis=1))
        return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])

    assert min(np.linalg.norm(lab(a) - lab(b)) for a, b in combinations(FILLS, 2)) > 17
    assert min(np.linalg.norm(lab(fill) - lab(grey)) for fill in FILLS for grey in GREYS) > 11
