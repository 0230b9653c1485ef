"""The strategies and small builders that the tests of the search share."""

import numpy as np
from hypothesis import strategies as st

from regions import Constraints
from regions.search.engine.kernels import graphs
from regions.search.engine.setup.instance import Solution

seeds = st.integers(0, 10_000)
FREE = Constraints(contiguous=False)


def random_labels(seed, size, count):
    return graphs.renumber(np.random.default_rng(seed).integers(count, size=size, dtype=np.int32))[0]


def moved(labels, block, target):
    return np.where(np.arange(len(labels)) == block, labels.max() + 1 if target < 0 else target, labels)


def point(movements, infections):
    return Solution(np.zeros(1, np.int32), np.zeros((1, 2)), float(movements), float(infections), 0.0)
