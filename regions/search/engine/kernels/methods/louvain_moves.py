"""Louvain's local moving on the simulated objective, one trial at a time in float64."""

import numpy as np

from regions.search.engine.kernels.bundles import LEAST, Array, Country, Level, Rules
from regions.search.engine.kernels.limits.books import Books, breach_change, cut_off, move, tally, unused
from regions.search.engine.kernels.native.compiler import inner, kernel
from regions.search.engine.kernels.simulation.whole_regions import Region, room, simulate


@inner
def _toggled(
    country: Country, level: Level, labels: Array, label: int, block: int, region: Region
) -> tuple[float, float]:
    """The reward and infections of a region once `block` has entered or left it."""
    size = np.int64(0)
    for other in range(len(labels)):
        if (labels[other] == label) != (other == block):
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
    labels, source, links = books.labels, books.labels[block], level.borders if rules.contiguous else level.flows
    tried_by[source], targets[0], count = block + 1, unused(books), int(books.blocks[source] > 1)
    for entry in range(links.pointers[block], links.pointers[block + 1]):
        target = labels[links.neighbours[entry]]
        if tried_by[target] != block + 1:
            tried_by[target], targets[count] = block + 1, target
            count += 1
    must_join = books.regions[0] > rules.max_regions
    for limit in range(len(rules.limits)):
        must_join |= rules.limits[limit, LEAST] > max(0.0, books.sums[source, limit])
    if must_join and not rules.contiguous:
        for other in range(len(labels)):
            if tried_by[labels[other]] != block + 1 and count < 32:
                tried_by[labels[other]], targets[count] = block + 1, labels[other]
                count += 1
    return count


@kernel
def _local_moves(
    country: Country, level: Level, rules: Rules, gamma: float, books: Books, values: Array, order: Array,
    tried_by: Array, targets: Array, region: Region,
) -> int:  # fmt: skip
    labels, moves = books.labels, 0
    for position in range(len(order)):
        block = order[position]
        source = labels[block]
        if rules.contiguous and cut_off(level.borders, books, block) > 0:
            continue
        reward, infections = _toggled(country, level, labels, source, block, region)
        without = reward - gamma * infections
        best, best_breach, best_gain, best_value = source, 0.0, 0.0, 0.0
        for k in range(_targets(level, rules, books, block, tried_by, targets)):
            target = targets[k]
            breach = breach_change(level, rules, books, block, target)
            if breach > best_breach:
                continue
            reward, infections = _toggled(country, level, labels, target, block, region)
            value = reward - gamma * infections
            gain = (
                value + without - values[target] - values[source] - 1e-12 * (reward + gamma * infections + abs(without))
            )
            if breach < best_breach or gain > best_gain:
                best, best_breach, best_gain, best_value = target, breach, gain, value
        if best != source:
            move(level, books, block, best)
            values[source], values[best] = without, best_value
            moves += 1
    return moves


def local_moves(
    country: Country, level: Level, rules: Rules, gamma: float, labels: Array, values: Array, order: Array
) -> int:
    """Move each block of `order` to its best region, and count the moves. `values[label]` is a region's objective."""
    books, lists = tally(level, rules, labels)[0], np.zeros((2, len(labels) + 1), np.int32)
    return _local_moves(country, level, rules, float(gamma), books, values, order, *lists, room(country))
