"""Find out which blocks hang together within a region."""

from typing import NamedTuple

import numpy as np

from regions.search.engine.kernels.bundles import Array, Links
from regions.search.engine.kernels.graphs import root
from regions.search.engine.kernels.native.buffers import bundle
from regions.search.engine.kernels.native.compiler import inner, int64


@bundle
class Search(NamedTuple):
    """Room for breadth-first searches. Each function here leaves the blocks that it found at the front of `found`."""

    found: Array
    owner: Array  # per block: the number of the search that reached it, from 1; all 0 between calls
    parent: Array  # per search: the one that it has merged with
    waiting: Array  # per search: the blocks that it has reached and not yet looked round


def blank_search(size: int) -> Search:
    return Search(*np.zeros((4, size), np.int32))


@inner
def touches(borders: Links, labels: Array, block: int, label: int) -> bool:
    """Whether `block` borders on the region with this label."""
    for entry in range(borders.pointers[block], borders.pointers[block + 1]):
        if labels[borders.neighbours[entry]] == label:
            return True
    return False


@inner
def list_region(links: Links, labels: Array, search: Search, block: int) -> int:
    """List the blocks of `block`'s region that it is linked to, itself included, and count them."""
    found = search.found
    found[0] = block
    search.owner[block] = 1
    size = 1
    head = 0
    while head < size:
        for entry in range(links.pointers[found[head]], links.pointers[found[head] + 1]):
            other = links.neighbours[entry]
            if labels[other] == labels[block] and search.owner[other] == 0:
                found[size] = other
                search.owner[other] = 1
                size += 1
        head += 1
    for k in range(size):
        search.owner[found[k]] = 0
    return size


@inner
def cut_off(borders: Links, labels: Array, search: Search, block: int) -> int:
    """List a piece that the region would lose without `block`, and return its size. That is 0 if it stays whole.

    A search starts at each of the block's neighbours in the region. They spread in step and merge when they meet. One
    that runs out of blocks before all have merged has found a piece, so the cost is that of the smaller side.
    """
    found = search.found
    owner = search.owner
    reached = 0
    for entry in range(borders.pointers[block], borders.pointers[block + 1]):
        other = borders.neighbours[entry]
        if labels[other] == labels[block]:
            found[reached] = other
            reached += 1
            owner[other] = reached
            search.parent[reached] = reached
            search.waiting[reached] = 1

    apart = reached  # the searches that have not met
    head = 0
    current = int64(0)
    while apart > 1:
        node = found[head]
        head += 1
        current = root(search.parent, owner[node])
        for entry in range(borders.pointers[node], borders.pointers[node + 1]):
            other = borders.neighbours[entry]
            if other == block or labels[other] != labels[block]:
                continue
            if owner[other] == 0:
                owner[other] = current
                found[reached] = other
                reached += 1
                search.waiting[current] += 1
            else:
                met = root(search.parent, owner[other])
                if met != current:
                    search.parent[met] = current
                    search.waiting[current] += search.waiting[met]
                    apart -= 1
        search.waiting[current] -= 1
        if search.waiting[current] == 0:
            break

    size = 0
    for k in range(reached):
        node = found[k]
        if apart > 1 and root(search.parent, owner[node]) == current:
            found[size] = node
            size += 1
        owner[node] = 0
    return size
