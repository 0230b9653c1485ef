"""The largest eigenvalue of a symmetric matrix without negative entries, within each region.

A division's reproduction number follows from the largest of these. Cheap bounds rule out most regions.
"""

import math

import numpy as np

from regions.search.engine.kernels.bundles import Array, Links
from regions.search.engine.kernels.native.compiler import inner, kernel

POWER_STEPS = 8  # of the power method, for the bounds
SHIFT = 0.2  # keeps its vector positive, and stops it from swinging between a city and its suburbs
MOST_STEPS = 2000  # of Lanczos's method; some tens are usual
LOOK_EVERY = 6  # steps between two looks at whether that has converged
# Columns of its tridiagonal matrix.
DIAGONAL, BESIDE = range(2)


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


def bounded(whole: Links, labels: Array, count: int) -> tuple[Links, Array, Array]:
    """The entries within regions, a guess of their eigenvectors, and a bound on each region's eigenvalues.

    None exceeds the largest factor by which the matrix stretches a positive vector (Collatz and Wielandt).
    """
    size = len(labels)
    room = len(whole.weights) + 1
    kept = Links(np.zeros(size + 1, np.int32), np.empty(room, np.int32), np.empty((room, 1)), whole.inner)
    vector = np.ones(size)
    bounds = np.empty(count)
    _bound(whole, labels, kept, vector, np.empty(size), bounds)
    return kept, vector, bounds


@inner
def _top(matrix: Array, size: int, low: float, high: float) -> float:
    """The largest eigenvalue of a tridiagonal matrix, by bisection.

    Above that value, the matrix taken from the value has only positive pivots.
    """
    for _ in range(55):  # more than a float64 has bits
        middle = (low + high) / 2
        pivot = 1.0
        for k in range(size):
            if pivot > 0:
                pivot = middle - matrix[k, DIAGONAL] - matrix[k, BESIDE] * matrix[k, BESIDE] / pivot
        if pivot > 0:
            high = middle
        else:
            low = middle
    return low


@kernel
def _lanczos(
    rows: Links, areas: Array, bound: float, following: Array, now: Array, before: Array, matrix: Array
) -> float:
    squares = 0.0
    for k in range(len(areas)):
        squares += following[areas[k]] * following[areas[k]]
    length = math.sqrt(squares)
    found = 0.0
    for step in range(MOST_STEPS):
        for k in range(len(areas)):
            before[areas[k]] = now[areas[k]]
            now[areas[k]] = following[areas[k]] / length
        beside = length if step > 0 else 0.0
        diagonal = 0.0
        for k in range(len(areas)):
            following[areas[k]] = _times(rows, areas[k], now) - beside * before[areas[k]]
            diagonal += following[areas[k]] * now[areas[k]]
        squares = 0.0
        for k in range(len(areas)):
            following[areas[k]] -= diagonal * now[areas[k]]
            squares += following[areas[k]] * following[areas[k]]
        length = math.sqrt(squares)
        matrix[step, DIAGONAL] = diagonal
        matrix[step, BESIDE] = beside

        is_exhausted = length < 1e-13 * bound
        if is_exhausted or (step + 1) % LOOK_EVERY == 0:
            last = found
            found = _top(matrix, step + 1, found, 1.001 * bound)
            if is_exhausted or found - last < 1e-14 * bound:
                break
    return found


def eigenvalue(rows: Links, areas: Array, guess: Array, bound: float) -> float:
    """Of the region with these `areas`, from what `bounded` gave."""
    now, before = np.zeros((2, len(guess)))
    return _lanczos(rows, areas, bound, guess.copy(), now, before, np.empty((MOST_STEPS, 2)))
