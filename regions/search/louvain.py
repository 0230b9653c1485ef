"""Plain Louvain on the simulated objective, and the paper's method, which runs it over coarse blocks."""

from collections.abc import Sequence

import numpy as np

from regions.network.arrays import Ints
from regions.search.budget import Budget
from regions.search.corridors import with_corridors
from regions.search.kernels import graphs
from regions.search.kernels.graphs import coarsen
from regions.search.kernels.plain import local_moves
from regions.search.kernels.tables import Level
from regions.search.landscape import Landscape, Solution, on_blocks

_CHUNK = 32  # blocks between two looks at the clock


def louvain(landscape: Landscape, blocks: Ints, gamma: float, budget: Budget, seed: Sequence[int]) -> Solution:
    """Iterated Louvain from each of `blocks` (labels per area) alone. No block is ever split."""
    rng = np.random.default_rng(seed)
    labels = with_corridors(landscape, landscape.fitted(blocks), rng)
    base = coarsen(landscape.units, on_blocks(landscape.units, labels))
    solution = landscape.solution(labels)
    level, moved_in_round = base, False
    while not budget.spent:
        moved = _move_blocks(landscape, level, solution, gamma, budget, rng)
        if moved is not None:
            solution, moved_in_round = landscape.solution(moved, solution), True
        if len(solution.values) < len(level.population):
            level = coarsen(level, on_blocks(level, solution.labels))
        elif moved_in_round:
            level, moved_in_round = base, False
        else:
            break
    return solution


def _move_blocks(
    landscape: Landscape, level: Level, solution: Solution, gamma: float, budget: Budget, rng: np.random.Generator
) -> Ints | None:
    """Labels per area once no block wants to move, or None if none did."""
    labels = graphs.renumber(on_blocks(level, solution.labels))[0]
    values = np.zeros(len(labels) + 1)
    values[labels] = (solution.values @ [1, -gamma])[on_blocks(level, solution.labels)]
    before, moves = -1, 0
    while moves > before:
        before, order = moves, rng.permutation(len(labels))
        for first in range(0, len(order), _CHUNK):
            if not budget.spent:
                chunk = order[first : first + _CHUNK]
                moves += local_moves(landscape.country, level, landscape.rules, gamma, labels, values, chunk)
    return labels[level.block_of] if moves else None
