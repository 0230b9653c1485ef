"""Of divisions that score practically alike, prefer the one with the shorter border."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from regions.network.arrays import Floats, Ints
from regions.search.engine.budget import Budget
from regions.search.engine.improving.islands import with_islands_joined
from regions.search.engine.improving.polish import score_moves
from regions.search.engine.kernels.bundles import REWARD, Aim, Level, Links
from regions.search.engine.kernels.changes.moves import after_moves, judge
from regions.search.engine.kernels.coarsening import coarsen, on_blocks
from regions.search.engine.kernels.graphs import rows_of
from regions.search.engine.setup.instance import Instance, Rank, Solution


def tidy(instance: Instance, solution: Solution, aim: Aim, budget: Budget, rivals: Sequence[Solution] = ()) -> Solution:
    """Move units and merge regions where that shortens the border, the cheapest km first.

    The result meets the constraints and the goal as `solution` does, and is no worse than any of `rivals`.
    """
    tuning = instance.tuning.tidying
    units = instance.units
    all_km = units.borders.weights.sum() / 2
    if solution.breach or all_km == 0:
        return solution
    rank = solution.rank(aim)
    floor = rank._replace(worth=rank.worth - tuning.allowance * instance.total)
    for rival in rivals:
        floor = max(floor, min(rival.rank(aim), rank))
    price = tuning.km_price * instance.total / all_km

    for _ in range(tuning.rounds):
        before = solution
        if not budget.spent:
            regions = coarsen(units, on_blocks(units, solution.labels))
            solution = _shortened(instance, regions, solution, aim, floor, price)
        if not budget.spent:
            solution = _shortened(instance, units, solution, aim, floor, price)
        if solution is before:
            break
    joined = with_islands_joined(instance, solution)
    if aim.is_missed(joined.movements, joined.infections) or joined.rank(aim) < floor:
        return solution
    return joined


def border(instance: Instance, solution: Solution) -> float:
    """The length of the borders between the solution's regions, in km."""
    borders = instance.units.borders
    labels = on_blocks(instance.units, solution.labels)
    return float(borders.weights[labels[rows_of(borders)] != labels[borders.neighbours]].sum() / 2)


def _gained(links: Links, column: int, labels: Ints, moves: Ints) -> Floats:
    """For each move, the weight of its block's links into its target, less that of those into its source."""
    if not len(moves):  # SciPy would answer with a sparse array
        return np.zeros(0)
    size = len(labels)
    into = sparse.csr_array((links.weights[:, column], (rows_of(links), labels[links.neighbours])), shape=(size, size))
    blocks, targets = moves.T
    return into[blocks, targets] - into[blocks, labels[blocks]]


def _shortening_moves(instance: Instance, level: Level, solution: Solution, merging: bool) -> tuple[Ints, Floats]:
    """The moves to a bordering region that shorten the border, and by how many km."""
    labels = on_blocks(level, solution.labels)
    borders = level.borders
    keys = np.unique(rows_of(borders) * len(labels) + labels[borders.neighbours])
    moves = np.column_stack(np.divmod(keys, len(labels))).astype(np.int32)
    km = _gained(borders, 0, labels, moves)
    if merging:
        # A link over water has no length, but an island's own region is a burden too.
        km[km == 0] = instance.units.borders.weights.mean()
        blocks, targets = moves.T
        areas = np.bincount(solution.labels)
        is_larger = areas[labels[blocks]] > areas[targets]  # of two regions, the smaller joins the larger
        km[is_larger | (labels[blocks] == targets)] = 0
    return moves[km > 1e-9], km[km > 1e-9]


def _shortened(instance: Instance, level: Level, solution: Solution, aim: Aim, floor: Rank, price: float) -> Solution:
    """`solution` after moves that shorten its border for at most `price` per km, and leave it no worse than `floor`."""
    labels = on_blocks(level, solution.labels)
    merging = len(labels) == solution.regions
    moves, km = _shortening_moves(instance, level, solution, merging)
    if not len(moves):
        return solution
    movements = _gained(level.flows, REWARD, labels, moves)
    effects = np.column_stack([movements, score_moves(instance, level, solution, moves)])
    gain, breach = judge(level, instance.rules, aim, labels, solution.totals, moves, effects)
    room = solution.worth(aim) - floor.worth
    chosen = np.flatnonzero((breach <= 0) & (-gain <= np.minimum(room, price * km)))
    chosen = chosen[np.argsort(-gain[chosen] / km[chosen], kind="stable")]
    all_gain = np.column_stack([km, km])[chosen]  # so that each is made, if the constraints still allow it
    batch = int((np.cumsum(-gain[chosen]) <= room).sum())
    # Moves interact, so a batch can fail where its first moves alone would not.
    while batch:
        moved = after_moves(level, instance.rules, Aim(0.0), labels, solution.totals, moves[chosen], all_gain, batch)
        trial = instance.solution(moved[level.block_of], solution)
        is_tidier = (
            trial.regions < solution.regions if merging else border(instance, trial) < border(instance, solution)
        )
        if is_tidier and trial.rank(aim) >= floor:
            return trial
        batch //= 2
    return solution
