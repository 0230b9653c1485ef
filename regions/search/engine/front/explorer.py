"""Decide where along the front the tries go.

Most go to the values of γ that users name, each of which is a focus. The others are spread evenly over the curve.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from regions.search.engine import pipeline
from regions.search.engine.archive import slope
from regions.search.engine.front.curve import Curve
from regions.search.engine.front.tries import child_and_blends
from regions.search.engine.goals import Goal
from regions.search.engine.kernels.bundles import Aim
from regions.search.engine.setup.instance import Solution
from regions.search.engine.solver import Solver

GOLDEN = (5**0.5 - 1) / 2  # the fractions of its multiples spread evenly, however many there are
FOCI = 1.0, 2.0, 0.5, 1.5  # multiples of γ*


@dataclass
class _Focus:
    """A value of γ that gets tries of its own, with how they have fared."""

    gamma: float
    weight: float
    scatter: list[float]  # how far each child ended below the best, within the range that counts
    tries: int = 0

    @property
    def claim(self) -> float:
        """How much it deserves the next try. Where tries keep ending alike, more of them would find little."""
        if self.tries == 0:
            return np.inf
        return self.weight * float(np.mean(self.scatter)) / (self.tries + 1)


class _Outcome(NamedTuple):
    found: list[Solution]  # the child, its best blend with its parent, and the neighbours' blends
    focus: _Focus | None


_Try = Callable[[], _Outcome]


class Explorer:
    """Makes tries from the best in the solver's archive, and adds what they find to it.

    `tries` is about how many it will be asked for in all, and `length` scales their annealing.
    """

    def __init__(self, solver: Solver, tries: int, length: float):
        self.solver = solver
        self.tuning = solver.instance.tuning.exploring
        self.archive = solver.archive
        self.total = solver.instance.total
        self.foci = [
            _Focus(multiple * solver.problem.gamma_star, weight, [self.tuning.most_scatter])
            for multiple, weight in zip(FOCI, self.tuning.weights, strict=True)
        ]
        self._least_claim = self.tuning.least_claim / tries
        self._length = length
        self._focused_turns = 0
        self._spread_tries = 0

    def explore(self, count: int, afresh: bool) -> None:
        """Make up to so many tries. Those that are spread over the curve start from nothing if `afresh`."""
        budget = self.solver.budget
        planned = (self._next(afresh) for _ in budget.counting(range(count), count))
        pipeline.run(budget, filter(None, planned), self._absorb)

    def sharpen(self, goals: Sequence[Goal]) -> None:
        """Make a try that a spring holds at each goal."""
        budget = self.solver.budget
        pins = [goal.pin(self.archive) for goal in goals if goal.bracket(self.archive)]
        planned = (self._try_at(pin, afresh=False, held=True) for pin in pins)
        pipeline.run(budget, budget.counting(planned, len(pins)), self._absorb)

    def _absorb(self, outcome: _Outcome) -> None:
        """Add a try's divisions to the archive, and note how its focus fared."""
        found, focus = outcome
        child, best = found[:2]
        if focus is not None:
            aim = Aim(focus.gamma)
            distance = (best.worth(aim) - child.worth(aim)) / self.total
            focus.scatter.append(float(np.clip(distance, self.tuning.least_scatter, self.tuning.most_scatter)))
        self.archive.extend(found)

    def _next(self, afresh: bool) -> _Try | None:
        """Plan the next try, at a focus or along the curve. None if it is the foci's turn and none deserves it."""
        focused = self._focused_turns
        if focused < len(FOCI) or focused < self.tuning.focused * (focused + self._spread_tries):
            self._focused_turns += 1
            focus = max(self.foci, key=lambda focus: focus.claim)
            if focus.claim < self._least_claim and focus.tries > self.tuning.first_fresh:
                return None
            focus.tries += 1
            is_fresh = focus.tries <= self.tuning.first_fresh or focus.tries % self.tuning.later_fresh == 0
            return self._try(Aim(focus.gamma), is_fresh, focus)
        self._spread_tries += 1
        curve = Curve(self.archive)
        share_of_curve = (self._spread_tries * GOLDEN) % 1
        return self._try_at(curve.movements_at(share_of_curve * curve.along[-1]), afresh, held=False)

    def _try_at(self, movements: float, afresh: bool, held: bool) -> _Try:
        low, high = Curve(self.archive).edge(movements)
        # Without the spring, a search in a hollow of the front would slide off to one of its ends.
        is_hollow = high.movements - low.movements > self.tuning.hollow * self.total
        stiffness = self.solver.instance.tuning.solver.stiffness / self.total if held or is_hollow else 0.0
        return self._try(Aim(slope(low, high), movements, stiffness), afresh)

    def _try(self, aim: Aim, afresh: bool, focus: _Focus | None = None) -> _Try:
        curve = Curve(self.archive)
        variation = self.solver.variation(aim, length=self._length * (1.0 if focus else self.tuning.short))
        parent = curve.best(aim.gamma, aim.pin, aim.stiffness)
        neighbours = self._neighbours(curve, parent)
        return lambda: _Outcome(child_and_blends(variation, parent, afresh, neighbours), focus)

    def _neighbours(self, curve: Curve, parent: Solution) -> list[tuple[Solution, Aim]]:
        """The points on either side of `parent` that are offered the child's differences, each with its aim.

        Where a focus is near, the point is the best one at that focus.
        """
        here = curve.place(parent.movements)
        away = {focus.gamma: curve.place(curve.best(focus.gamma).movements) - here for focus in self.foci}
        neighbours = []
        for side in -1, 1:
            near = [gamma for gamma, distance in away.items() if 0 < side * distance < 2 * self.tuning.reach]
            gamma = near[0] if near else slope(*curve.edge(curve.movements_at(here + side * self.tuning.reach)))
            neighbour = curve.best(gamma)
            if neighbour is not parent:
                neighbours.append((neighbour, Aim(gamma)))
        return neighbours
