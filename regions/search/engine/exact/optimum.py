"""Proven optima for few units: simulate every allowed region once, then combine them by dynamic programming."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from regions.errors import RegionsError
from regions.network.arrays import Floats, Ints
from regions.network.burden import TIE
from regions.search.engine.archive import Archive, slope
from regions.search.engine.budget import Budget
from regions.search.engine.exact.sets import allowed_sets, set_sums, subset_sums, unround_sets, whole_sums
from regions.search.engine.kernels.bundles import (
    KIND,
    LEAST,
    REWARD,
    ROUNDNESS,
    WHOLE,
)
from regions.search.engine.kernels.methods.subsets import Program, best_splits, branch, tabulate
from regions.search.engine.kernels.simulation.whole_regions import room
from regions.search.engine.setup.impossible import impossible
from regions.search.engine.setup.instance import Instance, Solution
from regions.wording import option

MAX_UNITS = 20
# `auto` proves what takes no more than some seconds on one core.
QUICK_UNITS = 18
QUICK_BRANCHED_UNITS = 14  # under limits that need branch and bound
QUICK_WORK = 2e10  # flows times days, over all sets
_CHUNK = 16_384  # sets that are split between two looks at the clock
_SIMULATED = 128  # sets that are simulated in one task
_STEPS = 300_000_000  # the steps of branch and bound after which an answer is left unproven
_TIE = 1e-11  # the share of all movements that all borders together cost, so that of equal divisions the tidiest wins
_NONE = "all divisions were tried, and each breaks one of them; relax or drop one"


class StoppedError(Exception):
    """The time limit or Ctrl-C came before the proof."""


def check_size(units: int) -> None:
    if units > MAX_UNITS:
        raise RegionsError(
            f"The exact method takes at most {MAX_UNITS} areas or units, and there are {units:,}; "
            f"use {option('method', 'auto')}, or {option('units')} with a coarser division."
        )


def is_quick(instance: Instance) -> bool:
    """Whether a proof takes no more than some seconds."""
    country = instance.country
    per_region = (len(country.neighbours) / 4 + 3 * len(country.population)) * country.horizon * len(country.rates)
    limits = instance.rules.limits
    needs_branching = instance.rules.min_regions > 1 or limits[:, WHOLE].any() or (limits[:, KIND] == ROUNDNESS).any()
    most = QUICK_BRANCHED_UNITS if needs_branching else QUICK_UNITS
    return instance.size <= most and 2**instance.size * per_region < QUICK_WORK


class Exact:
    """Tables with a row for every set of units, and the optima that follow from them.

    The columns of `values` are a set's reward as one region, minus its infections, and its part of each limit on the
    whole division. Those of `hopes` are the most that any partition of the set can have of each.
    """

    def __init__(self, instance: Instance, budget: Budget):
        check_size(instance.size)
        self.instance = instance
        self.budget = budget
        self.proven = True
        units = instance.units
        limits = instance.rules.limits
        self.unround = unround_sets(instance)
        self.people = subset_sums(units.population)
        # Only the most populous region may be unround, and that has at least its even share of the people.
        even_share = self.people[-1] / min(instance.rules.max_regions, instance.size)
        smallest = max(even_share, units.population.max()) * (1 - 2 * TIE)
        self.allowed = allowed_sets(instance) & (~self.unround | (self.people >= smallest))
        infections = self._simulated()
        whole = np.flatnonzero(limits[:, WHOLE])
        self.least = limits[whole, LEAST]
        parts = [whole_sums(instance, column) for column in whole.tolist()]
        if instance.rules.min_regions > 1:
            # Every region counts 1, and a set has at most as many regions as units.
            parts.append((np.ones(len(infections)), subset_sums(np.ones(instance.size))))
            self.least = np.r_[self.least, instance.rules.min_regions]
        self.values = np.column_stack([set_sums(units.flows, REWARD), -infections, *(own for own, _ in parts)])
        most_reward = set_sums(units.flows, REWARD, hopeful=True)
        self.hopes = np.column_stack([most_reward, np.zeros(len(infections)), *(most for _, most in parts)])
        inside = set_sums(units.borders, 0)
        self._tidy = _TIE * instance.total * inside / (inside[-1] or 1.0)
        self._prices = np.zeros(len(parts))  # of the limits on the whole, in the last search
        self._last: tuple[Floats, Floats, Floats] | None = None

    def _simulated(self) -> Floats:
        """The infections of each allowed set."""
        country = self.instance.country
        infections = np.zeros(len(self.allowed))
        sets = np.flatnonzero(self.allowed)

        def simulate(first: int) -> None:
            if not self.budget.spent:
                chunk = sets[first : first + _SIMULATED]
                tabulate(country, self.instance.units.block_of, chunk, infections, room(country))
                self.budget.report(0.9 * min(1, (first + _SIMULATED) / len(sets)))

        self.budget.map(simulate, range(0, len(sets), _SIMULATED))
        self._check_clock()
        return infections

    def _check_clock(self) -> None:
        if self.budget.spent:
            raise StoppedError

    def _tables(self, weights: Floats) -> tuple[Floats, Floats]:
        """Each region's worth, and each set's best: one row, or one per number of regions if that is limited."""
        if self._last is None or not np.array_equal(self._last[0], weights):
            most = self.instance.rules.max_regions
            worth = np.where(self.allowed, self.values @ weights + weights[0] * self._tidy, -np.inf)
            best = np.full((most + 1 if most < self.instance.size else 1, len(worth)), -np.inf)
            best[:, 0] = 0
            for rest, row in pairwise(best) if len(best) > 1 else [(best[0], best[0])]:
                for first in range(1, len(worth), _CHUNK):
                    self._check_clock()
                    best_splits(worth, rest, row, first, min(first + _CHUNK, len(worth)))
            if best[-1, -1] == -np.inf:
                raise impossible(_NONE)
            self._last = weights, worth, best
        return self._last[1:]

    def _solution(self, regions: Sequence[int] | Ints) -> Solution:
        holds_unit = (np.array(regions)[:, None] >> np.arange(self.instance.size)) & 1
        labels = holds_unit.argmax(axis=0)
        return self.instance.solution(labels[self.instance.units.block_of])

    def _best(self, weights: Floats) -> list[int]:
        """The regions of the division with the largest weighted sum of values, ignoring the limits on the whole."""
        worth, best = self._tables(weights)
        sets = np.arange(len(worth))
        regions: list[int] = []
        left = len(worth) - 1
        while left:
            # From the largest down, so that of equal divisions the one with the largest regions wins.
            is_subset = (sets & left) == sets
            holds_lowest = (sets & left & -left) > 0
            options = sets[is_subset & holds_lowest][::-1]
            rest = best[-2 - len(regions)] if len(best) > 1 else best[0]
            regions.append(int(options[(worth[options] + rest[left ^ options]).argmax()]))
            left ^= regions[-1]
        return regions

    def _branch(self, weights: Floats, mix: Floats, least: Sequence[float]) -> Ints:
        """The regions of the best division by branch and bound, or none if no division reaches `least`.

        Each row of `mix` weighs (reward, −infections). The first row is maximised and must reach `least[0]`.
        A second row must reach `least[1]`. The rows times their `weights` add up to the objective at some γ.
        """
        tables = self._tables(np.r_[weights @ mix, self._prices])
        values, hopes = (
            np.ascontiguousarray(np.column_stack([table[:, :2] @ mix.T, table[:, 2:]]))
            for table in (self.values, self.hopes)
        )
        program = Program(
            values,
            np.r_[least, self.least],
            hopes,
            np.r_[weights, self._prices],
            *tables,
            self.unround.view(np.uint8),
            self.people,
        )
        regions, ended = branch(program, _STEPS)
        self.proven &= ended
        return regions

    def optimum(self, gamma: float) -> Solution:
        """The best division at γ that meets the constraints."""
        objective = np.array([1.0, gamma])
        self._prices = np.zeros(len(self.least))

        def slack(regions: list[int]) -> Floats:
            return self.values[regions, 2:].sum(axis=0) - self.least

        def worth(regions: list[int]) -> float:
            return float(self.values[regions, :2].sum(axis=0) @ objective)

        def is_valid(regions: list[int]) -> bool:
            unround = [region for region in regions if self.unround[region]]
            excused = len(unround) == 1 and self.people[unround[0]] >= self.people[regions].max() * (1 - TIE)
            return bool((slack(regions) >= 0).all()) and (excused or not unround)

        over = self._best(np.r_[objective, self._prices])
        if is_valid(over):
            return self._solution(over)
        if (slack(over) >= 0).all():  # only its shapes fail, and those have no price
            regions = self._branch(np.ones(1), objective[None], [-1e300])
            if not len(regions):
                raise impossible(_NONE) if self.proven else StoppedError
            return self._solution(regions)
        # Look for the price of the broken limit that gives branch and bound its tightest bounds (Lagrange).
        # `over` is the best division found that breaks it, and `under` the best one that meets it.
        broken = np.eye(len(self.least))[slack(over).argmin()]
        under = self._best(np.r_[0, 0, broken])
        if slack(under) @ broken < 0:
            raise impossible(_NONE)
        for _ in range(5):
            self._prices = broken * max(0.0, worth(over) - worth(under)) / ((slack(under) - slack(over)) @ broken)
            middle = self._best(np.r_[objective, self._prices])
            if middle in (over, under):
                break
            if slack(middle) @ broken >= 0:
                under = middle
            else:
                over = middle
        valid = is_valid(under)
        regions = self._branch(np.ones(1), objective[None], [worth(under) if valid else -1e300])
        if not len(regions) and not valid:
            raise impossible(_NONE) if self.proven else StoppedError
        return self._solution(regions if len(regions) else under)

    def within(self, gamma: float, known: Solution, floor: float = -1.0, ceiling: float = -1.0) -> Solution:
        """The best division with at least `floor` movements, or at most `ceiling` infections; `known` is one such."""
        if floor >= 0:
            regions = self._branch(np.array([gamma, 1]), np.eye(2)[::-1], [-known.infections * (1 - 1e-13), floor])
        else:
            regions = self._branch(np.array([1, gamma]), np.eye(2), [known.movements * (1 + 1e-13) + 1e-100, -ceiling])
        return self._solution(regions) if len(regions) else known

    def trace(self, archive: Archive, steep: float, spacing: float = 0.002) -> None:
        """Add every division that some γ up to `steep` picks, and between those the Pareto-optimal ones that are at
        least `spacing` of all movements apart."""
        gaps = [(self.optimum(steep), self.optimum(0.0))]
        archive.extend(gaps[0])
        least = spacing * self.instance.total
        while gaps:
            low, high = gaps.pop()
            if high.movements <= low.movements or high.infections <= low.infections:
                continue
            gamma = slope(low, high)
            middle = self.optimum(gamma)
            lead = middle.movements - low.movements - gamma * (middle.infections - low.infections)
            if lead > 1e-10 * self.instance.total:
                archive.extend([middle])
                if low.movements < middle.movements < high.movements:
                    gaps += [(low, middle), (middle, high)]
                continue
            while low.movements + least < high.movements:
                self._check_clock()
                low = self.within(gamma, high, floor=low.movements + least)
                archive.extend([low])
