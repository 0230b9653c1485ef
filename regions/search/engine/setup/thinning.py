"""A dense graph as its strong links and a sample that stands for the rest, so that annealing costs little per area."""

import numpy as np

from regions.network.arrays import reciprocal, sums
from regions.search.engine.kernels.bundles import Links

DENSE = 56  # links per node, on average, from which thinning pays
STRONG = 0.008  # the share of either end's weight from which a link is sure to stay


def thinned(links: Links) -> Links:
    """A weak link stays with a chance in proportion to its weight, and then weighs more. Every node keeps its total."""
    size, columns = len(links.pointers) - 1, links.neighbours
    if len(columns) <= DENSE * size:
        return links
    rows, sizes = np.repeat(np.arange(size), np.diff(links.pointers)), np.abs(links.weights)
    weight = sizes @ reciprocal(sizes.sum(axis=0))
    totals = sums(rows, weight, size)
    chance = np.minimum(1, weight * reciprocal(STRONG * np.minimum(totals[rows], totals[columns])))
    lots = np.random.default_rng(0).random(size)
    stays, weak = (lots[rows] + lots[columns]) % 1 < chance, chance < 1  # the same draw for both directions
    wanted = sums(rows[weak], weight[weak], size)
    rows, columns, weak, weight, factor = rows[stays], columns[stays], weak[stays], weight[stays], 1 / chance[stays]
    for _ in range(8):
        short = np.sqrt(wanted * reciprocal(sums(rows[weak], (weight * factor)[weak], size))).clip(0.8, 1.25)
        factor[weak] *= (short[rows] * short[columns])[weak]
    pointers = np.searchsorted(rows, np.arange(size + 1)).astype(np.int32)
    return Links(pointers, columns, links.weights[stays] * factor[:, None], links.inner)
