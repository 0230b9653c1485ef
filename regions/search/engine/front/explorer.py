"""Where along the front the tries go."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from regions.search.engine import pipeline
from regions.search.engine.archive import slope
from regions.search.engine.front.curve import Curve
from regions.search.engine.front.tries import shared, variation
from regions.search.engine.goals import STIFFNESS, Goal
from regions.search.engine.heuristic.population import LIMITED_LOCAL
from regions.search.engine.kernels.bundles import Aim
from regions.search.engine.setup.instance import Solution
from regions.search.engine.solver import Solver

FOCI = {1.0: 3.0, 2.0: 3.0, 0.5: 0.6, 1.5: 1.0}  # multiples of γ* that users name, and their weights
FOCUSED = 0.62  # the share of the tries that they get
FIRST, FRESH = 6, 3  # of their tries so many start from nothing, and after that one in so many
BETTER = 1e-5  # the least gain that counts as progress
STALE = 3  # after so many tries in vain, half of a value's children are rebuilt patch by patch
SCATTER = 0.0002, 0.002  # the least and the most that a try's distance from the best counts, as gain
REACH = 0.07  # how far along the curve a try's differences are offered
HOLLOW = 0.04  # an edge of the hull that spans this share of all travel is searched with a spring
SHORT = 0.5  # the length of annealing away from the foci
GOLDEN = (5**0.5 - 1) / 2


@dataclass
class _Focus:
    gamma: float
    weight: float
    tries: int = 0
    stale: int = 0  # tries since the best at this γ last got better
    scatter: list[float] = field(default_factory=lambda: [SCATTER[1]])

    @property
    def claim(self) -> float:
        """To the next try. Where tries keep ending at the same score, more of them would find little."""
        return self.weight * float(np.mean(self.scatter)) / (self.tries + 1) if self.tries else np.inf


_Outcome = tuple[list[Solution], _Focus | None, bool]  # the last: whether the child was rebuilt
_Try = Callable[[], _Outcome]


class Explorer:
    """Makes tries from the best in the solver's archive, and adds what they find to it."""

    def __init__(self, solver: Solver):
        self.solver, self.archive, self.total = solver, solver.archive, solver.instance.total
        self.foci = [_Focus(multiple * solver.problem.gamma_star, weight) for multiple, weight in FOCI.items()]
        self._children: list[Solution] = []
        self._spread = 0

    def explore(self, count: int, afresh: bool) -> None:
        """Tries at the foci, between tries that are spread evenly over the curve, from nothing if `afresh`."""
        self._run((self._next(afresh) for _ in range(count)), count)

    def sharpen(self, goals: Sequence[Goal]) -> None:
        """A try that is held at each goal."""
        pins = [goal.aim(self.solver.instance, self.archive, 0.0).pin for goal in goals if goal.bracket(self.archive)]
        self._run((self._at(pin, fresh=False, held=True) for pin in pins), len(pins))

    def _run(self, tries: Iterable[_Try], count: int) -> None:
        def reported() -> Iterator[_Try]:
            for k, task in enumerate(tries):
                self.solver.budget.report(k / count)
                yield task

        pipeline.run(self.solver.budget, reported(), self._absorb)

    def _absorb(self, outcome: _Outcome) -> None:
        found, focus, local = outcome
        if focus is not None:
            aim = Aim(focus.gamma)
            child, best, before = (one.rank(aim)[1] for one in [*found[:2], Curve(self.archive).best(aim.gamma)])
            focus.stale = 0 if best > before + BETTER * self.total else focus.stale + 1
            if not local:
                focus.scatter.append(float(np.clip((best - child) / self.total, *SCATTER)))
        self.archive.extend(found)
        if not local:
            self._children.append(found[0])

    def _next(self, afresh: bool) -> _Try:
        focused = sum(focus.tries for focus in self.foci)
        if focused < len(FOCI) or focused < FOCUSED * (focused + self._spread):
            focus = max(self.foci, key=lambda focus: focus.claim)
            focus.tries += 1
            return self._try(Aim(focus.gamma), focus.tries <= FIRST or focus.tries % FRESH == 0, focus)
        self._spread += 1
        curve = Curve(self.archive)
        return self._at(curve.movements_at(self._spread * GOLDEN % 1 * curve.along[-1]), afresh, held=False)

    def _at(self, movements: float, fresh: bool, held: bool) -> _Try:
        low, high = Curve(self.archive).edge(movements)
        # Without the spring, a search in a hollow of the front would slide off to one of its ends.
        held |= high.movements - low.movements > HOLLOW * self.total
        return self._try(Aim(slope(low, high), movements, held * STIFFNESS / self.total), fresh)

    def _try(self, aim: Aim, fresh: bool, focus: _Focus | None = None) -> _Try:
        curve, own = Curve(self.archive), variation(self.solver, aim, 1.0 if focus else SHORT)
        parent = curve.best(aim.gamma, aim.pin, aim.stiffness)
        here, neighbours = curve.place(parent.movements), []
        away = {focus.gamma: curve.place(curve.best(focus.gamma).movements) - here for focus in self.foci}
        for side in -1, 1:
            near = [gamma for gamma, distance in away.items() if 0 < side * distance < 2 * REACH]
            gamma = near[0] if near else slope(*curve.edge(curve.movements_at(here + side * REACH)))
            if (neighbour := curve.best(gamma)) is not parent:
                neighbours.append((neighbour, Aim(gamma)))
        mates = sorted(self._children, key=lambda child: abs(child.movements - parent.movements))[:4] or [parent]
        mate = None if fresh else mates[own.rng.integers(len(mates))]
        instance, stale = self.solver.instance, focus.stale if focus else 0
        chance = max(stale / (stale + STALE), LIMITED_LOCAL * instance.has_limits)
        local = not fresh and (instance.has_limits or instance.rules.contiguous) and own.rng.random() < chance
        return lambda: (shared(own, parent, mate, neighbours, local), focus, local)
