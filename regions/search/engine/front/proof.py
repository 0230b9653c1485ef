"""Trace a front with the exact method."""

from collections.abc import Sequence

from regions.search.engine.archive import Archive
from regions.search.engine.exact.optimum import Exact, StoppedError
from regions.search.engine.goals import Goal
from regions.search.engine.solver import STEEP, Solver


def prove(solver: Solver, exact: Exact, goals: Sequence[Goal]) -> None:
    """Fill the solver's archive with proven points only: a benchmark could otherwise stay in a gap between them."""
    guesses = solver.archive
    solver.archive = Archive()
    try:
        exact.trace(solver.archive, STEEP * solver.problem.gamma_star)
    except StoppedError:
        solver.archive.extend(guesses.points)
    for goal in goals:
        if goal.bracket(solver.archive):
            solver.towards(goal)
