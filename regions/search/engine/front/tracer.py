"""Trace a front that is too large to prove. docs/search.md describes the stages."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise

import numpy as np

from regions.search.engine import pipeline
from regions.search.engine.archive import slope
from regions.search.engine.front.curve import SPACING, Curve
from regions.search.engine.front.explorer import Explorer
from regions.search.engine.front.tries import annealed, polished
from regions.search.engine.goals import Goal
from regions.search.engine.heuristic.effort import tries
from regions.search.engine.improving.differences import between
from regions.search.engine.kernels.bundles import Aim
from regions.search.engine.setup.instance import Instance, Solution
from regions.search.engine.solver import Solver

_Tasks = Iterator[Callable[[], list[Solution]]]


def _front_tries(instance: Instance, effort: float) -> int:
    tuning = instance.tuning.front
    # Annealing skips the weak pairs of a dense network, but blending simulates them all.
    strong_share = (len(instance.sketch.flows.neighbours) + 1) / (len(instance.units.flows.neighbours) + 1)
    # The curve is as long in a large country as in a small one, so its tries fall less than those for one division.
    fewest = round(tuning.fewest_tries * min(1, effort) ** 0.6 * min(1, tuning.large / instance.size) ** 0.25)
    return max(fewest, tries(instance, effort * strong_share**0.15, tuning.tries))


def _annealing_length(instance: Instance) -> float:
    """A try's share of the usual annealing. In a large country, a short walk's luck evens out over the regions."""
    tuning = instance.tuning.front
    return float(np.clip(tuning.full_length_units / instance.size, tuning.shortest, 1.0))


class Tracer:
    """Fills the solver's archive. The `goals` get sharp answers, and the first of them the sharpest."""

    def __init__(self, solver: Solver, goals: Sequence[Goal]):
        self.solver = solver
        self.goals = goals
        self.instance = solver.instance
        self.tuning = solver.instance.tuning.front
        self.archive = solver.archive
        self.budget = solver.budget
        self.tries = _front_tries(solver.instance, solver.effort)
        self.explorer = Explorer(solver, self.tries, _annealing_length(solver.instance))
        self._harvested: set[tuple[Solution, Solution]] = set()

    def rough(self) -> None:
        """Trace a rough front, which is whole if the time runs out after it."""
        self._stage(0, 0.9, partial(self.explorer.explore, max(4, round(self.tuning.early * self.tries)), afresh=True))
        self._stage(0.9, 1, partial(self._run, "harvest"))

    def refine(self) -> None:
        """Improve the rough front, close its gaps and answer the goals."""
        on_travel = [goal for goal in self.goals if goal.is_on_travel]
        sharpened = [*self.goals, *on_travel, *on_travel][: max(2, self.tries // self.tuning.tries_per_sharpening)]
        self._stage(0, 0.7, partial(self.explorer.explore, round((1 - self.tuning.early) * self.tries), afresh=False))
        if "sharpen" in self.tuning.stages:
            self._stage(0.7, 0.78, partial(self.explorer.sharpen, sharpened))
        self._stage(0.78, 0.85, partial(self._run, "polish"))
        self._stage(0.85, 0.9, partial(self._run, "harvest", "harvest"))
        self._stage(0.9, 0.92, partial(self._run, "bridge", "harvest", "borrow"))
        self._stage(0.92, 0.94, partial(self._run, "bridge", "harvest", "borrow"))
        self._stage(0.94, 1, partial(self._run, "approach", "answer"))

    def _stage(self, start: float, end: float, work: Callable[[], None]) -> None:
        """Do `work` as this stretch of the progress bar. A front of one point needs none."""
        with self.budget.part(start, end):
            if len(self.archive.points) > 1:
                work()
            self.budget.report(1)

    def _run(self, *stages: str) -> None:
        """Run those of these stages that the tuning has."""
        tasks = {
            "polish": self._polish,
            "harvest": self._harvest,
            "bridge": self._bridge,
            "borrow": self._borrow,
            "approach": self._approach,
            "answer": self._answer,
        }
        for stage in stages:
            if stage in self.tuning.stages:
                pipeline.run(self.budget, tasks[stage](), self.archive.extend)

    def _polish(self) -> _Tasks:
        """Polish the best division at each focus. Those near γ* take longest, so they start first."""
        curve = Curve(self.archive)
        gammas = [focus.gamma for focus in self.explorer.foci]
        for gamma in sorted(gammas, key=lambda gamma: abs(np.log(gamma / self.solver.problem.gamma_star))):
            yield partial(polished, self.solver.variation(Aim(gamma)), curve.best(gamma))

    def _harvest(self) -> _Tasks:
        """Cross each gap from both of its ends, by the differences between them."""
        curve = Curve(self.archive)
        for k in np.flatnonzero(curve.gaps > self.tuning.harvested_gap):
            low, high = curve.points[k : k + 2]
            for pair in (low, high), (high, low):
                if pair not in self._harvested:
                    self._harvested.add(pair)
                    yield partial(between, self.instance, *pair, curve.gaps[k] / self.tuning.harvest_step)

    def _wide_gaps(self) -> list[tuple[Solution, Solution]]:
        """The wide gaps between sound points, the widest first. Poor divisions strung across a gap do not close it."""
        sound = Curve(self.archive).sound(self.tuning.dent * self.instance.total)
        gaps = sorted(pairwise(sound), key=lambda gap: gap[0].movements - gap[1].movements)
        widest = self.tuning.widest * self.instance.total
        return [(low, high) for low, high in gaps if high.movements - low.movements > widest]

    def _bridge(self) -> _Tasks:
        """Anneal both ends of each wide gap, with a spring that holds them in its middle."""
        for low, high in self._wide_gaps()[: max(1, self.tries // self.tuning.tries_per_bridge)]:
            usual = self.instance.tuning.solver.stiffness / self.instance.total
            stiffness = max(usual, 1 / (high.movements - low.movements))
            aim = Aim(slope(low, high), (low.movements + high.movements) / 2, stiffness)
            for start in low, high:
                yield partial(annealed, self.solver.variation(aim), start)

    def _borrow(self) -> _Tasks:
        """Cross each wide gap by the changes of divisions further off, which may be smaller than its ends offer."""
        points = self.archive.points
        for low, high in self._wide_gaps():
            k = points.index(low)
            steps = (high.movements - low.movements) / (SPACING * self.instance.total)
            for away in *self.tuning.lenders, len(points):
                yield partial(between, self.instance, high, low, steps, points[max(k - away, 0)])
                yield partial(between, self.instance, low, high, steps, points[min(k + 1 + away, len(points) - 1)])

    def _approach(self) -> _Tasks:
        """Harvest finely round each goal."""
        for low, high in pairwise(self.archive.points):
            if any(goal.lies_between(low, high) for goal in self.goals):
                yield partial(between, self.instance, low, high, self.tuning.fine_steps)
                yield partial(between, self.instance, high, low, self.tuning.fine_steps)

    def _answer(self) -> _Tasks:
        """Polish the sound division on either side of each goal until it just meets it.

        The nearest point would be the obvious start, but in a dent it is the poor one that needs replacing.
        """
        sound = Curve(self.archive).sound(self.tuning.dent * self.instance.total)
        affordable = max(2, self.tries // self.tuning.tries_per_bridge, self.tuning.answer_areas // self.instance.size)
        for goal in self.goals[: min(self.tuning.most_answers, affordable)]:
            sides = next((pair for pair in pairwise(sound) if goal.lies_between(*pair)), None)
            corners = goal.bracket(self.archive)
            if sides is None or corners is None:
                continue
            aim = goal.aim(self.instance, self.archive, slope(*corners))
            starts = list(sides)
            if sides[1].movements - sides[0].movements < SPACING * self.instance.total:  # the nearer one will do
                starts = [min(sides, key=lambda side: abs(side.movements - aim.pin))]
            for start in starts:
                yield partial(polished, self.solver.variation(aim), start)
