"""What keeps a plan easy to govern: no corridor, and no border that does next to nothing."""

from dataclasses import replace

import numpy as np
from scipy.spatial import Delaunay

from regions.network.arrays import same_region, sums
from regions.network.division import Division
from regions.network.geography.adjacency import Adjacency
from regions.network.network import Network
from regions.search.engine.setup.instance import Solution
from regions.search.engine.solver import Solver
from regions.search.problem import Problem

FEWEST_POINTS = 4  # for a triangulation
NEGLIGIBLE = 0.0005  # a share of the infections without restrictions that the brief prints as "under 0.1%"


def with_neighbours(problem: Problem) -> Problem:
    """The problem with neighbours worked out from the areas' centres, if it has centres and no adjacency.

    Without any neighbours, the search would make one region of distant cities.
    """
    network, centres = problem.network, problem.network.centres
    if network.has_adjacency or centres is None or not np.isfinite(centres).all() or len(network) < FEWEST_POINTS:
        return problem
    flat = centres * [np.cos(np.radians(centres[:, 1].mean())), 1]
    corners = Delaunay(flat, qhull_options="QJ").simplices  # which also copes with points on a line
    sides = Adjacency.from_pairs(len(network), corners.ravel(), np.roll(corners, 1, axis=1).ravel())
    return problem._changed(network=replace(network, neighbours=sides.matrix))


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
    most = found.infections + NEGLIGIBLE * solver.problem.open.infections
    while found.regions > 2:
        labels = found.labels
        crossing = network.mixing.copy()
        crossing.data *= ~same_region(crossing, labels)
        inside = labels == sums(labels, crossing.sum(axis=1)).argmin()
        near = network.adjacency.matrix[np.flatnonzero(inside)].indices if network.has_adjacency else ~inside
        neighbours = np.setdiff1d(labels[near], labels[inside])
        if not len(neighbours):
            break
        shared = sums(labels, crossing[np.flatnonzero(inside)].sum(axis=0))
        # Of neighbours with as much travel, such as none, the most populous.
        target = neighbours[np.lexsort((sums(labels, network.population)[neighbours], shared[neighbours]))[-1]]
        joined = solver.instance.solution(np.where(inside, target, labels), found)
        if joined.breach or joined.infections > most:
            break
        found = joined
    return found
