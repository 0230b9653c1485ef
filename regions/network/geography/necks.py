"""Necks: the areas at which a region is only one area wide. A corridor is a row of them.

An area's ring is its neighbours. The area is a neck if two of those lie in its own region, and one could go from one to
the other within the ring, but only by entering another region. So a land bridge that the map itself makes is no neck.

A set of an area's neighbours is held as a number, whose bit k stands for its k-th neighbour.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from regions.network.arrays import Ints

LARGEST_RING = 62  # an area with more neighbours than a number has bits is no narrow place, and never counts as a neck


class Rings(NamedTuple):
    """The adjacency in compressed rows, and four sets for each of its entries, which are an area and a neighbour."""

    pointers: Any
    neighbours: Any
    bit: Any  # the neighbour alone
    touching: Any  # the area's neighbours that this one touches
    linked: Any  # the area's neighbours that can be reached from this one within the ring
    bit_there: Any  # the area alone, as a set of the neighbour's own neighbours


NO_RINGS = Rings(np.zeros(1, np.int32), np.zeros(0, np.int32), *np.zeros((4, 0), np.int64))  # of a map without areas


def rings_of(adjacency: sparse.csr_array) -> Rings:
    """The rings of a symmetric adjacency matrix."""
    adjacency = adjacency.sorted_indices()
    pointers = adjacency.indptr.astype(np.int32)
    neighbours = adjacency.indices.astype(np.int32)
    sizes = np.diff(pointers)
    areas = np.repeat(np.arange(len(sizes)), sizes)
    entries = np.arange(len(areas))
    counted = entries[sizes[areas] <= LARGEST_RING]
    bit = np.zeros(len(entries), np.int64)
    bit[counted] = np.int64(1) << (counted - pointers[areas[counted]])

    # All pairs of entries in one ring, and then those whose neighbours touch each other.
    by_area = sparse.csr_array((np.ones(len(counted)), (counted, areas[counted])), shape=(len(entries), len(sizes)))
    first, second = (by_area @ by_area.T).nonzero()
    keys = areas * len(sizes) + neighbours
    touch = np.isin(neighbours[first].astype(np.int64) * len(sizes) + neighbours[second], keys)
    first = first[touch]
    second = second[touch]
    touching = np.zeros_like(bit)
    np.add.at(touching, first, bit[second])

    graph = sparse.csr_array((np.ones(len(first)), (first, second)), shape=(len(entries), len(entries)))
    piece = connected_components(graph, directed=False)[1]
    pieces = np.zeros_like(bit)
    np.add.at(pieces, piece, bit)
    reverse = np.searchsorted(keys, neighbours.astype(np.int64) * len(sizes) + areas)
    return Rings(pointers, neighbours, bit, touching, pieces[piece], bit[reverse])


def is_neck(rings: Any, area: int, inside: int) -> bool:
    """Whether the area is a neck if the set `inside` of its neighbours lies in its region. The kernels compile this."""
    first = rings.pointers[area]
    end = rings.pointers[area + 1]
    left = inside  # those that have not been reached yet
    for start in range(first, end):
        if left & rings.bit[start]:
            left -= rings.bit[start]
            near = rings.touching[start]
            while near & left:
                for entry in range(start + 1, end):
                    if near & left & rings.bit[entry]:
                        left -= rings.bit[entry]
                        near |= rings.touching[entry]
            if left & rings.linked[start]:
                return True
    return False


def necks(rings: Rings, labels: Ints) -> list[int]:
    """The areas that are necks of their regions."""
    areas = np.repeat(np.arange(len(labels)), np.diff(rings.pointers))
    is_inside = labels[areas] == labels[rings.neighbours]
    inside = np.zeros(len(labels), np.int64)
    np.add.at(inside, areas[is_inside], rings.bit[is_inside])
    on_a_border = np.unique(areas[~is_inside]).tolist()
    return [area for area in on_a_border if is_neck(rings, area, inside[area])]
