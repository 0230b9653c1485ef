"""Whole days of cases with a mistyped year or month."""

import numpy as np
import pytest

import regions
from regions import Outbreak, Parameters
from tests.epidemic.thinned import date
from tests.io.files import IDS, csv, dataset

pytestmark = pytest.mark.filterwarnings("ignore::regions.RegionsWarning")

DAYS = range(8, 48)  # 9 January to 17 February


def read(folder, typed=None, days=DAYS, column="new_cases", areas=IDS):
    """Three cases a day in each area, with the dates of some days `typed` otherwise in the rows of `areas`."""
    rows = [
        ((typed or {}).get(day, date(day)) if area in areas else date(day), area, 3 if "new" in column else 3 * day)
        for day in days
        for area in IDS
    ]
    network, findings = regions.check(dataset(folder, cases=csv(f"date,id,{column}", rows)))
    return network, " ".join(finding.message for finding in findings if finding.kind == "lone-date")


@pytest.mark.parametrize("column", ["new_cases", "cumulative_cases"])
@pytest.mark.parametrize(
    "typed",
    [
        {28: "2031-01-29"},
        {28: "2029-01-29"},
        {28: "2300-01-29"},
        {28: "2030-10-29"},
        {47: "2030-03-17"},
        {47: "2029-02-17"},
        {8: "2031-01-09"},
        {20: "2031-01-21", 21: "2031-01-22", 22: "2031-01-23"},
        {45: "2029-02-15", 46: "2029-02-16", 47: "2029-02-17"},
        {12: "2003-01-13", 28: "2031-01-29", 40: "2030-12-10"},
    ],
    ids=str,
)
def test_mistyped_days_are_named_and_left_out(tmp_path, typed, column):
    network, said = read(tmp_path, typed, column=column)
    right = [day for day in DAYS if day not in typed]
    assert (network.cases.first, network.cases.last) == (date(right[0]), date(right[-1]))
    for day, text in typed.items():
        assert f"line {2 + 3 * (day - 8)} (with 2 other rows) is dated {text}, probably for {date(day)}" in said
    assert "left out" in network.losses[0].message


def test_the_start_is_that_of_the_sound_file(tmp_path):
    networks = read(tmp_path)[0], read(tmp_path, {28: "2031-01-29"})[0]
    sound, slipped = (Outbreak.as_of().initial(network, Parameters(tested_fraction=1)) for network in networks)
    assert np.allclose(slipped.active, sound.active, rtol=0.02)


@pytest.mark.parametrize(
    ("days", "typed"),
    [
        (range(6, 140, 7), {48: "2031-02-18"}),
        (range(6, 140, 7), {139: "2030-06-20"}),
        ([day for day in DAYS if date(day).weekday() < 5], {28: "2031-01-29"}),
        (range(90, 130), {100: "2030-01-11"}),
    ],
    ids=["weekly", "the last week", "working days", "an earlier month"],
)
def test_slips_are_found_in_other_rhythms(tmp_path, days, typed):
    network, said = read(tmp_path, typed, days)
    assert "left out" in said
    assert date(days[0]) == network.cases.first <= network.cases.last <= date(days[-1])


def test_part_of_a_day_is_left_out_too(tmp_path):
    assert read(tmp_path, {28: "2031-01-29"}, areas=IDS[:2])[0].cases.last == date(47)


def test_a_slip_just_after_the_end_is_left_out_only_if_its_totals_cannot_be_right(tmp_path):
    network, said = read(tmp_path, {24: "2030-02-25"})
    assert "probably for 2030-01-25" in said
    assert str(network.cases.last) == "2030-02-25"
    assert read(tmp_path, {24: "2030-02-25"}, column="cumulative_cases")[0].cases.last == date(47)


def test_a_day_a_year_later_that_leaves_no_hole_is_named_and_kept(tmp_path):
    network, said = read(tmp_path, days=[*DAYS, 393])
    assert "is dated 2031-01-29" in said
    assert network.cases.last == date(393)


@pytest.mark.parametrize("column", ["new_cases", "cumulative_cases"])
@pytest.mark.parametrize(
    "days",
    [
        [*DAYS, *range(100, 105)],
        [*DAYS, *range(54, 150, 7)],
        [*range(3), *range(60, 100)],
        [day for day in DAYS if date(day).weekday() < 5] + [84],
        [day for day in range(8, 52) if day not in (13, 20, 27, 34, 49, 50)],
        [day for day in range(120) if day != 90],
    ],
    ids=[
        "resumed",
        "weekly from then on",
        "an early beginning",
        "two months after a Saturday",
        "many holes",
        "a hole a month before the end",
    ],
)
def test_reports_that_really_stand_apart_are_kept(tmp_path, days, column):
    network, said = read(tmp_path, days=days, column=column)
    assert not said
    assert (network.cases.first, network.cases.last) == (date(days[0]), date(days[-1]))


def test_totals_that_have_moved_on_show_that_a_month_has_passed(tmp_path):
    assert not read(tmp_path, days=[*DAYS, 76], column="cumulative_cases")[1]


def test_dates_can_be_called_right(tmp_path, cli):
    read(tmp_path, {28: "2031-01-29"})
    files = [word for kind in ("areas", "flows", "cases") for word in (f"--{kind}", tmp_path / f"{kind}.csv")]
    cli("import", *files, "--keep-dates", "--out", tmp_path / "out")
    (tmp_path / "dataset.json").write_text('{"keep_dates": true}')
    assert regions.load(tmp_path).cases.last == regions.load(tmp_path / "out").cases.last == date(393)
