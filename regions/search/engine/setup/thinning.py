"""A dense graph as its strong links and a sample that stands for the rest, so that annealing costs little per area."""

import numpy as np

from regions.network.arrays import reciprocal, sums
from regions.search.engine.kernels.bundles import Links
from regions.search.engine.kernels.graphs import rows_of
from regions.search.engine.tuning import Setup


def thinned(links: Links, tuning: Setup) -> Links:
    """`links` with fewer weak ones. Those stay by chance, and then weigh more, so that every node keeps its total."""
    size = len(links.pointers) - 1
    if len(links.neighbours) <= tuning.dense * size:
        return links
    rows = rows_of(links)
    columns = links.neighbours
    magnitudes = np.abs(links.weights)
    weight = magnitudes @ reciprocal(magnitudes.sum(axis=0))  # each column of weights counts alike
    totals = sums(rows, weight, size)
    chance = np.minimum(1, weight * reciprocal(tuning.strong * np.minimum(totals[rows], totals[columns])))
    weak = chance < 1
    wanted = sums(rows[weak], weight[weak], size)

    lots = np.random.default_rng(0).random(size)
    stays = (lots[rows] + lots[columns]) % 1 < chance  # the same draw for both directions
    rows, columns, weak, weight = (values[stays] for values in (rows, columns, weak, weight))
    factor = 1 / chance[stays]
    for _ in range(tuning.thinning_rounds):
        present = sums(rows[weak], (weight * factor)[weak], size)
        short = np.sqrt(wanted * reciprocal(present)).clip(*tuning.thinning_step)
        factor[weak] *= (short[rows] * short[columns])[weak]
    pointers = np.searchsorted(rows, np.arange(size + 1)).astype(np.int32)
    return Links(pointers, columns, links.weights[stays] * factor[:, None], links.inner)
