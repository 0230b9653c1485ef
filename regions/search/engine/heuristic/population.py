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
from regions.search.engine.heuristic.breeding import bred, rebuilt_share, with_prices
from regions.search.engine.heuristic.effort import tries
from regions.search.engine.heuristic.fresh import fresh
from regions.search.engine.heuristic.settling import settle
from regions.search.engine.heuristic.variation import Variation
from regions.search.engine.kernels.bundles import Aim
from regions.search.engine.setup.instance import Instance, Solution, best_of

# Chosen on the nl2018 rows of experiments/shared/reference.py. Differences are in gain: shares of all movements.
TRIES = 96  # at effort 1, in a country of a few hundred areas
LIMITED_TRIES = 100  # the same under limits, less some for limits that make each move dear
FOUNDERS = 0.22  # the share of the tries that begin a line
SHRINKING = 1.2, 0.8  # generation g has 1 / (1 + a·g^b) times as many children as there are lines
MANY_TRIES = 24  # from here on, generations have at least LAST_LINES children, and otherwise two
LAST_LINES = 4
MATES = 8  # mates come from at least this many of the best lines
SECOND_DONOR = 0.5  # the chance that a child blends with its mate too; always doing so would make the lines alike
AGREEING_LINES = 6  # the search ends once so many lie within AGREED of each other
AGREED = 0.00005
RUGGED = 0.004  # where the quartiles of the lines' first divisions lie this far apart, luck decides much
POLISHED = 50  # at the end, two lines are polished, and one more for each so many tries
MISLED = 1e-4  # if that gains this much, the annealers' models have ranked the children wrongly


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
    usual = round(LIMITED_TRIES / instance.move_work**0.25) if instance.has_limits else TRIES
    total = tries(instance, effort, usual)
    founders, *generations = _generations(total)
    population = _Population(instance, aim, budget, seed, archive, starts)
    with budget.part(0, 0.8):
        population.breed(generations, founders=founders)

    if total >= 2 * MANY_TRIES and population.is_rugged and not population.has_agreed:
        wide = [total // 7] * 4  # together these are about 80% more tries
        narrow = [LAST_LINES] * (total // 16)
        with budget.part(0.8, 0.9):
            population.breed(wide + narrow)

    unpolished = population.best
    last_size = generations[-1] if generations else founders
    population.polish(min(last_size, 2 + total // POLISHED))
    if population.best.worth(aim) - unpolished.worth(aim) > MISLED * instance.total and total >= MANY_TRIES:
        with budget.part(0.9, 1):
            population.breed([LAST_LINES] * (total // MANY_TRIES), thorough=True)
    budget.report(1)
    return population.best


def _generations(total: int) -> list[int]:
    """Sizes that add up to about `total`: many divisions at first, and then more work on the best few."""
    founders = max(2, round(max(FOUNDERS * total, np.sqrt(1.5 * total))))  # a short search needs a larger share
    fewest = LAST_LINES if total >= MANY_TRIES else 2
    factor, power = SHRINKING
    sizes = [founders]
    while sum(sizes) + fewest <= total:
        sizes.append(max(fewest, round(founders / (1 + factor * len(sizes) ** power))))
    return sizes


class _Population:
    """Tries are planned, and their outcomes absorbed, in one fixed order at any number of threads."""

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
        if not self._first_worths:
            return False
        low, high = np.percentile(self._first_worths, [25, 75])
        return bool(high - low > RUGGED * self.instance.total)

    def _ranking(self) -> list[int]:
        """The lines' numbers, the best first."""
        return sorted(range(len(self.lines)), key=lambda line: self.lines[line].rank(self.aim), reverse=True)

    def _agree(self, lines: Sequence[int]) -> bool:
        breach_gap, worth_gap = np.ptp([self.lines[line].rank(self.aim) for line in lines], axis=0)
        tolerance = 0 if self.is_rugged else AGREED * self.instance.total
        return breach_gap == 0 and worth_gap <= tolerance

    def _next_variation(self) -> Variation:
        self._planned += 1
        return Variation(self.instance, self.aim, self.budget, np.random.default_rng([*self.seed, self._planned]))

    def breed(self, generations: Sequence[int], *, founders: int = 0, thorough: bool = False) -> None:
        """Begin a line for each of the `founders`. In each generation, that many of the best lines get a child."""
        first: list[_Try] = [partial(self._found_line, self._next_variation()) for _ in range(founders)]
        # Children are planned while earlier tries still run. With few founders, there would be no parents yet.
        if founders < 2 * pipeline.UNDER_WAY or self.budget.spent:
            for outcome in self.budget.map(lambda task: task(), first):
                self._absorb(outcome)
            first = []
        planned = chain(first, self._children(generations, thorough))
        pipeline.run(self.budget, self.budget.counting(planned, len(first) + sum(generations)), self._absorb)

    def _children(self, generations: Sequence[int], thorough: bool) -> Iterator[_Try]:
        for generation, size in enumerate(generations):
            # Lines that are still being founded will get the next numbers.
            childless = set(range(len(self.lines) + pipeline.UNDER_WAY))
            for _ in range(size):
                ranking = self._ranking()
                line = next((line for line in ranking if line in childless), ranking[0])
                childless.discard(line)
                variation = self._next_variation()
                others = [other for other in ranking[: max(size, MATES)] if other != line] or [line]
                mate, donor = (self.lines[other] for other in variation.rng.choice(others, 2))
                yield partial(self._child, variation, line, self.lines[line], mate, donor, thorough)
            # Once most have come to the same division by their own ways, more generations are wasted.
            if generation >= 2 and len(ranking) > MATES and self._agree(ranking[:AGREEING_LINES]):
                self.has_agreed = True
                return

    def polish(self, count: int) -> None:
        """Polish that many of the best lines to the end."""
        best = self._ranking()[:count]
        tasks = [partial(self._polished, self._next_variation(), line, self.lines[line]) for line in best]
        for outcome in self.budget.map(lambda task: task(), tasks):
            self._absorb(outcome)

    @staticmethod
    def _found_line(variation: Variation) -> _Outcome:
        return _Outcome(None, settle(variation, fresh(variation)))

    @staticmethod
    def _child(
        variation: Variation, line: int, parent: Solution, mate: Solution, donor: Solution, thorough: bool
    ) -> _Outcome:
        in_patches = variation.rng.random() < rebuilt_share(variation.instance)
        donors = [donor, mate] if variation.rng.random() < SECOND_DONOR else [donor]
        child, best = bred(variation, parent, mate, in_patches=in_patches, thorough=thorough, donors=donors)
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
