"""An update advises a change for a real shift of the outbreak, and not for noise in the reports."""

import numpy as np
import pytest

from regions import Constraints, Outbreak, Problem, RegionsWarning, optimise
from regions.search.standings import AS_GOOD
from tests.builders import grid
from tests.epidemic.thinned import reporting

pytestmark = pytest.mark.filterwarnings("ignore::regions.RegionsWarning")

NETWORK = grid(5, 6)
QUICK = {"effort": 0.1, "threads": 1}


def reported(hot, seed, times=3):
    """Six weeks of steady cases, which are some `times` as common in the `hot` areas."""
    rates = np.full(len(NETWORK), 1e-4)
    rates[hot] *= times
    new = np.random.default_rng(seed).poisson(rates * NETWORK.population, (42, len(NETWORK)))
    return Problem(reporting(NETWORK, new), Outbreak.as_of())


@pytest.fixture(scope="module")
def first():
    return optimise(reported([0, 1, 6, 7], 0), keep_travel=0.7, constraints=Constraints(max_regions=5), **QUICK)


def test_fresh_reports_of_the_same_outbreak_are_no_reason_to_change(tmp_path):
    results = []
    for seed in range(10):
        earlier = optimise(reported([0, 1, 6, 7], 100 + seed, 1.5), keep_travel=0.7, **QUICK)
        results.append(optimise(reported([0, 1, 6, 7], seed, 1.5), previous=earlier, **QUICK))
    assert [result.update.advice for result in results] == ["keep"] * 10
    # So it is the interval that holds these back, and not their size.
    tempting = [result for result in results if result.update.gain.share > AS_GOOD]
    assert len(tempting) >= 2
    tempting[0].save(tmp_path)
    with pytest.warns(RegionsWarning, match="advised no change, and holds the alternative"):
        optimise(tempting[0].problem, previous=tmp_path, **QUICK)


@pytest.mark.parametrize("seed", range(3))
def test_an_outbreak_that_has_moved_is(first, seed):
    problem = reported([22, 23, 28, 29], seed)
    result = optimise(problem, previous=first, **QUICK)
    gain = result.update.gain
    assert result.update.advice == "change" and 0 < gain.low < gain.share < gain.high
    assert gain.share == pytest.approx(1 - result.infections / problem.evaluate(first).infections)


def test_a_gain_in_travel_counts_for_the_other_aims(first):
    problem = first.problem
    looser = optimise(problem, max_infections=problem.open.infections, previous=first.division, **QUICK)
    assert looser.update.advice == "change" and looser.update.gain.of == "travel"
    assert looser.update.gain.share == pytest.approx(1 - first.movements / problem.open.movements)
    steep = optimise(problem, "5x", previous=first.division, **QUICK)
    assert steep.update.gain.share == pytest.approx(steep.gain - problem.gain(first, steep.gamma))


def test_a_division_that_misses_the_goal_must_change_though_nothing_is_gained(first):
    update = optimise(first.problem, keep_travel=0.95, previous=first.division, **QUICK).update
    assert update.gain.share < 0 and update.previous_fails == ("the goal",) and update.advice == "change"
