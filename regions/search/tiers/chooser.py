"""Give each unit a level, so that the fewest are infected for a share of all contacts.

The units are raised step by step, those first that prevent the most for each contact. That leaves the last few choices
to chance, so every combination of a few units near the margin is then weighed, and the best are simulated.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from regions.network.arrays import Floats, Ints, reciprocal, sums
from regions.search.problem import Problem
from regions.search.tiers.amounts import Amounts, contact_shares, infections_caused
from regions.search.tiers.scoring import caused_under

LEVELS = (0.2, 0.4)  # unless the user gives others
STRIDES = 8  # a plan is raised to its cost in about this many strides, each with new slopes
MOST_COMBINATIONS = 7000  # the most combinations of levels that a round weighs, for the units near the margin
SIMULATED = 4  # the best combinations that a round simulates
ALL_COMBINATIONS = 3**12  # if there are at most so many plans, every one is weighed
# A round then simulates plans up to SIMULATED_FLOWS flows in all, and each counts as FIXED_WORK flows more than it has.
SIMULATED_FLOWS, FIXED_WORK = 1_500_000, 3000
MOST_ROUNDS, IDLE_ROUNDS = 30, 6
NEAR_MARGIN = 16  # the number of units near the margin, from which those to combine are drawn
CLOSE_ENOUGH = 1e-4  # a round that prevents a smaller share of the infections counts as idle
# With an earlier plan, moving 1% of all people by a level must prevent this share of 1% of the infections.
CHANGE_COSTS = 0.05


class Levels(NamedTuple):
    """Each unit's level, counted from 0 for no cut, with the share of all contacts that this cuts."""

    steps: Ints
    cost: float
    infections: float


