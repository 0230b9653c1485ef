"""Tables that read well and mean something else than they seem to."""

import numpy as np
import pandas as pd
import pytest

import regions
from tests.io.files import PEOPLE, TRIPS, csv, geojson, put, six_areas, square

pytestmark = pytest.mark.filterwarnings("ignore::regions.RegionsWarning")


def imported(folder, options=None, **files):
    findings = []
    network = regions.import_dataset(**six_areas(folder, **files), **options or {}, findings=findings)
    return network, " ".join(finding.message for finding in findings if finding.level == "warning")


def country(seed):
    """Three provinces of three districts of one to five towns, with a row for each level and codes that nest."""
    rng, rows = np.random.default_rng(seed), []
    for p, d in np.ndindex(3, 3):
        rows += [(f"{p + 1}{d + 1}{t + 1}", rng.integers(900, 90_000)) for t in range(rng.integers(1, 6))]
    towns = dict(rows)
    stems = sorted({code[:end] for code in towns for end in range(4)})
    return towns, [(stem, sum(n for code, n in towns.items() if code.startswith(stem))) for stem in stems]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("layout", ["codes", "padded", "above", "below", "by level", "shuffled", "parent"])
def test_subtotals_at_any_depth(layout, seed):
    towns, rows = country(seed)
    rng = np.random.default_rng(seed)
    opaque = dict(zip(dict(rows), (f"u{k}x" for k in rng.permutation(len(rows))), strict=True))
    ids = {"codes": lambda stem: "C" + stem, "padded": lambda stem: stem.ljust(3, "0")}.get(layout, opaque.get)
    if layout != "above":
        keys = {"below": lambda row: row[0] + "z", "by level": lambda row: len(row[0])}
        rows.sort(key=keys.get(layout, lambda _: rng.random()))
    areas = pd.DataFrame([(ids(stem), n) for stem, n in rows], columns=["id", "population"])
    if layout == "parent":
        areas["parent"] = [ids(stem[:-1]) if stem else None for stem, _ in rows]
    # Where the codes show the sums, the flows may have them too.
    ring = [ids(stem) for stem in (dict(rows) if layout in ("codes", "padded", "parent") else towns)]
    flows = pd.DataFrame({"origin": ring, "destination": np.roll(ring, 1), "count": 7})
    with pytest.raises(regions.RegionsError, match="total rows"):
        regions.import_dataset(areas, flows)
    network = regions.import_dataset(areas, flows, drop_subtotals=True)
    assert dict(zip(network.ids, network.population, strict=True)) == {ids(code): n for code, n in towns.items()}
    assert not network.losses


@pytest.mark.parametrize("seed", range(3))
def test_chance_makes_no_subtotals_among_many_small_areas(seed):
    rng = np.random.default_rng(seed)
    ids = [f"{1001 + k:05}" for k in range(5000)]
    areas = pd.DataFrame({"id": ids, "population": rng.lognormal(6, 1.3, len(ids)).astype(int) + 1})
    busy = areas["id"][areas["population"] > 150]
    findings = []
    regions.import_dataset(areas, pd.DataFrame({"from": busy, "to": np.roll(busy, 1), "count": 7}), findings=findings)
    assert "total-rows" not in {finding.kind for finding in findings}


def test_a_pivot_table_with_its_subtotals(tmp_path):
    rows = []
    for area in PEOPLE:
        block = [row for row in TRIPS if row[0] == area]
        rows += [block[0], *(("", *row[1:]) for row in block[1:]), (f"{area} Total", "", sum(n for *_, n in block))]
    network, _ = imported(tmp_path, flows=csv("origin,destination,count", [*rows, ("Grand Total", "", 3600)]))
    assert network.flows[0, 2] == 900 and network.flows.sum() == 3600 and not network.losses


def test_a_year_and_an_origin_that_are_both_written_once(tmp_path):
    rows = [
        ("" if k else year, "" if k and TRIPS[k - 1][0] == a else a, b, n + 2020 - year)
        for year in (2019, 2020)
        for k, (a, b, n) in enumerate(TRIPS)
    ]
    network, _ = imported(tmp_path, {"where": {"year": 2020}}, flows=csv("year,origin,destination,count", rows))
    assert network.flows[0, 2] == 900 and network.flows.sum() == 3600


def test_an_empty_origin_among_repeated_ones_is_not_filled_in(tmp_path):
    with pytest.raises(regions.RegionsError, match="unknown area: ''"):
        imported(tmp_path, flows=csv("origin,destination,count", [*TRIPS[:3], ("", 203, 1), *TRIPS[3:], ("", 101, 1)]))


@pytest.mark.parametrize("options", [{}, {"sum_duplicates": True}])
def test_a_population_on_every_row_is_read_once(tmp_path, options):
    rows = [(area, age, PEOPLE[area], k + len(age)) for k, area in enumerate(PEOPLE) for age in ("0-64", "65+")]
    for kind in ("areas", "population"):
        network, _ = imported(tmp_path, options, **{kind: csv("id,age,population,cases", rows)})
        assert network.population.tolist() == [*PEOPLE.values()] and not network.divisions and not network.quantities


