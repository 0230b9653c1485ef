"""The largest eigenvalue of a symmetric matrix without negative entries, within each region."""

import math

import numpy as np

from regions.search.engine.kernels.bundles import Array, Links
from regions.search.engine.kernels.native.compiler import inner, kernel

STEPS = 8  # of the power method, for bounds that rule out most regions
MOST = 2000  # steps of Lanczos's method; some tens are usual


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
            kept.neighbours[count], kept.weights[count, 0] = whole.neighbours[entry], whole.weights[entry, 0]
            count += labels[whole.neighbours[entry]] == labels[row]
        kept.pointers[row + 1] = count
    for _ in range(STEPS):
        for label in range(len(bounds)):
            bounds[label] = 0.0
        for row in range(len(labels)):
            image[row] = _times(kept, row, vector)
            bounds[labels[row]] = max(bounds[labels[row]], image[row] / vector[row])
        # The shift keeps the vector positive, and stops it from swinging between a city and its suburbs.
        for row in range(len(labels)):
            vector[row] = image[row] / (bounds[labels[row]] + 1e-300) + 0.2 * vector[row]


def bounded(whole: Links, labels: Array, count: int) -> tuple[Links, Array, Array]:
    """The entries within regions, a guess of their eigenvectors, and a bound on each region's eigenvalues.

    None exceeds the largest factor by which the matrix stretches a positive vector (Collatz and Wielandt).
    """
    size, room = len(labels), len(whole.weights) + 1
    kept = Links(np.zeros(size + 1, np.int32), np.empty(room, np.int32), np.empty((room, 1)), whole.inner)
    vector, bounds = np.ones(size), np.empty(count)
    _bound(whole, labels, kept, vector, np.empty(size), bounds)
    return kept, vector, bounds


@inner
def _top(steps: Array, size: int, low: float, high: float) -> float:
    """The largest eigenvalue of a tridiagonal matrix: above it, the shifted matrix has no pivot below zero."""
    for _ in range(55):
        middle, pivot = (low + high) / 2, 1.0
        for k in range(size):
            if pivot > 0:
                pivot = middle - steps[k, 0] - steps[k, 1] * steps[k, 1] / pivot
        low, high = (low, middle) if pivot > 0 else (middle, high)
    return low


@kernel
def _lanczos(
    rows: Links, areas: Array, bound: float, following: Array, now: Array, before: Array, steps: Array
) -> float:
    found = length = 0.0
    for k in range(len(areas)):
        length += following[areas[k]] * following[areas[k]]
    length = math.sqrt(length)
    for step in range(MOST):
        for k in range(len(areas)):
            before[areas[k]], now[areas[k]] = now[areas[k]], following[areas[k]] / length
        steps[step, 1], diagonal, length = length * (step > 0), 0.0, 0.0
        for k in range(len(areas)):
            following[areas[k]] = _times(rows, areas[k], now) - steps[step, 1] * before[areas[k]]
            diagonal += following[areas[k]] * now[areas[k]]
        for k in range(len(areas)):
            following[areas[k]] -= diagonal * now[areas[k]]
            length += following[areas[k]] * following[areas[k]]
        steps[step, 0], length = diagonal, math.sqrt(length)
        if length < 1e-13 * bound or step % 6 == 5:
            last, found = found, _top(steps, step + 1, found, 1.001 * bound)
            if length < 1e-13 * bound or found - last < 1e-14 * bound:
                break
    return found


def eigenvalue(rows: Links, areas: Array, guess: Array, bound: float) -> float:
    """Of the region with these `areas`, from what `bounded` gave."""
    return _lanczos(rows, areas, bound, guess.copy(), *np.zeros((2, len(guess))), np.empty((MOST, 2)))
