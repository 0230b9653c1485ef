"""Which areas border on each other."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from regions.network.arrays import Ints, canonical, same_region
from regions.network.geography.necks import Rings, necks, rings_of

if TYPE_CHECKING:
    from regions.network.geography.contacts import Contacts


@dataclass(frozen=True, eq=False)
class Adjacency:
    """A symmetric 0/1 `matrix` over the areas. `links` are the pairs added to it over water, the island first."""

    matrix: sparse.csr_array
    links: tuple[tuple[int, int], ...] = ()

    @classmethod
    def from_pairs(cls, size: int, first: Any, second: Any, links: tuple[tuple[int, int], ...] = ()) -> "Adjacency":
        first, second = np.asarray(first, dtype=np.int32), np.asarray(second, dtype=np.int32)
        rows, columns = np.r_[first, second], np.r_[second, first]
        keep = rows != columns
        matrix = sparse.csr_array((np.ones(keep.sum()), (rows[keep], columns[keep])), shape=(size, size))
        matrix.data[:] = 1
        return cls(matrix, links)

    @classmethod
    def from_contacts(cls, shapes: Any, contacts: "Contacts") -> "Adjacency":
        """Polygons that meet, and the shortest links that join the pieces of land."""
        touching = cls.from_pairs(len(shapes), contacts.first, contacts.second)
        count, piece = connected_components(touching.matrix, directed=False)
        if count == 1:
            return touching
        from regions.network.geography.links import shortest_links

        links = shortest_links(shapes, piece, contacts.exposed)
        islands, shores = zip(*links, strict=True)
        return cls.from_pairs(len(shapes), np.r_[contacts.first, islands], np.r_[contacts.second, shores], links)

    def pieces(self, labels: Ints) -> Ints:
        """Cut every region into its connected pieces."""
        return canonical(connected_components(within(self.matrix, labels), directed=False)[1])

    def between(self, blocks: Ints) -> "Adjacency":
        """Which of the `blocks` touch. Each block's first area stands for it, and its other areas touch nothing."""
        stands_for = np.unique(blocks, return_index=True)[1][blocks]
        first, second = self.matrix.nonzero()
        return self.from_pairs(len(blocks), stands_for[first], stands_for[second])

    @cached_property
    def rings(self) -> Rings:
        return rings_of(self.matrix)

    def necks(self, labels: Ints) -> list[int]:
        """The areas at which a region is only one area wide."""
        return necks(self.rings, labels)


def within(matrix: sparse.csr_array, labels: Ints) -> sparse.csr_array:
    """The entries of `matrix` whose row and column share a label."""
    kept = matrix.copy()
    kept.data[~same_region(matrix, labels)] = 0
    kept.eliminate_zeros()
    return kept
