"""The two things that all of the search handles: an `Instance`, which is what it searches, and a `Solution`."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from regions.network.arrays import Floats, Ints
from regions.search.engine.kernels import graphs
from regions.search.engine.kernels.bundles import COUPLING, Aim, Country, Level, Links, Rules
from regions.search.engine.kernels.chains.timeless import Timeless
from regions.search.engine.kernels.coarsening import cluster, on_blocks
from regions.search.engine.kernels.groups.anneal import observe
from regions.search.engine.kernels.groups.local_model import empty_series
from regions.search.engine.kernels.limits.breaches import breach_of
from regions.search.engine.kernels.objective import utility
from regions.search.engine.kernels.simulation.whole_regions import UNKNOWN, room, simulate_regions
from regions.search.engine.setup.timeless_fit import fit_timeless, on_flows
from regions.search.engine.tuning import Tuning


class Rank(NamedTuple):
    """Orders divisions, and higher is better. Meeting the constraints comes first."""

    validity: float  # minus the breach
    worth: float


@dataclass(frozen=True, eq=False)
class Solution:
    """A division that has been simulated in float64."""

    labels: Ints  # per area, numbered in order of first appearance
    values: Floats  # per region: its movements and its infections
    movements: float
    infections: float
    breach: float  # 0 if it meets the constraints
    prices: Floats | None = None  # as the annealer that made it left them, for its children to begin with

    @property
    def regions(self) -> int:
        return len(self.values)

    @property
    def totals(self) -> Floats:
        return np.array([self.movements, self.infections])

    def worth(self, aim: Aim) -> float:
        return utility(aim, self.movements, self.infections)

    def rank(self, aim: Aim) -> Rank:
        return Rank(-self.breach, self.worth(aim))


def best_of(aim: Aim, *solutions: Solution) -> Solution:
    """The solution that ranks highest under `aim`; of equal ones, the first."""
    return max(solutions, key=lambda solution: solution.rank(aim))


@dataclass(frozen=True, eq=False)
class Instance:
    """A problem and its constraints, as the arrays that the kernels take. prepare.py makes it."""

    country: Country
    units: Level  # the smallest blocks that the constraints let move; as a rule, single areas
    rules: Rules
    total: float  # the movements without any border
    preventable: float  # the infections that those cause
    bonds: sparse.csr_array  # between units: positive where two must be apart, negative where they must be together
    sketch: Level  # `units` with few links, for the annealers; see thinning.py
    tuning: Tuning

    @property
    def size(self) -> int:
        return len(self.units.population)

    @property
    def has_limits(self) -> bool:
        """Whether anything but contiguity can be breached."""
        rules = self.rules
        return rules.min_regions > 1 or rules.max_regions < self.size or len(rules.limits) > 0

    @property
    def beside(self) -> Links:
        """The links along which a unit may move: the borders or, without contiguity, the sketch's flows."""
        return self.units.borders if self.rules.contiguous else self.sketch.flows

    @cached_property
    def touching(self) -> Links:
        """The links by which units count as touching: the borders or, without contiguity, the strongest ties.

        Its weights are not to be read.
        """
        if self.rules.contiguous:
            return self.units.borders
        flows = self.units.flows
        rows = graphs.rows_of(flows)
        is_strong = np.arange(len(rows)) - flows.pointers[rows] < self.tuning.setup.partners
        starts = rows[is_strong].astype(np.int32)
        ends = flows.neighbours[is_strong]
        pointers, order = graphs.group(np.concatenate([starts, ends]), self.size)
        return flows._replace(pointers=pointers, neighbours=np.concatenate([ends, starts])[order])

    @cached_property
    def move_work(self) -> float:
        """The work of weighing a move, roughly, as a multiple of that without limits on pairs."""
        terms = self.sketch.terms
        limits_on_pairs = np.count_nonzero(terms.weights.any(axis=0))
        entries = limits_on_pairs * len(terms.neighbours) + 2 * len(self.sketch.trips.neighbours)
        flows = max(len(self.sketch.flows.neighbours), len(terms.neighbours), 1)
        return 1 + self.tuning.setup.term_work * entries / flows

    @cached_property
    def timeless(self) -> tuple[Timeless, Timeless]:
        """The model without time, on the sketch and on all flows."""
        if substitution := self.country.substitution:
            # It is fitted to the infections that travel adds, of which substitution can leave none.
            on_sketch, on_all_flows = replace(self, country=self.country._replace(substitution=0.0)).timeless
            return on_sketch._replace(substitution=substitution), on_all_flows._replace(substitution=substitution)
        units = self.units
        each_alone = np.arange(self.size, dtype=np.int32)
        series = empty_series(self.country, units)
        observe(units, series, self.rules, each_alone, 1, self.tuning.groups)
        middling = self._middling()
        closed = self.solution(units.block_of).infections
        without_borders = self.solution(np.zeros_like(units.block_of)).infections - closed
        within_middling = self.solution(middling[units.block_of]).infections - closed
        model = fit_timeless(units, series, without_borders, middling, within_middling, self.tuning.setup)
        return (model if self.sketch is units else on_flows(model, self.sketch.flows)), model

    def _middling(self) -> Ints:
        """Labels per unit of regions that keep a good part of the travel between units."""
        level = self.units
        random = np.ones(1, np.uint64)
        most_blocked = self.tuning.setup.middling * level.flows.weights[:, COUPLING].sum()
        while level.flows.weights[:, COUPLING].sum() > most_blocked:
            level = cluster(level, np.zeros(len(level.population), np.int32), False, random)
        return on_blocks(self.units, level.block_of)

    def solution(self, labels: Ints, known: Solution | None = None) -> Solution:
        """Simulate the regions of `labels` (per area), but for those that `known` has too."""
        labels, count = graphs.renumber(labels)
        pointers, members = graphs.group(labels, count)
        values = np.full((count, 2), UNKNOWN)
        if known is not None:
            # A region is unchanged if all its areas had the label that its first one had, and no others did.
            before = known.labels[members[pointers[:-1]]]
            has_no_newcomer = np.bincount(labels, known.labels != before[labels]) == 0
            unchanged = has_no_newcomer & (np.bincount(known.labels)[before] == np.diff(pointers))
            values[unchanged] = known.values[before[unchanged]]
        simulate_regions(self.country, pointers, members, values, room(self.country))
        return self.assemble(labels, values)

    def assemble(self, labels: Ints, values: Floats) -> Solution:
        """A solution from regions that have been simulated."""
        movements, infections = values.sum(axis=0).tolist()
        return Solution(labels, values, movements, infections, self.breach(labels))

    def breach(self, labels: Ints) -> float:
        """How far a division of the units breaks the limits. Its labels are per area, and numbered from 0."""
        return breach_of(self.units, self.rules, on_blocks(self.units, labels)) if self.has_limits else 0.0

    def fitted(self, labels: Ints) -> Ints:
        """Make any labels per area into a division of the units, cut into pieces if regions must be contiguous."""
        regions = on_blocks(self.units, np.asarray(labels))
        if self.rules.contiguous:
            regions = graphs.pieces(self.units.borders, regions)
        return graphs.renumber(regions[self.units.block_of])[0]
