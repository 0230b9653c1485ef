"""A dense graph as its strong links and a sample that stands for the rest, so that annealing costs little per area."""

import numpy as np

from regions.network.arrays import reciprocal, sums
from regions.search.engine.kernels.bundles import Links
from regions.search.engine.kernels.graphs import rows_of

# Chosen on de2020, where an area has flows with most others.
DENSE = 56  # links per node, on average, from which thinning pays
STRONG = 0.008  # the share of either end's weight from which a link is sure to stay
ROUNDS = 8  # of scaling the weak links until each node has its total again
STEP = 0.8, 1.25  # the range of a node's factor in one round


def thinned(links: Links) -> Links:
    """A weak link stays with a chance in proportion to its weight, and then weighs more. Every node keeps its total."""
    size = len(links.pointers) - 1
    if len(links.neighbours) <= DENSE * size:
        return links
    rows = rows_of(links)
    columns = links.neighbours
    magnitudes = np.abs(links.weights)
    weight = magnitudes @ reciprocal(magnitudes.sum(axis=0))  # each column of weights counts alike
    totals = sums(rows, weight, size)
    chance = np.minimum(1, weight * reciprocal(STRONG * np.minimum(totals[rows], totals[columns])))
    weak = chance < 1
    wanted = sums(rows[weak], weight[weak], size)

    lots = np.random.default_rng(0).random(size)
    stays = (lots[rows] + lots[columns]) % 1 < chance  # the same draw for both directions
    rows, columns, weak, weight = (values[stays] for values in (rows, columns, weak, weight))
    factor = 1 / chance[stays]
    for _ in range(ROUNDS):
        present = sums(rows[weak], (weight * factor)[weak], size)
        short = np.sqrt(wanted * reciprocal(present)).clip(*STEP)
        factor[weak] *= (short[rows] * short[columns])[weak]
    pointers = np.searchsorted(rows, np.arange(size + 1)).astype(np.int32)
    return Links(pointers, columns, links.weights[stays] * factor[:, None], links.inner)
