"""Upper bounds on the eigenvalues of each region's block of a symmetric matrix without negative entries.

A division's reproduction number follows from its regions' largest eigenvalue, and these bounds rule out most regions.
"""

import numpy as np

from regions.search.engine.kernels.bundles import Array, Links
from regions.search.engine.kernels.native.compiler import inner, kernel

POWER_STEPS = 8  # of the power method, for the bounds
SHIFT = 0.2  # keeps its vector positive, and stops it from swinging between a city and its suburbs


@inner
def _times(rows: Links, row: int, vector: Array) -> float:
    total = 0.0
    for entry in range(rows.pointers[row], rows.pointers[row + 1]):
        total += rows.weights[entry, 0] * vector[rows.neighbours[entry]]
    return total


@kernel
def _bound(whole: Links, labels: Array, kept: Links, vector: Array, image: Array, bounds: Array) -> None:
    count = 0
    for row in range(len(labels)):
        for entry in range(whole.pointers[row], whole.pointers[row + 1]):
            kept.neighbours[count] = whole.neighbours[entry]
            kept.weights[count, 0] = whole.weights[entry, 0]
            if labels[whole.neighbours[entry]] == labels[row]:
                count += 1
        kept.pointers[row + 1] = count
    for _ in range(POWER_STEPS):
        for label in range(len(bounds)):
            bounds[label] = 0.0
        for row in range(len(labels)):
            image[row] = _times(kept, row, vector)
            bounds[labels[row]] = max(bounds[labels[row]], image[row] / vector[row])
        for row in range(len(labels)):
            vector[row] = image[row] / (bounds[labels[row]] + 1e-300) + SHIFT * vector[row]


def upper_bounds(whole: Links, labels: Array, count: int) -> Array:
    """A bound on the eigenvalues of each of the `count` regions.

    None exceeds the largest factor by which the matrix stretches a positive vector (Collatz and Wielandt).
    """
    size = len(labels)
    room = len(whole.weights) + 1
    kept = Links(np.zeros(size + 1, np.int32), np.empty(room, np.int32), np.empty((room, 1)), whole.inner)
    bounds = np.empty(count)
    _bound(whole, labels, kept, np.ones(size), np.empty(size), bounds)
    return bounds
