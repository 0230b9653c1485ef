from dataclasses import replace

import geopandas
import numpy as np
import pyproj
import pytest
import shapely
from shapely import affinity

from regions import Division, Network
from regions.report import write_regions
from tests.builders import grid


def test_each_region_is_one_feature_with_its_figures(nl2018, tmp_path):
    division = Division.from_labels(nl2018.ids, nl2018.divisions["province"].labels)
    assert write_regions(nl2018, division, tmp_path / "regions.geojson")
    frame = geopandas.read_file(tmp_path / "regions.geojson")
    assert frame["region"].tolist() == list(division.names)
    assert frame["name"].tolist() == list(nl2018.divisions["province"].names)
    assert frame["population"].sum() == nl2018.population.sum()
    assert frame["travel_kept"].min() == nl2018.burden(division).least_region_travel
    assert frame.is_valid.all()
    assert shapely.contains_xy(frame.geometry.to_numpy()[division.labels], *nl2018.centres.T).all()

    globe = pyproj.Geod(ellps="WGS84")
    surfaces = np.array([globe.geometry_area_perimeter(shape)[0] for shape in frame.geometry])
    perimeters = np.array([globe.geometry_length(shape.boundary) for shape in frame.geometry])
    np.testing.assert_allclose(frame["area_km2"], surfaces / 1e6, rtol=1e-3)
    np.testing.assert_allclose(frame["compactness"], 4 * np.pi * surfaces / perimeters**2, rtol=0.02)


def test_a_region_that_is_not_an_official_one_is_called_after_its_largest_town(nl2018, tmp_path):
    labels = nl2018.divisions["province"].labels.copy()
    labels[nl2018.index("Haarlem")] = labels[nl2018.index("Rotterdam")]
    write_regions(nl2018, Division.from_labels(nl2018.ids, labels), tmp_path / "regions.geojson")
    assert {"Amsterdam", "Rotterdam", "Noord-Brabant"} < set(geopandas.read_file(tmp_path / "regions.geojson")["name"])


def test_a_region_across_180_degrees_is_cut_there(tmp_path):
    shapes = [shapely.box(179.5, 0, 180, 1), shapely.box(-180, 0, -179.5, 1)]
    write_regions(Network(["a", "b"], [1, 1], np.ones((2, 2)), boundaries=shapes), "open", tmp_path / "a.geojson")
    frame = geopandas.read_file(tmp_path / "a.geojson")
    assert frame.geometry[0].equals(shapely.MultiPolygon(shapes))
    assert frame["compactness"][0] == pytest.approx(np.pi / 4, abs=1e-3)


def written(boxes, labels, folder, latitude=48):
    """The network of these boxes, which are in metres, and its regions in metres again."""
    crs = f"+proj=laea +lat_0={latitude} +lon_0=14"
    shapes = geopandas.GeoSeries(boxes, crs=crs).to_crs(4326).to_numpy()
    ids = [f"a{k}" for k in range(len(shapes))]
    network = Network(ids, np.ones(len(ids)), np.ones((len(ids), len(ids))), boundaries=shapes)
    write_regions(network, Division.from_labels(ids, labels), folder / "a.geojson")
    return network, geopandas.read_file(folder / "a.geojson").to_crs(crs)


def squares(gap, turn=0):
    """Two rows of three squares of 6 km."""
    y, x = (6000 + gap) * np.array(np.divmod(np.arange(6), 3))
    return [affinity.rotate(box, turn, (0, 0)) for box in shapely.box(x, y, x + 6000, y + 6000)]


@pytest.mark.parametrize(("latitude", "turn"), [(0, 0), (48, 0), (70, 0), (-60, 30)])
@pytest.mark.parametrize("gap", [0.001, 3, 9, 11.5])
def test_areas_that_count_as_touching_become_one_polygon(tmp_path, gap, latitude, turn):
    _, rows = written(squares(gap, turn), [0, 0, 0, 1, 1, 1], tmp_path, latitude)
    assert rows.geom_type.tolist() == ["Polygon"] * 2 and not rows.geometry[0].overlaps(rows.geometry[1].buffer(-0.01))
    np.testing.assert_allclose(rows.length, 48_000 + 4 * gap, atol=1)
    _, whole = written(squares(gap, turn), [0] * 6, tmp_path, latitude)
    np.testing.assert_allclose(whole.length, 60_000 + 6 * gap, atol=1)


def test_a_small_area_elsewhere_leaves_no_crack_between_large_ones(tmp_path):
    _, frame = written([*squares(9)[:3], shapely.box(-300, 0, 0, 300)], [0] * 4, tmp_path)
    assert frame.geom_type[0] == "Polygon"


def test_a_crack_closes_though_its_areas_are_joined_by_a_third(tmp_path):
    _, frame = written([*squares(9)[:2], shapely.box(0, -6000, 12_009, 0)], [0] * 3, tmp_path)
    assert frame.length[0] == pytest.approx(48_018, abs=1)


def test_water_between_areas_stays(tmp_path):
    network, rows = written(squares(14), [0, 0, 0, 1, 1, 1], tmp_path)
    assert not network.border_lengths.sum() and rows.count_geometries().tolist() == [3, 3]


def test_a_strip_of_another_region_stays_out(tmp_path):
    _, frame = written([*squares(9)[:2], shapely.box(6003, 2000, 6006, 3000)], [0, 0, 1], tmp_path)
    assert frame.geometry[0].intersection(frame.geometry[1]).area < 1


def test_without_polygons_nothing_is_written(tmp_path):
    assert write_regions(replace(grid(), boundaries=None), "band", tmp_path / "a.geojson") is False
    assert not any(tmp_path.iterdir())