def test_columns_of_a_population(tmp_path):
    areas = csv(
        "id,age_all,age_0_64,age_65+", [(a, n, n - 50 * k * k, 50 * k * k) for k, (a, n) in enumerate(PEOPLE.items())]
    )
    for columns in (["age_0_64", "age_65+"], "age_65++age_0_64", "age_*6*"):
        network, _ = imported(tmp_path, {"column": {"areas.population": columns}}, areas=areas)
        assert network.population.tolist() == [*PEOPLE.values()]
    with pytest.raises(regions.RegionsError, match="count people twice"):
        imported(tmp_path, {"column": "areas.population=age_*"}, areas=areas)


@pytest.mark.parametrize("header", ["nr,KOD,name,inhabitants", "id,KOD,name,inhabitants", "nr,KOD,place,inhabitants"])
def test_the_ids_are_in_the_column_that_the_flows_match(tmp_path, header):
    rows = [(k + 1, area, "ABCDEF"[k] + "ton", n) for k, (area, n) in enumerate(PEOPLE.items())]
    assert imported(tmp_path, areas=csv(header, rows))[0].ids == tuple(PEOPLE)


def test_an_id_in_two_columns_and_a_column_of_levels(tmp_path):
    rows = [*(("county", a[0], int(a[1:]) * 5, n) for a, n in PEOPLE.items()), ("nation", 9, 99, sum(PEOPLE.values()))]
    files = {"areas": csv("level,state,county,population", rows), "flows": "origin,destination,count\n105,210,4\n"}
    with pytest.raises(regions.RegionsError, match=r"parts as A\+B"):
        imported(tmp_path, {"sum_duplicates": True}, **files)
    network, _ = imported(tmp_path, {"column": "areas.id=state+county", "drop_subtotals": True}, **files)
    assert network.ids == ("105", "110", "115", "205", "210", "215") and network.flows[0, 4] == 4


def test_columns_that_are_no_division(tmp_path):
    columns = {
        "other_name": "a b c c d e",
        "new_yesterday": "0 0 3 1 1 0",
        "stations": "2 2 10 10 5 5",
        "coastal": "yes no no yes no no",
        "type": "city town town city town town",
        "updated": "2021-03-01 " * 3 + "2021-03-02 " * 3,
        "tests": "12 <5 40 40 7 9",
        "country": "X X X X X X",
        "lan": "1 1 3 3 4 4",
        "shire": "North NORTH north. South South -",
    }
    rows = zip(PEOPLE, PEOPLE.values(), *map(str.split, columns.values()), strict=True)
    network, said = imported(tmp_path, areas=csv(f"id,population,{','.join(columns)}", rows))
    assert {name: d.names for name, d in network.divisions.items()} == {
        "lan": ("1", "3", "4"),
        "shire": ("North", "NORTH", "north.", "South", "203"),
    }
    assert "'NORTH' and 'North' and 'north.'" in said and "a region of its own" in said


def test_regions_that_may_be_two_stay_two(tmp_path):
    network, _ = imported(tmp_path)
    path = put(
        tmp_path, "d.csv", csv("id,region", zip(PEOPLE, ["Habo", "Håbo", "1.1", "11", "WEST", "West"], strict=True))
    )
    with pytest.warns(regions.RegionsWarning) as caught:
        assert regions.read_division(path, network).names == ("Habo", "Håbo", "1.1", "11", "WEST", "West")
    assert "'Habo' and 'Håbo', 'WEST' and 'West', which were read as different" in str(caught[-1].message)


def test_divisions_from_the_boundaries(tmp_path):
    about = [{"code": f"a{k}", "band": "PQRS"[k // 10], "scattered": "uvw"[k % 3]} for k in range(40)]
    path = put(tmp_path, "map.geojson", geojson(about, [square(k) for k in range(40)]))
    areas = pd.Series(1000, [row["code"] for row in about])
    assert list(regions.import_dataset(areas, boundaries=path, model_flows="gravity").divisions) == ["band"]
    named = regions.import_dataset(areas, boundaries=path, model_flows="gravity", division={"odd": "scattered"})
    assert set(named.divisions) == {"band", "odd"}


def test_shares_in_a_data_set_are_named_and_counts_are_not_taken_for_shares(tmp_path):
    six_areas(tmp_path, flows=csv("origin,destination,count", [(a, b, n / PEOPLE[a]) for a, b, n in TRIPS]))
    with pytest.warns(regions.RegionsWarning, match="look like shares"):
        regions.load(tmp_path)
    with pytest.raises(regions.RegionsError, match="they are no shares"):
        imported(tmp_path, {"flow_shares": True})
    ring = [(a, b, 100) for a, b in zip(PEOPLE, np.roll(list(PEOPLE), 1), strict=True)]
    assert imported(tmp_path, flows=csv("origin,destination,count", ring))[1] == ""
