"""Convert between SciPy's sparse matrices and the kernels' `Links`."""

import numpy as np
from scipy import sparse

from regions.search.engine.kernels.bundles import Links


def as_links(*matrices: sparse.csr_array, size: int = 0) -> Links:
    """The `Links` with a column of weights for each of `matrices`, and an entry wherever one of them has one.

    `size` is needed only if there is no matrix.
    """
    size = matrices[0].shape[0] if matrices else size
    pattern = sparse.csr_array((size, size))
    for matrix in matrices:
        pattern = pattern + sparse.csr_array((np.ones(matrix.nnz), matrix.indices, matrix.indptr), shape=(size, size))
    pattern.sort_indices()
    # An entry's key is its place in the dense matrix.
    keys = np.repeat(np.arange(size), np.diff(pattern.indptr)) * size + pattern.indices
    weights = np.zeros((pattern.nnz, len(matrices)))
    for column, matrix in enumerate(matrices):
        entries = matrix.tocoo()
        weights[np.searchsorted(keys, entries.row.astype(np.int64) * size + entries.col), column] = entries.data
    inner = np.zeros((size, len(matrices)))
    return Links(pattern.indptr.astype(np.int32), pattern.indices.astype(np.int32), weights, inner)


def as_matrix(links: Links, column: int = 0) -> sparse.csr_array:
    size = len(links.pointers) - 1
    return sparse.csr_array((links.weights[:, column], links.neighbours, links.pointers), shape=(size, size), copy=True)
