"""Which areas border on each other."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from regions.network.arrays import Ints, canonical


@dataclass(frozen=True, eq=False)
class Adjacency:
    """A symmetric 0/1 `matrix` over the areas. `links` are the (island, mainland) pairs added to it over water."""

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
    def from_shapes(cls, shapes: Any) -> "Adjacency":
        """Polygons that touch, and a link from each detached piece of land to the nearest polygon of the main one."""
        import shapely

        from regions.network.geometry import inner_points, local_crs, project_shapes

        first, second = shapely.STRtree(shapes).query(shapes, predicate="intersects")
        touching = cls.from_pairs(len(shapes), first, second)
        count, piece = connected_components(touching.matrix, directed=False)
        if count == 1:
            return touching
        flat = project_shapes(shapes, local_crs(inner_points(shapes)))
        on_main = piece == np.bincount(piece).argmax()
        main, detached = np.flatnonzero(on_main), np.flatnonzero(~on_main)
        (near, far), distance = shapely.STRtree(flat[main]).query_nearest(flat[detached], return_distance=True)
        nearest: dict[int, tuple[int, int]] = {}
        for k in np.lexsort((far, near, distance)):
            nearest.setdefault(piece[detached[near[k]]], (int(detached[near[k]]), int(main[far[k]])))
        links = tuple(sorted(nearest.values()))
        islands, shores = zip(*links, strict=True)
        return cls.from_pairs(len(shapes), np.r_[first, islands], np.r_[second, shores], links)

    def pieces(self, labels: Ints) -> Ints:
        """Cut every region into its connected pieces."""
        return canonical(connected_components(within(self.matrix, labels), directed=False)[1])


def within(matrix: sparse.csr_array, labels: Ints) -> sparse.csr_array:
    """The entries of `matrix` whose row and column share a label."""
    kept = matrix.copy()
    kept.data[np.repeat(labels, np.diff(matrix.indptr)) != labels[matrix.indices]] = 0
    kept.eliminate_zeros()
    return kept
