"""Grouping and contracting graphs."""

import math

import numpy as np

from regions.search.engine.kernels.bundles import Array, Level, Links
from regions.search.engine.kernels.native.compiler import brief, inner, kernel

LEADERS = 12  # of a row's entries, this many are in order of weight


@inner
def uniform(state: Array) -> float:
    """The next number in (0, 1) of a 64-bit linear congruential generator whose state is `state[0]`."""
    state[0] = np.uint64(state[0]) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return (((state[0] >> 33) & 0x7FFFFFFF) + 0.5) / 2147483648.0


def _labels(labels: Array) -> Array:
    return np.ascontiguousarray(labels, np.int32)


@brief
def _group(labels: Array, pointers: Array, members: Array) -> None:
    for position in range(len(labels)):
        pointers[labels[position] + 2] += 1
    for label in range(2, len(pointers)):
        pointers[label] += pointers[label - 1]
    for position in range(len(labels)):
        members[pointers[labels[position] + 1]] = position
        pointers[labels[position] + 1] += 1


def group(labels: Array, count: int) -> tuple[Array, Array]:
    """Pointers into, and the list of, the positions that have each label from 0 to `count`."""
    pointers, members = np.zeros(count + 2, np.int32), np.empty(len(labels), np.int32)
    _group(_labels(labels), pointers, members)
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
    """Labels in order of first appearance, and how many there are."""
    result = np.array(labels, np.int32)
    return result, _renumber(result, np.zeros(result[result.argmax()] + 1, np.int32))


@inner
def _lead_with_heaviest(items: Array, count: int, keys: Array) -> None:
    """Put the `LEADERS` with the largest `keys[item, 0]` first, in falling order."""
    for k in range(1, count):
        item, place = items[k], min(k, LEADERS)
        if keys[item, 0] > keys[items[place - 1], 0]:
            items[k] = items[place]
            while place > 0 and keys[items[place - 1], 0] < keys[item, 0]:
                items[place] = items[place - 1]
                place -= 1
            items[place] = item


@kernel
def _contract(
    links: Links, labels: Array, pointers: Array, members: Array, out: Links, sums: Array, seen_by: Array, found: Array
) -> None:
    columns = links.weights.columns
    for block in range(len(sums)):
        size, seen_by[block] = np.int64(0), block + 1
        for k in range(pointers[block], pointers[block + 1]):
            for column in range(columns):
                sums[block, column] += links.inner[members[k], column]
            for entry in range(links.pointers[members[k]], links.pointers[members[k] + 1]):
                other = labels[links.neighbours[entry]]
                found[size] = other
                size += seen_by[other] != block + 1
                seen_by[other] = block + 1
                for column in range(columns):
                    sums[other, column] += links.weights[entry, column]
        _lead_with_heaviest(found, size, sums)
        first = out.pointers[block]
        for k in range(size):
            out.neighbours[first + k] = found[k]
            for column in range(columns):
                out.weights[first + k, column], sums[found[k], column] = sums[found[k], column], 0.0
        for column in range(columns):
            out.inner[block, column], sums[block, column] = sums[block, column], 0.0
        out.pointers[block + 1] = first + size


def contract(links: Links, labels: Array, pointers: Array, members: Array) -> Links:
    """The graph between the groups that `group` made of `labels`; weights add up, and rows list the heaviest first."""
    count, (entries, columns) = len(pointers) - 1, links.weights.shape
    entries, lists, sums = min(entries, count**2), np.zeros((3, count + 1), np.int32), np.zeros((2, count, columns))
    out = Links(lists[0], np.empty(entries, np.int32), np.empty((entries, columns)), sums[0])
    if columns:
        _contract(links, labels, pointers, members, out, sums[1], lists[1], lists[2])
    return Links(out.pointers, out.neighbours[: out.pointers[-1]], out.weights[: out.pointers[-1]], out.inner)


