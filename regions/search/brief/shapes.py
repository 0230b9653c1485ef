"""What keeps a plan easy to govern: no corridor, and no border that does next to nothing."""

import numpy as np

from regions.network.arrays import same_region, sums
from regions.network.division import Division
from regions.network.network import Network
from regions.search.engine.setup.instance import Solution
from regions.search.engine.solver import Solver

NEGLIGIBLE = 0.0005  # of the infections without restrictions; the brief prints this as "under 0.1%"


def has_corridor(network: Network, blocks: Division, division: Division) -> bool:
    """Whether a region is one block wide for two blocks in a row, or in a block where it is also one area wide.

    The most populous region is left out, since it has to pass between the others.
    """
    if not network.has_adjacency:
        return False
    labels = division.labels
    largest = sums(labels, network.population).argmax()
    between_blocks = network.adjacency.between(blocks.labels)
    narrow = [area for area in between_blocks.necks(labels) if labels[area] != largest]
    first, second = between_blocks.matrix[narrow][:, narrow].nonzero()
    if (labels[narrow][first] == labels[narrow][second]).any():
        return True
    return bool(np.isin(blocks.labels[narrow], blocks.labels[network.adjacency.necks(labels)]).any())


def without_idle_borders(solver: Solver, found: Solution) -> Solution:
    """`found` with the borders opened that together prevent next to nothing, such as one round a quiet island."""
    network = solver.problem.network
    touching = network.adjacency.matrix if network.has_adjacency else network.mixing
    most = found.infections + NEGLIGIBLE * solver.problem.open.infections
    while found.regions > 2:
        labels = found.labels
        crossing = network.mixing.copy()
        crossing.data *= ~same_region(crossing, labels)
        inside = labels == sums(labels, crossing.sum(axis=1)).argmin()
        neighbours = np.setdiff1d(labels[touching[np.flatnonzero(inside)].indices], labels[inside])
        if not len(neighbours):
            break
        shared = sums(labels, crossing[np.flatnonzero(inside)].sum(axis=0))
        joined = solver.instance.solution(np.where(inside, neighbours[shared[neighbours].argmax()], labels), found)
        if joined.breach or joined.infections > most:
            break
        found = joined
    return found
