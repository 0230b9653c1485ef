"""Sound but awkward files are read as they are, and no cell is misread in silence."""

import datetime
import decimal
import json
import warnings

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyarrow import parquet

import regions
from regions import RegionsError
from regions.io.dataset import check
from regions.network.intake.ids import Matcher
from tests.builders import grid
from tests.io.files import AREAS, FLOWS, IDS, MATRIX, dataset, put

pytestmark = pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
NEARLY_ALIKE = [
    *(
        "Zone A",
        "Zone A+",
        "ZONE A",
        "zone-a",
        "सारस",
        "सिरसा",
        "Håbo",
        "Habo",
        "Nan",
        "None",
        "NA",
        "Alle",
        "東京",
        "东京",
    ),
    *("Αθήνα", "ΑΘΗΝΑ", "القاهرة", "น่าน", "นาน", "★", "☆", "1", "01", "-1", "St. Ives", "St Ives"),
]


def imported(folder, **arguments):
    """The three areas and their flows, unless `arguments` has others. Text stands for a file's content."""
    given = {"areas": AREAS, "flows": FLOWS} | arguments
    files = {
        kind: put(folder, f"{kind}.csv", text) for kind, text in given.items() if isinstance(text, str) and "\n" in text
    }
    findings = []
    return regions.import_dataset(**given | files, findings=findings), " ".join(f.message for f in findings)


