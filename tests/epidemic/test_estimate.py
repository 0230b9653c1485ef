import datetime
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import regions
from regions import Cases, Network, Outbreak, Parameters, Problem, RegionsError, RegionsWarning
from regions.epidemic.estimate.forecast import forecast
from regions.epidemic.registry import all_models
from regions.search.uncertainty.draws import draw_starts
from tests.builders import grid
from tests.epidemic.thinned import FIRST, date, reporting, thinned

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
TOWNS = replace(grid(8, 8), boundaries=None)
PEOPLE = TOWNS.population / TOWNS.population.sum()
HOT = np.where(np.arange(64) == 27, 6, 1)


def noisy(days, daily=300, rates=HOT, seed=0):
    return np.random.default_rng(seed).poisson(daily * PEOPLE * rates, (days, 64)).astype(float)


def start(new, *when, **parameters):
    return Outbreak.as_of(*when).initial(reporting(TOWNS, new), Parameters(**parameters))


def apart(one, other):
    """The share of the active infections that two states put in different areas."""
    return np.abs(one.active / one.active.sum() - other.active / other.active.sum()).sum() / 2


@settings(max_examples=15)
@given(st.integers(0, 45), st.sampled_from([1, 7]), st.integers(0, 99))
def test_later_reports_change_nothing(day, step, seed):
    totals = np.cumsum(noisy(60, seed=seed), axis=0)[np.arange(60) // step * step]
    totals[day, 5] /= 2  # a dip that only the next day shows to be one
    altered = totals.copy()
    altered[day + 1 :] = np.random.default_rng(seed).integers(0, 500, altered[day + 1 :].shape)
    with warnings.catch_warnings(action="ignore", category=RegionsWarning):
        problems = [
            Problem(replace(TOWNS, cases=Cases(FIRST, version)), Outbreak.as_of(date(day)))
            for version in (totals, altered, totals[: day + 1])
        ]
    assert len({(problem.state.people.tobytes(), draw_starts(problem, 3).tobytes()) for problem in problems}) == 1


@pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
def test_later_rows_of_a_file_change_nothing(tmp_path):
    flows = TOWNS.flows.tocoo()
    ids, totals = np.array(TOWNS.ids), np.cumsum(noisy(40), axis=0)
    cases = pd.DataFrame(totals, pd.date_range(FIRST, periods=40, name="date"), pd.Index(ids, name="id"))
    cases = cases.stack().rename("cumulative_cases").reset_index()
    # Areas whose rows have a gap across the date, begin after it, or stop before it.
    day = (cases["date"] - cases["date"][0]).dt.days
    for area, missing in [("a03", day.between(17, 24)), ("a04", day < 25), ("a05", day > 15)]:
        cases = cases.drop(index=cases.index[(cases["id"] == area) & missing[cases.index]])
    later = cases["date"] > str(date(20))
    states = set()
    for version in (cases, cases[~later], cases.assign(cumulative_cases=cases["cumulative_cases"] + 900 * later)):
        pd.DataFrame({"id": ids, "population": TOWNS.population}).to_csv(tmp_path / "areas.csv", index=False)
        trips = {"origin": ids[flows.row], "destination": ids[flows.col], "count": flows.data}
        pd.DataFrame(trips).to_csv(tmp_path / "flows.csv", index=False)
        version.to_csv(tmp_path / "cases.csv", index=False)
        states.add(Problem(regions.load(tmp_path), Outbreak.as_of(date(20))).state.people.tobytes())
    assert len(states) == 1


def test_steady_reports_give_the_papers_state():
    steady = reporting(TOWNS, np.tile(300 * PEOPLE * HOT, (120, 1)))
    for delay in (0, 2, 5):
        parameters = Parameters(0.5, latent_days=3.5, infectious_days=4.5)
        estimate = Outbreak.as_of(date(100), delay).initial(steady, parameters)
        paper = Outbreak.from_cases(date(100 + delay)).initial(steady, parameters)
        assert estimate.people.sum(axis=1) == pytest.approx(paper.people.sum(axis=1), rel=1e-3)
        assert apart(estimate, paper) < 0.04


@pytest.mark.parametrize("growth", [-0.05, 0.08])
def test_national_growth_continues_and_weekdays_cancel(growth):
    days = np.arange(50)
    smooth = np.outer(200 * np.exp(growth * (days - 30)), PEOPLE)
    swinging = smooth * np.array([0.3, 0.5, 1.5, 1.3, 1.2, 1.2, 1.0])[days % 7, None]
    for day in range(30, 37):
        truth = smooth[day + 1 : day + 10].sum() * 15
        assert start(swinging, date(day)).active.sum() == pytest.approx(truth, rel=0.2)


def test_the_history_shows_whether_hot_spots_last():
    def hot_spot(lasting):
        rng = np.random.default_rng(1)
        rates = np.repeat(rng.lognormal(0, 0.8, (1 if lasting else 20, 64)), 100 if lasting else 5, axis=0)
        rates[-10:] = HOT
        state = start(noisy(100, 600, rates), tested_fraction=1)
        return state.active[27] / state.active.sum() / PEOPLE[27]

    assert 1 < hot_spot(False) < 0.6 * hot_spot(True)


def test_a_backlog_is_no_hot_spot():
    new = noisy(40)
    for day in (39, 36):
        for areas in ([9], slice(None)):
            late = new.copy()
            late[day, areas] += 40 * new[:30, areas].mean(axis=0) + 200 * (areas == [9])
            found, usual = start(late, tested_fraction=1), start(new, tested_fraction=1)
            assert apart(found, usual) < 0.05
            assert found.active.sum() == pytest.approx(usual.active.sum(), rel=0.1)


def test_a_series_may_begin_with_a_large_total():
    new = noisy(4)
    late = new.copy()
    late[0] *= 60
    found, usual = start(late, tested_fraction=1), start(new, tested_fraction=1)
    assert found.active.sum() == pytest.approx(usual.active.sum(), rel=0.15)
    assert found.people[4].sum() == pytest.approx(late.sum())


def test_a_total_that_drops_out_for_a_day_changes_little():
    new = noisy(40)
    dipped = new.copy()
    dipped[37, 27], dipped[38, 27] = -new[:37, 27].sum(), new[:39, 27].sum()
    assert apart(start(dipped, tested_fraction=1), start(new, tested_fraction=1)) < 0.01


@pytest.mark.parametrize("weekly", [[27, 40], slice(None)])
@pytest.mark.parametrize("day", [42, 45, 48])
def test_weekly_reports_give_nearly_the_daily_start(weekly, day):
    totals = np.cumsum(noisy(50), axis=0)
    batched = totals.copy()
    batched[:, weekly] = totals[np.arange(50) // 7 * 7][:, weekly]
    found, daily = (start(np.diff(t, axis=0, prepend=0), date(day), tested_fraction=1) for t in (batched, totals))
    assert apart(found, daily) < 0.09
    assert found.active.sum() == pytest.approx(daily.active.sum(), rel=0.1)
    assert found.active[27] == pytest.approx(daily.active[27], rel=0.45)


def test_an_area_that_stops_reporting_is_named_and_keeps_cases():
    new, largest = noisy(60), PEOPLE.argmax()
    new[35:, largest] = 0
    with pytest.warns(RegionsWarning, match=f"{TOWNS.ids[largest]} from {date(35)} to {date(59)}"):
        state = start(new, tested_fraction=1)
    assert state.active[largest] / state.active.sum() > PEOPLE[largest] / 2


def test_no_cases_get_a_clear_message():
    with pytest.raises(RegionsError, match="No case is reported up to 2030-01-10"):
        start(np.zeros((10, 64)))
    with pytest.raises(RegionsError, match=r"add cases\.csv"):
        Problem(TOWNS, Outbreak.as_of())
    with pytest.raises(RegionsError, match="choose a date from 2030-01-01 to 2030-01-10"):
        start(noisy(10), date(10))


@pytest.mark.parametrize("day", [0, 9, 19])
def test_one_case_gives_a_small_start_that_leans_towards_it(day):
    new = np.zeros((20, 64))
    new[day, 27] = 1
    with pytest.warns(RegionsWarning, match="very uncertain"):
        state, elsewhere = start(new), start(new[:, ::-1])
    assert 0 < state.active.sum() < 30
    assert elsewhere.active[27] < state.active[27] < state.active.sum() / 2


@pytest.mark.parametrize("days", [2, 3])
def test_a_few_days_find_the_hot_spot(days):
    with warnings.catch_warnings(action="error"):
        state = start(noisy(days))
    assert (state.active / PEOPLE).argmax() == 27
    assert state.active.sum() == pytest.approx(9 * 15 * 300 * PEOPLE @ HOT, rel=0.25)


def test_too_low_a_tested_fraction_gives_a_start_and_advice_that_works():
    new = noisy(100)
    with pytest.warns(RegionsWarning, match="holds them at 80%") as caught:
        state = start(new)
    assert len(caught) == 1 and (state.susceptible >= 0.199 * TOWNS.population).all()
    advised = float(str(caught[0].message).rpartition(": ")[2].rstrip("}."))
    assert (start(new, tested_fraction=advised).susceptible > 0.5 * TOWNS.population).all()


@pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
@given(st.integers(1, 5), st.integers(1, 40), st.sampled_from([1e-3, 1, 1e5]), st.integers(0, 28), st.integers(0, 999))
def test_any_reports_on_any_network_give_a_state_and_draws(size, days, scale, delay, seed):
    rng = np.random.default_rng(seed)
    population = np.r_[1000, rng.choice([0, 1, 1e7], size - 1)]
    flows = (rng.random((size, size)) < 0.5) * np.outer(population > 0, population > 0)
    totals = np.abs(np.cumsum(scale * rng.normal(0.5, 1, (days, size)) * (rng.random((days, size)) < 0.5), axis=0))
    totals[:, 0] += scale
    network = Network(list("abcde"[:size]), population, flows, cases=Cases(FIRST, totals))
    problem = Problem(network, Outbreak.as_of(delay=delay))
    for people in [problem.state.people, *draw_starts(problem, 3)]:
        assert people.min() >= 0 and people.sum(axis=0) == pytest.approx(population)


@pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
@pytest.mark.parametrize("model", [name for name in all_models() if name != "sei2r2-events"])  # slow to compile
def test_every_model_takes_the_estimate(model):
    network = reporting(TOWNS, noisy(20, 30))
    assert regions.simulate(network, Outbreak.as_of(), model, days=3, runs=1).to_dict()["infections"] > 0


def test_the_estimate_is_nearer_the_truth_than_the_counts():
    for seed in range(5):
        network, truth = thinned(TOWNS, 40, seed)
        estimate, raw = Problem(network, Outbreak.as_of(date(30))), Problem(network, Outbreak.from_cases(date(26)))
        assert apart(estimate.state, truth[35]) < apart(raw.state, truth[35])


def test_incidence_and_description():
    new = noisy(30)
    network, outbreak = reporting(TOWNS, new), Outbreak.as_of(date(20), 3)
    reported, estimated = outbreak.incidence(network)
    assert reported == pytest.approx(new[14:21].mean(axis=0))
    assert estimated.sum() == pytest.approx(reported.sum(), rel=0.1)
    assert outbreak.describe(network) == "estimate for 2030-01-24 from the reports up to 2030-01-21"
    assert "hindsight" in Outbreak.from_cases(date(20)).describe(network)
    assert Outbreak.from_cases(date(20)).incidence(network) is None
    assert forecast(network, date(20)) is forecast(network, date(20))


@pytest.mark.parametrize(
    "day", [" 2030-01-02", pd.Timestamp("2030-01-02 13:00"), np.datetime64("2030-01-02"), datetime.datetime(2030, 1, 2)]
)
def test_any_kind_of_date(day):
    assert Outbreak.as_of(day).date == Outbreak.from_cases(day).date == date(1)


def test_ids_need_not_be_text():
    network = Network(range(4), [5000] * 4, np.ones((4, 4)))
    for areas in (3, np.int64(3), 3.0, {3: 1000}, pd.Series({3: 1000})):
        assert Outbreak.concentrated(areas).initial(network, Parameters()).active.tolist() == [0, 0, 0, 1000]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Outbreak.as_of("10 March"), "YYYY-MM-DD"),
        (lambda: Outbreak.as_of(pd.NaT), "YYYY-MM-DD"),
        (lambda: Outbreak.as_of(delay=-1), "delay is -1"),
        (lambda: Outbreak.as_of(delay=2.5), "whole number from 0 to 28"),
        (lambda: Outbreak.concentrated(["a", "b"]), "a count for each"),
        (lambda: start(noisy(9), tested_fraction=0), "set it above 0"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(RegionsError, match=message):
        make()
