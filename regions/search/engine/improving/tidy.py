"""Of divisions that score practically alike, prefer the one with the shorter border."""

from collections.abc import Sequence

import numpy as np

from regions.network.arrays import Floats, Ints
from regions.search.engine.budget import Budget
from regions.search.engine.improving.islands import with_islands_joined
from regions.search.engine.improving.polish import score_moves
from regions.search.engine.kernels.bundles import Aim, Level, Links
from regions.search.engine.kernels.changes.moves import judge
from regions.search.engine.kernels.graphs import coarsen
from regions.search.engine.setup.instance import Instance, Solution, on_blocks

ALLOWANCE = 0.0002  # the most gain that tidying gives up
KM_PRICE = 0.05  # the most gain that it would pay, at the same rate per km, for all borders between units together
ROUNDS = 12


def tidy(instance: Instance, solution: Solution, aim: Aim, budget: Budget, rivals: Sequence[Solution] = ()) -> Solution:
    """Move units and merge regions where that shortens the border, the cheapest km first.

    The result meets the constraints and the goal as `solution` does, and is no worse than any of `rivals`.
    """
    units, rank = instance.units, solution.rank(aim)
    if solution.breach or not (all_km := units.borders.weights.sum() / 2):
        return solution
    floor = max([(rank[0], rank[1] - ALLOWANCE * instance.total), *(min(rival.rank(aim), rank) for rival in rivals)])
    for _ in range(ROUNDS):
        before = solution
        for merging in (True, False):
            if not budget.spent:
                level = coarsen(units, on_blocks(units, solution.labels)) if merging else units
                solution = _shortened(instance, level, solution, aim, floor, KM_PRICE * instance.total / all_km)
        if solution is before:
            break
    joined = with_islands_joined(instance, solution)
    return solution if aim.is_missed(joined.movements, joined.infections) or joined.rank(aim) < floor else joined


def border(instance: Instance, solution: Solution) -> float:
    """In km."""
    borders, labels = instance.units.borders, on_blocks(instance.units, solution.labels)
    return float(borders.weights[labels.repeat(np.diff(borders.pointers)) != labels[borders.neighbours]].sum() / 2)


def _gained(links: Links, column: int, labels: Ints, moves: Ints) -> Floats:
    """The weight of each move's block's links into its target, less that of those into its source."""
    size = len(labels)
    keys = np.repeat(np.arange(size) * size, np.diff(links.pointers)) + labels[links.neighbours]
    keys, key_of = np.unique(keys, return_inverse=True)
    keys, totals = np.r_[keys, -1], np.r_[np.bincount(key_of, links.weights[:, column]), 0]
    wanted = moves[:, :1].astype(np.int64) * size + np.column_stack([moves[:, 1], labels[moves[:, 0]]])
    at = np.searchsorted(keys[:-1], wanted)
    return np.where(keys[at] == wanted, totals[at], 0) @ [1, -1]


def _shortened(
    instance: Instance, level: Level, solution: Solution, aim: Aim, floor: tuple[float, float], price: float
) -> Solution:
    labels, borders, size = on_blocks(level, solution.labels), level.borders, len(level.population)
    keys = np.unique(np.repeat(np.arange(size) * size, np.diff(borders.pointers)) + labels[borders.neighbours])
    moves = np.column_stack(np.divmod(keys, size)).astype(np.int32)
    km = _gained(borders, 0, labels, moves)
    if merging := size == len(solution.values):  # of two regions, the smaller joins the larger
        # A link over water has no length, but an island's own region is a burden too.
        km[km == 0] = instance.units.borders.weights.mean()
        areas, own = np.bincount(solution.labels), labels[moves[:, 0]]
        km *= (areas[own] <= areas[moves[:, 1]]) & (own != moves[:, 1])
    if not (km > 1e-9).any():
        return solution
    moves, km = moves[km > 1e-9], km[km > 1e-9]
    effects = np.column_stack([_gained(level.flows, 1, labels, moves), score_moves(instance, level, solution, moves)])
    totals = np.array([solution.movements, solution.infections])
    gain, breach = judge(level, instance.rules, aim, labels, totals, moves, effects, 0).T
    room = solution.rank(aim)[1] - floor[1]
    chosen = np.flatnonzero((breach <= 0) & (-gain <= np.minimum(room, price * km)))
    chosen = chosen[np.argsort(-gain[chosen] / km[chosen], kind="stable")]
    batch = int((np.cumsum(-gain[chosen]) <= room).sum())
    # Moves interact, so a batch can fail where its first moves alone would not.
    while batch:
        moved = labels.copy()
        judge(level, instance.rules, Aim(0.0), moved, totals, moves[chosen], np.column_stack([km, km])[chosen], batch)
        trial = instance.solution(moved[level.block_of], solution)
        tidier = len(trial.values) < size if merging else border(instance, trial) < border(instance, solution)
        if tidier and trial.rank(aim) >= floor:
            return trial
        batch //= 2
    return solution
