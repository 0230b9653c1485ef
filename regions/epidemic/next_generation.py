"""The reproduction number: the dominant eigenvalue of the next-generation matrix."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import eigsh

from regions.network.arrays import Floats, reciprocal

_FEW_AREAS = 64  # with up to so many areas, a dense solver is the quicker one
_RESIDUAL = 1e-8  # the eigenvalue's error is about the square of this, so further steps would only refine its vector


def largest_eigenvalue(matrix: sparse.csr_array) -> float:
    """The largest eigenvalue of a symmetric matrix without negative entries."""
    if not matrix.count_nonzero():
        return 0.0
    size = matrix.shape[0]
    if size <= _FEW_AREAS:
        return float(np.linalg.eigvalsh(matrix.toarray())[-1])
    return float(eigsh(matrix, k=1, which="LA", v0=np.ones(size), tol=_RESIDUAL, return_eigenvectors=False)[0])


@dataclass(frozen=True, eq=False)
class NextGeneration:
    """The next-generation matrix, in a symmetric form: `days` · (`least` · identity + `unit` · `matrix`).

    `least` is the lowest of the areas' local rates. Taking it out leaves a sparse `matrix` without negative entries,
    and a region's block of that matrix gives the region's own reproduction number.
    """

    days: float
    least: float
    unit: float
    matrix: sparse.csr_array

    @classmethod
    def of(
        cls, population: Floats, local_rates: Floats, contacts: sparse.csr_array, per_contact: float, days: float
    ) -> "NextGeneration":
        """The matrix for people who infect for `days` days: at home by `local_rates`, and through their `contacts`."""
        least = float(local_rates.min())
        above_least = sparse.diags_array(local_rates - least)
        if not per_contact:
            return cls(days, least, 1.0, sparse.csr_array(above_least))
        # C/N has the eigenvalues of the symmetric C/sqrt(N·Nᵀ).
        scale = sparse.diags_array(np.sqrt(reciprocal(population)))
        matrix = scale @ contacts @ scale
        if above_least.count_nonzero():
            matrix = matrix + above_least / per_contact
        return cls(days, least, per_contact, sparse.csr_array(matrix))

    def number(self, eigenvalue: float) -> float:
        """The reproduction number that goes with an eigenvalue of `matrix`."""
        return float(self.days * (self.least + self.unit * eigenvalue))

    def reproduction_number(self) -> float:
        return self.number(largest_eigenvalue(self.matrix))

    def sources(self) -> tuple[float, Floats]:
        """A rough reproduction number, and each area's share in it."""
        size = self.matrix.shape[0]
        if not self.matrix.count_nonzero():
            return self.number(0.0), np.zeros(size)
        values, vectors = eigsh(self.matrix, k=1, which="LA", v0=np.ones(size), tol=1e-4)
        return self.number(values[0]), vectors[:, 0] ** 2
