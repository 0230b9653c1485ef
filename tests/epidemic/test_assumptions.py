"""An estimated start brings its own parameters, and every other way of starting keeps the paper's."""

import warnings
from dataclasses import replace

import numpy as np
import pytest

import regions
from regions import Outbreak, Parameters, Problem, RegionsError
from regions.epidemic.estimate.from_reports import DAMPING, DEFAULTS
from regions.search.uncertainty.savings import intervals
from tests.builders import grid
from tests.epidemic.thinned import date, reporting, thinned

TOWNS = replace(grid(5, 5), boundaries=None)
CITIES = replace(TOWNS, population=1000 * TOWNS.population)
SMALL, _ = thinned(TOWNS, 40, 0)


def growing(rate, network=CITIES, days=42):
    return reporting(network, np.exp(rate * np.arange(-days, 0))[:, None] * 1e-5 * network.population)


def with_totals(shares):
    """Steady reports that add up to these shares of the areas' inhabitants."""
    return reporting(TOWNS, np.tile(shares * TOWNS.population / 200, (200, 1)))


def origins(problem):
    return {name: entry["origin"] for name, entry in problem.assumptions.to_dict().items()}


@pytest.mark.parametrize("rate", [-0.1, 0, 0.1])
@pytest.mark.parametrize("given", [{}, {"latent_days": 2, "infectious_days": 9, "tested_fraction": 0.6}])
def test_the_model_goes_on_at_the_damped_growth_of_the_reports(rate, given):
    people = Problem(growing(rate), Outbreak.as_of(), given, horizon=50).trajectory()
    exposed = people[:, 1].sum(axis=1)
    assert np.log(exposed[50] / exposed[30]) / 20 == pytest.approx(DAMPING * rate, abs=0.004)


def test_those_who_are_immune_do_not_slow_the_growth_a_second_time():
    problem = Problem(with_totals(0.05), Outbreak.as_of(), horizon=5)
    assert problem.state.susceptible.sum() < 0.8 * TOWNS.population.sum()
    exposed = problem.trajectory()[:, 1].sum(axis=1)
    assert exposed[5] == pytest.approx(exposed[0], rel=0.03)


def test_each_value_is_given_estimated_or_assumed():
    problem = Problem(growing(0.1), Outbreak.as_of(), {"local_fraction": 0.6})
    found = origins(problem)
    assert (found.pop("local_fraction"), found.pop("reproduction_number")) == ("given", "estimated")
    assert set(found.values()) == {"assumed"}
    assert replace(problem.parameters, reproduction_number=1.25) == replace(DEFAULTS, local_fraction=0.6)
    assert str(problem.assumptions).startswith("Given: 60% of contacts local. Estimated from the reports: R 1.")


@pytest.mark.parametrize("given", [{"reproduction_number": 1.7}, {"transmission_probability": 0.02}])
def test_a_given_growth_is_kept(given):
    problem = Problem(growing(0.1), Outbreak.as_of(), given)
    assert problem.parameters == DEFAULTS.updated(given)
    assert origins(problem)[next(iter(given))] == "given"


def test_the_printed_values_repeat_the_result():
    problem = Problem(with_totals(0.15), Outbreak.as_of())
    printed = {name: float(f"{entry['value']:.4g}") for name, entry in problem.assumptions.to_dict().items()}
    assert Problem(problem.network, problem.outbreak, printed).open.infections == problem.open.infections


def test_later_reports_change_no_parameter():
    known = replace(SMALL, cases=SMALL.cases.until(date(25)))
    assert Problem(SMALL, Outbreak.as_of(date(25))).parameters == Problem(known, Outbreak.as_of()).parameters


@pytest.mark.parametrize("share", [0.01, 0.08, 0.15, 0.3])
def test_the_tested_fraction_is_one_that_the_totals_allow(share):
    with warnings.catch_warnings(action="error"):
        problem = Problem(with_totals(share * np.linspace(0.5, 1, len(TOWNS))), Outbreak.as_of())
    infected = 1 - problem.state.susceptible / TOWNS.population
    is_raised = problem.parameters.tested_fraction > DEFAULTS.tested_fraction
    assert infected.max() <= 0.5 and not problem.caveats
    assert origins(problem)["tested_fraction"] == ("estimated" if is_raised else "assumed")
    assert infected.max() > 0.47 or not is_raised


def test_one_tiny_area_with_very_many_cases_is_named_and_does_not_set_the_tested_fraction():
    network = replace(TOWNS, population=np.r_[1000, TOWNS.population[1:]])
    shares = np.r_[0.7, np.full(24, 0.01)]
    network = reporting(network, np.tile(shares * network.population / 200, (200, 1)))
    with pytest.warns(regions.RegionsWarning, match="inhabitants of a00"):
        problem = Problem(network, Outbreak.as_of())
    assert problem.parameters.tested_fraction <= 3 * DEFAULTS.tested_fraction + 0.01


