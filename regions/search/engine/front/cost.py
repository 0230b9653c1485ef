"""What the constraints cost."""

from regions.search.constraints import Constraints
from regions.search.engine.kernels.tables import Aim
from regions.search.engine.prepare import prepare
from regions.search.engine.solver import Solver


def constraint_cost(solver: Solver) -> float | None:
    """The gain at γ* that the best division without constraints has over the best one in the solver's archive."""
    problem, budget, free = solver.problem, solver.budget, Constraints(contiguous=False)
    aim = Aim(problem.gamma_star)
    bound = max(solver.archive.points, key=lambda point: point.rank(aim))
    starts = [solver.division(bound)]
    other = Solver(problem, prepare([problem], free), free, "auto", solver.effort, solver.seed, budget, starts)
    best = other.at(aim.gamma, 0.04)
    return None if budget.stopped else max(0.0, best.rank(aim)[1] - bound.rank(aim)[1]) / problem.open.movements
