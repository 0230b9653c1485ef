"""The ways in which the default optimiser makes and changes one division."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse.csgraph import breadth_first_order

from regions.network.arrays import Floats, Ints
from regions.search.engine.budget import Budget
from regions.search.engine.corridors import with_corridors
from regions.search.engine.instance import Instance, Solution, as_matrix, on_blocks
from regions.search.engine.kernels import chains, graphs
from regions.search.engine.kernels.anneal import sweep
from regions.search.engine.kernels.estimates import empty_series
from regions.search.engine.kernels.graphs import coarsen
from regions.search.engine.kernels.rules import TRAVEL
from regions.search.engine.kernels.tables import WHOLE, Aim, Level
from regions.search.engine.matching import matched
from regions.search.engine.polish import polish, settling_sweeps

FEW_UNITS = 100
HEAT = 0.02  # the typical first temperature, as a share of a block's movements
RELAXED = 0.5  # the share of fresh contiguous divisions that begin without contiguity
SWEEPS = 10  # per level of groups; single units get three times as many
QUENCH = 3  # further sweeps, at zero temperature
LAST_HEAT = 0.03  # as a share of the first
FREEZING, FROZEN = 0.012, 0.0005  # the temperatures between which a walk's limits harden
HOPELESS = 0.001  # a child that trails its parent by this share of all movements is not polished
REBUILDS = 12  # patches that are rebuilt, one after another, for one child


@dataclass(frozen=True)
class Variation:
    """One task's means of changing a division. It has its own random numbers, so threads cannot affect it.

    `length` scales the annealers' work. `walks` is the share of divisions that `walk` makes rather than `cool` if
    there are no limits; with limits it makes nearly all.
    """

    instance: Instance
    aim: Aim
    budget: Budget
    rng: np.random.Generator
    thorough: bool = False
    length: float = 1.0
    walks: float = 0.0

    @property
    def _usual_price(self) -> float:
        """Of a breach, per person."""
        instance = self.instance
        return max(instance.total, self.aim.gamma * instance.preventable, 1.0) / (instance.rules.step * instance.size)

    @cached_property
    def prices(self) -> Floats:
        """As `Books` has them; the annealers adapt them."""
        return np.array([self._usual_price] * (len(self.instance.rules.limits) + 1) + [1.0, 1.0, 0.0, 1.0])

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
        for level in self._levels(labels if within is None else within)[::-1]:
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
        leash: chains.Leash = chains.UNLEASHED,
    ) -> Ints:  # fmt: skip
        """Anneal with chains of moves, weighing about `visits` per unit. Outside a `patch` of units it stays cold.

        A `loose` walk breaks the limits often, which lets regions form and finds the limits' prices. That would wear
        down a good division, so any other walk pays more for a breach, and forgets what it did to those prices.
        """
        instance, prices, limits = self.instance, self.prices, len(self.instance.rules.limits) + 1
        if self.budget.spent:
            return labels
        order, regions = np.arange(instance.size, dtype=np.int32), on_blocks(instance.units, labels)
        regions = regions if len(leash.home) else graphs.renumber(regions)[0]
        (rough, exact), work = instance.timeless, visits * self.length * instance.size / instance.weight
        often = order
        if patch is not None:
            scale = rough.scale * min(1, FREEZING / heat)
            scale[patch] = rough.scale[patch]
            rough, often = (
                rough._replace(scale=scale),
                np.append(np.tile(patch, 1 + 2 * len(order) // len(patch)), order),
            )
        walls = np.flatnonzero(np.append(instance.rules.limits[:, WHOLE], 0) == 0)
        before, broken = prices[walls], 0.3 if loose else 0.05
        prices[walls] *= 1 if loose else 1.2
        for level, model, units, stage in [
            (instance.sketch, rough, often, chains.Stage(heat, min(FREEZING, heat), 0.85 * work, broken, False)),
            (instance.units, exact, order, chains.Stage(FREEZING, FROZEN, 0.15 * work + 15 * len(order), 0.0, True)),
        ]:
            prices[:limits] = prices[:limits].clip(0.05 * self._usual_price, 30 * self._usual_price)
            chains.walk(
                level,
                model,
                instance.rules,
                self.aim,
                regions,
                units,
                stage,
                prices,
                self._state,
                self.budget.stop,
                leash,
            )
        if not loose:
            prices[walls] = before
        return regions[instance.units.block_of]

    def _levels(self, labels: Ints) -> list[Level]:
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
        if not (instance.has_limits or self.rng.random() < self.walks):
            return self._cooled()
        labels = instance.fitted(np.zeros_like(instance.units.block_of))
        if self.rng.random() < 0.25:
            labels = replace(self, length=0.5 * self.length)._cooled()
        labels, visits = with_corridors(instance, labels, self.rng), 1200 if instance.has_limits else 500
        return self.walk(labels, self._between(0.1, 0.8), visits, loose=True)

    def _cooled(self) -> Ints:
        """Random groups of some size, each alone at first."""
        instance = self.instance
        if instance.rules.contiguous and self.rng.random() < RELAXED:
            # Regions that must stay in one piece are slow to change shape, so begin without that rule.
            free = replace(self, instance=replace(instance, rules=instance.rules._replace(contiguous=False)))
            return self.cool(with_corridors(instance, instance.fitted(free._cooled()), self.rng), self.heat())
        levels = self._levels(np.zeros_like(instance.units.block_of))
        labels = levels[self.rng.integers(len(levels))].block_of
        return self.cool(self.cool(with_corridors(instance, labels, self.rng), self.heat()), self.heat())

    def varied(self, parent: Solution, other: Solution) -> Ints:
        """A child of `parent`, perhaps with something of `other`. It may well be worse."""
        instance, rng, labels = self.instance, self.rng, parent.labels
        if parent.prices is not None and len(parent.prices) == len(self.prices):
            inherited = len(instance.rules.limits) + TRAVEL + self.aim.has_goal
            self.prices[:inherited] = parent.prices[:inherited]
        walks, kind = rng.random() < (0.95 if instance.has_limits else self.walks), rng.random()
        if not walks:
            if kind < 0.3:
                return self.cool(labels, self.heat())
            if kind < 0.7:
                return self.cool(self.shaken(labels), self.heat() * 0.4)
            return self.cool(labels, self.heat() * 0.4, within=_meet(labels, other.labels))
        if kind < 0.6:
            return self._rebuilt(parent)
        if kind < 0.8:
            return self.walk(labels, self._between(0.04, 0.2), 500, loose=kind < 0.72)
        patch = self._patch(_meet(labels, other.labels), round(instance.size * self._between(0.06, 0.5)))
        regions = on_blocks(instance.units, labels)
        regions[patch] = on_blocks(instance.units, matched(labels, other.labels, instance.country.population))[patch]
        return self.walk(instance.fitted(regions[instance.units.block_of]), self._between(0.02, 0.1), 200, patch)

    def _rebuilt(self, parent: Solution) -> Ints:
        """Give a few units to one region, and anneal their surroundings; again and again, keeping what pays."""
        instance, rng, best, labels = self.instance, self.rng, parent, parent.labels
        units, at_once = instance.units, max(1, instance.size // 400)
        aim = self.aim._replace(max_infections=-1.0)  # a walk meets that goal only roughly
        for _ in range(max(1, (REBUILDS if instance.has_limits else 4) // at_once)):
            regions, patches = on_blocks(units, best.labels), []
            for _ in range(at_once):
                patches.append(patch := self._patch(best.labels, 12 + 3 * (count := round(self._between(2, 25)))))
                ruin = patch[: min(count, 1 + len(patch) // 2)]
                regions[ruin] = np.bincount(regions).argmax() if rng.random() < 0.5 else regions[rng.choice(ruin)]
            labels = instance.fitted(regions[units.block_of])
            labels = self.walk(labels, self._between(0.06, 0.3), 55, np.unique(np.concatenate(patches)))
            best = max(best, instance.solution(labels, best), key=lambda solution: solution.rank(aim))
        return labels if best is parent else best.labels

    def heat(self) -> float:
        return float(HEAT * self.rng.lognormal(0, 0.5))

    def _between(self, low: float, high: float) -> float:
        return low * (high / low) ** self.rng.random()

    def _patch(self, labels: Ints, size: int) -> Ints:
        """That many units round a random point on a border, the nearest first."""
        units, rng = self.instance.units, self.rng
        links, regions = units.borders if self.instance.rules.contiguous else units.flows, on_blocks(units, labels)
        crossing = links.neighbours[regions.repeat(np.diff(links.pointers)) != regions[links.neighbours]]
        centre = rng.choice(crossing) if len(crossing) else rng.integers(len(regions))
        near = breadth_first_order(as_matrix(links), centre, return_predecessors=False)
        return near[: max(4, size)].astype(np.int32)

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
