import json
import zipfile

import geopandas
import pytest
import shapely

import regions
from regions.io.dataset import check
from tests.io.files import IDS, dataset, geojson, put, square

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
SHAPES = shapely.box([5, 6, 7], 52, [6, 7, 8], 53)


@pytest.fixture
def frame():
    """In another order than the areas, and with row numbers that also look like codes."""
    return geopandas.GeoDataFrame({"nr": [3, 1, 2], "gem": [856, 14, 3]}, geometry=SHAPES[::-1], crs=4326)


@pytest.fixture
def run(tmp_path, cli):
    def run(path, *flags, code=0):
        files = "--areas", dataset(tmp_path) / "areas.csv", "--flows", tmp_path / "flows.csv", "--boundaries", path
        result = cli("import", *files, *flags, "--out", tmp_path / "out", code=code)
        if not code:
            assert shapely.hausdorff_distance(regions.load(tmp_path / "out").boundaries, SHAPES).max() < 1e-6
        return result.output

    return run


@pytest.mark.parametrize("name", ["map.gpkg", "map.shp", "map.geojson", "map.fgb", "map.parquet"])
def test_formats_in_a_national_projection(tmp_path, frame, run, name):
    frame = frame.to_crs(28992)
    (frame.to_parquet if name.endswith("parquet") else frame.to_file)(tmp_path / name)
    assert "converted from" in run(tmp_path / name)


def test_a_zipped_shapefile_without_a_crs(tmp_path, frame, run):
    frame.to_crs(28992).to_file(tmp_path / "map.shp")
    with zipfile.ZipFile(tmp_path / "map.zip", "w") as archive:
        for suffix in ("shp", "shx", "dbf"):
            archive.write(tmp_path / f"map.{suffix}", f"map.{suffix}")
    assert "--crs EPSG:CODE" in run(tmp_path / "map.zip", code=2)
    assert "is unknown" in run(tmp_path / "map.zip", "--crs", "EPSG:0", code=2)
    run(tmp_path / "map.zip", "--crs", "EPSG:28992")


def test_degrees_without_a_crs_are_a_warning(tmp_path, frame):
    frame.set_crs(None, allow_override=True).to_file(dataset(tmp_path) / "boundaries.shp")
    assert check(tmp_path)[1][0].kind == "missing-crs"


def test_topojson(tmp_path, run):
    shapes = [{"type": "Polygon", "id": area, "arcs": [[k]]} for k, area in enumerate(IDS)]
    layer = {"type": "GeometryCollection", "geometries": shapes}
    topology = {"type": "Topology", "arcs": [square(5 + k, 52) for k in range(3)], "objects": {"towns": layer}}
    run(put(tmp_path, "map.topojson", json.dumps(topology)))
    topology["objects"]["provinces"] = layer | {"geometries": shapes[:1]}
    assert "'provinces'" in run(put(tmp_path, "map.json", json.dumps(topology)), code=2)
    run(tmp_path / "map.json", "--sheet", "boundaries=towns")


def test_an_area_in_several_features_is_joined(tmp_path, cli):
    about = [{"id": area, "population": 100} for area in (*IDS, IDS[0])]
    path = put(dataset(tmp_path), "map.geojson", geojson(about, [square(k) for k in range(4)]))
    cli("import", "--boundaries", path, "--flows", tmp_path / "flows.csv", "--out", tmp_path / "out")
    network = regions.load(tmp_path / "out")
    assert shapely.area(network.boundaries).tolist() == [2, 1, 1] and network.population.sum() == 300


def test_what_is_no_map(tmp_path, frame, run):
    assert "not valid JSON" in run(put(tmp_path, "map.geojson", "{"), code=2)
    assert "cannot be read as boundaries" in run(put(tmp_path, "map.gpkg", "text"), code=2)
    frame.set_geometry(frame.representative_point()).to_file(tmp_path / "points.geojson")
    assert "no polygon for" in run(tmp_path / "points.geojson", code=2)


def test_latitude_first_is_named(tmp_path, run):
    text = geojson([{"id": area} for area in IDS], [square(35, 135 + k) for k in range(3)])
    assert "look swapped (latitude 135 to 138)" in run(put(tmp_path, "map.geojson", text), code=2)


