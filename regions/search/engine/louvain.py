"""Plain Louvain on the simulated objective, and the paper's method, which runs it over coarse blocks.

Both are baselines: what a user would do without the heuristic.
"""

from collections.abc import Sequence

import numpy as np

from regions.network.arrays import Ints
from regions.search.engine.budget import Budget
from regions.search.engine.heuristic.corridors import with_corridors
from regions.search.engine.kernels import graphs
from regions.search.engine.kernels.bundles import Level
from regions.search.engine.kernels.coarsening import coarsen, on_blocks
from regions.search.engine.kernels.methods.louvain_moves import local_moves
from regions.search.engine.setup.instance import Instance, Solution

_CHUNK = 32  # blocks between two looks at the clock


def louvain(instance: Instance, blocks: Ints, gamma: float, budget: Budget, seed: Sequence[int]) -> Solution:
    """Iterated Louvain from each of `blocks` (labels per area) alone. No block is ever split."""
    rng = np.random.default_rng(seed)
    labels = with_corridors(instance, instance.fitted(blocks), rng)
    base = coarsen(instance.units, on_blocks(instance.units, labels))
    solution = instance.solution(labels)
    level = base
    moved_in_round = False
    while not budget.spent:
        moved = _move_blocks(instance, level, solution, gamma, budget, rng)
        if moved is not None:
            solution = instance.solution(moved, solution)
            moved_in_round = True
        if solution.regions < len(level.population):
            level = coarsen(level, on_blocks(level, solution.labels))
        elif moved_in_round:
            level = base
            moved_in_round = False
        else:
            break
    return solution


def _move_blocks(
    instance: Instance, level: Level, solution: Solution, gamma: float, budget: Budget, rng: np.random.Generator
) -> Ints | None:
    """Labels per area once no block wants to move, or None if none did."""
    labels = graphs.renumber(on_blocks(level, solution.labels))[0]
    values = np.zeros(len(labels) + 1)
    values[labels] = (solution.values @ [1, -gamma])[on_blocks(level, solution.labels)]
    any_moved = False
    while True:
        order = rng.permutation(len(labels))
        moves = 0
        for first in range(0, len(order), _CHUNK):
            if not budget.spent:
                chunk = order[first : first + _CHUNK]
                moves += local_moves(instance.country, level, instance.rules, gamma, labels, values, chunk)
        if moves == 0:
            return labels[level.block_of] if any_moved else None
        any_moved = True
