"""Case series: layouts, suppressed counts, gaps, and what is left out."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import regions
from regions.io.dataset import check
from regions.network.losses import serious
from tests.io.files import csv, six_areas

pytestmark = pytest.mark.filterwarnings("ignore::regions.RegionsWarning")


@pytest.fixture
def read(tmp_path):
    def read(cases, crosswalk=None, **options):
        files = six_areas(tmp_path, cases=cases, **({"crosswalk": crosswalk} if crosswalk else {}))
        return regions.import_dataset(**files, **options)

    return read


def series(header, **columns):
    """A long table from each code's counts on consecutive days; None is no row."""
    rows = [(f"2021-03-{t + 1:02}", code[1:], n) for code, counts in columns.items() for t, n in enumerate(counts)]
    return csv(f"date,id,{header}", [row for row in rows if row[2] is not None])


@pytest.mark.parametrize(
    "cases",
    [
        'UID,FIPS,Admin2,Lat,Combined_Key,1/31/21,2/1/21\n84000101,101.0,A,32.5,"A, US",1,3\n'
        '84000102,102.0,B,30.7,"B, US",0,5\n',
        "Cases by county\n\ncounty,X31.01.2021,X01.02.2021,X02.02.2021\n101,1,3,\n102,0,5,\nTotal,1,8,\n",
        "Reported,102,101,Total,remark\n2021-02-01,5,3,8,late\n2021-01-31,0,1,1,\n2021-02-02,,,,\n",
        ",101,102\n2021-01-31,1,0\n2021-02-01,3,5\n",
        "date,id,cases\n2021-01-31,101,1\n,102,0\n2021-02-01,101,3\n,102,5\n",
        "id,date,cases\n101,2021-01-31,1\n,2021-02-01,3\n102,2021-01-31,0\n,2021-02-01,5\n",
        "Meldedatum,Kreis,cases\n2021-01-31,101,1\n2021-02-01,101,3\n2021-01-31,102,0\n2021-02-01,102,5\n",
    ],
)
def test_layouts(read, cases):
    found = read(cases, case_counts="cumulative").cases
    assert str(found.first) == "2021-01-31" and found.cumulative[:, :2].tolist() == [[1, 0], [3, 5]]


def test_an_unknown_column_or_a_second_measure_in_a_wide_table_is_not_passed_over(read):
    with pytest.raises(regions.RegionsError, match="1 unknown area: '999'"):
        read("date,101,102,999\n2021-01-31,1,0,4\n", case_counts="daily")
    with pytest.raises(regions.RegionsError, match="several columns for one date"):
        read("id,cases 2021-01-31,deaths 2021-01-31\n101,4,1\n", case_counts="daily")


@pytest.mark.parametrize("mark", ["<5", "≤ 4", "*", "0-2", "1 to 4", "[c]", "Suppressed", "-99", "-999"])
def test_suppressed_counts(read, mark):
    daily, running = series("new_cases", _101=[200, mark, 10]), series("cumulative_cases", _101=[mark, 170, mark, 190])
    with pytest.raises(regions.RegionsError, match=r"suppressed_as=.*missing_as_zero"):
        read(daily)
    for options, one, other in (
        ({"missing_as_zero": True}, [200, 200, 210], [0, 170, 170, 190]),
        ({"suppressed_as": 2}, [200, 202, 212], [2, 170, 170, 190]),
    ):
        assert read(daily, **options).cases.cumulative[:, 0].tolist() == one
        assert read(running, **options).cases.cumulative[:, 0].tolist() == other


def test_a_correction_of_99_stays_one_among_others_or_on_the_users_word(read):
    assert read(series("new_cases", _101=[500, -99, -140])).cases.cumulative[-1, 0] == 261
    assert read(series("new_cases", _101=[500, -99]), suppressed_as=-99).cases.cumulative[-1, 0] == 401


@pytest.mark.parametrize(
    ("column", "weeks"),
    [
        ("date", ("2021-03-07", "2021-03-14")),
        ("year_week", ("2021-09", "2021-W10")),
        ("week_start", ("2021-03-01", "2021-03-08")),
    ],
)
def test_a_week_is_known_on_its_last_day(read, column, weeks):
    found = read(csv(f"{column},id,cumulative_cases", [(weeks[0], 101, 70), (weeks[1], 101, 140)])).cases
    assert str(found.first) == "2021-03-07" and found.cumulative[:, 0].tolist() == [70] * 7 + [140]


