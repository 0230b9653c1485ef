"""The best divisions that are made of an existing division's whole regions."""

from collections.abc import Sequence
from contextlib import suppress

from regions.network.division import Division, numbered
from regions.search.constraints import Constraints
from regions.search.engine.budget import Budget
from regions.search.engine.exact.optimum import StoppedError
from regions.search.engine.front.curve import Curve
from regions.search.engine.front.tracer import Tracer
from regions.search.engine.goals import Goal
from regions.search.engine.setup.prepare import prepare
from regions.search.engine.solver import STEEP, Solver
from regions.search.problem import Problem

SPACING = 0.02  # between the divisions of a proven curve, as a share of all travel


def from_whole_units(
    problem: Problem,
    units: Constraints,
    travels: Sequence[float],
    whole: bool,
    effort: float,
    seed: int,
    budget: Budget,
) -> list[tuple[Division, float]]:
    """The best division that keeps each of these movements and, with `whole`, the front; each with its infections."""
    instance = prepare([problem], units, quiet=True)
    effort = max(instance.tuning.front.units_effort * effort, 0.001)
    solver = Solver(problem, instance, units, "auto", effort, seed, budget)
    goals = [Goal(movements * (1 - 1e-13)) for movements in travels]
    if whole and solver.exact is None:
        tracer = Tracer(solver, goals)
        tracer.rough()
        tracer.refine()
    else:
        if whole and solver.exact is not None:
            with suppress(StoppedError):
                solver.exact.trace(solver.archive, STEEP * problem.gamma_star, SPACING)
        for goal in goals:
            if goal.bracket(solver.archive):
                solver.towards(goal)
    found = [best for goal in goals if (best := goal.best(solver.archive))]
    if whole and len(solver.archive.points) > 1:
        found = Curve(solver.archive).thinned(found)
    return [(numbered(problem.network.ids, one.labels), one.infections) for one in dict.fromkeys(found)]
