"""A move's effect on the constraints, against a fresh check."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from regions import Constraints
from regions.search.engine.improving.polish import all_moves
from regions.search.engine.kernels import graphs
from regions.search.engine.kernels.bundles import Aim
from regions.search.engine.kernels.changes.moves import judge
from regions.search.engine.kernels.limits.breaches import breach_of
from regions.search.engine.setup.prepare import prepare
from tests.search import plain
from tests.search.helpers import moved, random_labels, seeds


@given(seeds)
def test_a_moves_legality_and_breach_match_a_fresh_check(seed):
    problem = plain.random_problem(seed, 4, 4)
    people = problem.network.population.sum()
    rules = Constraints(True, 4, people / 8, people / 2, apart=[("a00", "a05", "a09")], together=[("a01", "a15")])
    rules = replace(rules, max_border=200, min_region_travel=0.2, at_least={"beds": 5})
    if problem.network.population[[1, 15]].sum() > people / 2 or problem.network.population.max() > people / 2:
        return
    instance = prepare([problem], rules)
    labels, units = instance.fitted(random_labels(seed, 16, 3)), instance.units
    moves = all_moves(units, labels).moves
    changes = judge(units, instance.rules, Aim(1.0), labels, np.zeros(2), moves, np.zeros((len(moves), 2)))[1]
    for (block, target), change in zip(moves, changes, strict=True):
        after = graphs.renumber(moved(labels, block, target))[0]
        legal = plain.meets(problem.network, Constraints(True), after) and not np.array_equal(after, labels)
        assert np.isfinite(change) == legal
        if legal:
            fresh = breach_of(units, instance.rules, after) - breach_of(units, instance.rules, labels)
            assert change == pytest.approx(fresh, abs=1e-6)
