from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import regions
from regions import Outbreak, Parameters, Problem, RegionsError
from regions.search.tiers.amounts import contact_shares, infections_caused
from regions.search.tiers.chooser import Chooser
from regions.search.tiers.thresholds import Thresholds
from tests.builders import grid


def plain(problem, plans):
    """The share of contacts cut and the infections of each of `plans[plan, area]`, straight from the equations."""
    rates, parameters, people = problem.rates, problem.parameters, problem.network.population
    between = rates.mobile * rates.contacts.toarray()
    stricter = np.maximum(plans[:, :, None], plans[:, None, :])
    at_home = people * rates.local_rates
    cost = (plans @ at_home + (stricter * between).sum(axis=(1, 2))) / (at_home.sum() + between.sum())
    local, between = rates.local_rates * (1 - plans), between * (1 - stricter)
    susceptible, exposed, tested, untested = (np.tile(part, (len(plans), 1)) for part in problem.state.people[:4])
    total = np.zeros(len(plans))
    for _ in range(problem.horizon):
        pressure = local * (tested + untested) + np.einsum("pij,pj->pi", between, untested / people)
        new, onset = susceptible * pressure / people, exposed / parameters.latent_days
        susceptible, exposed = susceptible - new, exposed + new - onset
        tested = tested * (1 - 1 / parameters.infectious_days) + parameters.tested_fraction * onset
        untested = untested * (1 - 1 / parameters.infectious_days) + (1 - parameters.tested_fraction) * onset
        total += new.sum(axis=1)
    return cost, total


def uneven(seed, rows=3, columns=4):
    network, rng = grid(rows, columns, seed), np.random.default_rng(seed)
    seeds = dict(zip(network.ids, 0.001 * network.population * rng.lognormal(0, 1, len(network)), strict=True))
    parameters = Parameters(contacts_follow_travel=seed % 2, local_fraction=0.6, reproduction_number=1.2 + seed % 3 / 4)
    return Problem(network, Outbreak.concentrated(seeds, warm_up=3), parameters)


def fewest_by_brute_force(problem, budget):
    """Of all plans within the budget that could not raise any one area."""
    size = len(problem.network)
    plans = np.array(list(product([0, 0.2, 0.4], repeat=size)))
    at_home, between = problem.rates.contact_shares()
    cost = plans @ at_home
    for (i, j), share in between.todok().items():
        cost += share * np.maximum(plans[:, i], plans[:, j])
    allowed = (cost <= budget).reshape((3,) * size)
    full = allowed.copy()
    for area in range(size):
        np.moveaxis(full, area, 0)[:2] &= ~np.moveaxis(allowed, area, 0)[1:]
    return plain(problem, plans[full.ravel()])[1].min()


@pytest.mark.parametrize(("seed", "budget"), list(enumerate([0.1, 0.05, 0.1, 0.3, 0.15, 0.1, 0.25, 0.07])))
def test_the_plan_equals_brute_force_on_a_dozen_units(seed, budget):
    problem = uneven(seed)
    found = regions.tiers(problem, budget, units="areas").plan
    assert found.contacts_cut <= budget
    assert found.infections == pytest.approx(fewest_by_brute_force(problem, budget), rel=1e-9)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.integers(0, 50), st.lists(st.sampled_from([0, 0.1, 0.5, 1]), min_size=3, max_size=3))
def test_costs_and_infections_equal_the_plain_equations(seed, by_band):
    problem, by_band = uneven(seed), np.array(by_band, float)
    labels = problem.network.divisions["band"].labels
    (cost,), (caused,) = plain(problem, by_band[labels][None])
    figures = problem.evaluate("open", tiers=by_band[labels])
    assert (figures.contacts_cut, figures.infections) == pytest.approx((cost, caused), abs=1e-8)
    assert contact_shares(problem.rates, labels).taken(by_band) == pytest.approx(cost)
    assert infections_caused(problem, labels, by_band)[0] == pytest.approx(caused, abs=1e-6)


def test_the_slopes_are_those_of_small_changes():
    problem, labels = uneven(1), np.arange(12) // 2
    cuts = np.array([0, 0.2, 0.2, 0.4, 0, 0.1])
    caused, slopes = infections_caused(problem, labels, cuts)
    nudged = cuts + 1e-6 * np.eye(6)
    assert slopes.change(cuts, cuts + 1e-6) == pytest.approx(caused - plain(problem, nudged[:, labels])[1], rel=1e-4)


@pytest.mark.parametrize(
    ("parameters", "cost", "expected"),
    [
        (Parameters(), 0.1002935, [40_400.829, 52_384.381, 29_714.028]),
        (Parameters(contacts_follow_travel=0, local_fraction=0.7), 0.0931228, [41_956.226, 53_840.966, 35_179.410]),
    ],
)
def test_the_reference_plan(data, nl2018, parameters, cost, expected):
    start = Outbreak.from_state(regions.read_state(data / "nl2018/states/2020-03-10.csv", nl2018))
    problem = Problem(nl2018, start, parameters)
    plan = dict.fromkeys(nl2018.divisions["province"].names, 0) | {"Noord-Brabant": 0.4, "Limburg": 0.2, "Utrecht": 0.2}
    alone = problem.evaluate("open", tiers=plan)
    even = problem.evaluate("open", tiers=np.full(len(nl2018), alone.contacts_cut))
    assert alone.contacts_cut == pytest.approx(cost, rel=1e-6)
    with_borders = problem.evaluate("province", tiers=plan)
    assert [alone.infections, even.infections, with_borders.infections] == pytest.approx(expected, rel=1e-6)


@pytest.fixture(scope="module")
def problem():
    return Problem(regions.example(), Outbreak.as_of())


@pytest.fixture(scope="module")
def found(problem):
    return regions.tiers(problem, "10%")


