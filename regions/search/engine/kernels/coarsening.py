"""Make a coarser level from a finer one, by joining its blocks."""

import math

import numpy as np

from regions.search.engine.kernels.bundles import COUPLING, Array, Level, Links
from regions.search.engine.kernels.chance import uniform
from regions.search.engine.kernels.graphs import as_labels, group, renumber
from regions.search.engine.kernels.native.compiler import inner, int64, kernel

# Chosen on the nl2018 rows of experiments/shared/reference.py.
LEADERS = 12  # each row begins with this many of its heaviest entries, in order
LEAST_LUCK = 0.3  # in clustering, a tie is multiplied by this plus a random number below 1


def on_blocks(level: Level, labels: Array) -> Array:
    """Labels per area as labels per block. The other way round is `labels[level.block_of]`."""
    return labels.take(level.members.take(level.pointers[:-1]))


@inner
def _lead_with_heaviest(items: Array, count: int, keys: Array) -> None:
    """Put the `LEADERS` with the largest `keys[item, 0]` first, by an insertion sort."""
    for k in range(1, count):
        item = items[k]
        place = min(k, LEADERS)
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
    """Fill in `out`, the graph between the groups.

    For each group in turn, `found` lists the groups that it has links to, and `sums` adds up their weights.
    """
    columns = links.weights.shape[1]
    for block in range(len(sums)):
        size = int64(0)
        seen_by[block] = block + 1
        for k in range(pointers[block], pointers[block + 1]):
            node = members[k]
            for column in range(columns):
                sums[block, column] += links.inner[node, column]
            for entry in range(links.pointers[node], links.pointers[node + 1]):
                other = labels[links.neighbours[entry]]
                found[size] = other
                if seen_by[other] != block + 1:
                    size += 1
                seen_by[other] = block + 1
                for column in range(columns):
                    sums[other, column] += links.weights[entry, column]

        _lead_with_heaviest(found, size, sums)
        first = out.pointers[block]
        out.pointers[block + 1] = first + size
        for k in range(size):
            out.neighbours[first + k] = found[k]
            for column in range(columns):
                out.weights[first + k, column] = sums[found[k], column]
                sums[found[k], column] = 0.0
        for column in range(columns):
            out.inner[block, column] = sums[block, column]
            sums[block, column] = 0.0


def contract(links: Links, labels: Array, pointers: Array, members: Array) -> Links:
    """The graph between the groups that `group` made of `labels`; weights add up, and rows list the heaviest first."""
    count = len(pointers) - 1
    room = min(len(links.neighbours), count**2)
    columns = links.weights.shape[1]
    out = Links(
        pointers=np.zeros(count + 1, np.int32),
        neighbours=np.empty(room, np.int32),
        weights=np.empty((room, columns)),
        inner=np.zeros((count, columns)),
    )
    if columns:
        seen_by, found = np.zeros((2, count + 1), np.int32)
        _contract(links, labels, pointers, members, out, np.zeros((count, columns)), seen_by, found)
    entries = out.pointers[-1]
    return Links(out.pointers, out.neighbours[:entries], out.weights[:entries], out.inner)


def coarsen(level: Level, labels: Array) -> Level:
    """The level whose blocks are the groups of this one's that share a label."""
    groups, count = renumber(labels)
    listed = group(groups, count)
    block_of = groups.take(level.block_of)
    pointers, members = group(block_of, count)
    return Level(
        block_of=block_of,
        pointers=pointers,
        members=members,
        population=np.bincount(groups, level.population),
        flows=contract(level.flows, groups, *listed),
        borders=contract(level.borders, groups, *listed),
        terms=contract(level.terms, groups, *listed),
        trips=level.trips,
        rings=level.rings,
    )


@kernel
def _cluster(
    level: Level, labels: Array, contiguous: bool, random: Array, groups: Array, order: Array, sizes: Array, near: Array
) -> None:
    flows = level.flows
    borders = level.borders
    for block in range(len(labels)):
        groups[block] = block
        sizes[block] = 1
        # Fisher and Yates's shuffle.
        swap = int(uniform(random) * (block + 1))
        order[block] = order[swap]
        order[swap] = block

    for position in range(len(labels)):
        block = order[position]
        if sizes[groups[block]] > 1:
            continue
        partner = block
        for entry in range(borders.pointers[block], borders.pointers[block + 1]):
            other = borders.neighbours[entry]
            near[other] = block + 1
            if labels[other] == labels[block]:
                partner = other  # for a block without flows
        strongest = 0.0
        for entry in range(flows.pointers[block], flows.pointers[block + 1]):
            other = flows.neighbours[entry]
            if labels[other] == labels[block] and (not contiguous or near[other] == block + 1):
                # Small partners and small groups are favoured, or the cities would swallow everything at once.
                tie = flows.weights[entry, COUPLING] / math.sqrt(level.population[other] + 1.0) / sizes[groups[other]]
                tie *= LEAST_LUCK + uniform(random)
                if tie > strongest:
                    strongest = tie
                    partner = other
        if partner != block:
            groups[block] = groups[partner]
            sizes[groups[partner]] += 1


def cluster(level: Level, labels: Array, contiguous: bool, random: Array) -> Level:
    """A coarser level of small random groups, within the regions of `labels` (per block).

    Each block that is still alone joins one that it is tied to.
    """
    groups, order, sizes, near = np.zeros((4, len(labels)), np.int32)
    _cluster(level, as_labels(labels), contiguous, random, groups, order, sizes, near)
    return coarsen(level, groups)
