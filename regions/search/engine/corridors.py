"""Join areas that must share a contiguous region by a path over land."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra

from regions.network.arrays import Ints
from regions.search.engine.instance import Instance, on_blocks
from regions.search.engine.kernels.tables import Links


def _matrix(links: Links) -> sparse.csr_array:
    size = len(links.pointers) - 1
    return sparse.csr_array((links.weights[:, 0], links.neighbours, links.pointers), shape=(size, size), copy=True)


def with_corridors(instance: Instance, labels: Ints, rng: np.random.Generator) -> Ints:
    """`labels` (per area), with a thinly populated path made a region for each group that is not yet together."""
    units = instance.units
    if not (units.bonds.weights < 0).any():
        return labels
    bonds, borders, regions = _matrix(units.bonds), _matrix(units.borders), on_blocks(units, labels).copy()
    groups = connected_components(bonds < 0, directed=False)[1]
    bound = np.bincount(groups)[groups] > 1
    if all(len(set(regions[groups == group])) == 1 for group in set(groups[bound])):
        return labels
    toll = (units.population + instance.rules.step) * rng.lognormal(0, 0.5, instance.size)
    detour = toll.sum()
    for group in rng.permutation(np.unique(groups[bound])):
        inside = groups == group
        shunned = (bonds @ inside > 0) | (bound & ~inside)
        borders.data = (toll + detour * shunned)[borders.indices]
        first, *others = np.flatnonzero(inside)
        before = dijkstra(borders, indices=first, return_predecessors=True)[1]
        path = {first}
        for unit in others:
            while unit not in path:
                path.add(unit)
                unit = before[unit]
        # A path that has to cross an earlier one joins it.
        crossed = np.isin(regions, [regions[unit] for unit in path if regions[unit] > instance.size])
        crossed[list(path)] = True
        regions[crossed] = instance.size + 1 + group
        bound |= crossed
    return instance.fitted(regions[units.block_of])