def coarsen(level: Level, labels: Array) -> Level:
    """The level whose blocks are the groups of this one's that share a label."""
    groups, count = renumber(labels)
    lists, block_of = group(groups, count), groups.take(level.block_of)
    flows, borders, terms = (contract(links, groups, *lists) for links in (level.flows, level.borders, level.terms))
    return Level(
        block_of, *group(block_of, count), np.bincount(groups, level.population), flows, borders, terms, level.trips
    )


@inner
def root(parent: Array, item: int) -> int:
    while parent[item] != item:
        parent[item] = parent[parent[item]]
        item = parent[item]
    return item


@inner
def find_pieces(links: Links, labels: Array, parent: Array) -> None:
    for node in range(len(labels)):
        parent[node] = node
        for entry in range(links.pointers[node], links.pointers[node + 1]):
            other = links.neighbours[entry]
            if other < node and labels[other] == labels[node]:
                parent[root(parent, node)] = root(parent, other)
    for node in range(len(labels)):
        parent[node] = root(parent, node)


@brief
def _pieces(links: Links, labels: Array, parent: Array) -> None:
    find_pieces(links, labels, parent)


def pieces(links: Links, labels: Array) -> Array:
    """A label for each connected piece of each region."""
    parent = np.empty(len(labels), np.int32)
    _pieces(links, _labels(labels), parent)
    return parent


@brief
def _nearest(links: Links, seen: Array, found: Array) -> int:
    head, size, seen[found[0]] = 0, 1, 1
    while head < size < len(found):
        for entry in range(links.pointers[found[head]], links.pointers[found[head] + 1]):
            if size < len(found) and not seen[links.neighbours[entry]]:
                found[size], seen[links.neighbours[entry]] = links.neighbours[entry], 1
                size += 1
        head += 1
    return size


def nearest(links: Links, centre: int, most: int) -> Array:
    """At `most` so many nodes, in order of their steps from the `centre`."""
    found = np.full(most, centre, np.int32)
    return found[: _nearest(links, np.zeros(len(links.pointers), np.int32), found)]


@brief
def _overlaps(first: Array, second: Array, parent: Array, result: Array) -> None:
    for area in range(len(first)):
        parent[root(parent, first[area])] = root(parent, len(first) + second[area])
    for area in range(len(first)):
        result[area] = root(parent, first[area])


def overlaps(first: Array, second: Array) -> Array:
    """A label for each smallest set of areas that is a union of regions in both divisions."""
    result = np.empty(len(first), np.int32)
    _overlaps(first, second, np.arange(2 * len(first), dtype=np.int32), result)
    return result


@kernel
def _cluster(
    level: Level, labels: Array, contiguous: bool, state: Array, groups: Array, order: Array, sizes: Array, near: Array
) -> None:
    flows, borders = level.flows, level.borders
    for block in range(len(labels)):
        groups[block], sizes[block] = block, 1
        swap = int(uniform(state) * (block + 1))
        order[block] = order[swap]
        order[swap] = block
    for position in range(len(labels)):
        block = order[position]
        if sizes[groups[block]] > 1:
            continue
        best, partner = 0.0, block
        for entry in range(borders.pointers[block], borders.pointers[block + 1]):
            other = borders.neighbours[entry]
            near[other] = block + 1
            if labels[other] == labels[block]:
                partner = other
        for entry in range(flows.pointers[block], flows.pointers[block + 1]):
            other = flows.neighbours[entry]
            if labels[other] == labels[block] and (not contiguous or near[other] == block + 1):
                tie = flows.weights[entry, 0] / math.sqrt(level.population[other] + 1.0) / sizes[groups[other]]
                tie *= 0.3 + uniform(state)
                if tie > best:
                    best, partner = tie, other
        groups[block] = groups[partner]
        sizes[groups[partner]] += partner != block


def cluster(level: Level, labels: Array, contiguous: bool, state: Array) -> Level:
    """Small random groups within regions (labels per block): each block still alone joins one that it is tied to."""
    lists = np.zeros((4, len(labels)), np.int32)
    _cluster(level, _labels(labels), contiguous, state, lists[0], lists[1], lists[2], lists[3])
    return coarsen(level, lists[0])
