"""`max_moves`: the best division that lies within a number of moved areas of a given one, its home."""

from functools import partial
from typing import NamedTuple

import numpy as np

from regions.network.arrays import Floats, Ints
from regions.network.moved import aligned
from regions.search.engine.goals import Goal
from regions.search.engine.heuristic.effort import tries
from regions.search.engine.heuristic.variation import Variation
from regions.search.engine.improving.polish import rough_moves, score_moves
from regions.search.engine.kernels.bundles import Aim
from regions.search.engine.kernels.chains.walk_settings import Leash
from regions.search.engine.kernels.changes.moves import BLOCK, after_moves, judge
from regions.search.engine.kernels.coarsening import on_blocks
from regions.search.engine.kernels.limits.prices import TRAVEL
from regions.search.engine.kernels.objective import utility
from regions.search.engine.kernels.simulation.whole_regions import INFECTIONS
from regions.search.engine.setup.instance import Solution
from regions.search.engine.solver import Solver

BATCH = 8  # tries at once; fixed, so that the result does not depend on the number of threads
IDLE = 1e-7  # the gain that a move must bring, so that none is made for nothing


class _Rank(NamedTuple):
    """Orders divisions by their moves too many, then their breach, then their worth. Higher is better."""

    nearness: float  # minus the moves too many
    validity: float
    worth: float


