"""Join areas that must share a contiguous region by a path over land."""

import numpy as np
from scipy.sparse.csgraph import connected_components, dijkstra

from regions.network.arrays import Ints
from regions.search.engine.setup.instance import Instance, as_matrix, on_blocks


def with_corridors(instance: Instance, labels: Ints, rng: np.random.Generator) -> Ints:
    """`labels` (per area), with a thinly populated path made a region for each group that is not yet together."""
    units, bonds = instance.units, instance.bonds
    if not len(bonds.data) or bonds.data.min() >= 0:
        return labels
    borders, regions = as_matrix(units.borders), on_blocks(units, labels)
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
