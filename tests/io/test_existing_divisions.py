"""An existing division comes in as people have it, and nothing else is taken for one."""

import json

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import regions
from regions import RegionsError
from regions.report.maps.geojson import write_regions

pytestmark = pytest.mark.filterwarnings("ignore::regions.RegionsWarning")


def country(rows=4, columns=4, **properties):
    """Squares with a code of two digits for their half, west or east, and three for their place in it."""
    y, x = np.divmod(np.arange(rows * columns), columns)
    half = 1 + (2 * x >= columns)
    ids = [f"0{h}{np.sum(half[:k] == h):03}" for k, h in enumerate(half)]
    shapes = shapely.box(x / 10, y / 10, (x + 1) / 10, (y + 1) / 10)
    table = {"id": ids, "population": 1000 + 37 * np.arange(len(ids)) ** 2}
    return geopandas.GeoDataFrame(
        table | {name: make(x, y) for name, make in properties.items()}, geometry=shapes, crs=4326
    )


def imported(areas, **arguments):
    findings = []
    network = regions.import_dataset(areas, model_flows="gravity", findings=findings, **arguments)
    return network, " ".join(finding.message for finding in findings)


def halves(border=0.2, top=0.4):
    shapes = shapely.box([0, border], 0, [border, 0.4], top)
    return geopandas.GeoDataFrame(
        {"code": [1, 2], "label": ["West", "East"], "km2": [1.5, 2.5]}, geometry=shapes, crs=4326
    )


def west_and_east(network):
    return {area: "West" if area < "02" else "East" for area in network.ids}


@pytest.mark.parametrize("crs", [4326, 3857])
@pytest.mark.parametrize(("border", "split"), [(0.2, False), (0.205, False), (0.23, True)])
def test_a_map_of_the_regions_is_laid_over_the_areas(crs, border, split):
    network, said = imported(country(), divisions=halves(border).to_crs(crs))
    assert network.divisions["divisions"].to_dict() == west_and_east(network)
    assert ("a border runs through 4 areas" in said) == split


def test_a_map_needs_only_the_areas_centres():
    areas = pd.DataFrame(
        country(lon=lambda x, y: x / 10 + 0.05, lat=lambda x, y: y / 10 + 0.05).drop(columns="geometry")
    )
    network, _ = imported(areas, divisions=halves(), division={"half": "code"})
    assert network.divisions["half"].to_dict() == {area: area[1] for area in network.ids}


LACKING = pd.Series({area: "West" if area < "02" else "East" for area in country()["id"]}).drop(["01000", "02007"])


@pytest.mark.parametrize("given", [halves(top=0.29), LACKING], ids=["map", "table"])
def test_gaps_are_refused_until_the_user_says_how_to_fill_them(given):
    with pytest.raises(RegionsError, match=r"02007.*\n\n.*\n\nimport_dataset\(\.\.\., fill_divisions='nearest'\)"):
        imported(country(), divisions=given)
    network, said = imported(country(), divisions=given, fill_divisions="nearest")
    [division] = network.divisions.values()
    assert division.to_dict() == west_and_east(network) and "02007 to East" in said
    [division] = imported(country(), divisions=given, fill_divisions="alone")[0].divisions.values()
    assert division.groups()["02007"] == ("02007",)


@pytest.mark.parametrize("kind", [str, int])
def test_the_start_of_a_code(kind):
    areas = country().assign(id=lambda table: table["id"].str.replace("^02", "12", regex=True).map(kind))
    assert set(imported(areas, division={"state": "id:2"})[0].divisions["state"].names) == {"01", "12"}


@pytest.mark.parametrize("size", [4, 8])
def test_one_value_a_scattered_category_and_the_end_of_a_code_are_no_divisions(size):
    properties = {"LAND": lambda x, y: "X", "ZONE": lambda x, y: np.where((x + y) % 2, "Urban", "Rural")}
    areas = country(size, size, SIDE=lambda x, y: np.where(y < 1, "Shore", "Inland"), **properties)
    areas["COUNTY"] = areas["id"].str[2:]
    assert list(imported(areas)[0].divisions) == ["SIDE"]
    assert set(imported(areas, division=["ZONE", "LAND"])[0].divisions) == {"SIDE", "ZONE", "LAND"}


@pytest.mark.parametrize("slip", ["WEST", "West.", "\uff37est", "Wést"])
def test_spellings_are_joined_only_on_request(slip):
    areas = country(province=lambda x, y: np.where(x < 2, "West", "West+").astype(object))
    areas.loc[0, "province"] = slip
    network, said = imported(areas)
    assert len(network.divisions["province"]) == 3 and "join_spellings=True" in said
    assert imported(areas, join_spellings=True)[0].divisions["province"].names == ("West", "West+")


def written(network, division, folder):
    write_regions(network, division, folder / "regions.geojson")
    features = json.loads((folder / "regions.geojson").read_text())["features"]
    return [shapely.geometry.shape(feature["geometry"]) for feature in features], [f["properties"] for f in features]


def test_a_town_on_top_of_its_county_is_named_and_counted_once(tmp_path):
    shapes = [shapely.box(0, 0, 0.1, 0.1), shapely.box(0.02, 0.02, 0.08, 0.08), shapely.box(0.1, 0, 0.2, 0.1)]
    areas = geopandas.GeoDataFrame(
        {"id": ["County", "Town", "Other"], "population": [5, 7, 9]}, geometry=shapes, crs=4326
    )
    network, said = imported(areas)
    assert "Town on County" in said
    together = regions.Division.from_mapping({"County": "A", "Town": "A", "Other": "B"})
    first, second = written(network, together, tmp_path)[1]
    assert first["area_km2"] == pytest.approx(second["area_km2"])
    assert first["compactness"] == pytest.approx(np.pi / 4, abs=0.001)
    assert sum(shape.area for shape in written(network, "closed", tmp_path)[0]) == pytest.approx(0.02)


def test_hairlines_close_and_lakes_and_enclaves_stay(tmp_path):
    areas = country(5, 5, part=lambda x, y: np.where((x == 1) & (y == 1), "enclave", "rest")).drop(index=18)
    areas["geometry"] = shapely.buffer(areas.geometry.to_numpy(), -3e-6, join_style="mitre")
    network, _ = imported(areas, division="part")
    rest = max(written(network, "part", tmp_path)[0], key=shapely.area)
    assert (rest.geom_type, len(rest.interiors)) == ("Polygon", 2)
    assert rest.length == pytest.approx(2.8, rel=0.001)


def test_germanys_states_have_no_cracks(data, tmp_path):
    shapes, _ = written(regions.load(data / "de2020"), "state", tmp_path)
    holes = shapely.polygons([ring for part in shapely.get_parts(shapes) for ring in part.interiors])
    assert shapely.is_valid(shapes).all()
    assert 2 <= len(holes) < 15  # Berlin and Bremen among them
