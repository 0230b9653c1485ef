"""The ways in which the default optimiser makes and changes one division."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from regions.network.arrays import Floats, Ints
from regions.search.engine.budget import Budget
from regions.search.engine.heuristic.corridors import with_corridors
from regions.search.engine.improving.polish import polish, settling_sweeps
from regions.search.engine.kernels import graphs
from regions.search.engine.kernels.bundles import WHOLE, Aim, Level
from regions.search.engine.kernels.chains import walk as chains
from regions.search.engine.kernels.chains.steps import UNLEASHED, Leash
from regions.search.engine.kernels.graphs import coarsen
from regions.search.engine.kernels.groups.anneal import sweep
from regions.search.engine.kernels.groups.local_model import empty_series
from regions.search.engine.kernels.limits.books import REGIONS, TRAVEL
from regions.search.engine.setup.instance import Instance, Solution, on_blocks

FEW_UNITS = 100
HEAT = 0.015  # the typical first temperature, as a share of a block's movements
WALKED = 0.9  # without limits, the share of fresh contiguous divisions that chains of moves make
RELAXED = 0.5  # the share of the others that begin without contiguity
SWEEPS = 8  # per level of groups; single units get three times as many
QUENCH = 3  # further sweeps, at zero temperature
LAST_HEAT = 0.03  # as a share of the first
FREEZING, FROZEN = 0.012, 0.0005  # the temperatures between which a walk's limits harden
HOPELESS = 0.001  # a child that trails its parent by this share of all movements is not polished


@dataclass(frozen=True)
class Variation:
    """One task's means of changing a division. It has its own random numbers, so threads cannot affect it.

    `length` scales the annealers' work.
    """

    instance: Instance
    aim: Aim
    budget: Budget
    rng: np.random.Generator
    thorough: bool = False
    length: float = 1.0

    @property
    def _usual_price(self) -> float:
        """Of a breach, per person."""
        instance = self.instance
        return max(instance.total, self.aim.gamma * instance.preventable, 1.0) / (instance.rules.step * instance.size)

    @cached_property
    def prices(self) -> Floats:
        """As `Books` has them; the annealers adapt them."""
        return np.array([self._usual_price] * (len(self.instance.rules.limits) + 1) + [1.0, 1.0, 0.0, 1.0])

    def inherit(self, parent: Solution) -> None:
        """Begin with the prices that the parent's annealing found."""
        if parent.prices is not None and len(parent.prices) == len(self.prices):
            count = len(self.instance.rules.limits) + TRAVEL + self.aim.has_goal
            self.prices[:count] = parent.prices[:count]

    @property
    def warmth(self) -> float:
        """A factor on temperatures: the dearer a region, the higher the barriers between good divisions."""
        rules = self.instance.rules
        price = self.prices[len(rules.limits) + REGIONS] / self._usual_price * (rules.max_regions < self.instance.size)
        return min(2.5, max(1.0, 1.5 * price**0.5))

    @cached_property
    def _state(self) -> Ints:
        return self.rng.integers(2**63, size=1, dtype=np.uint64)

    def cool(self, labels: Ints, heat: float, within: Ints | None = None) -> Ints:
        """Anneal groups within the regions of `within` (default: `labels`), from the largest groups down."""
        instance, rng = self.instance, self.rng
        if self.budget.spent:
            return labels
        # A breach is cheap at first, so that the search can pass through it; polishing mends what remains.
        first, last = (0.1, 0.3, 1)[rng.integers(3)], (3, 3, 30)[rng.integers(3)]
        settling, size = settling_sweeps(instance) // 2, 0
        for level in self.levels(labels if within is None else within)[::-1]:
            finest = level is instance.sketch
            if not finest and len(level.population) < 1.08 * size:
                continue  # too like the level before it
            size, sweeps = len(level.population), max(2, round(SWEEPS * self.length * (3 if finest else 1)))
            done = np.arange(-settling, sweeps + QUENCH) / (sweeps - 1)
            schedule = np.column_stack([heat * LAST_HEAT**done, first * (last / first) ** np.minimum(done, 1)])
            schedule[:settling, 0], schedule[-QUENCH:, 0] = -1, 0
            regions, series = graphs.renumber(on_blocks(level, labels))[0], empty_series(instance.country, level)
            stages = [(level, schedule)]
            if finest and level is not instance.units:
                stages = [(level, schedule[: -QUENCH - 1]), (instance.units, schedule[-QUENCH - 1 :])]
            for flows, rows in stages:
                sweep(
                    flows, series, instance.rules, self.aim, regions, rows, self.prices, self._state, self.budget.stop
                )
            labels = regions.take(level.block_of)
        return labels

    def walk(
        self, labels: Ints, heat: float, visits: float, patch: Ints | None = None, *, loose: bool = False,
        leash: Leash = UNLEASHED,
    ) -> Ints:  # fmt: skip
        """Anneal with chains of moves that begin in a `patch` of units, or anywhere, weighing about `visits` for each.

        A `loose` walk breaks the limits often, which lets regions form and finds the limits' prices. That would wear
        down a good division, so any other walk pays more for a breach, and forgets what it did to those prices.
        """
        instance, prices, limits = self.instance, self.prices, len(self.instance.rules.limits) + 1
        if self.budget.spent:
            return labels
        order = np.arange(instance.size, dtype=np.int32) if patch is None else patch
        regions = on_blocks(instance.units, labels)
        regions = regions if len(leash.home) else graphs.renumber(regions)[0]
        (rough, exact), work = instance.timeless, visits * self.length * len(order) / instance.weight
        before, walls = prices.copy(), np.append(instance.rules.limits[:, WHOLE], 0) == 0
        prices[:limits] *= 1 + (0 if loose else 0.2) * walls
        freezing = min(FREEZING, heat)
        hot = chains.Stage(heat, freezing, 0.8 * work, 0.3 if loose else 0.05, False)
        cold = chains.Stage(freezing, FROZEN, 0.2 * work + 10 * len(order), 0.0, True)
        stages, stop = [(instance.sketch, rough, order, hot), (instance.units, exact, order, cold)], self.budget.stop
        chains.walk(stages, instance.rules, self.aim, regions, prices, self._usual_price, self._state, stop, leash)
        if patch is not None:
            prices[:] = before
        elif not loose:
            prices[:limits] = np.where(walls, before[:limits], prices[:limits])
        return regions[instance.units.block_of]

    def levels(self, labels: Ints) -> list[Level]:
        """The units, then ever larger random groups of them within the regions of `labels`."""
        levels, contiguous = [self.instance.sketch], self.instance.rules.contiguous
        while True:
            coarser = graphs.cluster(levels[-1], on_blocks(levels[-1], labels), contiguous, self._state)
            if len(coarser.population) == len(levels[-1].population):
                return levels
            levels.append(coarser)

    def settle(self, labels: Ints, known: Solution | None = None) -> Solution:
        """Simulate `labels`; then polish single units and merge regions until neither helps.

        Among many single areas the annealer's estimates are good, and unless `thorough` the time goes to more tries.
        """
        solution = self._polished(self.instance.solution(with_corridors(self.instance, labels, self.rng), known), known)
        return replace(solution, prices=self.prices) if self.instance.has_limits else solution

    def _polished(self, solution: Solution, known: Solution | None) -> Solution:
        instance, units, aim = self.instance, self.instance.units, self.aim
        missed = aim.is_missed(solution.movements, solution.infections)
        quick = not self.thorough and instance.size > max(FEW_UNITS, 0.9 * len(solution.labels))
        if quick and known is not None and not known.breach and not aim.is_missed(known.movements, known.infections):
            lead = solution.movements - known.movements - aim.gamma * (solution.infections - known.infections)
            if lead < -HOPELESS * instance.total and (instance.has_limits or not aim.has_goal):
                return solution
        if missed or (aim.has_goal and not (quick and instance.has_limits)):
            # Raising the price of missing the goal by degrees meets it with the cheapest moves, not the largest.
            for price in (0.05, 0.2, 1.0):
                solution = polish(instance, units, solution, aim._replace(over=price / 2, under=price), self.budget)
        elif quick and not solution.breach:
            return polish(instance, units, solution, aim, self.budget, 3) if instance.has_limits else solution
        for turn in range(20):
            before = solution
            solution = polish(instance, units, solution, aim, self.budget)
            if turn and solution is before:
                break
            before = solution
            solution = polish(instance, coarsen(units, on_blocks(units, solution.labels)), solution, aim, self.budget)
            if solution is before:
                break
        return solution

    def fresh(self) -> Ints:
        """A division from nothing."""
        instance = self.instance
        if not (instance.has_limits or self.rng.random() < WALKED * instance.rules.contiguous):
            return self._cooled()
        labels = instance.fitted(np.zeros_like(instance.units.block_of))
        if self.rng.random() < 0.25:
            labels = replace(self, length=0.5 * self.length)._cooled()
        labels, visits = with_corridors(instance, labels, self.rng), 1700 if instance.has_limits else 850
        return self.walk(labels, self.between(0.04, 0.35 if instance.has_limits else 0.25), visits, loose=True)

    def _cooled(self) -> Ints:
        """Random groups of some size, each alone at first."""
        instance = self.instance
        if instance.rules.contiguous and self.rng.random() < RELAXED:
            # Regions that must stay in one piece are slow to change shape, so begin without that rule.
            free = replace(self, instance=replace(instance, rules=instance.rules._replace(contiguous=False)))
            return self.cool(with_corridors(instance, instance.fitted(free._cooled()), self.rng), self.heat())
        levels = self.levels(np.zeros_like(instance.units.block_of))
        labels = levels[self.rng.integers(len(levels))].block_of
        return self.cool(self.cool(with_corridors(instance, labels, self.rng), self.heat()), self.heat())

    def heat(self) -> float:
        return float(HEAT * self.rng.lognormal(0, 0.5))

    def between(self, low: float, high: float) -> float:
        return low * (high / low) ** self.rng.random()
