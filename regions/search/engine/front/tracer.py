"""Trace a front that is too large to prove."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise

import numpy as np

from regions.search.engine.archive import slope
from regions.search.engine.front import pipeline
from regions.search.engine.front.curve import SPACING, Curve
from regions.search.engine.front.differences import between
from regions.search.engine.front.tries import bred, carried, polished
from regions.search.engine.goals import STIFFNESS, Goal
from regions.search.engine.heuristic import tries
from regions.search.engine.instance import Solution
from regions.search.engine.kernels.tables import Aim
from regions.search.engine.solver import Solver
from regions.search.engine.variation import Variation

TRIES = 130  # at effort 1 in a country of a few hundred areas
FEWEST_TRIES = 24
FOCI = {1.0: 3.0, 2.0: 2.0, 0.5: 0.7, 1.5: 1.0}  # multiples of γ* that users name, and their shares of the tries
REACH = 0.07  # how far along the curve a try's differences are offered
HOLLOW = 0.04  # an edge of the hull that spans this share of all travel is searched with a spring
WIDEST = 0.025  # a gap of this share of all travel gets tries of its own
GOLDEN = (5**0.5 - 1) / 2

Task = Callable[[], list[Solution]]


class Tracer:
    """Fills the solver's archive. It is searched most at the `FOCI` and at the `goals`."""

    def __init__(self, solver: Solver, goals: Sequence[Goal]):
        self.solver, self.goals = solver, goals
        self.instance, self.archive, self.budget = solver.instance, solver.archive, solver.budget
        self.foci = [multiple * solver.problem.gamma_star for multiple in FOCI]
        self.tries = max(round(FEWEST_TRIES * min(1, solver.effort) ** 0.5), tries(self.instance, solver.effort, TRIES))
        self._early, self._made = round(0.3 * self.tries), np.zeros(len(FOCI))
        self._walked: set[tuple[Solution, Solution]] = set()

    def sketch(self) -> None:
        """A rough front, which is whole if the time runs out after it."""
        self._run([(partial(self._explore, range(self._early)), 10), (self._harvest, 1)])

    def refine(self) -> None:
        stages = [(partial(self._explore, range(self._early, self.tries)), 30), (self._sharpen, 6)]
        stages += [(self._harvest, 1)] * 2 + [(self._bridge, 1), (self._harvest, 0), (self._borrow, 0)] * 2
        self._run([*stages, (self._approach, 1), (self._answer, 3)])

    def _run(self, stages: Sequence[tuple[Callable[[], Iterator[Task]], int]]) -> None:
        """Each stage comes with its weight in the progress."""
        done = np.cumsum([0, *(weight for _, weight in stages)])
        for (stage, _), span in zip(stages, pairwise(done / done[-1]), strict=True):
            with self.budget.part(*span):
                if len(self.archive.points) > 1:
                    pipeline.run(self.budget, stage(), self.archive.extend)
                self.budget.report(1)

    def _explore(self, turns: range) -> Iterator[Task]:
        """Tries at the foci, by their shares, between tries that are spread evenly over the curve."""
        for turn in turns:
            self.budget.report((turn - turns.start) / len(turns))
            curve = Curve(self.archive)
            if turn < len(FOCI) or turn % 2:
                k = int((self._made / list(FOCI.values())).argmin())
                self._made[k] += 1
                yield self._try(curve, Aim(self.foci[k]), self._made[k] <= 2 or self._made[k] % 5 == 0)
            else:
                movements = curve.movements_at((turn // 2 - 1) * GOLDEN % 1 * curve.along[-1])
                yield self._try(curve, self._aim(curve, movements), turn < self._early)

    def _sharpen(self) -> Iterator[Task]:
        for gamma in self.foci:
            yield partial(polished, self._variation(Aim(gamma)), Curve(self.archive).best(gamma))
        for turn in range(max(1, self.tries // 40)):
            for goal in self.goals[: max(2, self.tries // 16)]:
                if goal.bracket(self.archive) and (goal.min_movements >= 0 or not turn):
                    curve = Curve(self.archive)
                    yield self._try(
                        curve, self._aim(curve, goal.aim(self.instance, self.archive, 0.0).pin, True), False
                    )

    def _harvest(self) -> Iterator[Task]:
        curve = Curve(self.archive)
        for k in np.flatnonzero(curve.gaps > 1.5 * SPACING):
            low, high = curve.points[k : k + 2]
            for pair in (low, high), (high, low):
                if pair not in self._walked:
                    self._walked.add(pair)
                    yield partial(between, self.instance, *pair, curve.gaps[k] / (0.7 * SPACING))

    def _wide_gaps(self) -> list[tuple[Solution, Solution]]:
        """The widest first."""
        gaps = sorted(pairwise(self.archive.points), key=lambda gap: gap[0].movements - gap[1].movements)
        return [(low, high) for low, high in gaps if high.movements - low.movements > WIDEST * self.instance.total]

    def _borrow(self) -> Iterator[Task]:
        """Where neighbours differ by one large change, divisions further off may have smaller ones to offer."""
        points = self.archive.points
        for low, high in self._wide_gaps():
            k, steps = points.index(low), (high.movements - low.movements) / (SPACING * self.instance.total)
            for away in 4, 16, len(points):
                yield partial(between, self.instance, high, low, steps, points[max(k - away, 0)])
                yield partial(between, self.instance, low, high, steps, points[min(k + 1 + away, len(points) - 1)])

    def _bridge(self) -> Iterator[Task]:
        for low, high in self._wide_gaps()[: max(1, self.tries // 12)]:
            aim = Aim(slope(low, high), (low.movements + high.movements) / 2, STIFFNESS / self.instance.total)
            aim = aim._replace(stiffness=max(aim.stiffness, 1 / (high.movements - low.movements)))
            for start in low, high:
                yield partial(carried, self._variation(aim), start)

    def _approach(self) -> Iterator[Task]:
        """Harvest finely round each goal."""
        gaps = (
            (a, b) for goal in self.goals for a, b in pairwise(self.archive.points) if goal.is_met(a) != goal.is_met(b)
        )
        for low, high in list(dict.fromkeys(gaps)):
            for pair in (low, high), (high, low):
                yield partial(between, self.instance, *pair, 5)

    def _answer(self) -> Iterator[Task]:
        for goal in self.goals[: max(2, self.tries // 12)]:
            if corners := goal.bracket(self.archive):
                aim = goal.aim(self.instance, self.archive, slope(*corners))
                start = min(corners, key=lambda corner: abs(corner.movements - aim.pin))
                if abs(start.movements - aim.pin) > SPACING * self.instance.total:
                    start = Curve(self.archive).nearest(aim.pin)
                yield partial(polished, self._variation(aim), start)

    def _aim(self, curve: Curve, movements: float, held: bool = False) -> Aim:
        low, high = curve.edge(movements)
        # Without the spring, a search in a hollow of the front would slide off to one of its ends.
        held |= high.movements - low.movements > HOLLOW * self.instance.total
        return Aim(slope(low, high), movements, held * STIFFNESS / self.instance.total)

    def _variation(self, aim: Aim) -> Variation:
        return Variation(self.instance, aim, self.budget, np.random.default_rng(self.solver.next_seed()))

    def _try(self, curve: Curve, aim: Aim, fresh: bool) -> Task:
        parent = max(curve.points, key=lambda p: p.rank(aim)) if aim.stiffness else curve.best(aim.gamma)
        here = curve.place(parent.movements)
        neighbours = []
        for side in -1, 1:
            near = [g for g in self.foci if 0 < side * (curve.place(curve.best(g).movements) - here) < 2 * REACH]
            gamma = near[0] if near else slope(*curve.edge(curve.movements_at(here + side * REACH)))
            if (neighbour := curve.best(gamma)) is not parent:
                neighbours.append((neighbour, Aim(gamma)))
        return partial(bred, self._variation(aim), parent, fresh, neighbours)
