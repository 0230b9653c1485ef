from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from regions import Constraints, Outbreak, Problem, RegionsError, optimise, plan
from tests.builders import grid
from tests.search import plain

PROBLEM = Problem(grid(2, 3), Outbreak.concentrated("a01", 100), horizon=20)


def changes(network, first, second):
    touching = np.triu(network.adjacency.matrix.toarray()) > 0
    return (np.equal.outer(first, first) != np.equal.outer(second, second))[touching].sum()


def test_keeping_a_division_equals_one_long_simulation():
    result, long = plan(PROBLEM, "1x", 3), replace(PROBLEM, horizon=60)
    assert result.periods[0].division == optimise(PROBLEM, "1x").division
    for strategy, division in [("keep_first", result.periods[0].division), ("open", "open"), ("closed", "closed")]:
        total, expected = result.total(strategy), long.evaluate(division)
        assert (total["movements"], total["infections"]) == pytest.approx((expected.movements, expected.infections))
        assert total["gain"] == pytest.approx(long.gain(expected, PROBLEM.gamma_star), abs=1e-12)
        assert total["changed_borders"] == 0


@pytest.mark.parametrize(("seed", "cost"), [(1, 0), (1, 0.3), (2, 1), (3, 0.3), (4, 3)])
def test_each_period_is_the_best_of_all_divisions_from_where_the_last_one_ended(seed, cost):
    problem = plain.random_problem(seed)
    network, result = problem.network, plan(problem, "1x", 3, border_cost=f"{cost}%")
    price = cost / 100 * problem.open.movements
    allowed = [labels for labels in plain.partitions(6) if plain.meets(network, Constraints(), labels)]
    for before, period in pairwise(result.periods):
        assert period.problem.state.people == pytest.approx(before.problem.trajectory(before.division)[-1])
        assert period.changed_borders == changes(network, before.division.labels, period.division.labels)
        costs = [price * changes(network, before.division.labels, labels) for labels in allowed]
        best = (plain.all_figures(period.problem, Constraints()) @ [1, -problem.gamma_star] - costs).max()
        assert period.figures.objective(result.gamma) - price * period.changed_borders == pytest.approx(best)
    total = result.total("replanned")
    expected = total["movements"] - result.gamma * total["infections"] - price * total["changed_borders"]
    assert total["objective"] == pytest.approx(expected)


def test_a_high_cost_stops_all_change():
    problem = Problem(grid(4, 5), Outbreak.concentrated("a07"))
    free, dear = (plan(problem, "1x", 3, border_cost=cost, effort=0.05) for cost in (0, "1000%"))
    assert free.total("replanned")["changed_borders"] > 0
    assert (dear.total("replanned")["changed_borders"], dear.advantage) == (0, 0)


@settings(max_examples=15)
@given(st.integers(0, 1000), st.sampled_from([0, "0.5%"]))
def test_looking_to_the_end_is_never_worse_than_keeping_the_first(seed, cost):
    result = plan(plain.random_problem(seed, 2, 4), "1x", 3, border_cost=cost, look_ahead=1000)
    assert result.advantage >= -1e-9


def test_constraints_hold_in_every_period():
    result = plan(PROBLEM, "5x", 3, constraints=Constraints(max_regions=2), border_cost=10)
    assert {period.figures.regions for period in result.periods} <= {1, 2}


def test_borders_open_once_the_outbreak_is_over():
    result = plan(replace(PROBLEM, parameters=PROBLEM.parameters.updated({"reproduction_number": 0.3})), "1x", 60)
    assert result.periods[0].figures.regions > 1 == result.periods[-1].figures.regions


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"periods": 0}, "periods of 20 days is 0"),
        ({"periods": 200}, "from 1 to 182"),
        ({"border_cost": "dear"}, "'dear'"),
        ({"border_cost": "-1%"}, "border cost is -1"),
        ({"look_ahead": -1}, "look-ahead is -1"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(RegionsError, match=message):
        plan(PROBLEM, **options)
