"""A limit on a sum over a region's areas and pairs: the one form in which the search knows most constraints."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from regions.network.arrays import Floats, Ints, sums
from regions.network.geography.adjacency import within


@dataclass(frozen=True, eq=False)
class Sum:
    """In each region, the sum of `areas` and of the symmetric `pairs` (each pair once) must be at least `least`.

    With `whole`, that holds for the total over all regions instead. For a maximum, negate all three.
    """

    least: float
    areas: Floats
    pairs: sparse.csr_array | None = None
    whole: bool = False

    @property
    def scale(self) -> float:
        """The size of the sum over the whole country."""
        return float(np.abs(self.areas).sum()) or (0.0 if self.pairs is None else float(abs(self.pairs).sum()) / 2)

    @property
    def bound(self) -> float:
        """`least` with a margin for rounding, so that a division meets its own figures however they are added up."""
        return self.least - 1e-12 * self.scale

    def values(self, labels: Ints) -> Floats:
        shared = 0.0 if self.pairs is None else within(self.pairs, labels).sum(axis=1) / 2
        values = sums(labels, self.areas + shared)
        return values.sum(keepdims=True) if self.whole else values

    def holds(self, labels: Ints) -> bool:
        # Twice the margin, so that this never refuses what the search has accepted.
        return bool(self.values(labels).min() >= 2 * self.bound - self.least)