def test_every_rival_cuts_as_many_contacts_and_can_be_scored_again(problem, found):
    assert list(found.rivals) == [
        "even",
        *(f"thresholds:{name}" for name in [*problem.network.divisions, "zones", "areas"]),
        "closest_rule",
    ]
    for one in (found.plan, *found.rivals.values()):
        again = problem.evaluate("open", tiers=one.cuts)
        assert (again.contacts_cut, again.infections) == pytest.approx((one.contacts_cut, one.infections))
        assert one.name == "closest_rule" or one.contacts_cut == pytest.approx(found.plan.contacts_cut)
    assert 0.099 < found.plan.contacts_cut <= 0.1
    assert found.sureness.low < found.plan.prevented < found.sureness.high and found.verdict == "better"


def test_the_rule_to_publish_is_what_its_thresholds_say_and_no_better_than_the_plan(problem, found):
    rule = found.rivals["closest_rule"]
    text = "zones:" + ",".join(f"{x}={level}" for x, level in zip(rule.thresholds, found.levels, strict=True))
    assert problem.evaluate("open", tiers=text).infections == pytest.approx(rule.infections)
    assert rule.contacts_cut <= found.plan.contacts_cut and rule.infections >= found.plan.infections


def test_the_threshold_rule_doubles_and_gives_one_unit_part_of_a_step(problem):
    rules = Thresholds(problem, problem.network.divisions["district"].labels, [0.2, 0.4])
    cuts, (first, second) = rules.at_cost(0.1)
    rates = rules.rates[rules.labels]
    whole = np.isin(cuts.round(12), [0, 0.2, 0.4])
    assert second == 2 * first and len(set(rules.labels[~whole])) == 1
    assert cuts[whole] == pytest.approx((0.2 * (rates >= first) + 0.2 * (rates >= second))[whole])


def test_the_trade_off_runs_from_no_cut_to_the_highest_level_and_holds_the_plan(problem, found):
    table = found.to_frame("trade_off")
    assert table.contacts_cut.iloc[[0, -1]].tolist() == pytest.approx([0, 0.4])
    assert table.infections.iloc[0] == pytest.approx(problem.open.infections)
    assert table.infections.is_monotonic_decreasing and (table.infections <= table.even_infections * 1.000001).all()
    assert np.isclose(table.infections, found.plan.infections).any()


def test_a_cap_on_infections_gives_the_cut_that_meets_it(problem, found):
    capped = regions.tiers(problem, max_infections=found.plan.infections).plan
    assert capped.infections <= found.plan.infections
    assert capped.contacts_cut == pytest.approx(found.plan.contacts_cut, rel=0.02)


def test_your_own_rule_sets_the_cost_and_the_levels(problem):
    answer = regions.tiers(problem, compare="district:10=30%")
    own = answer.rivals["own"]
    assert answer.levels == (0.3,) and answer.plan.contacts_cut <= own.contacts_cut
    assert answer.plan.infections < own.infections


def test_an_update_keeps_the_plan_unless_a_change_is_worth_it(problem, found):
    day_before = Problem(problem.network, Outbreak.as_of(problem.network.cases.last - pd.Timedelta(days=1)))
    earlier = regions.tiers(day_before, 0.1)
    update = regions.tiers(problem, previous=earlier)
    assert (earlier.cuts != found.cuts).any()
    assert update.change.is_kept and (update.cuts == earlier.cuts).all()

    elsewhere = Problem(problem.network, Outbreak.concentrated(problem.network.ids[found.cuts.argmin()], 500))
    moved = regions.tiers(elsewhere, previous=found)
    assert not moved.change.is_kept and moved.change.gain_low > 0.1 and moved.plan.contacts_cut <= 0.1
    fresh = regions.tiers(elsewhere, 0.1)
    people = problem.network.population
    assert moved.change.people < people[fresh.cuts != found.cuts].sum()


def test_the_same_seed_gives_the_same_plan():
    problem = uneven(3, 6, 7)
    first, second = (Chooser(problem, np.arange(42), np.array([0.1, 0.2, 0.5]), 5).best(0.12) for _ in range(2))
    assert (first.steps == second.steps).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "Give either cut"),
        ({"cut": 0.1, "max_infections": 5}, "Give either cut"),
        ({"cut": 0.5}, "at most the highest level, 40%"),
        ({"cut": 10}, "cut is 10; give a share"),
        ({"cut": 1e-6}, "too small to give any unit a level"),
        ({"cut": 0.1, "levels": "40%,20%"}, "levels has 40%, 20%. Give 1 to 8 rising levels"),
        ({"cut": 0.1, "levels": "20,40"}, "A level in levels is 20; give a share"),
        ({"cut": 0.1, "levels": []}, "levels has no level"),
        ({"cut": 0.1, "units": "bands"}, "Did you mean 'band'"),
        ({"max_infections": 1}, "Even with the highest level everywhere"),
        ({"max_infections": 1e9}, "no tiers are needed"),
        ({"compare": "50=30%"}, "A rule goes by last week's reported cases"),
    ],
)
def test_bad_requests_say_what_to_do(arguments, message):
    with pytest.raises(RegionsError, match=message):
        regions.tiers(uneven(0), **arguments)


def test_a_country_without_map_divisions_or_travel_gets_tiers_too(tmp_path):
    network = replace(grid(), divisions={}, boundaries=None, centres=None, flows=np.zeros((12, 12)))
    answer = regions.tiers(Problem(network, Outbreak.concentrated("a03", 100)), 0.1)
    assert answer.cuts[3] == 0.4 and answer.plan.patches is None and answer.against is None
    with pytest.warns(regions.RegionsWarning, match="There is no map"):
        answer.save(tmp_path)
    assert (tmp_path / "brief.pdf").exists()
