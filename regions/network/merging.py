"""Join areas into one."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from regions.errors import RegionsError, listing, warn
from regions.network.arrays import Floats, largest
from regions.network.division import Division
from regions.network.geography.adjacency import Adjacency
from regions.network.intake.ids import Matcher
from regions.network.intake.nodes import subset


class Merger:
    """Carries values over to the joined areas. Each is led by its most populous part, and `leaders` lists those."""

    def __init__(self, areas: Matcher, population: Floats, groups: Iterable[Iterable[object]]) -> None:
        pairs = []
        for group in groups:
            if isinstance(group, str) or not isinstance(group, Iterable):
                raise RegionsError(f"{group!r} is no group of areas; give a list of lists, such as [['A', 'B']].")
            members = list(dict.fromkeys(map(areas.index, group)))
            if len(members) < 2:
                which = listing(map(areas.label, members)) or "nothing"
                raise RegionsError(f"Cannot merge {which} with itself; name at least two different areas.")
            pairs += [(members[0], other) for other in members[1:]]
        size = len(population)
        together = Adjacency.from_pairs(size, *np.reshape(pairs, (-1, 2)).T).matrix
        count, self._joined = connected_components(together, directed=False)
        self._areas, self._into = areas, sparse.csr_array((np.ones(size), (np.arange(size), self._joined)))
        self.leaders = largest(self._joined, population)
        self.ids = subset(areas.ids, self.leaders)
        self._groups = {
            int(area): sorted(np.flatnonzero(self._joined == area).tolist(), key=lambda k: -population[k])
            for area in np.flatnonzero(np.bincount(self._joined, minlength=count) > 1)
        }

    def names(self) -> tuple[str, ...]:
        names = [self._areas.names[k] for k in self.leaders]
        for area, parts in self._groups.items():
            names[area] += f" + {self._areas.names[parts[1]] if len(parts) == 2 else f'{len(parts) - 1} others'}"
        return tuple(names)

    def summed(self, values: Floats) -> Floats:
        """The sums of `values` over each joined area. The areas lie along the last axis."""
        return np.asarray(values @ self._into)

    def pairs(self, matrix: sparse.csr_array) -> sparse.csr_array:
        return sparse.csr_array(self._into.T @ matrix @ self._into)

    def neighbours(self, matrix: sparse.csr_array) -> sparse.csr_array:
        return Adjacency.from_pairs(len(self.ids), *self.pairs(matrix).nonzero()).matrix

    def division(self, name: str, division: Division) -> Division:
        labels = division.labels[self.leaders]
        if len(moved := np.flatnonzero(labels[self._joined] != division.labels)):
            moves = (f"{self._areas.label(k)} to {division.names[labels[self._joined[k]]]}" for k in moved)
            warn(f"In the division {name}, merging moves {listing(moves)}.")
        return Division.from_mapping({area: division.names[k] for area, k in zip(self.ids, labels, strict=True)})

    def polygons(self, shapes: Any) -> Any:
        import shapely

        joined = shapes[self.leaders]
        for area, parts in self._groups.items():
            joined[area] = shapely.union_all(shapes[parts])
        return joined
