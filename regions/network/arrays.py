"""Array types and helpers shared by all layers."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]


def frozen(values: ArrayLike, dtype: Any = np.float64) -> NDArray[Any]:
    """A read-only copy."""
    array = np.array(values, dtype=dtype, order="C")
    array.flags.writeable = False
    return array


def canonical(labels: ArrayLike) -> Ints:
    """Renumber labels 0, 1, ... in order of first appearance, so that equal partitions are equal arrays."""
    _, first, inverse = np.unique(np.asarray(labels), return_index=True, return_inverse=True)
    rank = np.empty(len(first), np.int32)
    rank[np.argsort(first)] = np.arange(len(first))
    return rank[inverse]


def are_alike(labels: ArrayLike, others: ArrayLike) -> bool:
    """Whether two arrays of labels group their positions in the same way."""
    return np.array_equal(canonical(labels), canonical(others))


def reciprocal(values: Floats) -> Floats:
    """1/x, and 0 for 0: an area without inhabitants neither catches nor spreads anything."""
    return np.divide(1.0, values, out=np.zeros(np.shape(values)), where=values > 0)


def sums(labels: Ints, values: ArrayLike, size: int = 0) -> Floats:
    """The total of `values` for each label, and for at least `size` labels."""
    return np.bincount(labels, np.asarray(values, float), size).astype(float, copy=False)


def same_region(matrix: Any, labels: Ints) -> np.ndarray:
    """For each entry of a matrix in compressed rows, whether its row and column share a label."""
    return np.asarray(np.repeat(labels, np.diff(matrix.indptr)) == labels.take(matrix.indices))


def largest(labels: Ints, values: Floats) -> Ints:
    """For each label, the position of its largest value; the first of equals."""
    order = np.lexsort((-values, labels))
    return order[np.unique(labels[order], return_index=True)[1]]


def with_short_indices(matrix: Any) -> Any:
    """Give the sparse matrix 32-bit indices, which the graph routines of older SciPy releases need, and return it."""
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
    return matrix
