"""Trace a front that is too large to prove."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise

import numpy as np

from regions.search.engine import pipeline
from regions.search.engine.archive import slope
from regions.search.engine.front.curve import SPACING, Curve
from regions.search.engine.front.explorer import Explorer
from regions.search.engine.front.tries import carried, polished, variation
from regions.search.engine.goals import STIFFNESS, Goal
from regions.search.engine.heuristic.population import tries
from regions.search.engine.improving.differences import between
from regions.search.engine.kernels.bundles import Aim
from regions.search.engine.setup.instance import Solution
from regions.search.engine.solver import Solver

TRIES = 72  # at effort 1 in a country of a few hundred areas
FEWEST_TRIES = 40  # in one of some thousands; beyond that it falls slowly
EARLY = 0.22  # the share of them that makes the sketch
WIDEST = 0.025  # a gap of this share of all travel gets tries of its own
DENT = 0.005  # points this share of all travel inside the hull are too poor to start from, or to fill a gap
MOST_ANSWERS = 10
ANSWER_AREAS = 33_000  # goals times areas, beyond which polishing the answers would take longer than the front

_Tasks = Iterator[Callable[[], list[Solution]]]


class Tracer:
    """Fills the solver's archive. The `goals` get sharp answers, and the first of them the sharpest."""

    def __init__(self, solver: Solver, goals: Sequence[Goal]):
        self.solver, self.goals, self.explorer = solver, goals, Explorer(solver)
        self.instance, self.archive, self.budget = solver.instance, solver.archive, solver.budget
        # Annealing skips the weak pairs of a dense network, but blending simulates them all.
        strong = (len(self.instance.sketch.flows.neighbours) + 1) / (len(self.instance.units.flows.neighbours) + 1)
        fewest = round(FEWEST_TRIES * min(1, solver.effort) ** 0.6 * min(1, 4000 / self.instance.size) ** 0.25)
        self.tries = max(fewest, tries(self.instance, solver.effort * strong**0.15, TRIES))
        self._walked: set[tuple[Solution, Solution]] = set()

    def sketch(self) -> None:
        """A rough front, which is whole if the time runs out after it."""
        self._stage(0, 0.9, self.explorer.explore, max(4, round(EARLY * self.tries)), True)
        self._stage(0.9, 1, self._run, self._harvest)

    def refine(self) -> None:
        travel = [goal for goal in self.goals if goal.min_movements >= 0]
        self._stage(0, 0.7, self.explorer.explore, round((1 - EARLY) * self.tries), False)
        self._stage(0.7, 0.78, self.explorer.sharpen, [*self.goals, *travel, *travel][: max(2, self.tries // 16)])
        self._stage(0.78, 0.85, self._run, self._polish)
        self._stage(0.85, 0.9, self._run, self._harvest, self._harvest)
        self._stage(0.9, 0.94, self._run, *[self._bridge, self._harvest, self._borrow] * 2)
        self._stage(0.94, 1, self._run, self._approach, self._answer)

    def _stage(self, start: float, end: float, work: Callable[..., None], *arguments: object) -> None:
        with self.budget.part(start, end):
            if len(self.archive.points) > 1:
                work(*arguments)
            self.budget.report(1)

    def _run(self, *steps: Callable[[], _Tasks]) -> None:
        for step in steps:
            pipeline.run(self.budget, step(), self.archive.extend)

    def _polish(self) -> _Tasks:
        curve, centre = Curve(self.archive), self.solver.problem.gamma_star
        # Those near γ* take longest, so they start first.
        for gamma in sorted(
            (focus.gamma for focus in self.explorer.foci), key=lambda gamma: abs(np.log(gamma / centre))
        ):
            yield partial(polished, variation(self.solver, Aim(gamma)), curve.best(gamma))

    def _harvest(self) -> _Tasks:
        curve = Curve(self.archive)
        for k in np.flatnonzero(curve.gaps > 1.5 * SPACING):
            low, high = curve.points[k : k + 2]
            for pair in (low, high), (high, low):
                if pair not in self._walked:
                    self._walked.add(pair)
                    yield partial(between, self.instance, *pair, curve.gaps[k] / (0.7 * SPACING))

    def _wide_gaps(self) -> list[tuple[Solution, Solution]]:
        """The widest first. A harvest may have strung poor divisions across a gap, and that does not close it."""
        sound = Curve(self.archive).sound(DENT * self.instance.total)
        gaps = sorted(pairwise(sound), key=lambda gap: gap[0].movements - gap[1].movements)
        return [(low, high) for low, high in gaps if high.movements - low.movements > WIDEST * self.instance.total]

    def _bridge(self) -> _Tasks:
        for low, high in self._wide_gaps()[: max(1, self.tries // 12)]:
            stiffness = max(STIFFNESS / self.instance.total, 1 / (high.movements - low.movements))
            aim = Aim(slope(low, high), (low.movements + high.movements) / 2, stiffness)
            for start in low, high:
                yield partial(carried, variation(self.solver, aim), start)

    def _borrow(self) -> _Tasks:
        """Where neighbours differ by one large change, divisions further off may have smaller ones to offer."""
        points = self.archive.points
        for low, high in self._wide_gaps():
            k, steps = points.index(low), (high.movements - low.movements) / (SPACING * self.instance.total)
            for away in 4, 16, len(points):
                yield partial(between, self.instance, high, low, steps, points[max(k - away, 0)])
                yield partial(between, self.instance, low, high, steps, points[min(k + 1 + away, len(points) - 1)])

    def _approach(self) -> _Tasks:
        """Harvest finely round each goal."""
        for low, high in pairwise(self.archive.points):
            if any(goal.is_met(low) != goal.is_met(high) for goal in self.goals):
                yield partial(between, self.instance, low, high, 5)
                yield partial(between, self.instance, high, low, 5)

    def _answer(self) -> _Tasks:
        """Polish the sound division on either side of each goal until it just meets it.

        The nearest point would be the obvious start, but in a dent it is the poor one that needs replacing.
        """
        sound = Curve(self.archive).sound(DENT * self.instance.total)
        affordable = max(2, self.tries // 12, ANSWER_AREAS // self.instance.size)
        for goal in self.goals[: min(MOST_ANSWERS, affordable)]:
            sides = next((pair for pair in pairwise(sound) if goal.is_met(pair[0]) != goal.is_met(pair[1])), None)
            if sides and (corners := goal.bracket(self.archive)):
                aim = goal.aim(self.instance, self.archive, slope(*corners))
                narrow = sides[1].movements - sides[0].movements < SPACING * self.instance.total
                nearer = min(sides, key=lambda side: abs(side.movements - aim.pin))
                for start in [nearer] if narrow else sides:
                    yield partial(polished, variation(self.solver, aim), start)
