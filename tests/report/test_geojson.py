from dataclasses import replace

import geopandas
import numpy as np
import pyproj
import pytest
import shapely

from regions import Division, Network
from regions.report import write_regions
from tests.builders import grid


def test_each_region_is_one_feature_with_its_figures(nl2018, tmp_path):
    division = Division.from_labels(nl2018.ids, nl2018.divisions["province"].labels)
    assert write_regions(nl2018, division, tmp_path / "regions.geojson")
    frame = geopandas.read_file(tmp_path / "regions.geojson")
    assert frame["region"].tolist() == list(division.names)
    assert {"Amsterdam", "Rotterdam", "Eindhoven"} < set(frame["name"])
    assert frame["population"].sum() == nl2018.population.sum()
    assert frame["travel_kept"].min() == nl2018.burden(division).least_region_travel
    assert frame.is_valid.all()
    assert shapely.contains_xy(frame.geometry.to_numpy()[division.labels], *nl2018.centres.T).all()

    globe = pyproj.Geod(ellps="WGS84")
    surfaces = np.array([globe.geometry_area_perimeter(shape)[0] for shape in frame.geometry])
    perimeters = np.array([globe.geometry_length(shape.boundary) for shape in frame.geometry])
    np.testing.assert_allclose(frame["area_km2"], surfaces / 1e6, rtol=1e-3)
    np.testing.assert_allclose(frame["compactness"], 4 * np.pi * surfaces / perimeters**2, rtol=0.02)


def test_a_region_across_180_degrees_is_cut_there(tmp_path):
    shapes = [shapely.box(179.5, 0, 180, 1), shapely.box(-180, 0, -179.5, 1)]
    write_regions(Network(["a", "b"], [1, 1], np.ones((2, 2)), boundaries=shapes), "open", tmp_path / "a.geojson")
    frame = geopandas.read_file(tmp_path / "a.geojson")
    assert frame.geometry[0].equals(shapely.MultiPolygon(shapes))
    assert frame["compactness"][0] == pytest.approx(np.pi / 4, abs=1e-3)


def test_without_polygons_nothing_is_written(tmp_path):
    assert write_regions(replace(grid(), boundaries=None), "band", tmp_path / "a.geojson") is False
    assert not any(tmp_path.iterdir())
