import datetime
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from regions import Cases, Outbreak, Parameters, RegionsWarning
from regions.io.dataset import check, write_dataset
from regions.network.reporting.account import take_account
from regions.network.reporting.levels import levels_of
from tests.builders import grid

FIRST = datetime.date(2021, 3, 1)
DAYS = np.arange(1, 57)


def beside_a_daily_reporter(total):
    return Cases(FIRST, np.column_stack([total, 20 * np.arange(1, len(total) + 1)]))


def daily(cases):
    return np.diff(cases.cleaned().cumulative, axis=0, prepend=0)


def account(cases):
    return take_account(cases.cumulative, levels_of([""] * cases.cumulative.shape[1]))


def held_back(total, reported):
    return np.maximum.accumulate(np.where(reported, total, 0))


def changed(total, days, values):
    total = np.array(total, float)
    total[days] = values
    return total


STEADY = 30.0 * DAYS
FAULTS = {
    "weekly": held_back(STEADY, DAYS % 7 == 0),
    "weekly, with an open end": held_back(STEADY, DAYS % 7 == 3),
    "weekly, with a week missed": held_back(STEADY, (DAYS % 7 == 0) & (DAYS != 28)),
    "weekly after daily": held_back(STEADY, (DAYS % 7 == 2) | (DAYS < 25)),
    "twice a week": held_back(STEADY, np.isin(DAYS % 7, (1, 4))),
    "weekdays only": held_back(STEADY, ~np.isin(DAYS % 7, (6, 0))),
    "every ten days": held_back(STEADY, DAYS % 10 == 1),
    "a gap": held_back(STEADY, (DAYS < 20) | (DAYS > 31)),
    "a feed that stalls at the end": held_back(STEADY, DAYS < 52),
    "a digit lost": changed(STEADY, 20, 63),
    "a digit too many": changed(STEADY, 20, 6300),
    "a missing total written as 0": changed(STEADY, slice(20, 24), 0),
    "zeros between weekly totals": STEADY * (DAYS % 7 == 0),
    "a source missing for ten days": STEADY - 200 * ((DAYS > 20) & (DAYS < 31)),
    "a source missing for five weeks": STEADY - 200 * ((DAYS > 10) & (DAYS < 46)),
    "a rebound in two steps": STEADY - changed(0 * DAYS, [20, 21], [400, 200]),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_steady_epidemic_is_steady_however_it_was_reported(fault):
    new = daily(beside_a_daily_reporter(FAULTS[fault]))
    assert new[7:, 0] == pytest.approx(30)
    assert (new[:, 1] == 20).all()


def test_a_large_fall_does_not_hide_the_days_around_it():
    assert daily(beside_a_daily_reporter(STEADY - 400 * (DAYS > 20)))[18:23, 0].tolist() == [30] * 5


def test_a_correction_is_not_cancelled_against_a_cluster_weeks_later():
    cases = beside_a_daily_reporter(changed(np.full(56, 3), [10, 45], [-8, 19]).cumsum())
    assert np.array_equal(cases.cleaned().cumulative, cases.cumulative)


def test_a_small_dip_in_a_quiet_area():
    assert not daily(beside_a_daily_reporter(changed(np.full(30, 8), 20, 2)))[1:, 0].any()


@pytest.mark.parametrize("growth", [-0.08, 0, 0.08])
def test_noisy_weekly_reports_come_close_to_the_true_days(growth):
    rng = np.random.default_rng(0)
    true = rng.poisson(rng.uniform(1, 30, 60) * np.exp(growth * (DAYS[:, None] - 28))).cumsum(axis=0)
    weekly = held_back(true, DAYS[:, None] % 7 == rng.integers(7, size=60))

    def error(total):
        return np.abs((total[4:] - total[:-4]) - (true[4:] - true[:-4])).sum()

    assert error(Cases(FIRST, weekly).cleaned().cumulative) < 0.25 * error(weekly)


def test_when_all_report_weekly_a_single_case_is_spread_too():
    weekly = np.column_stack([FAULTS["weekly"], DAYS >= 28])
    assert daily(Cases(FIRST, weekly))[20:29, 1] == pytest.approx([0] + [1 / 7] * 7 + [0])


@pytest.mark.parametrize("weekend", [1, 0.3, 0])
def test_sparse_counts_and_quiet_weekends_stay(weekend):
    rates = np.geomspace(0.02, 300, 300) * np.where(DAYS % 7 < 2, weekend, 1)[:, None]
    cases = Cases(FIRST, np.random.default_rng(1).poisson(rates).cumsum(axis=0))
    assert np.array_equal(cases.cleaned().cumulative, cases.cumulative)
    assert not account(cases).backlogs


def test_a_cluster_in_a_quiet_area_keeps_its_days():
    cases = beside_a_daily_reporter(changed(0 * DAYS, [3, 30, 31, 32, 34], [1, 45, 20, 9, 2]).cumsum())
    assert np.array_equal(cases.cleaned().cumulative, cases.cumulative)


@given(arrays(float, st.tuples(st.integers(1, 40), st.integers(1, 3)), elements=st.sampled_from([0, 0, 1, 90, -40])))
def test_any_series_is_cleaned_and_a_rising_one_keeps_its_cases(new):
    Cases(FIRST, np.abs(new.cumsum(axis=0))).cleaned()
    cases = Cases(FIRST, np.abs(new).cumsum(axis=0))
    named = sum(gap.added for gap in account(cases).gaps)
    assert account(cases).totals[-1] == pytest.approx(cases.cumulative[-1])
    assert cases.cleaned().cumulative[-1].sum() == pytest.approx(cases.cumulative[-1].sum() + named)
    assert (daily(cases) > -1e-6).all()


def country(total):
    return replace(grid(1, 2), population=[10**6] * 2, cases=beside_a_daily_reporter(total))


def start(network, day):
    outbreak = Outbreak.from_cases(network.cases.date(day))
    return outbreak.initial(network, Parameters()).people[1:3, 0].tolist()


@pytest.mark.parametrize("fault", ["weekly", "a digit lost"])
def test_the_start_does_not_depend_on_the_day_of_the_report(fault):
    for day in range(15, 27):
        assert start(country(FAULTS[fault]), day) == pytest.approx([4 * 30 * 15, 5 * 30])


@pytest.mark.parametrize(
    ("total", "level", "words", "day"),
    [
        (3 * DAYS + 1500 * (DAYS > 16), "warning", "a00 has 1,503 cases on 2021-03-17 against a usual 3", 14),
        (held_back(STEADY, DAYS < 30), "warning", "a00", 40),
        (FAULTS["weekly, with an open end"], "note", "a00 from 2021-04-22", 50),
    ],
)
def test_what_stays_in_doubt_is_named(tmp_path, total, level, words, day):
    write_dataset(country(total), tmp_path)
    assert [finding.level for finding in check(tmp_path)[1] if words in finding.message] == [level]
    with pytest.warns(RegionsWarning, match=words):
        start(country(total), day)


def test_dutch_reports_hardly_change(nl2018):
    reported, cleaned = np.diff(nl2018.cases.cumulative, axis=0), daily(nl2018.cases)[1:]
    assert np.abs(cleaned - reported).sum() < 0.005 * reported.sum()
    assert np.array_equal(cleaned[:15], reported[:15])
