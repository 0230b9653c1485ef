"""Proven optima for few units: simulate every allowed region once, then combine them by dynamic programming."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from regions.errors import RegionsError
from regions.network.arrays import Floats
from regions.search.engine.archive import Archive, slope
from regions.search.engine.budget import Budget
from regions.search.engine.instance import Instance, Solution
from regions.search.engine.kernels.subsets import best_splits, best_within, tabulate
from regions.search.engine.prepare import impossible

MAX_UNITS = 20
_CHUNK = 2048  # sets between two looks at the clock
_STEPS = 300_000_000  # of branch and bound, after which a goal's answer is left unproven


class StoppedError(Exception):
    """The time limit or Ctrl-C came before the proof."""


def check_size(units: int) -> None:
    if units > MAX_UNITS:
        raise RegionsError(
            f"The exact method takes at most {MAX_UNITS} areas or units, and there are {units:,}; "
            "use --method auto, or --units with a coarser division."
        )


def is_quick(instance: Instance) -> bool:
    """Whether a proof takes no more than some seconds."""
    country = instance.country
    per_region = (len(country.neighbours) / 4 + 3 * len(country.population)) * country.horizon * len(country.rates)
    return instance.size <= 18 and 2**instance.size * per_region < 2e10


class Exact:
    def __init__(self, instance: Instance, budget: Budget):
        check_size(instance.size)
        self.instance, self.budget, self.proven = instance, budget, True
        # Per set of units: reward and infections as one region, and the reward of all its pairs, allowed or not.
        self.values = np.zeros((2**instance.size, 3))
        self.values[:, 1] = np.inf
        sets, country, unit_of = np.arange(len(self.values)), instance.country, instance.units.block_of
        rewards = np.zeros((instance.size, instance.size))
        np.add.at(rewards, (np.repeat(unit_of, np.diff(country.pointers)), unit_of[country.neighbours]), country.reward)
        for unit, other in np.argwhere(np.triu(rewards)):
            self.values[:, 2] += rewards[unit, other] / (1 + (unit == other)) * (sets >> unit & sets >> other & 1)
        budget.map(self._tabulate, range(1, len(self.values), _CHUNK))
        self._check_clock()
        self._last: tuple[float, Floats, Floats] | None = None

    def _tabulate(self, first: int) -> None:
        if not self.budget.spent:
            instance, end = self.instance, min(first + _CHUNK, len(self.values))
            tabulate(instance.country, instance.units, instance.rules, first, end, self.values)
            self.budget.report(0.9 * end / len(self.values))

    def _check_clock(self) -> None:
        if self.budget.spent:
            raise StoppedError

    def _tables(self, gamma: float) -> tuple[Floats, Floats]:
        """Each region's objective, and each set's best: one row, or one per number of regions if that is limited."""
        if self._last is None or self._last[0] != gamma:
            allowed, most = np.isfinite(self.values[:, 1]), self.instance.rules.max_regions
            worth = np.full(len(allowed), -np.inf)
            worth[allowed] = self.values[allowed, 0] - gamma * self.values[allowed, 1]
            best = np.full((most + 1 if most < self.instance.size else 1, len(worth)), -np.inf)
            best[:, 0] = 0
            for rest, row in pairwise(best) if len(best) > 1 else [(best[0], best[0])]:
                for first in range(1, len(worth), 8 * _CHUNK):
                    self._check_clock()
                    best_splits(worth, rest, row, first, min(first + 8 * _CHUNK, len(worth)))
            if best[-1, -1] == -np.inf:
                raise impossible("all divisions were tried, and each breaks one of them; relax or drop one")
            self._last = gamma, worth, best
        return self._last[1:]

    def _solution(self, regions: Sequence[int]) -> Solution:
        labels = (np.array(regions)[:, None] >> np.arange(self.instance.size) & 1).argmax(axis=0)
        return self.instance.solution(labels.astype(np.int32)[self.instance.units.block_of])

    def optimum(self, gamma: float) -> Solution:
        worth, best = self._tables(gamma)
        sets = np.arange(len(worth))
        regions: list[int] = []
        left = len(worth) - 1
        while left:
            # From the largest down, so that of equal divisions the one with the largest regions wins.
            options = sets[((sets & left) == sets) & ((sets & left & -left) > 0)][::-1]
            rest = best[-2 - len(regions)] if len(best) > 1 else best[0]
            regions.append(int(options[(worth[options] + rest[left ^ options]).argmax()]))
            left ^= regions[-1]
        return self._solution(regions)

    def within(self, gamma: float, known: Solution, floor: float = -1.0, ceiling: float = -1.0) -> Solution:
        """The best division with at least `floor` movements, or at most `ceiling` infections; `known` is one such."""
        to_beat = np.array([known.movements, known.infections])
        regions, ended = best_within(self.values, *self._tables(gamma), gamma, floor, ceiling, to_beat, _STEPS)
        self.proven &= ended
        return self._solution(regions) if len(regions) else known

    def trace(self, archive: Archive, steep: float, spacing: float = 0.002) -> None:
        """Add every division that some γ up to `steep` picks, and between those the Pareto-optimal ones that are at
        least `spacing` of all movements apart."""
        archive.extend(ends := [self.optimum(steep), self.optimum(0.0)])
        gaps, least = [(ends[0], ends[1])], spacing * self.instance.total
        while gaps:
            low, high = gaps.pop()
            if high.movements <= low.movements or high.infections <= low.infections:
                continue
            gamma = slope(low, high)
            middle = self.optimum(gamma)
            if (
                middle.movements - low.movements - gamma * (middle.infections - low.infections)
                > 1e-10 * least / spacing
            ):
                archive.extend([middle])
                gaps += [(low, middle), (middle, high)] if low.movements < middle.movements < high.movements else []
                continue
            while low.movements + least < high.movements:
                self._check_clock()
                low = self.within(gamma, high, floor=low.movements + least)
                archive.extend([low])
