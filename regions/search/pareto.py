"""Trace the Pareto front."""

from collections.abc import Mapping

from regions.network.division import Division
from regions.results import recorded
from regions.running import Progress
from regions.search.constraints import Constraints
from regions.search.engine.budget import Budget
from regions.search.engine.front.cost import constraint_cost
from regions.search.engine.front.curve import Curve
from regions.search.engine.front.figures import Figures
from regions.search.engine.front.proof import prove
from regions.search.engine.front.tracer import FOCI, Tracer
from regions.search.engine.goals import Goal
from regions.search.engine.prepare import prepare
from regions.search.engine.solver import Solver
from regions.search.front import Front
from regions.search.problem import Problem
from regions.search.proposals import benchmarks


@recorded
def pareto_front(
    problem: Problem,
    *,
    constraints: Constraints | None = None,
    compare: Mapping[str, Division] | None = None,
    effort: float = 1.0,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Front:
    """The divisions that no other beats on both travel and infections, beside the benchmarks and those in `compare`.

    The other arguments are as for `optimise`.
    """
    network = problem.network
    constraints = (constraints or Constraints()).resolved(network)
    budget, foci = Budget(threads, time_limit, progress), [multiple * problem.gamma_star for multiple in FOCI]
    named = benchmarks(problem) | dict(compare or {})
    marks = tuple(problem.evaluate(division, name=name) for name, division in named.items())
    goals = [Goal(mark.movements) for mark in marks[2:]] + [Goal(max_infections=mark.infections) for mark in marks[2:]]
    with budget.interruptible():
        with budget.part(0, 0.05):
            instance = prepare([problem], constraints)
            solver = Solver(problem, instance, constraints, "auto", effort, seed, budget, [*named.values()])
        with budget.part(0.05, 0.05):
            solver.find_ends()
        with budget.part(0.05, 0.85):
            if solver.exact is None:
                Tracer(solver, goals).trace()
            else:
                prove(solver, solver.exact, goals)
        with budget.part(0.85, 0.92):
            cost = constraint_cost(solver) if constraints.describe() and not budget.spent else None
        proven, stopped = solver.proven, budget.stopped
        found = solver.archive.points
        if not proven and len(found) > 1:
            curve = Curve(solver.archive)
            found = curve.thinned([*map(curve.best, foci), *(goal.best(solver.archive) for goal in goals)])
        figures, digits = Figures(solver, marks), max(3, len(str(len(found))))
        points = budget.map(lambda k: figures.evaluation(found[k], f"d{k + 1:0{digits}}"), range(len(found)))
    budget.report(1)
    return Front(problem, tuple(points), marks, constraints, proven, stopped, cost)
