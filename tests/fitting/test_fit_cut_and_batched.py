"""Files that begin in mid-epidemic, and reports for several days at once."""

import warnings
from functools import cache

import numpy as np
import pytest

import regions
from experiments.shared.outbreaks import reports
from regions import Outbreak, RegionsWarning
from regions.epidemic.models.commuter_sir import Commute, CommuterSir
from regions.fitting.reported import window
from tests.fitting.outbreaks import large_grid, with_cases

pytestmark = pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
NETWORK = large_grid()
NUMBERS = pytest.mark.parametrize("number", [0.6, 0.8, 1.3, 2.5])
# From the totals since the outbreak began, 29 days of a file that begins on day 30.
FORMS = {
    "totals": lambda totals: totals[30:59],
    "daily counts": lambda totals: totals[30:59] - totals[29],
    "totals from 0": lambda totals: totals[30:59] - totals[30],
    "weekly totals": lambda totals: totals[30 + np.arange(29) // 7 * 7],
    "weekly counts": lambda totals: totals[30 + np.arange(29) // 7 * 7] - totals[23],
}


@cache
def totals(number):
    start = Outbreak.concentrated({"a00": 2e5, "a05": 2e5} if number < 1 else {"a00": 3000, "a05": 3000}, warm_up=0)
    people = regions.simulate(NETWORK, start, days=90, settings={"reproduction_number": number}).people
    return people[:, 2] + people[:, 4]


def fitted(cumulative, network=NETWORK):
    """The reproduction number, and whether a note says that the cases begin in mid-epidemic."""
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        fit = regions.fit(with_cases(network, cumulative), parameters={"local_fraction": 0.5})
    return fit.estimates["reproduction_number"], any("mid-epidemic" in str(note.message) for note in notes)


@NUMBERS
@pytest.mark.parametrize("days", [17, 28])
@pytest.mark.parametrize("first", [1, 3, 10, 45])
def test_a_cut_file_gives_the_reproduction_number(number, days, first):
    whole = totals(number)
    for earlier in (0, whole[first - 1], whole[first]):
        found, noted = fitted(whole[first : first + days] - earlier)
        assert found.value == pytest.approx(number, rel=0.003)
        assert np.any(earlier) or not noted
        assert noted or first < 10 or not np.any(earlier)


def test_a_cut_file_gives_the_local_fraction():
    whole = totals(1.3)
    assert regions.fit(with_cases(NETWORK, whole[8:36] - whole[7])).parameters.local_fraction == pytest.approx(
        0.5, abs=0.05
    )


def test_the_interval_allows_for_immune_people_whom_a_cut_file_hides():
    small = regions.Network(NETWORK.ids, NETWORK.population / 1e4, NETWORK.travel / 1e4)
    people = regions.simulate(small, Outbreak.even(40_000), days=75, settings={"reproduction_number": 0.8}).people
    whole, susceptible = people[:, 2] + people[:, 4], people[47, 0].sum() / small.population.sum()
    found, noted = fitted(whole[48:] - whole[47], small)
    assert susceptible < 0.97 and noted
    assert found.value == pytest.approx(0.8 * susceptible, abs=0.005)
    assert found.low <= 0.8 <= found.high


@pytest.mark.parametrize("number", [0.8, 1.3])
def test_noise_and_weekdays_neither_bias_a_cut_file_nor_make_a_whole_one_look_cut(number):
    rng, daily = np.random.default_rng(0), np.diff(totals(number), axis=0, prepend=0)
    cut = [fitted(reports(rng, daily[30:58], 0.3).cumsum(axis=0))[0] for _ in range(20)]
    assert np.median([found.value for found in cut]) == pytest.approx(number, rel=0.03)
    assert sum(found.low <= number <= found.high for found in cut) >= 17
    for first in (0, 30):
        assert not any(fitted(reports(rng, daily[: first + 28], 0.3).cumsum(axis=0)[first:])[1] for _ in range(10))


@pytest.mark.parametrize("name", ["example", "nl2018", "de2020"])
def test_sound_data_are_not_said_to_be_cut(name, data):
    network = regions.example() if name == "example" else regions.load(data / name)
    assert not fitted(network.cases.cumulative[:40], network)[1]


@NUMBERS
@pytest.mark.parametrize(("every", "days"), [(2, 29), (3, 29), (7, 29), (7, 46), (7, 64), (14, 57)])
def test_batches_give_the_reproduction_number(number, every, days):
    for first in (2, 7, 20) if every < 14 else (7, 20):
        found, noted = fitted(totals(number)[first + np.arange(days) // every * every])
        assert found.value == pytest.approx(number, rel=0.02)
        assert found.low <= number <= found.high
        assert not noted


@NUMBERS
def test_areas_may_report_on_different_weekdays(number):
    weekday = np.arange(len(NETWORK)) % 7
    latest = 30 + (np.arange(29)[:, None] - weekday) // 7 * 7 + weekday
    assert fitted(np.take_along_axis(totals(number), latest, axis=0))[0].value == pytest.approx(number, rel=0.01)


@pytest.mark.parametrize("weekday", range(7))
def test_a_cut_file_without_weekend_reports_may_begin_on_any_day(weekday):
    days = np.arange(29, 59)
    reported = totals(0.8)[days - np.maximum((days + weekday) % 7 - 4, 0)]
    assert fitted(reported[1:] - reported[0])[0].value == pytest.approx(0.8, rel=0.01)


def test_batches_keep_their_totals_and_daily_reports_stay():
    whole = totals(2.5)[7:43].round()
    mixed = np.c_[whole[np.arange(36) // 7 * 7, :6], whole[:, 6:]]
    found = window(with_cases(NETWORK, mixed), None, None, history=1, usual=None).cumulative
    assert found[::7] == pytest.approx(whole[::7])
    assert found[:, 6:].tolist() == whole[:, 6:].tolist()


def test_sparse_cases_are_no_batches():
    sparse = np.outer(np.arange(40) // 3, np.arange(12) == 0)
    assert not window(with_cases(NETWORK, sparse), None, None, history=1, usual=None).batched


def test_a_single_report_is_said_to_show_no_growth():
    with pytest.warns(RegionsWarning, match="single report"):
        regions.fit(with_cases(NETWORK, totals(1.3)[7 + np.arange(22) // 14 * 14]))


@pytest.mark.parametrize("form", FORMS)
def test_sidare_takes_cut_and_weekly_files(form):
    people = regions.simulate(NETWORK, Outbreak.even(5000), "sidare", days=60, settings={"infection_rate": 0.3}).people
    fit = regions.fit(with_cases(NETWORK, FORMS[form](0.055 * people[:, 1].cumsum(axis=0))), "sidare")
    assert fit.parameters.infection_rate == pytest.approx(0.3, abs=0.002)


def commuter_cases(form, rate):
    network = large_grid(2, 2)
    start, rates = np.outer([1 - 1e-6, 1e-6], network.population), np.outer([rate, 0.2], np.ones(4))
    states = Commute(network, network.travel, CommuterSir()).trajectory(start, rates, 60)
    return with_cases(network, FORMS[form](network.population - states[:, 0]))


@pytest.mark.parametrize("rate", [0.15, 0.33])
@pytest.mark.parametrize("form", FORMS)
def test_the_commuter_sir_takes_cut_and_weekly_files(form, rate):
    rates = regions.fitting.fit_commuter_sir(commuter_cases(form, rate), method="spline").rates
    assert rates[0] == pytest.approx(np.outer([rate, 0.2], np.ones(4)), abs=0.005)


def test_the_users_own_first_infectious_people_are_kept_with_a_note():
    network = commuter_cases("daily counts", 0.33)
    with pytest.warns(RegionsWarning, match="mid-epidemic.*Leave out least_infectious"):
        fit = regions.fitting.fit_commuter_sir(network, method="spline", parameters={"least_infectious": 1})
    assert fit.start[1] == pytest.approx(network.cases.cumulative[0])
