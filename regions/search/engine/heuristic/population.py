"""The default optimiser: a shrinking population of divisions, which are annealed, recombined and polished.

A line is a division made from nothing and all that descends from it. The population holds the best of each line.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from regions.search.engine import pipeline
from regions.search.engine.archive import Archive
from regions.search.engine.budget import Budget
from regions.search.engine.heuristic.breeding import bred, with_prices
from regions.search.engine.heuristic.effort import tries
from regions.search.engine.heuristic.fresh import fresh
from regions.search.engine.heuristic.settling import settle
from regions.search.engine.heuristic.variation import Variation
from regions.search.engine.kernels.bundles import Aim
from regions.search.engine.setup.instance import Instance, Solution, best_of
from regions.search.engine.tuning import Population


class _Outcome(NamedTuple):
    line: int | None  # None for a division that begins a line
    solution: Solution


_Try = Callable[[], _Outcome]


def search(
    instance: Instance,
    aim: Aim,
    budget: Budget,
    seed: Sequence[int],
    effort: float,
    archive: Archive,
    starts: Sequence[Solution] = (),
) -> Solution:
    """The best division found. It is at least as good as each of `starts`; all that are met go into `archive`."""
    tuning = instance.tuning.population
    usual = round(tuning.limited_tries / instance.move_work**0.25) if instance.has_limits else tuning.tries
    total = tries(instance, effort, usual)
    founders, *generations = _generations(total, tuning)
    population = _Lines(instance, aim, budget, seed, archive, starts)
    with budget.part(0, 0.8):
        population.breed(generations, founders=founders)

    if total >= 2 * tuning.many_tries and population.is_rugged and not population.has_agreed:
        wide = [total // 7] * 4  # together these are about 80% more tries
        narrow = [tuning.last_lines] * (total // 16)
        with budget.part(0.8, 1):
            population.breed(wide + narrow)

    last_size = generations[-1] if generations else founders
    population.polish(min(last_size, 2 + total // tuning.tries_per_polished))
    budget.report(1)
    return population.best


def _generations(total: int, tuning: Population) -> list[int]:
    """The number of founders and then of each generation's children, about `total` in all. They shrink."""
    founders = max(2, round(max(tuning.founders * total, np.sqrt(1.5 * total))))  # a short search needs a larger share
    fewest = tuning.last_lines if total >= tuning.many_tries else 2
    factor, power = tuning.shrinking
    sizes = [founders]
    while sum(sizes) + fewest <= total:
        sizes.append(max(fewest, round(founders / (1 + factor * len(sizes) ** power))))
    return sizes


class _Lines:
    """The population: the best division of each line, and the tries that improve them.

    Tries are planned, and their outcomes absorbed, in one fixed order at any number of threads.
    """

    def __init__(
        self,
        instance: Instance,
        aim: Aim,
        budget: Budget,
        seed: Sequence[int],
        archive: Archive,
        starts: Sequence[Solution],
    ):
        self.instance = instance
        self.tuning = instance.tuning.population
        self.aim = aim
        self.budget = budget
        self.seed = seed
        self.archive = archive
        self.lines = [best_of(aim, *starts)] if starts else []
        self.has_agreed = False
        self._planned = 0
        self._first_worths: list[float] = []  # of each division that was made from nothing

    @property
    def best(self) -> Solution:
        return best_of(self.aim, *self.lines)

    @property
    def is_rugged(self) -> bool:
        """Whether the divisions from nothing differ so widely in worth that luck decides much."""
        if not self._first_worths:
            return False
        low, high = np.percentile(self._first_worths, [25, 75])
        return bool(high - low > self.tuning.rugged * self.instance.total)

    def _ranking(self) -> list[int]:
        """The lines' numbers, the best first."""
        return sorted(range(len(self.lines)), key=lambda line: self.lines[line].rank(self.aim), reverse=True)

    def _agree(self, lines: Sequence[int]) -> bool:
        breach_gap, worth_gap = np.ptp([self.lines[line].rank(self.aim) for line in lines], axis=0)
        tolerance = 0 if self.is_rugged else self.tuning.agreed * self.instance.total
        return breach_gap == 0 and worth_gap <= tolerance

    def _next_variation(self) -> Variation:
        self._planned += 1
        return Variation(self.instance, self.aim, self.budget, np.random.default_rng([*self.seed, self._planned]))

    def breed(self, generations: Sequence[int], *, founders: int = 0) -> None:
        """Begin a line for each of the `founders`. In each generation, that many of the best lines get a child."""
        first: list[_Try] = [partial(self._found_line, self._next_variation()) for _ in range(founders)]
        # Children are planned while earlier tries still run. With few founders, there would be no parents yet.
        if founders < 2 * pipeline.UNDER_WAY or self.budget.spent:
            for outcome in self.budget.map(lambda task: task(), first):
                self._absorb(outcome)
            first = []
        planned = chain(first, self._children(generations))
        pipeline.run(self.budget, self.budget.counting(planned, len(first) + sum(generations)), self._absorb)

    def _children(self, generations: Sequence[int]) -> Iterator[_Try]:
        for generation, size in enumerate(generations):
            # Lines that are still being founded will get the next numbers.
            childless = set(range(len(self.lines) + pipeline.UNDER_WAY))
            for _ in range(size):
                ranking = self._ranking()
                line = next((line for line in ranking if line in childless), ranking[0])
                childless.discard(line)
                variation = self._next_variation()
                others = [other for other in ranking[: max(size, self.tuning.donor_lines)] if other != line] or [line]
                count = 2 if variation.rng.random() < self.tuning.second_donor else 1
                donors = [self.lines[other] for other in variation.rng.choice(others, count)]
                yield partial(self._child, variation, line, self.lines[line], donors)
            # Once most have come to the same division by their own ways, more generations are wasted.
            may_end = generation >= 2 and len(ranking) > self.tuning.donor_lines
            if may_end and self._agree(ranking[: self.tuning.agreeing_lines]):
                self.has_agreed = True
                return

    def polish(self, count: int) -> None:
        """Polish that many of the best lines to the end. Lines that agree count as one, so that others get a turn."""
        best: list[int] = []
        for line in self._ranking():
            if len(best) < count and not (best and self._agree([best[-1], line])):
                best.append(line)
        tasks = [partial(self._polished, self._next_variation(), line, self.lines[line]) for line in best]
        for outcome in self.budget.map(lambda task: task(), tasks):
            self._absorb(outcome)

    @staticmethod
    def _found_line(variation: Variation) -> _Outcome:
        return _Outcome(None, settle(variation, fresh(variation)))

    @staticmethod
    def _child(variation: Variation, line: int, parent: Solution, donors: list[Solution]) -> _Outcome:
        child, best = bred(variation, parent, donors=donors)
        return _Outcome(line, with_prices(best, child))

    @staticmethod
    def _polished(variation: Variation, line: int, solution: Solution) -> _Outcome:
        return _Outcome(line, settle(variation, solution.labels, solution, thorough=True))

    def _absorb(self, outcome: _Outcome) -> None:
        line, found = outcome
        self.archive.extend([found])
        if line is None:
            self.lines.append(found)
            self._first_worths.append(found.worth(self.aim))
        else:  # the line may have got better while this try ran
            self.lines[line] = best_of(self.aim, found, self.lines[line])
