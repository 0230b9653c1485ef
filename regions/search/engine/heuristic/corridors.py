"""Join areas that must share a contiguous region by a path over land."""

import numpy as np
from scipy.sparse.csgraph import connected_components, dijkstra

from regions.network.arrays import Ints
from regions.search.engine.kernels.coarsening import on_blocks
from regions.search.engine.setup.instance import Instance
from regions.search.engine.setup.matrices import as_matrix


def with_corridors(instance: Instance, labels: Ints, rng: np.random.Generator) -> Ints:
    """`labels` (per area), with a thinly populated path made a region for each group that is not yet together.

    The search may then shift that path.
    """
    units = instance.units
    bonds = instance.bonds
    if not len(bonds.data) or bonds.data.min() >= 0:
        return labels
    regions = on_blocks(units, labels)
    groups = connected_components(bonds < 0, directed=False)[1]
    is_taken = np.bincount(groups)[groups] > 1  # by a group, and later by its path
    if all(len(set(regions[groups == group])) == 1 for group in set(groups[is_taken])):
        return labels

    borders = as_matrix(units.borders)
    luck = rng.lognormal(0, instance.tuning.fresh.corridor_luck, instance.size)
    toll = (units.population + instance.rules.step) * luck
    for group in rng.permutation(np.unique(groups[is_taken])):
        inside = groups == group
        # A path goes through a unit that must be apart, or that another group has taken, only if there is no other way.
        shunned = (bonds @ inside > 0) | (is_taken & ~inside)
        borders.data = np.where(shunned, toll + toll.sum(), toll)[borders.indices]
        first, *others = np.flatnonzero(inside)
        before = dijkstra(borders, indices=first, return_predecessors=True)[1]
        path = {first}
        for unit in others:
            while unit not in path:
                path.add(unit)
                unit = before[unit]
        # Paths get labels above all others. One that has to cross an earlier one joins it.
        joined = np.isin(regions, [regions[unit] for unit in path if regions[unit] > instance.size])
        joined[list(path)] = True
        regions[joined] = instance.size + 1 + group
        is_taken |= joined
    return instance.fitted(regions[units.block_of])
