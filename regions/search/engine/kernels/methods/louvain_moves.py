"""Louvain's local moving on the simulated objective, one trial at a time in float64."""

import numpy as np

from regions.search.engine.kernels.bundles import LEAST, Array, Country, Level, Rules
from regions.search.engine.kernels.limits.books import Books, move, unused
from regions.search.engine.kernels.limits.breaches import breach_change, open_books
from regions.search.engine.kernels.limits.contiguity import cut_off
from regions.search.engine.kernels.native.compiler import inner, int64, kernel
from regions.search.engine.kernels.simulation.whole_regions import Region, room, simulate

MOST_TARGETS = 32  # regions without any tie that a block tries, when it has to join one


@inner
def _toggled(
    country: Country, level: Level, labels: Array, label: int, block: int, region: Region
) -> tuple[float, float]:
    """The reward and infections of a region once `block` has entered or left it."""
    size = int64(0)
    for other in range(len(labels)):
        is_inside = labels[other] == label
        if other == block:
            is_inside = not is_inside
        if is_inside:
            for k in range(level.pointers[other], level.pointers[other + 1]):
                region.areas[size] = level.members[k]
                size += 1
    return simulate(country, region, size)


@kernel
def _score(
    country: Country, level: Level, labels: Array, regions: Array, blocks: Array, out: Array, region: Region
) -> None:
    for k in range(len(blocks)):
        out[k] = _toggled(country, level, labels, regions[k], blocks[k], region)[1]


def score_one_by_one(country: Country, level: Level, labels: Array, regions: Array, blocks: Array) -> Array:
    """The infections of `regions[k]` once `blocks[k]` has entered or left it."""
    infections = np.zeros(len(blocks))
    _score(country, level, labels, regions, blocks, infections, room(country))
    return infections


@inner
def _targets(level: Level, rules: Rules, books: Books, block: int, tried_by: Array, targets: Array) -> int:
    """List the regions that `block` may join, and count them."""
    labels = books.labels
    source = labels[block]
    links = level.borders if rules.contiguous else level.flows
    tried_by[source] = block + 1
    count = 0
    if books.blocks[source] > 1:
        targets[0] = unused(books)
        count = 1
    for entry in range(links.pointers[block], links.pointers[block + 1]):
        target = labels[links.neighbours[entry]]
        if tried_by[target] != block + 1:
            tried_by[target] = block + 1
            targets[count] = target
            count += 1

    must_join = books.regions[0] > rules.max_regions
    for limit in range(len(rules.limits)):
        if rules.limits[limit, LEAST] > max(0.0, books.sums[source, limit]):
            must_join = True
    if must_join and not rules.contiguous:
        for other in range(len(labels)):
            if tried_by[labels[other]] != block + 1 and count < MOST_TARGETS:
                tried_by[labels[other]] = block + 1
                targets[count] = labels[other]
                count += 1
    return count


@kernel
def _local_moves(
    country: Country, level: Level, rules: Rules, gamma: float, books: Books, values: Array, order: Array,
    tried_by: Array, targets: Array, region: Region,
) -> int:  # fmt: skip
    labels = books.labels
    moves = 0
    for position in range(len(order)):
        block = order[position]
        source = labels[block]
        if rules.contiguous and cut_off(level.borders, labels, books.search, block) > 0:
            continue
        reward, infections = _toggled(country, level, labels, source, block, region)
        without = reward - gamma * infections
        best = source
        best_breach = 0.0
        best_gain = 0.0
        best_value = 0.0
        for k in range(_targets(level, rules, books, block, tried_by, targets)):
            target = targets[k]
            breach = breach_change(level, rules, books, block, target)
            if breach > best_breach:
                continue
            reward, infections = _toggled(country, level, labels, target, block, region)
            value = reward - gamma * infections
            rounding = 1e-12 * (reward + gamma * infections + abs(without))
            gain = value + without - values[target] - values[source] - rounding
            if breach < best_breach or gain > best_gain:
                best = target
                best_breach = breach
                best_gain = gain
                best_value = value
        if best != source:
            move(level, books, block, best)
            values[source] = without
            values[best] = best_value
            moves += 1
    return moves


def local_moves(
    country: Country, level: Level, rules: Rules, gamma: float, labels: Array, values: Array, order: Array
) -> int:
    """Move each block of `order` to its best region, and count the moves. `values[label]` is a region's objective."""
    books = open_books(level, rules, labels)
    tried_by, targets = np.zeros((2, len(labels) + 1), np.int32)
    return _local_moves(country, level, rules, float(gamma), books, values, order, tried_by, targets, room(country))
