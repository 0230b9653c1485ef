"""What the constraints cost."""

from functools import partial

from regions.search.constraints import Constraints
from regions.search.engine import pipeline
from regions.search.engine.front.tries import shared, variation
from regions.search.engine.heuristic.population import tries
from regions.search.engine.kernels.bundles import Aim
from regions.search.engine.setup.instance import Solution
from regions.search.engine.setup.prepare import prepare
from regions.search.engine.solver import Solver

TRIES = 4


def constraint_cost(solver: Solver) -> float | None:
    """The gain at γ* that the best division without constraints has over the best one in the solver's archive."""
    problem, budget, free, aim = solver.problem, solver.budget, Constraints(False), Aim(solver.problem.gamma_star)

    def best(of: Solver) -> Solution:
        return max(of.archive.points, key=lambda point: point.rank(aim))

    bound, instance = best(solver), prepare([problem], free)
    other = Solver(problem, instance, free, "auto", solver.effort, solver.seed, budget, [solver.division(bound)])
    if other.exact is not None:
        other.at(aim.gamma)
    else:
        # The best division under limits can be far from the best without, so some tries start from nothing.
        count = tries(instance, solver.effort, TRIES * (1 + solver.instance.has_limits))
        mates = [None if k % 2 else best(other) for k in range(count)]
        tasks = (partial(shared, variation(other, aim), best(other), mate) for mate in mates)
        pipeline.run(budget, tasks, other.archive.extend)
    gain = best(other).rank(aim)[1] - bound.rank(aim)[1]
    return None if budget.stopped else max(0.0, gain) / problem.open.movements
