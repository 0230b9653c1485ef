"""The scales at which reports can fail: the country, the regions of each existing division, and single areas."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from regions.network.arrays import Floats, Ints

EVERYWHERE = "all areas"


@dataclass(frozen=True, eq=False)
class Level:
    """Groups of areas that may report together. `labels[area]` is the area's group, and `names[group]` its name."""

    labels: Ints
    names: Sequence[str]

    def __len__(self) -> int:
        return len(self.names)

    def total(self, values: Floats) -> Floats:
        """The sums of `values[day, area]` over each group, as `[day, group]`."""
        return np.asarray(values @ self._members)

    def areas(self, group: int) -> Ints:
        return np.flatnonzero(self.labels == group)

    def within(self, other: "Level") -> Ints:
        """For each group, the group of `other` that holds most of its areas."""
        return np.asarray((self._members.T @ other._members).toarray().argmax(axis=1))

    @cached_property
    def _members(self) -> sparse.csr_array:
        size = len(self.labels)
        return sparse.csr_array((np.ones(size), (np.arange(size), self.labels)), shape=(size, len(self)))


def levels_of(area_names: Sequence[str], divisions: Sequence[Level] = ()) -> list[Level]:
    """The levels from the whole country, through the `divisions`, down to single areas."""
    size = len(area_names)
    between = sorted((level for level in divisions if 1 < len(level) < size), key=len)
    return [Level(np.zeros(size, int), [EVERYWHERE]), *between, Level(np.arange(size), area_names)]
