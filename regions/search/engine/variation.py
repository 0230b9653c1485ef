"""The ways in which the default optimiser makes and changes one division."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from regions.network.arrays import Floats, Ints
from regions.search.engine.budget import Budget
from regions.search.engine.corridors import with_corridors
from regions.search.engine.instance import Instance, Solution, on_blocks
from regions.search.engine.kernels import graphs
from regions.search.engine.kernels.anneal import sweep
from regions.search.engine.kernels.estimates import empty_series
from regions.search.engine.kernels.graphs import coarsen
from regions.search.engine.kernels.tables import Aim, Level
from regions.search.engine.polish import polish, settling_sweeps

FEW_UNITS = 100
HEAT = 0.02  # the typical first temperature, as a share of a block's movements
RELAXED = 0.5  # the share of fresh contiguous divisions that begin without contiguity
SWEEPS = 10  # per level of groups; single units get three times as many
QUENCH = 3  # further sweeps, at zero temperature
LAST_HEAT = 0.03  # as a share of the first


@dataclass(frozen=True)
class Variation:
    """One task's means of changing a division. It has its own random numbers, so threads cannot affect it."""

    instance: Instance
    aim: Aim
    budget: Budget
    rng: np.random.Generator
    thorough: bool = False
    length: float = 1.0  # scales the annealer's sweeps

    @property
    def _usual_price(self) -> float:
        """Of a breach, per person."""
        instance = self.instance
        return max(instance.total, self.aim.gamma * instance.preventable) / (instance.rules.step * instance.size)

    @cached_property
    def _prices(self) -> Floats:
        """As `sweep` takes and adapts them."""
        return np.r_[np.full(len(self.instance.rules.limits), 0.5 * self._usual_price), 1.0]

    def cool(self, labels: Ints, heat: float, within: Ints | None = None) -> Ints:
        """Anneal groups within the regions of `within` (default: `labels`), from the largest groups down."""
        instance, rng = self.instance, self.rng
        if self.budget.spent:
            return labels
        # A breach is cheap at first, so that the search can pass through it; polishing mends what remains.
        first, last = (0.1, 0.3, 1)[rng.integers(3)], (3, 3, 30)[rng.integers(3)]
        price, settling, size = self._usual_price * first * instance.has_limits, settling_sweeps(instance) // 2, 0
        for level in self._levels(labels if within is None else within)[::-1]:
            finest = level is instance.units
            if not finest and len(level.population) < 1.08 * size:
                continue  # too like the level before it
            size, sweeps = len(level.population), max(2, round(SWEEPS * self.length * (3 if finest else 1)))
            done = np.arange(-settling, sweeps + QUENCH) / (sweeps - 1)
            schedule = np.column_stack([heat * LAST_HEAT**done, price * (last / first) ** np.minimum(done, 1)])
            schedule[:settling, 0], schedule[-QUENCH:, 0] = -1, 0
            regions, series = graphs.renumber(on_blocks(level, labels))[0], empty_series(instance.country, level)
            sweep(
                level, series, instance.rules, self.aim, regions, schedule, self._prices, self._state, self.budget.stop
            )
            labels = regions.take(level.block_of)
        return labels

    @cached_property
    def _state(self) -> Ints:
        return self.rng.integers(2**63, size=1, dtype=np.uint64)

    def _levels(self, labels: Ints) -> list[Level]:
        """The units, then ever larger random groups of them within the regions of `labels`."""
        levels, contiguous = [self.instance.units], self.instance.rules.contiguous
        while True:
            coarser = graphs.cluster(levels[-1], on_blocks(levels[-1], labels), contiguous, self._state)
            if len(coarser.population) == len(levels[-1].population):
                return levels
            levels.append(coarser)

    def settle(self, labels: Ints, known: Solution | None = None) -> Solution:
        """Simulate `labels`; then polish single units and merge regions until neither helps.

        Among many single areas the annealer's estimates are good, and unless `thorough` the time goes to more tries.
        """
        instance, units, aim = self.instance, self.instance.units, self.aim
        solution = instance.solution(with_corridors(instance, labels, self.rng), known)
        if max(aim.min_movements, aim.max_infections) >= 0:
            # Raising the price of missing the goal by degrees meets it with the cheapest moves, not the largest.
            for price in (0.05, 0.2, 1.0):
                solution = polish(instance, units, solution, aim._replace(over=price / 2, under=price), self.budget)
        elif not (self.thorough or solution.breach) and instance.size > max(FEW_UNITS, 0.9 * len(labels)):
            return solution
        for turn in range(20):
            before = solution
            solution = polish(instance, units, solution, self.aim, self.budget)
            if turn and solution is before:
                break
            before = solution
            solution = polish(
                instance, coarsen(units, on_blocks(units, solution.labels)), solution, self.aim, self.budget
            )
            if solution is before:
                break
        return solution

    def fresh(self) -> Ints:
        """A division from nothing: random groups of some size, each alone at first."""
        instance = self.instance
        if instance.rules.contiguous and self.rng.random() < RELAXED:
            # Regions that must stay in one piece are slow to change shape, so begin without that rule.
            free = replace(self, instance=replace(instance, rules=instance.rules._replace(contiguous=False)))
            return self.cool(with_corridors(instance, instance.fitted(free.fresh()), self.rng), self.heat())
        levels = self._levels(np.zeros_like(instance.units.block_of))
        labels = levels[self.rng.integers(len(levels))].block_of
        return self.cool(self.cool(with_corridors(instance, labels, self.rng), self.heat()), self.heat())

    def vary(self, parent: Solution, other: Solution) -> Solution:
        """A child that is at least as good as `parent`."""
        kind = self.rng.integers(3)
        if kind == 0:
            labels = self.cool(parent.labels, self.heat())
        elif kind == 1:
            labels = self.cool(self.shaken(parent.labels), self.heat() * 0.4)
        else:
            labels = self.cool(parent.labels, self.heat() * 0.4, within=_meet(parent.labels, other.labels))
        instance, child = self.instance, self.settle(labels, parent)
        # The pieces in which the two differ, tried one by one, keep the good part of a child that is worse in all.
        pieces = coarsen(instance.units, on_blocks(instance.units, instance.fitted(_meet(parent.labels, child.labels))))
        return polish(instance, pieces, splice(instance, parent, child, self.aim), self.aim, self.budget, rounds=2)

    def heat(self) -> float:
        return float(HEAT * self.rng.lognormal(0, 0.5))

    def shaken(self, labels: Ints) -> Ints:
        """`labels` with a random region merged into another, split in two, or broken into small groups."""
        instance, rng = self.instance, self.rng
        labels = labels.copy()
        region = labels[rng.integers(len(labels))]
        inside = labels == region
        kind = rng.integers(3)
        if kind == 0:
            country = instance.country
            entries = np.repeat(inside, np.diff(country.pointers)) & ~inside[country.neighbours]
            ties = np.bincount(labels[country.neighbours[entries]], country.coupling[entries], minlength=1)
            labels[inside] = (ties * rng.random(len(ties))).argmax()
        else:
            splitting = [level.block_of for level in self._levels(labels) if np.ptp(level.block_of[inside])]
            if splitting:
                groups = splitting[-1] if kind == 1 else splitting[rng.integers(len(splitting))]
                labels[inside] = len(labels) + groups[inside]
        return with_corridors(instance, instance.fitted(labels), rng)


def _meet(first: Ints, second: Ints) -> Ints:
    """The areas that share a region in both."""
    return np.unique(first.astype(np.int64) * len(first) + second, return_inverse=True)[1].astype(np.int32)


def splice(instance: Instance, first: Solution, second: Solution, aim: Aim) -> Solution:
    """The best of both: wherever they have a border in common all round, take the better one's regions inside it."""
    best = max(first, second, key=lambda solution: solution.rank(aim))
    part, parts = graphs.renumber(graphs.overlaps(first.labels, second.labels))
    if parts == 1:
        return best
    worth = []
    for solution in (first, second):
        part_of = np.zeros(len(solution.values), np.int32)
        part_of[solution.labels] = part
        worth.append(np.bincount(part_of, solution.values[:, 0] - aim.gamma * solution.values[:, 1]))
    mixed = np.where((worth[0] >= worth[1])[part], first.labels, len(first.values) + second.labels).astype(np.int32)
    labels, count = graphs.renumber(mixed)
    values = np.empty((count, 2))
    values[labels] = np.concatenate([first.values, second.values])[mixed]
    return max(best, instance.assemble(labels, values), key=lambda solution: solution.rank(aim))