class Nearby:
    """Makes walks on a leash from `home` (labels per area), and ends each with a climb on the simulated objective."""

    def __init__(self, solver: Solver, home: Ints, most: int):
        self.solver = solver
        self.instance = solver.instance
        self.tuning = solver.instance.tuning.nearby
        self.home = home
        self.most = most
        units = self.instance.units
        self.start = self.instance.solution(on_blocks(units, home)[units.block_of])
        self.areas = np.diff(units.pointers).astype(float)  # per unit

    def moves(self, solution: Solution) -> int:
        return int((aligned(self.home, solution.labels) != self.home).sum())

    def best(self, wanted: Goal | float) -> tuple[Solution, float]:
        """The best division found, and its γ.

        It may break the limit on moves or a constraint, or miss the goal, if no other was found.
        """
        solver = self.solver
        if isinstance(wanted, Goal):
            gamma = solver.problem.gamma_star if solver.problem.has_trade_off else 1.0
        else:
            gamma = wanted
        best = self.start
        rounds = max(2, tries(self.instance, solver.effort, self.tuning.tries) // BATCH)
        for turn in range(rounds):
            aim = self._aim(wanted, gamma, best)
            rank = partial(self._rank, aim)
            if turn == 0:
                best = max([best, *solver.known], key=rank)
                starts = [self.start] * BATCH
            else:
                starts = [self.start, best] * (BATCH // 2)
            found = solver.budget.map(partial(self._try, aim, solver.next_seed()), enumerate(starts, turn * BATCH))
            best = max([best, *(solution for solution, _ in found)], key=rank)
            if turn < self.tuning.steered_rounds and isinstance(wanted, Goal) and wanted.is_on_travel:
                gamma /= float(np.clip(np.median([worth for _, worth in found]), *self.tuning.correction))
            solver.budget.report((turn + 1) / rounds)
            if solver.budget.spent:
                break
        return best, gamma

    def _aim(self, wanted: Goal | float, gamma: float, best: Solution) -> Aim:
        if not isinstance(wanted, Goal):
            return Aim(gamma)
        if wanted.is_on_travel:
            return wanted.pinned(self.instance, gamma, wanted.min_movements)
        return wanted.pinned(self.instance, gamma, best.movements + gamma * (wanted.max_infections - best.infections))

    def _rank(self, aim: Aim, solution: Solution) -> _Rank:
        moves = self.moves(solution)
        worth = solution.worth(aim) - moves * IDLE * (self.instance.total or 1.0)
        return _Rank(-max(0, moves - self.most), -solution.breach, worth)

    def _try(self, aim: Aim, seed: list[int], task: tuple[int, Solution]) -> tuple[Solution, float]:
        """Walk from a start and climb.

        Returns the division, and the worth of a movement at which the walk met its goal.
        """
        instance = self.instance
        number, start = task
        variation = Variation(instance, aim, self.solver.budget, np.random.default_rng([*seed, number]))
        price = np.array([self.tuning.leash_price * max(instance.total, 1.0) / len(self.home)])
        leash = Leash(on_blocks(instance.units, self.home), self.areas, float(self.most), price)
        labels = aligned(self.home, start.labels)
        # Walks that share an error of their model all end alike, so the first try only climbs.
        if number > 0 and labels.max() <= instance.size:
            heat = variation.between(*self.tuning.heats)
            labels = variation.walk(labels, heat, self.tuning.visits, loose=True, leash=leash)
        solution = instance.solution(labels, start)
        while not self.solver.budget.spent and (better := self._improved(solution, aim)) is not None:
            solution = better
        return solution, float(variation.prices[TRAVEL])

    def _shortlist(self, solution: Solution, aim: Aim) -> tuple[Ints, Floats]:
        """The most promising moves, and what each adds to the movements, infections, areas away and breach."""
        units = self.instance.units
        labels = on_blocks(units, solution.labels)
        moves, effects = rough_moves(self.instance, solution, aim)
        gain, breach = judge(units, self.instance.rules, Aim(aim.gamma), labels, solution.totals, moves, effects)

        # Each region's number at home. The extra entry is for a move to a new region, whose target is −1.
        number_of = np.full(solution.regions + 1, -1)
        number_of[solution.labels] = aligned(self.home, solution.labels)
        unit, target = moves.T
        home = on_blocks(units, self.home)[unit]
        leaves_home = number_of[labels[unit]] == home
        comes_home = number_of[target] == home
        away = self.areas[unit] * (leaves_home.astype(int) - comes_home)

        # First come the moves that take no area from home, then those that mend a breach, and then the largest gains.
        legal = np.flatnonzero(np.isfinite(breach))
        legal = legal[np.lexsort((-gain[legal], breach[legal] >= 0, away[legal] > 0))]
        legal = legal[: self.tuning.shortlist + min(self.tuning.homeward_shortlist, (away[legal] <= 0).sum())]
        moves = moves[legal]
        effects = effects[legal]
        if len(legal):
            effects[:, INFECTIONS] = score_moves(self.instance, units, solution, moves)
        return moves, np.column_stack([effects, away[legal], breach[legal]])

    def _improved(self, solution: Solution, aim: Aim) -> Solution | None:
        """`solution` improved by one move, or by two of which one makes room for the other. None if none helps."""
        instance = self.instance
        moves, effects = self._shortlist(solution, aim)

        # Every move with every other, as if their effects added up. A move with itself stands for that move alone.
        first, second = np.triu_indices(len(moves))
        is_single = first == second
        movements, infections, away, breach = (effects[first] + np.where(is_single[:, None], 0, effects[second])).T
        away = away + self.moves(solution)
        too_many = np.maximum(0, away - self.most)
        breach = np.maximum(0, solution.breach + breach)
        worth = utility(aim, solution.movements + movements, solution.infections + infections)
        worth -= away * IDLE * (instance.total or 1.0)
        order = np.lexsort((-worth, breach > 0.999 * solution.breach, breach > solution.breach, too_many))
        is_possible = is_single | (moves[first, BLOCK] != moves[second, BLOCK])

        rank = self._rank(aim, solution)
        for k in order[is_possible[order]][: self.tuning.attempts]:
            if _Rank(-too_many[k], -breach[k], worth[k] + self.tuning.doubt * instance.total) < rank:
                break
            trial = self._after(solution, moves[sorted({first[k], second[k]})])
            if self._rank(aim, trial) > rank:
                return trial
        return None

    def _after(self, solution: Solution, moves: Ints) -> Solution:
        """Make these moves whatever they cost, unless they break contiguity."""
        instance = self.instance
        units = instance.units
        no_limits = instance.rules._replace(min_regions=1, max_regions=instance.size, limits=instance.rules.limits[:0])
        all_gain = np.ones((len(moves), 2))
        labels = on_blocks(units, solution.labels)
        labels = after_moves(units, no_limits, Aim(0.0), labels, solution.totals, moves, all_gain, len(moves))
        return instance.solution(labels[units.block_of], solution)
