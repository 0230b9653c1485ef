"""A problem and its constraints as the arrays that the search walks over."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from regions.network.arrays import Floats, Ints, reciprocal
from regions.search.engine.kernels import graphs
from regions.search.engine.kernels.rules import breach, utility
from regions.search.engine.kernels.simulate import simulate_regions
from regions.search.engine.kernels.tables import Aim, Country, Level, Links, Rules
from regions.search.problem import Problem


@dataclass(frozen=True, eq=False)
class Solution:
    """Canonical `labels` per area, `values` (reward, infections) per region in float64, and the constraints' breach."""

    labels: Ints
    values: Floats
    movements: float
    infections: float
    breach: float

    def rank(self, aim: Aim) -> tuple[float, float]:
        """Higher is better; meeting the constraints comes first."""
        return -self.breach, utility(aim, self.movements, self.infections)


@dataclass(frozen=True, eq=False)
class Instance:
    """`units` are the smallest blocks that the constraints let move.

    `total` is the movements without restrictions, and `preventable` the infections that they cause.
    """

    country: Country
    units: Level
    rules: Rules
    total: float
    preventable: float

    @property
    def size(self) -> int:
        return len(self.units.population)

    @property
    def has_limits(self) -> bool:
        """Whether anything but contiguity can be breached."""
        rules = self.rules
        sized = rules.max_regions < self.size or rules.min_population > 0 or rules.max_population < np.inf
        return sized or len(self.units.bonds.neighbours) > 0

    def solution(self, labels: Ints, known: Solution | None = None) -> Solution:
        """Simulate the regions of `labels` (per area), but for those that `known` has too."""
        labels, count = graphs.renumber(labels)
        pointers, members = graphs.group(labels, count)
        values = np.full((count, 2), -1.0)
        if known is not None:
            before = known.labels[members[pointers[:-1]]]
            same = np.bincount(labels, known.labels != before[labels]) == 0
            same &= np.bincount(known.labels)[before] == np.diff(pointers)
            values[same] = known.values[before[same]]
        simulate_regions(self.country, pointers, members, values)
        return self.assemble(labels, values)

    def assemble(self, labels: Ints, values: Floats) -> Solution:
        broken = breach(self.units, self.rules, on_blocks(self.units, labels)) if self.has_limits else 0.0
        movements, infections = values.sum(axis=0).tolist()
        return Solution(labels, values, movements, infections, broken)

    def fitted(self, labels: Ints) -> Ints:
        """Any labels per area made into a division of the units, cut into pieces if regions must be contiguous."""
        regions = on_blocks(self.units, graphs.renumber(np.array(labels, np.int32))[0])
        regions = graphs.renumber(regions)[0]
        if self.rules.contiguous:
            regions = graphs.pieces(self.units.borders, regions)
        return graphs.renumber(regions[self.units.block_of])[0]


def on_blocks(level: Level, labels: Ints) -> Ints:
    """Labels per area as labels per block."""
    return labels[level.members[level.pointers[:-1]]]


def as_links(matrix: sparse.csr_array) -> Links:
    return Links(
        matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data.astype(float)[:, None].copy()
    )


def make_country(draws: Sequence[Problem], bonus: sparse.csr_array | None = None) -> Country:
    """The mean over `draws`, which share a network and a horizon. `bonus` adds to the reward of pairs of areas."""
    network, horizon = draws[0].network, draws[0].horizon
    # As one complex matrix, coupling and reward share their pattern of entries.
    both = sparse.csr_array(network.mixing * (1 + 1j * horizon) + (0 if bonus is None else 1j * bonus))
    both.sort_indices()
    start = [[d.state.susceptible, d.state.people[1], d.state.infectious, d.state.people[3]] for d in draws]
    rates = [
        (d.rates.local, d.rates.mobile, 1 / p.latent_days, 1 / p.infectious_days, 1 - p.tested_fraction)
        for d in draws
        for p in [d.parameters]
    ]
    return Country(
        both.indptr.astype(np.int32),
        both.indices.astype(np.int32),
        both.data.real.copy(),
        both.data.imag.copy(),
        network.population.copy(),
        np.ascontiguousarray((np.array(start) * reciprocal(network.population)).transpose(0, 2, 1)),
        np.array(rates, dtype=float),
        int(horizon),
    )


def area_level(country: Country, borders: sparse.csr_array, bonds: sparse.csr_array) -> Level:
    """Every area a block. Its flows are not yet sorted by strength: `coarsen` it."""
    areas = np.arange(len(country.population) + 1, dtype=np.int32)
    flows = Links(country.pointers, country.neighbours, np.column_stack([country.coupling, country.reward]))
    return Level(areas[:-1], areas, areas[:-1], country.population, flows, as_links(borders), as_links(bonds))
