"""The means of one try: the two annealers, its own random numbers, and the prices that it has found."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from regions.network.arrays import Floats, Ints
from regions.search.engine.budget import Budget
from regions.search.engine.improving.polish import settling_sweeps
from regions.search.engine.kernels import graphs
from regions.search.engine.kernels.bundles import WHOLE, Aim, Level
from regions.search.engine.kernels.chains.walk import Leg, anneal_chains
from regions.search.engine.kernels.chains.walk_settings import UNLEASHED, Leash, Stage
from regions.search.engine.kernels.coarsening import cluster, on_blocks
from regions.search.engine.kernels.groups.anneal import NO_MOVES, anneal_groups
from regions.search.engine.kernels.groups.local_model import empty_series
from regions.search.engine.kernels.limits.prices import REGIONS, TRAVEL, first_prices
from regions.search.engine.setup.instance import Instance, Solution


@dataclass(frozen=True)
class Variation:
    """One try's means of changing a division. It has its own random numbers, so threads cannot affect it.

    `length` scales the annealers' work. Both annealers take and return labels per area.
    """

    instance: Instance
    aim: Aim
    budget: Budget
    rng: np.random.Generator
    length: float = 1.0

    @property
    def _usual_price(self) -> float:
        """The price of a breach, per person: all that is at stake, shared out over all people."""
        instance = self.instance
        at_stake = max(instance.total, self.aim.gamma * instance.preventable, 1.0)
        return at_stake / (instance.rules.step * instance.size)

    @cached_property
    def prices(self) -> Floats:
        """The prices of breaches, which the annealers steer. kernels/limits/prices.py describes them."""
        return first_prices(self.instance.rules, self._usual_price)

    @cached_property
    def _random(self) -> Ints:
        """The state of the kernels' random numbers."""
        return self.rng.integers(2**63, size=1, dtype=np.uint64)

    def inherit(self, parent: Solution) -> None:
        """Begin with the prices that the parent's annealing found."""
        if parent.prices is not None and len(parent.prices) == len(self.prices):
            first = TRAVEL if self.aim.has_goal else REGIONS
            self.prices[first:] = parent.prices[first:]

    def heat(self) -> float:
        """A random first temperature for `cool`."""
        tuning = self.instance.tuning.cooling
        return float(tuning.heat * self.rng.lognormal(0, tuning.heat_spread))

    def between(self, low: float, high: float) -> float:
        """A random number whose logarithm is uniform."""
        return low * (high / low) ** self.rng.random()

    def levels(self, labels: Ints) -> list[Level]:
        """The units, then ever larger random groups of them within the regions of `labels`."""
        levels = [self.instance.sketch]
        while True:
            coarser = cluster(levels[-1], on_blocks(levels[-1], labels), self.instance.rules.contiguous, self._random)
            if len(coarser.population) == len(levels[-1].population):
                return levels
            levels.append(coarser)

    def cool(self, labels: Ints, heat: float) -> Ints:
        """Anneal groups within the regions of `labels`, from the largest groups down to units."""
        tuning = self.instance.tuning.cooling
        instance = self.instance
        if self.budget.spent:
            return labels
        choices = tuning.first_severities, tuning.last_severities
        severities = [values[self.rng.integers(len(values))] for values in choices]
        blocks_before = 0
        for level in reversed(self.levels(labels)):
            is_finest = level is instance.sketch
            if not is_finest and len(level.population) < tuning.finer * blocks_before:
                continue
            blocks_before = len(level.population)
            schedule = self._schedule(tuning.unit_sweeps if is_finest else tuning.sweeps, heat, *severities)
            parts = [(level, schedule)]
            if is_finest and level is not instance.units:  # the last sweeps see all flows
                parts = [(level, schedule[: -tuning.quench - 1]), (instance.units, schedule[-tuning.quench - 1 :])]
            regions = graphs.renumber(on_blocks(level, labels))[0]
            series = empty_series(instance.country, level)
            for blocks, rows in parts:
                anneal_groups(
                    blocks,
                    instance.rules,
                    self.aim,
                    instance.tuning.groups,
                    labels=regions,
                    series=series,
                    schedule=rows,
                    prices=self.prices,
                    random=self._random,
                    stop=self.budget.stop,
                )
            labels = regions.take(level.block_of)
        return labels

    def _schedule(self, sweeps: int, heat: float, first_severity: float, last_severity: float) -> Floats:
        """The group annealer's temperature and severity for each sweep.

        First come sweeps in which the series settle, then those that cool, and then those without heat.
        """
        tuning = self.instance.tuning.cooling
        sweeps = max(2, round(sweeps * self.length))
        settling = settling_sweeps(self.instance) // 2
        done = np.arange(-settling, sweeps + tuning.quench) / (sweeps - 1)
        temperatures = heat * tuning.last_heat**done
        temperatures[:settling] = NO_MOVES
        temperatures[-tuning.quench :] = 0
        severities = first_severity * (last_severity / first_severity) ** np.minimum(done, 1)
        return np.column_stack([temperatures, severities])

    def walk(
        self,
        labels: Ints,
        heat: float,
        visits: float,
        *,
        loose: bool = False,
        leash: Leash = UNLEASHED,
    ) -> Ints:
        """Anneal with chains of moves. It weighs about `visits` moves per unit.

        A `loose` walk breaks the limits often, which lets regions form and finds the limits' prices. That would wear
        down a good division, so any other walk pays more for a breach, and forgets what it did to those prices.
        """
        tuning = self.instance.tuning.walking
        instance = self.instance
        if self.budget.spent:
            return labels
        units = np.arange(instance.size, dtype=np.int32)
        regions = on_blocks(instance.units, labels)
        if leash is UNLEASHED:  # on a leash, the labels must stay those of the homes
            regions = graphs.renumber(regions)[0]

        work = visits * self.length * len(units) / instance.move_work
        freezing = min(tuning.freezing, heat)
        broken = tuning.loose_broken if loose else tuning.broken
        hot = Stage(heat, freezing, tuning.hot_share * work, broken, hardens=False)
        cold_work = tuning.cold_share * work + tuning.least_cold_visits * len(units)
        cold = Stage(freezing, tuning.frozen, cold_work, 0.0, hardens=True)
        on_sketch, on_all_flows = instance.timeless

        before = self.prices.copy()
        in_each_region = np.concatenate([[True], instance.rules.limits[:, WHOLE] == 0])
        strict_prices = REGIONS + np.flatnonzero(in_each_region)
        if not loose:
            self.prices[strict_prices] *= tuning.strictness
        anneal_chains(
            [Leg(instance.sketch, on_sketch, hot), Leg(instance.units, on_all_flows, cold)],
            instance.rules,
            self.aim,
            instance.tuning.chains,
            labels=regions,
            units=units,
            prices=self.prices,
            usual_price=self._usual_price,
            leash=leash,
            random=self._random,
            stop=self.budget.stop,
        )
        if not loose:
            self.prices[strict_prices] = before[strict_prices]
        return regions[instance.units.block_of]
