"""Grouping and contracting graphs."""

import numpy as np

from regions.search.engine.kernels.compiler import inner, kernel
from regions.search.engine.kernels.tables import Array, Level, Links


@inner
def uniform(state: Array) -> float:
    """The next number in (0, 1) of a 64-bit linear congruential generator whose state is `state[0]`."""
    state[0] = state[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return (np.int64(state[0] >> np.uint64(33)) + 0.5) / 2.0**31


@kernel
def group(labels: Array, count: int) -> tuple[Array, Array]:
    """Pointers into, and the list of, the positions that have each label from 0 to `count`."""
    pointers = np.zeros(count + 2, np.int32)
    members = np.zeros(len(labels), np.int32)
    for label in labels:
        pointers[label + 2] += 1
    for label in range(count):
        pointers[label + 2] += pointers[label + 1]
    for position in range(len(labels)):
        members[pointers[labels[position] + 1]] = position
        pointers[labels[position] + 1] += 1
    return pointers[: count + 1], members


@kernel
def renumber(labels: Array) -> tuple[Array, int]:
    """Labels in order of first appearance, and how many there are."""
    top = 0
    for label in labels:
        top = max(top, label)
    number = np.zeros(top + 1, np.int32)
    result = np.zeros(len(labels), np.int32)
    count = 0
    for position in range(len(labels)):
        if number[labels[position]] == 0:
            count += 1
            number[labels[position]] = count
        result[position] = number[labels[position]] - 1
    return result, count


@inner
def _sort_descending(items: Array, count: int, keys: Array) -> None:
    """Shell sort by `keys[item, 0]`; NumPy's sorts take seconds to compile."""
    gap = 1
    while gap < count // 3:
        gap = 3 * gap + 1
    while gap > 0:
        for k in range(gap, count):
            item, place = items[k], k
            while place >= gap and keys[items[place - gap], 0] < keys[item, 0]:
                items[place] = items[place - gap]
                place -= gap
            items[place] = item
        gap //= 3


@kernel
def contract(links: Links, labels: Array, pointers: Array, members: Array) -> Links:
    """The graph between the groups that `group` made of `labels`; weights add up, and rows list the heaviest first."""
    count, columns = len(pointers) - 1, links.weights.shape[1]
    starts = np.zeros(count + 1, np.int32)
    neighbours = np.zeros(len(links.neighbours), np.int32)
    weights = np.zeros((len(links.neighbours), columns))
    sums = np.zeros((count, columns))
    seen_by = np.zeros(count, np.int32)
    found = np.zeros(count, np.int32)
    for block in range(count):
        size = np.int64(0)
        for k in range(pointers[block], pointers[block + 1]):
            for entry in range(links.pointers[members[k]], links.pointers[members[k] + 1]):
                other = labels[links.neighbours[entry]]
                if other == block:
                    continue
                if seen_by[other] != block + 1:
                    seen_by[other] = block + 1
                    found[size] = other
                    size += 1
                for column in range(columns):
                    sums[other, column] += links.weights[entry, column]
        _sort_descending(found, size, sums)
        for k in range(size):
            neighbours[starts[block] + k] = found[k]
            for column in range(columns):
                weights[starts[block] + k, column] = sums[found[k], column]
                sums[found[k], column] = 0.0
        starts[block + 1] = starts[block] + size
    return Links(starts, neighbours[: starts[count]], weights[: starts[count]])


@kernel
def coarsen(level: Level, labels: Array) -> Level:
    """The level whose blocks are the groups of this one's that share a label."""
    groups, count = renumber(labels)
    starts, blocks = group(groups, count)
    block_of, population = np.zeros(len(level.block_of), np.int32), np.zeros(count)
    for area in range(len(block_of)):
        block_of[area] = groups[level.block_of[area]]
    for block in range(len(groups)):
        population[groups[block]] += level.population[block]
    pointers, members = group(block_of, count)
    flows, borders = contract(level.flows, groups, starts, blocks), contract(level.borders, groups, starts, blocks)
    return Level(block_of, pointers, members, population, flows, borders, contract(level.bonds, groups, starts, blocks))


@inner
def root(parent: Array, item: int) -> int:
    while parent[item] != item:
        parent[item] = parent[parent[item]]
        item = parent[item]
    return item


@kernel
def pieces(links: Links, labels: Array) -> Array:
    """A label for each connected piece of each region."""
    parent = np.zeros(len(labels), np.int32)
    for node in range(len(labels)):
        parent[node] = node
        for entry in range(links.pointers[node], links.pointers[node + 1]):
            other = np.int64(links.neighbours[entry])
            if other < node and labels[other] == labels[node]:
                parent[root(parent, node)] = root(parent, other)
    for node in range(len(labels)):
        parent[node] = root(parent, node)
    return parent


@kernel
def overlaps(first: Array, second: Array) -> Array:
    """A label for each smallest set of areas that is a union of regions in both divisions."""
    size = len(first)
    parent = np.zeros(2 * size, np.int32)
    for node in range(2 * size):
        parent[node] = node
    for area in range(size):
        parent[root(parent, np.int64(first[area]))] = root(parent, size + second[area])
    result = np.zeros(size, np.int32)
    for area in range(size):
        result[area] = root(parent, np.int64(first[area]))
    return result


@kernel
def cluster(level: Level, within: Array, contiguous: bool, state: Array) -> Level:
    """Small random groups within regions (labels per area): each block still alone joins one that it is tied to."""
    size = len(level.population)
    labels, order = np.zeros(size, np.int32), np.zeros(size, np.int32)
    groups = np.zeros(size, np.int32)
    sizes = np.zeros(size, np.int32)
    touches = np.zeros(size, np.int32)
    for block in range(size):
        groups[block], sizes[block], labels[block] = block, 1, within[level.members[level.pointers[block]]]
        swap = np.int64(uniform(state) * (block + 1))
        order[block] = order[swap]
        order[swap] = block
    flows, borders = level.flows, level.borders
    for position in range(size):
        block = order[position]
        if sizes[groups[block]] > 1:
            continue
        best, partner = 0.0, block
        for entry in range(borders.pointers[block], borders.pointers[block + 1]):
            other = borders.neighbours[entry]
            touches[other] = block + 1
            if labels[other] == labels[block]:
                partner = other
        for entry in range(flows.pointers[block], flows.pointers[block + 1]):
            other = flows.neighbours[entry]
            if labels[other] == labels[block] and (not contiguous or touches[other] == block + 1):
                tie = flows.weights[entry, 0] / np.sqrt(level.population[other] + 1.0) / sizes[groups[other]]
                tie *= 0.3 + uniform(state)
                if tie > best:
                    best, partner = tie, other
        groups[block] = groups[partner]
        if partner != block:
            sizes[groups[partner]] += 1
    return coarsen(level, groups)
