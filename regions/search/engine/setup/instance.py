"""A problem and its constraints as the arrays that the search walks over."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from regions.network.arrays import Floats, Ints, reciprocal
from regions.search.engine.kernels import graphs
from regions.search.engine.kernels.bundles import Aim, Country, Level, Links, Rules
from regions.search.engine.kernels.chains.timeless import Timeless, fit, on_flows
from regions.search.engine.kernels.groups.anneal import observe
from regions.search.engine.kernels.groups.local_model import empty_series
from regions.search.engine.kernels.limits.books import tally, utility
from regions.search.engine.kernels.simulation.whole_regions import room, simulate_regions
from regions.search.problem import Problem
from regions.search.sums import Sum

PARTNERS = 3  # without contiguity, this many of a unit's ties count as touching


@dataclass(frozen=True, eq=False)
class Solution:
    """Canonical `labels` per area, `values` (reward, infections) per region in float64, and the constraints' breach."""

    labels: Ints
    values: Floats
    movements: float
    infections: float
    breach: float
    prices: Floats | None = None  # of the constraints, as the annealer that made it left them

    def rank(self, aim: Aim) -> tuple[float, float]:
        """Higher is better; meeting the constraints comes first."""
        return -self.breach, utility(aim, self.movements, self.infections)


@dataclass(frozen=True, eq=False)
class Instance:
    """`units` are the smallest blocks that the constraints let move.

    `total` is the movements without restrictions, and `preventable` the infections that they cause. `bonds`
    between units are positive where two must be apart, and negative where they must be together. `sketch` is
    `units` with few links, for the annealers.
    """

    country: Country
    units: Level
    rules: Rules
    total: float
    preventable: float
    bonds: sparse.csr_array
    sketch: Level

    @property
    def size(self) -> int:
        return len(self.units.population)

    @property
    def has_limits(self) -> bool:
        """Whether anything but contiguity can be breached."""
        return self.rules.max_regions < self.size or len(self.rules.limits) > 0

    @property
    def beside(self) -> Links:
        """Where a unit may go."""
        return self.units.borders if self.rules.contiguous else self.sketch.flows

    @cached_property
    def touching(self) -> Links:
        """The borders or, without contiguity, each unit's strongest ties in their place."""
        if self.rules.contiguous:
            return self.units.borders
        flows = self.units.flows
        counts = np.minimum(np.diff(flows.pointers), PARTNERS)
        rows = np.repeat(np.arange(len(counts), dtype=np.int32), counts)
        ends = flows.neighbours[np.arange(len(rows)) + (flows.pointers[:-1] - np.cumsum(counts) + counts)[rows]]
        pointers, order = graphs.group(np.concatenate([rows, ends]), len(counts))
        return flows._replace(pointers=pointers, neighbours=np.concatenate([ends, rows])[order])

    @cached_property
    def weight(self) -> float:
        """Roughly how many times as much a move costs to weigh as without limits on pairs."""
        terms, flows = self.sketch.terms, self.sketch.flows
        columns = np.count_nonzero(terms.weights.any(axis=0))
        entries = columns * len(terms.neighbours) + 2 * len(self.sketch.trips.neighbours)
        return 1 + 0.5 * entries / max(len(flows.neighbours), len(terms.neighbours), 1)

    @cached_property
    def timeless(self) -> tuple[Timeless, Timeless]:
        """The model without time, on the sketch and on all flows."""
        units, alone = self.units, np.arange(self.size, dtype=np.int32)
        observe(units, series := empty_series(self.country, units), self.rules, alone, 1)
        middling = self._middling()
        opened, between, closed = (self.solution(labels[units.block_of]) for labels in (0 * alone, middling, alone))
        model = fit(
            units, series, opened.infections - closed.infections, middling, between.infections - closed.infections
        )
        return model if self.sketch is units else on_flows(model, self.sketch.flows), model

    def _middling(self) -> Ints:
        """Labels per unit of regions that keep a good part of the travel between units."""
        level, state = self.units, np.ones(1, np.uint64)
        while level.flows.weights[:, 0].sum() > 0.6 * self.units.flows.weights[:, 0].sum():
            level = graphs.cluster(level, np.zeros(len(level.population), np.int32), False, state)
        return on_blocks(self.units, level.block_of)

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
        simulate_regions(self.country, pointers, members, values, room(self.country))
        return self.assemble(labels, values)

    def assemble(self, labels: Ints, values: Floats) -> Solution:
        broken = tally(self.units, self.rules, on_blocks(self.units, labels))[1] if self.has_limits else 0.0
        movements, infections = values.sum(axis=0).tolist()
        return Solution(labels, values, movements, infections, broken)

    def fitted(self, labels: Ints) -> Ints:
        """Any labels per area made into a division of the units, cut into pieces if regions must be contiguous."""
        regions = on_blocks(self.units, np.asarray(labels))
        if self.rules.contiguous:
            regions = graphs.pieces(self.units.borders, regions)
        return graphs.renumber(regions[self.units.block_of])[0]


def on_blocks(level: Level, labels: Ints) -> Ints:
    """Labels per area as labels per block."""
    return labels.take(level.members.take(level.pointers[:-1]))


def as_links(*matrices: sparse.csr_array, size: int = 0) -> Links:
    """With a column of weights for each of `matrices`, and an entry wherever one of them has one."""
    size = matrices[0].shape[0] if matrices else size
    pattern = sparse.csr_array((size, size))
    for matrix in matrices:
        pattern = pattern + sparse.csr_array((np.ones(matrix.nnz), matrix.indices, matrix.indptr), shape=(size, size))
    pattern.sort_indices()
    rows, weights = np.repeat(np.arange(size), np.diff(pattern.indptr)), np.zeros((pattern.nnz, len(matrices)))
    for column, matrix in enumerate(matrices):
        entries = matrix.tocoo()
        at = np.searchsorted(rows * size + pattern.indices, entries.row.astype(np.int64) * size + entries.col)
        weights[at, column] = entries.data
    lists = pattern.indptr.astype(np.int32), pattern.indices.astype(np.int32)
    return Links(*lists, weights, np.zeros((size, len(matrices))))


def as_matrix(links: Links, column: int = 0) -> sparse.csr_array:
    size = len(links.pointers) - 1
    return sparse.csr_array((links.weights[:, column], links.neighbours, links.pointers), shape=(size, size), copy=True)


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


def area_level(country: Country, borders: Links, limits: Sequence[Sum], trips: Links) -> Level:
    """Every area a block. Its flows are not yet sorted by strength: `coarsen` it."""
    size = len(country.population)
    areas, weights = np.arange(size + 1, dtype=np.int32), np.column_stack([country.coupling, country.reward])
    flows = Links(country.pointers, country.neighbours, weights, np.zeros((size, 2)))
    terms = as_links(*(sparse.csr_array((size, size)) if s.pairs is None else s.pairs for s in limits), size=size)
    for column, limit in enumerate(limits):
        terms.inner[:, column] = 2 * limit.areas
    return Level(areas[:-1], areas, areas[:-1], country.population, flows, borders, terms, trips)
