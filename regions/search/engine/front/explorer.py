"""Decide where along the front the tries go.

Most go to the values of γ that users name, each of which is a focus. The others are spread evenly over the curve.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from regions.search.engine import pipeline
from regions.search.engine.archive import slope
from regions.search.engine.front.curve import Curve
from regions.search.engine.front.tries import child_and_blends
from regions.search.engine.goals import STIFFNESS, Goal
from regions.search.engine.heuristic.breeding import LIMITED_REBUILT
from regions.search.engine.kernels.bundles import Aim
from regions.search.engine.setup.instance import Solution
from regions.search.engine.solver import Solver

GOLDEN = (5**0.5 - 1) / 2  # the fractions of its multiples spread evenly, however many there are
# Chosen on the fronts of nl2018 from the paper's four starts.
FOCI = {1.0: 3.0, 2.0: 3.0, 0.5: 0.6, 1.5: 1.0}  # multiples of γ*, and their weights
FOCUSED = 0.62  # the share of the tries that they get
FIRST_FRESH = 3  # so many of a focus's tries start from nothing
LATER_FRESH = 3  # and after that, one in so many
LEAST_CLAIM = 0.02  # over the front's number of tries: a focus with less claim than that gets no more of them
BETTER = 1e-5  # the least gain that counts as progress
STALE = 3  # after so many tries in vain, half of a focus's children are rebuilt patch by patch
LEAST_SCATTER = 0.0002  # the range within which a try's distance from the best counts, as gain
MOST_SCATTER = 0.002
REACH = 0.07  # how far along the curve a try's differences are offered
MATES = 4  # a mate is one of this many earlier children, the nearest in travel
HOLLOW = 0.04  # an edge of the hull that spans this share of all travel is searched with a spring
SHORT = 0.5  # the length of annealing away from the foci


@dataclass
class _Focus:
    gamma: float
    weight: float
    tries: int = 0
    stale: int = 0  # tries since the best at this γ last got better
    scatter: list[float] = field(default_factory=lambda: [MOST_SCATTER])

    @property
    def claim(self) -> float:
        """To the next try. Where tries keep ending at the same score, more of them would find little."""
        if self.tries == 0:
            return np.inf
        return self.weight * float(np.mean(self.scatter)) / (self.tries + 1)


class _Outcome(NamedTuple):
    found: list[Solution]  # the child, its best blend with its parent, and the neighbours' blends
    focus: _Focus | None
    in_patches: bool


_Try = Callable[[], _Outcome]


class Explorer:
    """Makes tries from the best in the solver's archive, and adds what they find to it.

    `tries` is about how many it will be asked for in all, and `length` scales their annealing.
    """

    def __init__(self, solver: Solver, tries: int, length: float):
        self.solver = solver
        self.archive = solver.archive
        self.total = solver.instance.total
        self.foci = [_Focus(multiple * solver.problem.gamma_star, weight) for multiple, weight in FOCI.items()]
        self._least_claim = LEAST_CLAIM / tries
        self._length = length
        self._children: list[Solution] = []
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
        found, focus, in_patches = outcome
        child, best = found[:2]
        if focus is not None:
            aim = Aim(focus.gamma)
            before = Curve(self.archive).best(aim.gamma)
            if best.worth(aim) > before.worth(aim) + BETTER * self.total:
                focus.stale = 0
            else:
                focus.stale += 1
            if not in_patches:
                distance = (best.worth(aim) - child.worth(aim)) / self.total
                focus.scatter.append(float(np.clip(distance, LEAST_SCATTER, MOST_SCATTER)))
        self.archive.extend(found)
        if not in_patches:  # such a child is too like its parent to be a useful mate
            self._children.append(child)

    def _next(self, afresh: bool) -> _Try | None:
        focused = self._focused_turns
        if focused < len(FOCI) or focused < FOCUSED * (focused + self._spread_tries):
            self._focused_turns += 1
            focus = max(self.foci, key=lambda focus: focus.claim)
            if focus.claim < self._least_claim and focus.tries > FIRST_FRESH:
                return None
            focus.tries += 1
            return self._try(Aim(focus.gamma), focus.tries <= FIRST_FRESH or focus.tries % LATER_FRESH == 0, focus)
        self._spread_tries += 1
        curve = Curve(self.archive)
        share_of_curve = (self._spread_tries * GOLDEN) % 1
        return self._try_at(curve.movements_at(share_of_curve * curve.along[-1]), afresh, held=False)

    def _try_at(self, movements: float, afresh: bool, held: bool) -> _Try:
        low, high = Curve(self.archive).edge(movements)
        # Without the spring, a search in a hollow of the front would slide off to one of its ends.
        is_hollow = high.movements - low.movements > HOLLOW * self.total
        stiffness = STIFFNESS / self.total if held or is_hollow else 0.0
        return self._try(Aim(slope(low, high), movements, stiffness), afresh)

    def _try(self, aim: Aim, afresh: bool, focus: _Focus | None = None) -> _Try:
        curve = Curve(self.archive)
        variation = self.solver.variation(aim, length=self._length * (1.0 if focus else SHORT))
        parent = curve.best(aim.gamma, aim.pin, aim.stiffness)
        neighbours = self._neighbours(curve, parent)
        mate = None
        in_patches = False
        if not afresh:
            by_distance = sorted(self._children, key=lambda child: abs(child.movements - parent.movements))
            mates = by_distance[:MATES] or [parent]
            mate = mates[variation.rng.integers(len(mates))]
            instance = self.solver.instance
            chance = focus.stale / (focus.stale + STALE) if focus else 0.0
            if instance.has_limits:
                chance = max(chance, LIMITED_REBUILT)
            in_patches = (instance.has_limits or instance.rules.contiguous) and variation.rng.random() < chance
        return lambda: _Outcome(child_and_blends(variation, parent, mate, neighbours, in_patches), focus, in_patches)

    def _neighbours(self, curve: Curve, parent: Solution) -> list[tuple[Solution, Aim]]:
        """The point on either side that is offered the child's differences, with its aim; a focus, if one is near."""
        here = curve.place(parent.movements)
        away = {focus.gamma: curve.place(curve.best(focus.gamma).movements) - here for focus in self.foci}
        neighbours = []
        for side in -1, 1:
            near = [gamma for gamma, distance in away.items() if 0 < side * distance < 2 * REACH]
            gamma = near[0] if near else slope(*curve.edge(curve.movements_at(here + side * REACH)))
            neighbour = curve.best(gamma)
            if neighbour is not parent:
                neighbours.append((neighbour, Aim(gamma)))
        return neighbours