class Chooser:
    """Searches for tiers. `labels` gives each area's unit, and `earlier` any cuts of the areas that should stay."""

    def __init__(self, problem: Problem, labels: Ints, levels: Floats, seed: int, earlier: Floats | None = None):
        self.problem = problem
        self.labels = labels
        self.levels = np.r_[0.0, levels]
        self.seed = seed
        self.contacts = contact_shares(problem.rates, labels)
        self.units = np.arange(len(self.contacts.within))
        self.combines_all = len(self.levels) ** len(self.units) <= ALL_COMBINATIONS
        # The price of each level for each unit, as a share of the infections.
        self.upheaval = np.zeros((len(self.units), len(self.levels)))
        if earlier is not None:
            people = problem.network.population / problem.network.population.sum()
            for k, level in enumerate(self.levels):
                moved = np.abs(level - earlier) * len(levels) / levels[-1]
                self.upheaval[:, k] = CHANGE_COSTS * sums(labels, people * moved)

    def cuts(self, plan: Levels) -> Floats:
        """Each area's cut under the plan."""
        return self.levels[plan.steps][self.labels]

    def simulated(self, steps: Ints) -> Levels:
        cuts = self.levels[steps]
        return Levels(steps, self.contacts.taken(cuts), caused_under(self.problem, cuts[self.labels]))

    def best(self, budget: float, start: Levels | None = None) -> Levels:
        """The plan with the fewest infections that cuts at most the share `budget`. It may build on a cheaper one."""
        *_, plan = self.raised(budget, budget / STRIDES, start)
        rng = np.random.default_rng(self.seed)
        idle = 0
        caused, slopes = infections_caused(self.problem, self.labels, self.levels[plan.steps])
        for _ in range(MOST_ROUNDS):
            tried = [self.simulated(steps) for steps in self._promising(plan, caused, slopes, budget, rng)]
            better = min([plan, *tried], key=self._badness)
            idle = 0 if self._badness(better) < self._badness(plan) * (1 - CLOSE_ENOUGH) else idle + 1
            is_settled = better is plan and self.combines_all  # another round would weigh the same again
            if better is not plan:
                plan = better
                caused, slopes = infections_caused(self.problem, self.labels, self.levels[plan.steps])
            if idle == IDLE_ROUNDS or is_settled:
                break
        return plan

    def raised(self, budget: float, stride: float, start: Levels | None = None) -> Iterator[Levels]:
        """Ever stricter plans, each about a `stride` dearer than the last, until no step fits the `budget`."""
        steps = np.zeros(len(self.units), int) if start is None else start.steps
        while True:
            cuts = self.levels[steps]
            caused, slopes = infections_caused(self.problem, self.labels, cuts)
            cost = self.contacts.taken(cuts)
            yield Levels(steps, cost, caused)
            higher = np.minimum(steps + 1, len(self.levels) - 1)
            gains, costs = self._gains(steps, higher, caused, slopes), self.contacts.change(cuts, self.levels[higher])
            # Two units that rise together share the cost of their pair, so these costs are never too low.
            room, chosen = budget * (1 + 1e-12) - cost, []
            for unit in np.argsort(-gains * reciprocal(costs), kind="stable"):
                if higher[unit] > steps[unit] and gains[unit] > 0 and costs[unit] <= room:
                    chosen.append(unit)
                    room -= costs[unit]
                    if budget - room - cost >= stride:
                        break
            if not chosen:
                return
            steps = np.where(np.isin(self.units, chosen), higher, steps)

    def _badness(self, plan: Levels) -> float:
        return plan.infections * (1 + self.upheaval[self.units, plan.steps].sum())

    def _gains(self, steps: Ints, others: Ints, caused: float, slopes: Amounts) -> Floats:
        """For each unit, about how many infections are prevented if it alone takes its level in `others`."""
        cuts, new = self.levels[steps], self.levels[others]
        # Infections fall exponentially with a cut, so a step up prevents less than the slope says, and one down more.
        fall = slopes.taken(np.ones(len(cuts))) / (caused or 1) * (new - cuts)
        bend = np.divide(-np.expm1(-np.maximum(fall, -30)), fall, out=np.ones(len(cuts)), where=fall != 0)
        upheaval = self.upheaval[self.units, others] - self.upheaval[self.units, steps]
        return bend * slopes.change(cuts, new) - caused * upheaval

    def _promising(
        self, plan: Levels, caused: float, slopes: Amounts, budget: float, rng: np.random.Generator
    ) -> list[Ints]:
        """The best other combinations of levels for a few units near the margin."""
        steps, cuts = plan.steps, self.levels[plan.steps]
        everyone = [np.full(len(steps), level) for level in range(len(self.levels))]
        gains = np.column_stack([self._gains(steps, level, caused, slopes) for level in everyone])
        costs = np.column_stack([self.contacts.change(cuts, self.levels[level]) for level in everyone])
        few = self.units if self.combines_all else self._near_margin(steps, gains, costs, rng)
        gain = self._combined(slopes, gains, few, cuts)
        cost = plan.cost + self._combined(self.contacts, costs, few, cuts)
        gain[tuple(steps[few])] = -np.inf  # the plan itself
        allowed = np.flatnonzero((cost <= budget * (1 + 1e-12)) & np.isfinite(gain))
        count = SIMULATED
        if self.combines_all:
            count = max(count, SIMULATED_FLOWS // (self.problem.rates.contacts.nnz + FIXED_WORK))
        found = []
        for combination in allowed[np.argsort(-gain.flat[allowed], kind="stable")[:count]]:
            found.append(steps.copy())
            found[-1][few] = np.unravel_index(combination, gain.shape)
        return found

    def _near_margin(self, steps: Ints, gains: Floats, costs: Floats, rng: np.random.Generator) -> Ints:
        """Some of the units whose next step prevents most for each contact, or whose last step prevented least."""
        worth = np.divide(gains, costs, out=np.zeros(gains.shape), where=costs != 0)
        can_rise, can_fall = np.flatnonzero(steps < len(self.levels) - 1), np.flatnonzero(steps > 0)
        rising = can_rise[np.argsort(-worth[can_rise, steps[can_rise] + 1], kind="stable")]
        falling = can_fall[np.argsort(worth[can_fall, steps[can_fall] - 1], kind="stable")]
        ranks = np.r_[np.arange(len(rising)), np.arange(len(falling))]
        by_turns = np.r_[rising, falling][np.argsort(ranks, kind="stable")]
        near = list(dict.fromkeys(by_turns.tolist()))[:NEAR_MARGIN]
        count = max(1, int(np.log(MOST_COMBINATIONS) / np.log(len(self.levels))))
        return rng.permutation(near)[:count]

    def _combined(self, amounts: Amounts, alone: Floats, few: Ints, cuts: Floats) -> Floats:
        """The change in `amounts` for every combination of levels, with an axis for each of the `few` units.

        `alone[unit, level]` is the change if that unit alone moves. Two that move together share their pair.
        """
        between = amounts.between.tocsr()[few][:, few].toarray()
        old = cuts[few]
        chosen = np.ix_(*[np.arange(len(self.levels))] * len(few))
        total = np.zeros(())
        for b, unit in enumerate(few):
            total = total + alone[unit][chosen[b]]
            for a in range(b):
                first, second = self.levels[chosen[a]], self.levels[chosen[b]]
                together = np.maximum(first, second) + max(old[a], old[b])
                total += between[a, b] * (together - np.maximum(first, old[b]) - np.maximum(old[a], second))
        return total