@pytest.mark.parametrize(
    "make",
    [
        lambda: Problem(SMALL, Outbreak.as_of(), Parameters()),
        lambda: Problem(SMALL, Outbreak.as_of(), preset="paper"),
        lambda: Problem(SMALL, Outbreak.from_cases(date(30))),
        lambda: Problem(SMALL, Outbreak.even()),
    ],
)
def test_the_paper_stays(make):
    problem = make()
    assert problem.parameters == Parameters(1 / 15, 0.5, 13.85, 4, 5, 1.25, None, 1)
    assert not problem.assumptions.unsettled


def test_an_unknown_preset_is_refused():
    with pytest.raises(RegionsError, match="Did you mean 'paper'"):
        Problem(SMALL, Outbreak.as_of(), preset="papre")


@pytest.mark.parametrize("how", [{}, {"preset": "paper"}, {"parameters": {"contacts_follow_travel": 0.5}}])
def test_simulate_and_evaluate_choose_as_a_problem_does(how):
    problem = Problem(SMALL, Outbreak.as_of(), **how)
    figures = regions.simulate(SMALL, Outbreak.as_of(), horizon=30, **how).to_dict()
    assert figures["infections"] == pytest.approx(problem.open.infections)
    assert figures["assumptions"] == problem.assumptions.to_dict()
    random = regions.simulate(SMALL, Outbreak.as_of(), "sei2r2-stochastic", horizon=30, runs=20, **how).to_dict()
    assert random["infections"] == pytest.approx(problem.open.infections, rel=0.05)


def test_steady_reports_imply_as_many_cases_as_last_week():
    implied = Problem(growing(0), Outbreak.as_of()).implied_cases
    assert implied.last_week == pytest.approx(1e-5 * CITIES.population.sum())
    assert implied.reported_cases / 30 == pytest.approx(implied.last_week, rel=0.03)


def closing_the_worst(problem):
    labels = TOWNS.division("band").labels.copy()
    labels[np.argsort(problem.state.active / TOWNS.population)[-4:]] = 100 + np.arange(4)
    return TOWNS.division("band"), regions.Division.from_labels(TOWNS.ids, labels)


def saving(problem, pair):
    before, after = (problem.evaluate(division).infections for division in pair)
    return 1 - after / before


def test_the_interval_covers_the_values_that_the_cases_cannot_settle_and_no_given_one():
    problem = Problem(SMALL, Outbreak.as_of())
    pair = closing_the_worst(problem)
    ((low, high),) = intervals(problem, [pair])
    for local in (0.6, 0.85):
        assert low < saving(Problem(SMALL, Outbreak.as_of(), {"local_fraction": local}), pair) < high
    ((given_low, given_high),) = intervals(Problem(SMALL, Outbreak.as_of(), problem.parameters), [pair])
    assert given_high - given_low < 0.7 * (high - low)


@pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
@pytest.mark.parametrize("outbreak", [Outbreak.as_of(), Outbreak.from_cases(date(12)), Outbreak.concentrated("a07")])
@pytest.mark.parametrize("preset", [None, "paper"])
def test_the_interval_always_holds_the_headline(outbreak, preset):
    for network in (SMALL, with_totals(np.linspace(0.02, 0.06, 25))):
        problem = Problem(network, outbreak, preset=preset)
        pair = closing_the_worst(problem)
        ((low, high),) = intervals(problem, [pair])
        assert low - 1e-12 <= saving(problem, pair) <= high + 1e-12


@pytest.mark.filterwarnings("ignore:(?!.*inhabitants of).*:regions.RegionsWarning")
@pytest.mark.parametrize("name", ["nl2018", "de2020", "it2020", "us2020"])
def test_no_real_country_starts_mostly_infected(data, tmp_path, name):
    problem = Problem(regions.download(name, out=tmp_path / name), Outbreak.as_of())
    assert (problem.state.susceptible >= 0.45 * problem.network.population).all()
    assert not any("infected" in text or "visitors" in text for text in problem.caveats)


def test_a_range_need_not_hold_a_value_that_the_start_chose():
    ranges = {"reproduction_number": (2.0, 2.2)}
    with pytest.warns(regions.RegionsWarning, match="that the start chose"):
        draws = regions.draw_problems(Problem(SMALL, Outbreak.as_of()), 6, ranges=ranges)
    numbers = [draw.parameters.reproduction_number for draw in draws]
    assert 2.0 <= min(numbers) < 2.1 < max(numbers) <= 2.2
    with pytest.raises(RegionsError, match="must hold its value"):
        regions.draw_problems(Problem(SMALL, Outbreak.as_of(), {"reproduction_number": 1.4}), 6, ranges=ranges)
