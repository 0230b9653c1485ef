"""The default optimiser: a shrinking population of divisions, annealed, recombined and polished."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from regions.search.engine import pipeline
from regions.search.engine.archive import Archive
from regions.search.engine.budget import Budget
from regions.search.engine.heuristic.breeding import bred, with_prices
from regions.search.engine.heuristic.variation import Variation
from regions.search.engine.improving.differences import splice
from regions.search.engine.kernels.bundles import Aim
from regions.search.engine.setup.instance import Instance, Solution

TRIES = 96  # divisions made at effort 1 in a country of a few hundred areas
LIMITED_TRIES = 100  # the same under limits
FEWEST = 0.06  # the share of those that even the largest country gets
LOCAL, LIMITED_LOCAL = 0.35, 0.45  # the share of contiguous or limited children that are rebuilt patch by patch
RUGGED = 0.004  # where the first divisions' quartiles lie this much gain apart, there are 80% more tries
AGREED = 0.00005  # elsewhere, lines that lie within this much gain of each other are at the same division

Task = Callable[[], tuple[int | None, Solution]]


def tries(instance: Instance, effort: float, usual: int) -> int:
    """Fewer in a large country, where each costs more and the luck of one try evens out over the regions."""
    country, links = instance.country, len(instance.sketch.flows.neighbours)
    work = (links + 0.1 * (len(country.neighbours) - links) + 40 * instance.size) * country.horizon * len(country.rates)
    return max(2, round(effort * usual * max(FEWEST, min(1.0, (1e6 / work) ** 0.85))))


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
    total = tries(instance, effort, round(LIMITED_TRIES / instance.weight**0.25) if instance.has_limits else TRIES)
    population, sizes = _Population(instance, aim, budget, seed, archive, starts), _generations(total)
    with budget.part(0, 0.8):
        population.breed(sizes, thorough=False)
    if total >= 48 and population.is_rugged and not population.agreed:
        with budget.part(0.8, 0.9):
            population.breed([total // 7] * 4 + [4] * (total // 16), thorough=False)
    rough = population.best
    population.polish(min(sizes[-1], 2 + total // 50))
    # Where polishing helps, the estimates alone ranked the children wrongly: breed on, and polish every one.
    if population.best.rank(aim)[1] - rough.rank(aim)[1] > 1e-4 * instance.total and total >= 24:
        with budget.part(0.9, 1):
            population.breed([4] * (total // 24), thorough=True)
    budget.report(1)
    return population.best


def _generations(total: int) -> list[int]:
    """Sizes that add up to about `total`: many divisions at first, and then more work on the best few."""
    sizes = [max(2, round(max(0.22 * total, np.sqrt(1.5 * total))))]
    fewest = 2 if total < 24 else 4
    while sum(sizes) + fewest <= total:
        sizes.append(max(fewest, round(sizes[0] / (1 + 1.2 * len(sizes) ** 0.8))))
    return sizes


class _Population:
    """Each member is the best of its line. Tasks are planned and absorbed in a fixed order, whatever the threads."""

    def __init__(
        self,
        instance: Instance,
        aim: Aim,
        budget: Budget,
        seed: Sequence[int],
        archive: Archive,
        starts: Sequence[Solution],
    ):
        self.instance, self.aim, self.budget, self.seed, self.archive = instance, aim, budget, seed, archive
        self.members = [max(starts, key=self._rank)] if starts else []
        self._made, self.agreed = 0, False
        self._first: list[float] = []  # the worth of each division that was made from nothing

    def _rank(self, solution: Solution) -> tuple[float, float]:
        return solution.rank(self.aim)

    @property
    def best(self) -> Solution:
        return max(self.members, key=self._rank)

    @property
    def is_rugged(self) -> bool:
        """Whether luck decides much."""
        return bool(self._first and np.ptp(np.percentile(self._first, [25, 75])) > RUGGED * self.instance.total)

    def _agree(self, lines: Sequence[int]) -> bool:
        breach_gap, worth_gap = np.ptp([self._rank(self.members[line]) for line in lines], axis=0)
        return breach_gap == 0 and worth_gap <= (0 if self.is_rugged else AGREED * self.instance.total)

    def _lines(self) -> list[int]:
        """Best first."""
        return sorted(range(len(self.members)), key=lambda line: self._rank(self.members[line]), reverse=True)

    def _variation(self, thorough: bool) -> Variation:
        self._made += 1
        rng = np.random.default_rng([*self.seed, self._made])
        return Variation(self.instance, self.aim, self.budget, rng, thorough)

    def breed(self, sizes: Sequence[int], thorough: bool) -> None:
        """In each generation, that many of the best get a child; the first of all are made from nothing."""
        if not self._made:
            born = [partial(self._born, self._variation(False)) for _ in range(sizes[0])]
            # With many, the children can begin while the last are still being made.
            ahead = born[: len(born) * (len(born) < 2 * pipeline.UNDER_WAY or self.budget.spent)]
            for outcome in self.budget.map(lambda task: task(), ahead):
                self._absorb(outcome)
            sizes, born = sizes[1:], born[len(ahead) :]
        else:
            born = []
        pipeline.run(self.budget, self._tasks(born, sizes, thorough), self._absorb)

    def _tasks(self, born: Sequence[Task], sizes: Sequence[int], thorough: bool) -> Iterator[Task]:
        total, done = len(born) + sum(sizes), len(born)
        for k, task in enumerate(born):
            yield task
            self.budget.report((k + 1) / total)
        for generation, size in enumerate(sizes):
            waiting = set(range(len(self.members) + pipeline.UNDER_WAY))
            for _ in range(size):
                lines, variation = self._lines(), self._variation(thorough)
                line = next((line for line in lines if line in waiting), lines[0])
                waiting.discard(line)
                others = [other for other in lines[: max(size, 8)] if other != line] or [line]
                mate, donor = (self.members[other] for other in variation.rng.choice(others, 2))
                yield partial(self._child, variation, line, self.members[line], mate, donor)
                self.budget.report((done := done + 1) / total)
            # Once most have come to the same division by their own ways, more generations are wasted.
            if generation >= 2 and len(lines) > 8 and self._agree(lines[:6]):
                self.agreed = True
                return

    def polish(self, count: int) -> None:
        tasks = [(self._variation(True), line, self.members[line]) for line in self._lines()[:count]]
        for outcome in self.budget.map(lambda task: (task[1], task[0].settle(task[2].labels, task[2])), tasks):
            self._absorb(outcome)

    @staticmethod
    def _born(variation: Variation) -> tuple[None, Solution]:
        return None, variation.settle(variation.fresh())

    def _child(
        self, variation: Variation, line: int, parent: Solution, mate: Solution, donor: Solution
    ) -> tuple[int, Solution]:
        instance, rng = self.instance, variation.rng
        local = rng.random() < (LIMITED_LOCAL if instance.has_limits else LOCAL * instance.rules.contiguous)
        # Blending with every mate would soon make the lines alike.
        child, best = bred(variation, parent, mate, local=local, donors=[donor, mate][: 1 + (rng.random() < 0.5)])
        return line, with_prices(best, child)

    def _absorb(self, outcome: tuple[int | None, Solution]) -> None:
        line, made = outcome
        found = made if line is None else splice(self.instance, made, self.members[line], self.aim)
        if self.members:
            best = self.best
            if self._rank(mixed := splice(self.instance, best, found, self.aim)) > self._rank(best):
                found = mixed
        found = replace(found, prices=made.prices)
        self.archive.extend([made, found])
        if line is None:
            self.members.append(found)
            self._first.append(self._rank(made)[1])
        else:
            self.members[line] = found
