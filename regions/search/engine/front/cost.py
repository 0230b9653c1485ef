"""What the constraints cost: a short search without any, beside the front."""

from functools import partial

from regions.search.constraints import Constraints
from regions.search.engine import pipeline
from regions.search.engine.front.tries import child_and_blends
from regions.search.engine.heuristic.effort import tries
from regions.search.engine.kernels.bundles import Aim
from regions.search.engine.setup.instance import best_of
from regions.search.engine.setup.prepare import prepare
from regions.search.engine.solver import Solver


def constraint_cost(solver: Solver) -> float | None:
    """How much more gain a division without constraints has at γ* than the archive's best. None if stopped."""
    tuning = solver.instance.tuning.front
    problem = solver.problem
    budget = solver.budget
    aim = Aim(problem.gamma_star)
    bound = best_of(aim, *solver.archive.points)
    none = Constraints(contiguous=False)
    instance = prepare([problem], none)
    free = Solver(problem, instance, none, "auto", solver.effort, solver.seed, budget, [solver.division(bound)])

    def next_try(number: int) -> partial:
        parent = best_of(aim, *free.archive.points)
        # The best division under limits can be far from the best without, so every other try starts from nothing.
        return partial(child_and_blends, free.variation(aim), parent, afresh=number % 2 == 1)

    if free.exact is not None:
        free.at(aim.gamma)
    else:
        usual = tuning.limited_cost_tries if solver.instance.has_limits else tuning.cost_tries
        count = tries(instance, solver.effort, usual)
        pipeline.run(budget, map(next_try, range(count)), free.archive.extend)
    if budget.stopped:
        return None
    gain = best_of(aim, *free.archive.points).worth(aim) - bound.worth(aim)
    return max(0.0, gain) / problem.open.movements
