"""A seeded sample of searches, each checked by the simple code in plain.py. It prints how many it made.

`all` reaches every kernel, and `few` is as much as plain Python does in some seconds.
"""

import sys
import warnings

import pytest

import regions
from regions import Constraints
from tests.builders import grid
from tests.search import plain


def searches(everything):
    """Yields each search's problem, constraints and answer."""
    side = 6 if everything else 3
    problem = plain.random_problem(1, side, side)
    people = problem.network.population.sum()
    ids = problem.network.ids
    shape = Constraints(max_regions=4, min_roundness=0.2, max_losing={0.6: people / 4}, min_region_travel=0.1)
    bonds = Constraints(max_border=40 * side, together=[(ids[0], ids[-1])], apart=[(ids[1], ids[side + 2])])
    free = Constraints(False, max_regions=3, min_population=people / 10)

    def optimised(problem, constraints, method="heuristic", **aim):
        effort = 0.3 if everything else 0.001
        best = regions.optimise(problem, constraints=constraints, method=method, effort=effort, threads=1, **aim)
        return problem, constraints, best

    yield optimised(problem, shape, gamma="1x")
    yield optimised(problem, Constraints(False), gamma="1x")
    yield optimised(problem, free, "louvain", gamma="1x")
    yield optimised(plain.random_problem(2, 2, 4), shape, "exact", keep_travel=0.6)
    if not everything:
        return
    for constraints in Constraints(), bonds, free:
        yield optimised(problem, constraints, gamma="1x")
    for contiguous in True, False:
        yield optimised(plain.on_a_map(1, side, side), Constraints(contiguous, max_necks=1), gamma="1x")
    yield optimised(problem, shape, keep_travel=0.7)
    yield optimised(problem, Constraints(), gamma="1x", previous="open", max_moves=3)
    yield optimised(regions.Problem(grid(8, 8, density=1), regions.Outbreak.even()), shape, gamma="1x")  # is thinned
    yield problem, Constraints(False), problem.evaluate(regions.propose(problem, "adaptive", regions=3))
    front = regions.pareto_front(problem, effort=0.1, threads=1)
    yield problem, Constraints(), front.best("1x")


if __name__ == "__main__":
    warnings.simplefilter("ignore", regions.RegionsWarning)
    found = list(searches(sys.argv[1] == "all"))
    for problem, constraints, answer in found:
        assert plain.meets(problem.network, constraints, answer.division.labels)
        assert [answer.movements, answer.infections] == pytest.approx(plain.figures(problem, answer.division.labels))
    print(len(found))