@given(st.data())
def test_no_sound_data_set_is_refused_or_altered(tmp_path_factory, data):
    size = data.draw(st.integers(4, 12))
    rng = np.random.default_rng(data.draw(st.integers(0, 10**6)))
    ids = [f"{k + 1:02}" for k in range(size)]
    # Few different sizes make many sums coincide: one area holds two others, or a type holds half of the people.
    people = rng.choice([20_000, 40_000, 60_000, 80_000], size)
    people[0] = data.draw(st.sampled_from([people[0], people[1:3].sum(), people[1:].sum()]))
    names = data.draw(st.lists(st.sampled_from(NEARLY_ALIKE[:-5]), min_size=size, max_size=size, unique=True))
    provinces = data.draw(st.lists(st.sampled_from(NEARLY_ALIKE), min_size=size // 2, max_size=size // 2, unique=True))
    areas = pd.DataFrame({"id": ids, "name": names, "population": people, "province": np.resize(provinces, size)})
    areas["area_type"] = ["city"] + ["rural"] * (size - 1)
    trips = rng.integers(1, 500, (size, size)) * (1 - np.eye(size, dtype=int))
    daily = rng.poisson(5, (30, size))
    daily[rng.integers(30), rng.integers(size)] = 3000
    days = pd.date_range("2021-03-01", periods=30, name="date").strftime("%Y-%m-%d")
    folder = tmp_path_factory.mktemp("sound")
    areas.to_csv(folder / "areas.csv", index=False)
    flows = pd.DataFrame(trips, pd.Index(ids, name="origin"), pd.Index(ids, name="destination"))
    flows.stack().rename("count").to_csv(folder / "flows.csv")
    cases = pd.DataFrame(daily, pd.Index(days, name="date"), pd.Index(ids, name="id"))
    cases.stack().rename("new_cases").to_csv(folder / "cases.csv")
    files = {kind: folder / f"{kind}.csv" for kind in ("areas", "flows", "cases")}
    for network in regions.load(folder), regions.import_dataset(**files):
        assert (list(network.ids), list(network.names)) == (ids, names)
        assert np.array_equal(network.population, people)
        assert np.array_equal(network.flows.toarray(), trips)
        assert np.array_equal(network.cases.cumulative, daily.cumsum(axis=0))
        assert network.division("province").to_dict() == dict(zip(ids, areas["province"], strict=True))


def test_a_sign_or_a_vowel_mark_makes_another_area():
    assert Matcher(["a", "b", "c"], ["Zone A", "सारस", "Håbo"]).match(["Zone A+", "सिरसा", "HABO"]) == [[], [], [2]]


def test_unassigned_areas_are_named(tmp_path):
    network, _ = imported(tmp_path)
    with pytest.warns(regions.RegionsWarning, match="'-1' read as one region of 2 areas"):
        regions.read_division(put(tmp_path, "plan.csv", "id,region\nGM0003,-1\nGM0014,1\nGM0856,-1"), network)


def notes_on(tmp_path, names):
    network = grid(1, len(names))
    rows = "".join(f'{area},"{name}"\n' for area, name in zip(network.ids, names, strict=True))
    with warnings.catch_warnings(record=True, action="always") as notes:
        regions.read_division(put(tmp_path, "plan.csv", "id,region\n" + rows), network)
    return [str(note.message) for note in notes]


@pytest.mark.parametrize("code", ["-999", "-1.0", "-1,0", "-9", "−1", "-9999.00", "999", "99.0", "UNKNOWN", "NaN", "?"])
def test_any_code_for_no_region_gets_that_note_and_no_other(tmp_path, code):
    (note,) = notes_on(tmp_path, [code, "1.0", "1.0", "2.0", "2.0", code])
    assert f"{code!r} read as one region of 2 areas. If it means that they have none" in note


@pytest.mark.parametrize(
    "names",
    ["0 1 2", "8 9 10", "95 97 99", "99 100 101", "-62422 -62782", "NA RM MI", "Nan Phrae", "+ ★", "A-1 B-1"],
)
def test_real_regions_do_not_pass_for_none(tmp_path, names):
    assert notes_on(tmp_path, names.split() * 2) == []


def test_an_area_may_be_called_total(tmp_path):
    assert imported(tmp_path, areas=AREAS.replace("Aton", "Total"))[0].names[0] == "Total"
    assert imported(tmp_path, areas=AREAS + "NL,Total,7500\n")[0].ids == IDS


def test_flows_that_add_up_to_100_are_people_if_the_user_says_so(tmp_path):
    flows = "origin,destination,count\n3,14,60.5\n3,856,39.5\n14,3,100\n856,3,100\n"
    with pytest.raises(RegionsError, match=r"If they are people, give scale=1\. That gives 300 travellers"):
        imported(tmp_path, flows=flows)
    network, said = imported(tmp_path, flows=flows, scale=1)
    assert network.flows.sum() == 300 and "shares" not in said


def test_sums_of_sums_go_with_the_subtotals(tmp_path):
    towns = {"11001": 5210, "11002": 7330, "12001": 4170, "12002": 9020, "21001": 8110, "21002": 6450, "31001": 6630}
    towns |= {"31002": 4480}
    sums = {"11000": 12540, "12000": 13190, "21000": 14560, "31000": 11110, "04000": 14560, "05000": 12540 + 11110}
    ring = [*towns]
    flows = pd.DataFrame({"origin": ring, "destination": ring[1:] + ring[:1], "count": 100})
    assert regions.import_dataset(pd.Series(towns | sums), flows, drop_subtotals=True).ids == tuple(towns)


def test_an_id_with_a_comma_can_be_merged():
    areas = pd.Series({"X1,X2": 5000, "X3": 9000, "X4": 8000})
    flows = pd.DataFrame({"origin": ["X3", "X4"], "destination": ["X1,X2", "X3"], "count": 10})
    assert sorted(regions.import_dataset(areas, flows, merge="X1,X2,X3").population) == [8000, 14000]


def test_short_codes_fit_padded_ones_only_as_a_whole_file():
    states = Matcher(["01000", "02000", "13000"])
    assert states.match(["01", "2", "13"]) == [[0], [1], [2]]
    assert states.match(["01000", "02"]) == [[0], []]
    assert states.match(["01", "55", "56"]) == [[], [], []]


def test_names_under_an_unknown_header_still_match(tmp_path):
    areas = AREAS.replace("name", "Navn")
    assert imported(tmp_path, areas=areas)[0].names == ("Aton", "Beeton", "Ceeton")


def workbook(folder, rows, hidden=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    if hidden:
        sheet = book.create_sheet("old")
        sheet.sheet_state = "hidden"
        for row in hidden:
            sheet.append(row)
    book.save(folder / "flows.xlsx")
    return folder / "flows.xlsx"


@pytest.mark.parametrize(("cell", "words"), [(0, "row 3: 1 unknown area: '#N/A'"), (2, "row 3: count .* is '#REF!'")])
def test_a_workbooks_error_values_are_no_empty_cells(tmp_path, cell, words):
    rows = [["origin", "destination", "count"], [3, 14, 10], [3, 856, 20], [14, 3, 30], [856, 3, 40]]
    rows[2][cell] = "#REF!" if cell else "#N/A"
    with pytest.raises(RegionsError, match=words):
        imported(tmp_path, flows=workbook(tmp_path, rows), missing_as_zero=True)


def test_a_hidden_sheet_is_read_only_by_name(tmp_path):
    path = workbook(tmp_path, [["Thuis", "Werk", "N"], [3, 14, 700]], [["origin", "destination", "count"], [3, 14, 6]])
    with pytest.warns(regions.RegionsWarning, match="hidden sheet 'old'"), pytest.raises(RegionsError, match="Thuis"):
        imported(tmp_path, flows=path)
    assert imported(tmp_path, flows=path, sheet="old")[0].flows.sum() == 6


@pytest.mark.parametrize(
    "kind", [int, decimal.Decimal, lambda area: str(area).encode()], ids=["int", "decimal", "bytes"]
)
def test_long_ids_in_parquet_keep_their_digits(tmp_path, kind):
    one, other = 617700169958293503, 617700169958293504
    flows = {
        "origin": [kind(one), kind(other), None],
        "destination": [*map(kind, (other, one, one))],
        "count": [5, 7, 1],
    }
    parquet.write_table(pa.table(flows), tmp_path / "flows.parquet")
    areas = f"id,population\n{one},900\n{other},800\n"
    network, _ = imported(tmp_path, areas=areas, flows=tmp_path / "flows.parquet", drop_unknown=True)
    assert network.flows.toarray().tolist() == [[0, 5], [7, 0]]


@pytest.mark.parametrize(
    ("values", "remedy"), [(["20220307", "20220308"], "flows.date=when"), (["2019", "2020"], "when=2020")]
)
def test_the_flows_of_several_days_or_years_are_not_added_up(tmp_path, values, remedy):
    rows = [f"3,14,10,{value},{hour}" for value in values for hour in ("am", "pm")]
    with pytest.raises(RegionsError, match=remedy):
        imported(tmp_path, flows="\n".join(["origin,destination,count,when,part", *rows]), sum_duplicates=True)


def test_labels_are_filled_down_on_each_page_of_a_table(tmp_path):
    pages = "3,3,0\n,14,10\n14,3,20\n,14,0\n3,856,30\n,9,0\n14,856,40\n,9,0\n"
    areas = AREAS + "GM0009,Deeton,500\n"
    assert imported(tmp_path, areas=areas, flows=f"origin,destination,count\n{pages}")[0].flows.sum(
        axis=1
    ).tolist() == [40, 0, 60, 0]


@pytest.mark.parametrize("top", ["", "Workers by home and work,,\n,,\n,,2021\n"])
def test_columns_without_a_header_go_by_their_position(tmp_path, top):
    flows = f"{top}Aton,Beeton,10\nBeeton,Ceeton,20\nCeeton,Aton,30\n"
    roles = ["flows.origin=column 1", "flows.destination=column 2", "flows.count=column 3"]
    with pytest.raises(RegionsError) as error:
        imported(tmp_path, flows=flows)
    assert f"live in 'column 1' and go to 'column 2', give column={roles[:2]}" in str(error.value)
    assert str(error.value).endswith(f"column={roles[2:]})")
    assert imported(tmp_path, flows=flows, column=roles)[0].flows.toarray().tolist() == MATRIX


@pytest.mark.parametrize("header", ["3/32/21", ""])
def test_numbers_under_a_header_that_is_no_date_are_not_skipped(tmp_path, header):
    cases = f"id,2021-03-01,{header},2021-03-03\n3,1,2,3\n14,1,2,3\n856,1,2,3\n"
    with pytest.raises(RegionsError, match="the column after '2021-03-01' holds numbers"):
        imported(tmp_path, cases=cases, case_counts="daily")


@pytest.mark.parametrize(
    ("column", "told", "weeks", "last"),
    [
        ("mmwr_week", None, ["202553", "202601"], "2026-01-10"),
        ("epiweek", None, ["2020-W52", "2020-W53"], "2021-01-02"),
        ("week", None, ["202552", "202601"], "2026-01-04"),
        ("week", "mmwr-weeks", ["202553", "202601"], "2026-01-10"),
        ("epiweek", "iso-weeks", ["202552", "202601"], "2026-01-04"),
    ],
)
def test_weeks_end_on_their_own_last_day(tmp_path, column, told, weeks, last):
    cases = "\n".join([f"{column},id,new_cases", *(f"{week},3,7" for week in weeks)])
    network, said = imported(tmp_path, cases=cases, column=f"cases.date={column}", dates=told)
    assert str(network.cases.last) == last and " weeks, each dated" in said


@pytest.mark.parametrize(
    ("zone", "told", "first", "warned"),
    [
        ("Europe/London", None, 22, True),
        ("Europe/Berlin", None, 21, True),
        ("Europe/Berlin", "Europe/Berlin", 22, False),
    ],
)
def test_local_midnights_in_utc(tmp_path, zone, told, first, warned):
    times = pd.date_range("2021-03-22", periods=14, tz=zone).tz_convert("UTC").strftime("%Y-%m-%dT%H:%M:%SZ")
    cases = "\n".join(["date,id,new_cases", *(f"{time},3,1" for time in times)])
    network, findings = check(dataset(tmp_path, told and {"read": {"cases.csv": {"dates": told}}}, cases=cases))
    assert (network.cases.first, len(network.cases.cumulative)) == (datetime.date(2021, 3, first), 14)
    assert ("local midnights" in json.dumps([finding.message for finding in findings])) == warned


def long_table(values, name):
    days = pd.date_range("2021-03-01", periods=len(values), name="date")
    return pd.DataFrame(values, days, pd.Index(IDS, name="id")).stack().rename(name).reset_index()


def test_a_row_for_each_case(tmp_path):
    daily = np.random.default_rng(0).poisson(3, (20, 3))
    table = long_table(daily, "count")
    rows = table.loc[table.index.repeat(table["count"]), ["date", "id"]].reset_index(drop=True).assign(age=40, sex="f")
    with pytest.raises(RegionsError, match=r"case_counts='rows'\)$"):
        imported(tmp_path, cases=rows)
    assert np.array_equal(imported(tmp_path, cases=rows, case_counts="rows")[0].cases.cumulative, daily.cumsum(axis=0))


@pytest.mark.parametrize("start", [0, 30])
def test_sums_of_7_days_give_back_each_weeks_cases(tmp_path, start):
    means = np.r_[np.zeros(7), 60 * 0.93 ** np.arange(120) * np.resize([1, 1, 1, 1, 1, 0.4, 0.1], 120)]
    daily = np.random.default_rng(0).poisson(np.outer(means, [1, 0.3, 0.02]))
    sums = pd.DataFrame(daily).rolling(7, min_periods=1).sum().to_numpy()[start:]
    totals = imported(tmp_path, cases=long_table(sums, "count"), case_counts="7-day-sums")[0].cases.cumulative
    assert totals[7:] - totals[:-7] == pytest.approx(sums[7:])
    assert np.diff(totals, axis=0).min() > -1e-9
    assert np.diff(totals, axis=0) == pytest.approx(daily[start + 1 :], abs=1 if start else 1e-9)


def test_running_totals_need_no_question_but_other_counts_do(tmp_path):
    daily = np.random.default_rng(0).poisson(8, (90, 3))
    network, said = imported(tmp_path, cases=long_table(daily.cumsum(axis=0), "cases"))
    assert np.array_equal(network.cases.cumulative, daily.cumsum(axis=0))
    assert "If they are not, give case_counts='daily'" in said
    with pytest.raises(RegionsError, match=r"case_counts='daily'\)$"):
        imported(tmp_path, cases=long_table(daily, "cases"))
