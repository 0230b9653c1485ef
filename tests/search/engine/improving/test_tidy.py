"""Shortening borders and joining islands."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import given, settings

from regions import Constraints, Outbreak, Problem
from regions.search.engine.budget import Budget
from regions.search.engine.improving.tidy import tidy
from regions.search.engine.kernels.bundles import Aim
from regions.search.engine.setup.prepare import prepare
from tests.builders import grid
from tests.search import plain
from tests.search.helpers import seeds


def test_a_tendril_goes_unless_it_pays():
    network, tendril = grid(5, 5), np.where((np.arange(25) < 10) | np.isin(np.arange(25), [12, 17]), 0, 1)
    for commuters, stays in [(0, False), (5000, True)]:
        flows = network.flows.toarray()
        flows[[12, 17]] = flows[:, [12, 17]] = 0
        flows[17, 7] = commuters
        problem = Problem(replace(network, flows=flows), Outbreak.even())
        instance = prepare([problem], Constraints(apart=[("a00", "a24")]))
        tidied = tidy(instance, instance.solution(tendril), Aim(0.0), Budget(1)).labels
        assert (tidied[17] == tidied[7]) == stays


@pytest.mark.parametrize(("commuters", "stays"), [(0.01, False), (5000, True)])
def test_an_island_joins_the_mainland_unless_its_border_pays(commuters, stays):
    network = grid(5, 5)
    flows, shapes, island = network.flows.toarray(), np.array(network.boundaries), (np.arange(25) == 24) * 1
    flows[24] = flows[:, 24] = 0
    flows[24, 23], shapes[24] = commuters, shapely.box(0.7, 0.5, 0.8, 0.6)
    problem = Problem(replace(network, flows=flows, boundaries=shapes), Outbreak.concentrated("a24"))
    instance, aim = prepare([problem], Constraints()), Aim(1e4)
    alone = instance.solution(island)
    assert alone.rank(aim) > instance.solution(0 * island).rank(aim)
    assert len(tidy(instance, alone, aim, Budget(1)).values) == 1 + stays


@settings(max_examples=15)
@given(seeds)
def test_tidying_keeps_the_limits_and_costs_next_to_nothing(seed):
    problem, constraints = plain.random_problem(seed, 5, 6), Constraints(max_population=1e6, min_population=1e3)
    instance, aim = prepare([problem], constraints), Aim(problem.gamma_star)
    before = instance.solution(instance.fitted(np.random.default_rng(seed).integers(3, size=30)))
    after = tidy(instance, before, aim, Budget(1)).labels
    assert plain.meets(problem.network, constraints, after) == plain.meets(problem.network, constraints, before.labels)
    assert plain.burden(problem.network, after)[1] <= plain.burden(problem.network, before.labels)[1]
    loss = (plain.figures(problem, before.labels) - plain.figures(problem, after)) @ [1, -aim.gamma]
    assert loss <= 0.00020001 * problem.open.movements
