"""Small jobs on labels and graphs: group, renumber, and find what is connected."""

import numpy as np

from regions.search.engine.kernels.bundles import Array, Links
from regions.search.engine.kernels.native.compiler import brief, inner


def as_labels(labels: Array) -> Array:
    return np.ascontiguousarray(labels, np.int32)


def rows_of(links: Links) -> Array:
    """For each entry, the node that it belongs to. `links.neighbours` has its other end."""
    return np.repeat(np.arange(len(links.pointers) - 1), np.diff(links.pointers))


@brief
def _group(labels: Array, pointers: Array, members: Array) -> None:
    # A counting sort. The counts begin two places late, and filling `members` shifts them into place.
    for position in range(len(labels)):
        pointers[labels[position] + 2] += 1
    for label in range(2, len(pointers)):
        pointers[label] += pointers[label - 1]
    for position in range(len(labels)):
        members[pointers[labels[position] + 1]] = position
        pointers[labels[position] + 1] += 1


def group(labels: Array, count: int) -> tuple[Array, Array]:
    """The positions of each label, as `pointers` and `members`: `k` is at `members[pointers[k] : pointers[k + 1]]`."""
    pointers = np.zeros(count + 2, np.int32)
    members = np.empty(len(labels), np.int32)
    _group(as_labels(labels), pointers, members)
    return pointers[:-1], members


@brief
def _renumber(labels: Array, number: Array) -> int:
    count = 0
    for position in range(len(labels)):
        if number[labels[position]] == 0:
            count += 1
            number[labels[position]] = count
        labels[position] = number[labels[position]] - 1
    return count


def renumber(labels: Array) -> tuple[Array, int]:
    """Labels from 0 in order of first appearance, and how many there are."""
    result = np.array(labels, np.int32)
    highest = result[result.argmax()]  # on short arrays, quicker than `max`
    return result, _renumber(result, np.zeros(highest + 1, np.int32))


@inner
def root(parent: Array, item: int) -> int:
    """The item that stands for the set of `item`, in a union-find structure."""
    while parent[item] != item:
        parent[item] = parent[parent[item]]
        item = parent[item]
    return item


@inner
def find_pieces(links: Links, labels: Array, piece: Array) -> None:
    """Fill in `piece` with a label for each connected piece of each region. Kernels call this, and Python `pieces`."""
    for node in range(len(labels)):
        piece[node] = node
        for entry in range(links.pointers[node], links.pointers[node + 1]):
            other = links.neighbours[entry]
            if other < node and labels[other] == labels[node]:
                piece[root(piece, node)] = root(piece, other)
    for node in range(len(labels)):
        piece[node] = root(piece, node)


@brief
def _pieces(links: Links, labels: Array, piece: Array) -> None:
    find_pieces(links, labels, piece)


def pieces(links: Links, labels: Array) -> Array:
    """A label for each connected piece of each region."""
    piece = np.empty(len(labels), np.int32)
    _pieces(links, as_labels(labels), piece)
    return piece


@brief
def _overlaps(first: Array, second: Array, parent: Array, result: Array) -> None:
    # The sets hold the regions of both divisions; those of the second are numbered after the first's.
    for area in range(len(first)):
        parent[root(parent, first[area])] = root(parent, len(first) + second[area])
    for area in range(len(first)):
        result[area] = root(parent, first[area])


def overlaps(first: Array, second: Array) -> Array:
    """A label for each smallest set of areas that is a union of regions in both divisions."""
    result = np.empty(len(first), np.int32)
    _overlaps(first, second, np.arange(2 * len(first), dtype=np.int32), result)
    return result
