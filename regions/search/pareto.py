"""Trace the Pareto front."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from regions.network.division import Division
from regions.running import Progress
from regions.search.constraints import Constraints
from regions.search.engine.archive import Archive, slope
from regions.search.engine.budget import Budget
from regions.search.engine.exact import StoppedError
from regions.search.engine.goals import STIFFNESS, Goal
from regions.search.engine.heuristic import tries
from regions.search.engine.instance import Solution
from regions.search.engine.kernels.tables import Aim
from regions.search.engine.prepare import prepare
from regions.search.engine.solver import STEEP, Solver
from regions.search.engine.variation import Variation, splice
from regions.search.front import Front
from regions.search.problem import Evaluation, Problem
from regions.search.proposals import benchmarks

TRIES = 320  # divisions made at effort 1 in a country of a few hundred areas
BATCH = 8  # searched at once; fixed, so that the front does not depend on the number of threads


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
    budget, steep = Budget(threads, time_limit, progress), STEEP * problem.gamma_star
    named = benchmarks(problem) | dict(compare or {})
    marks = tuple(problem.evaluate(division, name=name) for name, division in named.items())
    with budget.interruptible():
        with budget.part(0, 0.05):
            instance = prepare([problem], constraints)
            solver = Solver(problem, instance, constraints, "auto", effort, seed, budget, [*named.values()])
        _trace(solver, steep, marks[2:])
        cost = _constraint_cost(solver) if constraints.describe() and not budget.spent else None

    points = budget.map(lambda solution: problem.evaluate(solver.division(solution)), solver.archive.points)
    digits = max(3, len(str(len(points))))
    points = [replace(point, name=f"d{k:0{digits}}") for k, point in enumerate(points, 1)]
    budget.report(1)
    return Front(problem, tuple(points), marks, constraints, solver.proven, budget.stopped, cost)


def _trace(solver: Solver, steep: float, marks: tuple[Evaluation, ...]) -> None:
    budget = solver.budget
    with budget.part(0.05, 0.05):
        solver.find_ends()
    if solver.exact is None:
        with budget.part(0.05, 0.72):
            _fill(solver)
    else:
        # Only proven points: a benchmark could otherwise stay in a gap between them.
        guesses, solver.archive = solver.archive, Archive()
        try:
            solver.exact.trace(solver.archive, steep)
        except StoppedError:
            solver.archive.extend(guesses.points)
    with budget.part(0.72, 0.85):
        _answer(solver, marks)


def _constraint_cost(solver: Solver) -> float | None:
    """The gain at γ* that the best division without constraints has over the best one with them."""
    problem, budget, free = solver.problem, solver.budget, Constraints(contiguous=False)
    aim = Aim(problem.gamma_star)
    with budget.part(0.85, 0.92):
        bound = solver.at(aim.gamma, 0.15)
    with budget.part(0.92, 0.98):
        starts = [solver.division(bound)]
        other = Solver(problem, prepare([problem], free), free, "auto", solver.effort, solver.seed, budget, starts)
        best = other.at(aim.gamma, 0.15)
    return None if budget.stopped else max(0.0, best.rank(aim)[1] - bound.rank(aim)[1]) / problem.open.movements


@dataclass(frozen=True)
class _Task:
    aim: Aim
    start: Solution
    other: Solution
    fresh: bool
    thorough: bool


def _fill(solver: Solver) -> None:
    """Search where the front's gaps are widest, and go on to better it evenly once they are all narrow."""
    instance, archive, budget = solver.instance, solver.archive, solver.budget
    rounds = max(6, tries(instance, solver.effort, TRIES) // BATCH)
    visited: list[float] = []
    for turn in range(rounds):
        if budget.spent or len(archive.points) < 2:
            break
        rng = np.random.default_rng(solver.next_seed())
        tasks = []
        for low, high, gamma in _widest(archive, visited, on_hull=turn % 3 < 2):
            # Without the spring, a search in a hollow of the front would slide off to one of its ends.
            spring = 0.0 if turn % 3 < 2 else STIFFNESS / instance.total
            aim = Aim(gamma, (low.movements + high.movements) / 2, spring)
            late = turn >= 0.75 * rounds
            tasks += [_Task(aim, low, high, False, late), _Task(aim, high, low, not late and rng.random() < 0.5, late)]
        _run(solver, tasks)
        budget.report((turn + 1) / rounds)


def _run(solver: Solver, tasks: list[_Task]) -> None:
    instance, seed = solver.instance, solver.next_seed()

    def run(number: int) -> list[Solution]:
        task = tasks[number]
        variation = Variation(instance, task.aim, solver.budget, np.random.default_rng([*seed, number]), task.thorough)
        child = variation.settle(variation.fresh()) if task.fresh else variation.vary(task.start, task.other)
        return [child, *(splice(instance, child, parent, task.aim) for parent in (task.start, task.other))]

    for found in solver.budget.map(run, range(len(tasks))):
        solver.archive.extend(found)


def _widest(archive: Archive, visited: list[float], on_hull: bool) -> list[tuple[Solution, Solution, float]]:
    """Gaps with their γ. A gap's width is its length on the plot, less for each search made in or near it."""
    corners = archive.corners()
    points = corners if on_hull else archive.points
    figures = np.array([(point.movements, point.infections) for point in points])
    widths = np.hypot(*(np.diff(figures, axis=0) / (figures[-1] - figures[0])).T)
    along = np.r_[0, np.cumsum(widths)]
    middles = (along[1:] + along[:-1]) / 2
    gaps = list(pairwise(points))
    chosen = []
    for _ in range(BATCH // 2):
        away = np.abs(middles[:, None] - np.interp(visited, figures[:, 0], along))
        searches = (away <= np.maximum(widths / 2, 0.015)[:, None]).sum(axis=1)
        low, high = gaps[int((np.maximum(widths, 0.03 * on_hull) / (1 + searches) ** 2).argmax())]
        visited.append((low.movements + high.movements) / 2)
        k = next(k for k, corner in enumerate(corners) if corner.movements >= high.movements)
        chosen.append((low, high, slope(corners[k - 1], corners[k])))
    return chosen


def _answer(solver: Solver, marks: tuple[Evaluation, ...]) -> None:
    """Search right at each benchmark's travel and infections, so that the comparison with it is sharp."""
    instance, archive, budget = solver.instance, solver.archive, solver.budget
    goals = [goal for mark in marks for goal in (Goal(mark.movements), Goal(max_infections=mark.infections))]
    if solver.exact is not None:
        for goal in filter(lambda goal: goal.bracket(archive), goals):
            solver.towards(goal)
        return
    rounds = max(1, tries(instance, solver.effort, 24) // 8)
    for turn in range(rounds):
        tasks = []
        for goal in goals:
            if not budget.spent and (corners := goal.bracket(archive)):
                aim = goal.aim(instance, archive, slope(*corners))
                low, high = next((a, b) for a, b in pairwise(archive.points) if goal.is_met(a) != goal.is_met(b))
                tasks += [_Task(aim, low, corners[1], False, True), _Task(aim, high, corners[0], False, True)]
        _run(solver, tasks)
        budget.report((turn + 1) / rounds)
