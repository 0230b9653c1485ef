"""The ways in which the default optimiser makes and changes one division."""

from dataclasses import dataclass, replace

import numpy as np

from regions.network.arrays import Ints
from regions.search.anneal import anneal, hierarchy
from regions.search.budget import Budget
from regions.search.corridors import with_corridors
from regions.search.kernels import graphs
from regions.search.kernels.tables import Aim
from regions.search.landscape import Landscape, Solution, coarsen, on_blocks
from regions.search.polish import polish

HEAT = 0.05  # the typical first temperature, as a share of a block's movements
RELAXED = 0.5  # the share of fresh contiguous divisions that begin without contiguity


@dataclass(frozen=True)
class Walker:
    """One task's means of changing a division. It has its own random numbers, so threads cannot affect it."""

    landscape: Landscape
    aim: Aim
    budget: Budget
    rng: np.random.Generator
    sweeps: int

    def cool(self, labels: Ints, heat: float, within: Ints | None = None) -> Ints:
        """Anneal groups within the regions of `within` (default: `labels`), from the largest groups down."""
        for level in reversed(hierarchy(self.landscape, labels if within is None else within, self.rng)):
            labels = anneal(self.landscape, level, labels, self.aim, heat, self.sweeps, self.rng, self.budget)
        return labels

    def settle(self, labels: Ints, known: Solution | None = None) -> Solution:
        """Polish single units and merge regions, on the simulated objective, until neither helps."""
        landscape, units = self.landscape, self.landscape.units
        solution = landscape.solution(with_corridors(landscape, labels, self.rng), known)
        if max(self.aim.min_movements, self.aim.max_infections) >= 0:
            # Raising the price of missing the goal by degrees meets it with the cheapest moves, not the largest.
            for price in (0.05, 0.2, 1.0):
                solution = polish(
                    landscape, units, solution, self.aim._replace(over=price / 2, under=price), self.budget
                )
        for turn in range(20):
            before = solution
            solution = polish(landscape, units, solution, self.aim, self.budget)
            if turn and solution is before:
                break
            before = solution
            solution = polish(
                landscape, coarsen(units, on_blocks(units, solution.labels)), solution, self.aim, self.budget
            )
            if solution is before:
                break
        return solution

    def fresh(self) -> Ints:
        """A division from nothing: random groups of some size, each alone at first."""
        landscape = self.landscape
        if landscape.rules.contiguous and self.rng.random() < RELAXED:
            # Regions that must stay in one piece are slow to change shape, so begin without that rule.
            free = replace(self, landscape=replace(landscape, rules=landscape.rules._replace(contiguous=False)))
            return self.cool(with_corridors(landscape, landscape.fitted(free.fresh()), self.rng), self.heat())
        levels = hierarchy(landscape, np.zeros_like(landscape.units.block_of), self.rng)
        labels = levels[self.rng.integers(len(levels))].block_of
        return self.cool(self.cool(with_corridors(landscape, labels, self.rng), self.heat()), self.heat())

    def vary(self, parent: Solution, other: Solution) -> Solution:
        """A child that is at least as good as `parent`."""
        kind = self.rng.integers(3)
        if kind == 0:
            labels = self.cool(parent.labels, self.heat())
        elif kind == 1:
            labels = self.cool(self.shaken(parent.labels), self.heat() / 2)
        else:
            labels = self.cool(parent.labels, self.heat(), within=_meet(parent.labels, other.labels))
        return splice(self.landscape, parent, self.settle(labels, parent), self.aim)

    def heat(self) -> float:
        return float(HEAT * self.rng.lognormal(0, 0.5))

    def shaken(self, labels: Ints) -> Ints:
        """`labels` with a random region merged into another, split in two, or broken into small groups."""
        landscape, rng = self.landscape, self.rng
        labels = labels.copy()
        region = labels[rng.integers(len(labels))]
        inside = labels == region
        kind = rng.integers(3)
        if kind == 0:
            country = landscape.country
            entries = np.repeat(inside, np.diff(country.pointers)) & ~inside[country.neighbours]
            ties = np.bincount(labels[country.neighbours[entries]], country.coupling[entries], minlength=1)
            labels[inside] = (ties * rng.random(len(ties))).argmax()
        else:
            levels = hierarchy(landscape, labels, rng)
            splitting = [level.block_of for level in levels if np.ptp(level.block_of[inside])]
            if splitting:
                groups = splitting[-1] if kind == 1 else splitting[rng.integers(len(splitting))]
                labels[inside] = len(labels) + groups[inside]
        return with_corridors(landscape, landscape.fitted(labels), rng)


def _meet(first: Ints, second: Ints) -> Ints:
    """The areas that share a region in both."""
    return np.unique(first.astype(np.int64) * len(first) + second, return_inverse=True)[1].astype(np.int32)


def splice(landscape: Landscape, first: Solution, second: Solution, aim: Aim) -> Solution:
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
    return max(best, landscape.assemble(labels, values), key=lambda solution: solution.rank(aim))