@pytest.mark.parametrize(
    ("columns", "totals"),
    [
        ({"_901": [20, 40, 60, 80], "_902": [100, 300]}, [120, 340, 360, 380]),
        ({"_901": [20, 40, 360, 380], "_902": [100, 300]}, [120, 340, 360, 380]),
        ({"_901": [20, 40], "_902": [100, 300], "_203": [None, None, 360, 380]}, [120, 340, 360, 380]),
        ({"_901": [20, 40], "_902": [100, 300], "_203": [None, None, 20, 40]}, [120, 340, 360, 380]),
        ({"_901": [20, 40, 60, 80], "_902": [100, 300, None, 310]}, [120, 340, 360, 390]),
    ],
)
def test_codes_whose_rows_end(read, columns, totals):
    found = read(series("cumulative_cases", **columns), "old,new\n901,203\n902,203\n")
    assert found.cases.cumulative[:, 5].tolist() == totals


def test_of_two_totals_on_one_day_the_later_counts(read):
    cases = "date,id,cumulative_cases\n2021-03-01 17:00,101,9\n2021-03-01 09:00,101,4\n"
    assert read(cases, sum_duplicates=True).cases.cumulative.sum() == 9


def test_the_rows_of_the_country_are_no_loss(read):
    found = read(series("new_cases", _101=[1, 5, 2, 9], _102=[0, 3, 3, 1], _NL=[1, 8, 5, 10]), drop_unknown=True)
    assert found.cases.cumulative[-1].sum() == 24 and not serious(found.losses)


def test_a_gap_in_one_part_of_a_running_total(read):
    rows = [(1, "men", 50), (1, "women", 60), (2, "women", 61), (3, "men", 52), (3, "women", 62)]
    cases = csv("date,id,sex,cumulative_cases", [(f"2021-03-0{day}", 101, sex, n) for day, sex, n in rows])
    assert read(cases, sum_duplicates=True).cases.cumulative[:, 0].tolist() == [110, 111, 114]


@given(st.integers(0, 10**6))
def test_no_total_depends_on_a_later_report(tmp_path_factory, seed):
    rng, folder = np.random.default_rng(seed), tmp_path_factory.mktemp("cases")
    totals = (rng.poisson(3, (4, 12)) * rng.choice([1, 1, 30], (4, 12))).cumsum(axis=1).astype(object)
    totals[rng.random(totals.shape) < 0.15], totals[rng.random(totals.shape) < 0.3] = "<5", None
    totals[:, rng.integers(1, 12, 3)], totals[:, 0] = None, 1

    def until(days):
        cases = series("cumulative_cases", **dict(zip(["_101", "_203", "_901", "_902"], totals[:, :days], strict=True)))
        files = six_areas(folder, cases=cases, crosswalk="old,new\n901,203\n902,203\n")
        return regions.import_dataset(**files, suppressed_as=2).cases.cumulative

    early = until(rng.integers(1, 12))
    assert np.array_equal(early, until(12)[: len(early)])


def test_losses_stay_with_the_data_set(read, tmp_path):
    out = tmp_path / "out"
    cases = series("new_cases", _101=[10, 10], _NA=[30, 40], _999=[5]) + "NA,101,5\n"
    losses = read(cases, drop_unknown=True, out=out).losses
    assert [(loss.subject, loss.share) for loss in losses] == [("cases", s) for s in (0.05, 0.7, 0.05, None)]
    assert "80% of the cases" in serious(losses)[0] and str(tmp_path) not in (out / "dataset.json").read_text()
    with pytest.warns(regions.RegionsWarning, match="70 cases without an area"):
        assert regions.load(out).losses == losses
    assert sum(finding.kind == "losses" for finding in check(out)[1]) == 4
    again = regions.import_dataset(out / "areas.csv", out / "flows.csv", cases=out / "cases.csv", merge="101,102")
    assert again.losses == losses and len(again) == 5
    (out / "dataset.json").write_text(json.dumps({"losses": [{"share": "most"}]}))
    with pytest.raises(regions.RegionsError, match="needs a subject"):
        regions.load(out)


def test_ranges_that_are_read_as_zero_count_as_a_loss(read):
    assert read(series("new_cases", _101=[5, "1-9"]), missing_as_zero=True).losses[0].share == 0.5
