"""Louvain's local moving on the simulated objective, one trial at a time in float64."""

import numpy as np

from regions.search.engine.kernels.compiler import inner, kernel
from regions.search.engine.kernels.rules import breach_change, move, tally, unused, would_split
from regions.search.engine.kernels.simulate import simulate, workspace
from regions.search.engine.kernels.tables import Array, Country, Level, Rules


@inner
def _toggled(
    country: Country, level: Level, labels: Array, region: int, block: int, areas: Array, work: Array
) -> tuple[float, float]:
    """The reward and infections of `region` once `block` has entered or left it."""
    size = np.int64(0)
    for other in range(len(labels)):
        if (labels[other] == region) != (other == block):
            for k in range(level.pointers[other], level.pointers[other + 1]):
                areas[size] = level.members[k]
                size += 1
    return simulate(country, areas, size, work)


@kernel
def score_one_by_one(country: Country, level: Level, labels: Array, regions: Array, blocks: Array) -> Array:
    """The infections of `regions[k]` once `blocks[k]` has entered or left it."""
    areas, work, infections = np.zeros(len(country.population), np.int32), workspace(country), np.zeros(len(blocks))
    for k in range(len(blocks)):
        infections[k] = _toggled(country, level, labels, np.int64(regions[k]), np.int64(blocks[k]), areas, work)[1]
    return infections


@kernel
def local_moves(
    country: Country, level: Level, rules: Rules, gamma: float, labels: Array, values: Array, order: Array
) -> int:
    """Move each block of `order` to its best region, and count the moves. `values[label]` is a region's objective."""
    areas, work, books = np.zeros(len(country.population), np.int32), workspace(country), tally(level, labels)
    tried_by, targets = np.zeros(len(labels) + 1, np.int32), np.zeros(len(labels) + 1, np.int32)
    links = level.borders if rules.contiguous else level.flows
    moves = 0
    for position in range(len(order)):
        block = np.int64(order[position])
        source = np.int64(labels[block])
        if rules.contiguous and would_split(level.borders, labels, books, block):
            continue
        tried_by[source], targets[0], count = block + 1, unused(books), np.int64(books[1][source] > 1)
        for entry in range(links.pointers[block], links.pointers[block + 1]):
            target = labels[links.neighbours[entry]]
            if tried_by[target] != block + 1:
                tried_by[target], targets[count] = block + 1, target
                count += 1
        if not rules.contiguous and (books[2][-1] > rules.max_regions or books[0][source] < rules.min_population):
            for target in labels:
                if tried_by[target] != block + 1 and count < 32:
                    tried_by[target], targets[count] = block + 1, target
                    count += 1
        reward, infections = _toggled(country, level, labels, source, block, areas, work)
        without = reward - gamma * infections
        best, best_breach, best_gain, best_value = source, 0.0, 0.0, 0.0
        for k in range(count):
            region = np.int64(targets[k])
            breach = breach_change(level, rules, labels, books, block, region)
            if breach > best_breach:
                continue
            reward, infections = _toggled(country, level, labels, region, block, areas, work)
            value = reward - gamma * infections
            gain = (
                value + without - values[region] - values[source] - 1e-12 * (reward + gamma * infections + abs(without))
            )
            if breach < best_breach or gain > best_gain:
                best, best_breach, best_gain, best_value = region, breach, gain, value
        if best != source:
            move(level, labels, books, block, best)
            values[source], values[best] = without, best_value
            moves += 1
    return moves