def test_a_projected_map_across_the_date_line(tmp_path, frame):
    boxes = shapely.box([2_200_000, 2_100_000, 2_000_000], 4_000_000, [2_300_000, 2_200_000, 2_100_000], 4_050_000)
    frame.set_geometry(boxes, crs=3460).to_file(dataset(tmp_path) / "boundaries.gpkg")
    network, found = check(tmp_path)
    assert not [finding for finding in found if finding.level != "note"]
    assert network.centres[:, 0] == pytest.approx([179.22, -179.84, -178.91], abs=0.01)
    assert network.border_lengths.toarray()[0] == pytest.approx([0, 50, 0], rel=0.01)


@pytest.mark.parametrize("value", [None, "n/a", float("nan"), float("inf")])
def test_a_faulty_coordinate_is_traced_to_its_feature(tmp_path, run, value):
    data = json.loads(geojson([{"id": area} for area in IDS], [square(k) for k in range(3)]))
    data["features"][1]["geometry"]["coordinates"][0][2][0] = value
    assert "feature 2 has" in run(put(tmp_path, "map.geojson", json.dumps(data)), code=2)


def with_crosswalk(tmp_path, polygons, pairs, **more):
    """The three areas, on a map with these codes at these places."""
    shapes = put(tmp_path, "map.geojson", geojson([{"id": code} for code in polygons], map(square, polygons.values())))
    crosswalk = {"from": [old for old, _ in pairs], "to": [new for _, new in pairs]}
    areas, flows = dataset(tmp_path) / "areas.csv", tmp_path / "flows.csv"
    findings = []
    network = regions.import_dataset(areas, flows, boundaries=shapes, crosswalk=crosswalk, findings=findings, **more)
    assert not [finding for finding in findings if finding.kind == "duplicate-areas"]
    return shapely.bounds(network.boundaries)[:, ::2].tolist()


@pytest.mark.parametrize(
    ("polygons", "pairs", "spans"),
    [
        ({"old": 0, "GM0014": 1, "GM0856": 2}, [("old", "GM0003")], [[0, 1], [1, 2], [2, 3]]),
        ({"GM0003": 0, "GM0014": 1, "GM0856": 2, "old": 3}, [("old", "GM0856")], [[0, 1], [1, 2], [2, 4]]),
        ({"a": 0, "b": 1, "GM0014": 2, "GM0856": 3}, [("a", "GM0003"), ("b", "GM0003")], [[0, 2], [2, 3], [3, 4]]),
        # An area has taken over the code that its neighbour had.
        ({"old": 0, "GM0003": 1, "GM0856": 2}, [("old", "GM0003"), ("GM0003", "GM0014")], [[0, 1], [1, 2], [2, 3]]),
        # A crosswalk without rows changes nothing.
        ({"GM0003": 0, "GM0014": 1, "GM0856": 2, "abroad": 3}, [], [[0, 1], [1, 2], [2, 3]]),
        # The crosswalk is for another file.
        (
            {"GM0003": 0, "GM0014": 1, "GM0856": 2, "abroad": 3},
            [("GM0014", "GM0003"), ("GM0014", "GM0014"), ("new", "GM0856")],
            [[0, 1], [1, 2], [2, 3]],
        ),
    ],
)
def test_a_crosswalk_renames_and_joins_polygons(tmp_path, polygons, pairs, spans):
    assert with_crosswalk(tmp_path, polygons, pairs) == spans


def test_a_crosswalk_can_be_forced_on_a_map_or_kept_from_it(tmp_path):
    swap = [("GM0003", "GM0014"), ("GM0014", "GM0003")]
    polygons = {"GM0003": 0, "GM0014": 1, "GM0856": 2}
    assert with_crosswalk(tmp_path, polygons, swap, crosswalk_for="boundaries") == [[1, 2], [0, 1], [2, 3]]
    with pytest.raises(regions.RegionsError, match=r"lacks 1 area.*crosswalk"):
        with_crosswalk(tmp_path, {"old": 0, "GM0014": 1, "GM0856": 2}, [("old", "GM0003")], crosswalk_for="flows")


def test_a_crosswalk_cannot_divide_a_polygon(tmp_path):
    with pytest.raises(regions.RegionsError, match=r"divides old over Aton .*Beeton"):
        with_crosswalk(tmp_path, {"old": 0, "GM0856": 2}, [("old", "GM0003"), ("old", "GM0014")])
