"""Which region of one division goes with which of another."""

import numpy as np

from regions.network.arrays import Floats, Ints
from regions.search.engine.kernels import graphs
from regions.search.engine.kernels.changes.comparing import match_regions


def matched(labels: Ints, other: Ints, population: Floats) -> Ints:
    """`other`, each region numbered as the one of `labels` that it overlaps most, unless another does more."""
    count, others = int(labels.max()) + 1, int(other.max()) + 1
    numbers, lists = np.arange(count, count + others, dtype=np.int32), graphs.group(other, others)
    match_regions(labels, *lists, population, numbers, np.zeros((2, count)), np.full(count, -1, np.int32))
    return numbers.take(other)
