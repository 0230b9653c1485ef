"""The best division that lies within a number of moved areas of a given one."""

from functools import partial

import numpy as np

from regions.network.arrays import Ints
from regions.search.engine.goals import Goal
from regions.search.engine.heuristic.population import tries
from regions.search.engine.heuristic.variation import Variation
from regions.search.engine.improving.polish import rough_moves, score_moves
from regions.search.engine.kernels.bundles import Aim
from regions.search.engine.kernels.chains.steps import Leash
from regions.search.engine.kernels.changes.moves import judge
from regions.search.engine.kernels.limits.books import TRAVEL, utility
from regions.search.engine.setup.instance import Solution, on_blocks
from regions.search.engine.solver import Solver
from regions.search.moved import aligned

TRIES = 48  # walks at effort 1 in a country of a few hundred areas
BATCH = 8  # walked at once; fixed, so that the result does not depend on the number of threads
SHORTLIST = 60  # moves that are simulated in each round of climbing, besides those that bring an area home
IDLE = 1e-7  # the gain that a move must bring, so that none is made for nothing
ATTEMPTS = 12  # moves or pairs that are tried before a climb ends


class Nearby:
    """Walks on a leash from `home` (labels per area), each ended by a climb on the simulated objective."""

    def __init__(self, solver: Solver, home: Ints, most: int):
        self.solver, self.instance, self.home, self.most = solver, solver.instance, home, most
        units = self.instance.units
        self.start = self.instance.solution(on_blocks(units, home)[units.block_of])
        self.areas = np.diff(units.pointers).astype(float)

    def moves(self, solution: Solution) -> int:
        return int((aligned(self.home, solution.labels) != self.home).sum())

    def best(self, wanted: Goal | float) -> tuple[Solution, float]:
        """With its γ. It may break the limit on moves or a constraint, or miss the goal, if no other was found."""
        solver, problem, best = self.solver, self.solver.problem, self.start
        gamma = (problem.gamma_star if problem.has_trade_off else 1.0) if isinstance(wanted, Goal) else wanted
        rounds = max(2, tries(self.instance, solver.effort, TRIES) // BATCH)
        for turn in range(rounds):
            aim = self._aim(wanted, gamma, best)
            best = max([best, *([] if turn else solver.known)], key=partial(self._rank, aim))
            starts = [best if turn and k % 2 else self.start for k in range(BATCH)]
            found = solver.budget.map(partial(self._try, aim, solver.next_seed()), enumerate(starts, turn * BATCH))
            best = max([best, *(solution for solution, _ in found)], key=partial(self._rank, aim))
            if turn < 3 and isinstance(wanted, Goal) and wanted.min_movements >= 0:
                gamma /= float(np.clip(np.median([worth for _, worth in found]), 0.2, 5))
            solver.budget.report((turn + 1) / rounds)
            if solver.budget.spent:
                break
        return best, gamma

    def _aim(self, wanted: Goal | float, gamma: float, best: Solution) -> Aim:
        if not isinstance(wanted, Goal):
            return Aim(gamma)
        pin = best.movements + gamma * (wanted.max_infections - best.infections)
        return wanted.pinned(self.instance, gamma, wanted.min_movements if wanted.min_movements >= 0 else pin)

    def _rank(self, aim: Aim, solution: Solution) -> tuple[float, ...]:
        moves, (valid, worth) = self.moves(solution), solution.rank(aim)
        return -max(0, moves - self.most), valid, worth - moves * IDLE * (self.instance.total or 1.0)

    def _try(self, aim: Aim, seed: list[int], task: tuple[int, Solution]) -> tuple[Solution, float]:
        """Also returns the worth of a movement at which the walk met its goal."""
        instance, units, (number, start) = self.instance, self.instance.units, task
        rng = np.random.default_rng([*seed, number])
        variation = Variation(instance, aim, self.solver.budget, rng)
        price = np.array([0.3 * max(instance.total, 1.0) / len(self.home)])
        leash = Leash(on_blocks(units, self.home), self.areas, float(self.most), price)
        labels = aligned(self.home, start.labels)
        # Walks that share an error of their model all end alike, so the first try only climbs.
        if number and labels.max() <= instance.size:
            labels = variation.walk(labels, 0.03 * 30 ** rng.random(), 400, loose=True, leash=leash)
        solution = instance.solution(labels, start)
        while not self.solver.budget.spent and (better := self._improved(solution, aim)) is not None:
            solution = better
        return solution, float(variation.prices[len(instance.rules.limits) + TRAVEL])

    def _improved(self, solution: Solution, aim: Aim) -> Solution | None:
        """By one move, or by two of which one makes room for the other."""
        instance, units = self.instance, self.instance.units
        labels, numbers = on_blocks(units, solution.labels), aligned(self.home, solution.labels)
        number_of, home = np.full(len(solution.values) + 1, -1), on_blocks(units, self.home)
        number_of[solution.labels] = numbers
        moves, effects = rough_moves(instance, solution, aim)
        totals = np.array([solution.movements, solution.infections])
        gain, breach = judge(units, instance.rules, Aim(aim.gamma), labels, totals, moves, effects, 0).T
        unit, target = moves.T
        away = self.areas[unit] * ((number_of[labels[unit]] == home[unit]) * 1 - (number_of[target] == home[unit]))
        legal = np.flatnonzero(np.isfinite(breach))
        legal = legal[np.lexsort((-gain[legal], breach[legal] >= 0, away[legal] > 0))]
        legal = legal[: SHORTLIST + min(4 * SHORTLIST, (away[legal] <= 0).sum())]
        if not len(legal):
            return None
        moves, effects = moves[legal], effects[legal]
        effects[:, 1] = score_moves(instance, units, solution, moves)

        # Every move with every other, and with itself for the move alone, as if their effects added up.
        first, second = np.triu_indices(len(moves))
        figures = np.column_stack([effects, away[legal], breach[legal]])
        travel, infections, away, breach = (figures[first] + figures[second] * (first != second)[:, None]).T
        away = away + (numbers != self.home).sum()
        excess = np.maximum(0, away - self.most)
        worth = utility(aim, totals[0] + travel, totals[1] + infections) - away * IDLE * (instance.total or 1.0)
        breach, rank = np.maximum(0, solution.breach + breach), self._rank(aim, solution)
        order = np.lexsort((-worth, breach > 0.999 * solution.breach, breach > solution.breach, excess))
        order = order[(first == second)[order] | (moves[first[order], 0] != moves[second[order], 0])]
        for k in order[:ATTEMPTS]:
            if (-excess[k], -breach[k], worth[k]) < (rank[0], rank[1], rank[2] - 1e-4 * instance.total):
                break
            both, moved = moves[sorted({first[k], second[k]})], labels.copy()
            free = instance.rules._replace(max_regions=instance.size, limits=instance.rules.limits[:0])
            judge(units, free, Aim(0.0), moved, totals, both, np.ones((len(both), 2)), 2)
            trial = instance.solution(moved[units.block_of], solution)
            if self._rank(aim, trial) > rank:
                return trial
        return None
