"""Score many moves at once: each vector lane simulates the region with one block added or taken out."""

from typing import NamedTuple

import numpy as np

from regions.search.engine.kernels.bundles import LOCAL, MOBILE, ONSET, RECOVERY, UNTESTED, Array, Country, Level
from regions.search.engine.kernels.native.buffers import bundle
from regions.search.engine.kernels.native.compiler import inner, kernel
from regions.search.engine.kernels.native.lanes import WIDTH, aligned, least, load, splat, store
from regions.search.engine.kernels.simulation.whole_regions import advance

# Added to every day's force of infection: far from an outbreak, float32 would otherwise reach its slow subnormal range.
FLOOR = 1e-24


@bundle
class _Batch(NamedTuple):
    """Room for a region with the blocks that may enter it."""

    areas: Array
    place: Array  # each area's among them, from 1
    pointers: Array
    offsets: Array  # into `spread`
    weights: Array
    inside: Array  # lanes per area: whether it is in the region
    state: Array  # lanes per area: susceptible, exposed, infectious, infected so far
    spread: Array  # lanes per area: the untested infectious, for today and for tomorrow


@inner
def _run(country: Country, draw: int, size: int, batch: _Batch) -> None:
    rates, start, state, spread = country.rates, country.start, batch.state, batch.spread
    offsets, weights = batch.offsets, batch.weights
    for k in range(size):
        # An area that is outside a lane's region starts empty there, and so stays empty.
        mask, area = load(batch.inside, WIDTH * k), batch.areas[k]
        for compartment in range(3):
            store(state, WIDTH * (4 * k + compartment), mask * splat(start[draw, area, compartment]))
        store(state, WIDTH * (4 * k + 3), splat(0.0))
        store(spread, WIDTH * k, mask * splat(start[draw, area, 3]))
    local, mobile, untested = splat(rates[draw, LOCAL]), splat(rates[draw, MOBILE]), splat(rates[draw, UNTESTED])
    onset, recovery = splat(rates[draw, ONSET]), splat(rates[draw, RECOVERY])
    today, tomorrow = 0, size * WIDTH
    for _ in range(country.horizon):
        for k in range(size):
            a = b = c = d = splat(0.0)
            for entry in range(batch.pointers[k], batch.pointers[k + 1]):
                a = a + splat(weights[4 * entry]) * load(spread, today + offsets[4 * entry])
                b = b + splat(weights[4 * entry + 1]) * load(spread, today + offsets[4 * entry + 1])
                c = c + splat(weights[4 * entry + 2]) * load(spread, today + offsets[4 * entry + 2])
                d = d + splat(weights[4 * entry + 3]) * load(spread, today + offsets[4 * entry + 3])
            at = 4 * WIDTH * k
            now = load(state, at), load(state, at + WIDTH), load(state, at + 2 * WIDTH), load(spread, today + WIDTH * k)
            force = least(local * now[2] + mobile * ((a + b) + (c + d)) + splat(FLOOR), splat(1.0))
            new, now = advance(now, force, onset, recovery, untested)
            store(state, at, now[0])
            store(state, at + WIDTH, now[1])
            store(state, at + 2 * WIDTH, now[2])
            store(state, at + 3 * WIDTH, load(state, at + 3 * WIDTH) + new)
            store(spread, tomorrow + WIDTH * k, now[3])
        today, tomorrow = tomorrow, today


@inner
def _gather(country: Country, size: int, batch: _Batch) -> None:
    """The flows among the batch's areas per head, in groups of four so that four sums can be under way at once."""
    filled = 0
    for k in range(size):
        area = batch.areas[k]
        per_head = 1 / country.population[area] if country.population[area] > 0 else 0.0
        for entry in range(country.pointers[area], country.pointers[area + 1]):
            other = batch.place[country.neighbours[entry]]
            batch.offsets[filled], batch.weights[filled] = WIDTH * (other - 1), country.coupling[entry] * per_head
            filled += other > 0
        while filled & 3:
            batch.offsets[filled], batch.weights[filled] = 0, 0.0
            filled += 1
        batch.pointers[k + 1] = filled >> 2


@kernel
def _score(
    country: Country, level: Level, pointers: Array, members: Array, regions: Array, blocks: Array, batch: _Batch,
    changes: Array,
) -> None:  # fmt: skip
    areas, place, inside, first = batch.areas, batch.place, batch.inside, 0
    while first < len(blocks):
        region, lanes, size = regions[first], 1, np.int64(0)
        while lanes < WIDTH - 1 and first + lanes < len(blocks) and regions[first + lanes] == region:
            lanes += 1
        for k in range(pointers[region], pointers[region + 1]):
            areas[size], place[members[k]] = members[k], size + 1
            store(inside, WIDTH * size, splat(1.0))
            size += 1
        for lane in range(lanes):
            block = blocks[first + lane]
            for k in range(level.pointers[block], level.pointers[block + 1]):
                area = level.members[k]
                if place[area] == 0:
                    areas[size], place[area] = area, size + 1
                    store(inside, WIDTH * size, splat(0.0))
                    size += 1
                at = WIDTH * (place[area] - 1) + lane + 1
                inside[at] = 1 - inside[at]
        _gather(country, size, batch)
        for draw in range(len(country.rates)):
            _run(country, draw, size, batch)
            for k in range(size):
                at, people = WIDTH * (4 * k + 3), country.population[areas[k]] / len(country.rates)
                for lane in range(lanes):
                    changes[first + lane] += people * (np.float64(batch.state[at + lane + 1]) - batch.state[at])
        for k in range(size):
            place[areas[k]] = 0
        first += lanes


def score_toggles(
    country: Country, level: Level, pointers: Array, members: Array, regions: Array, blocks: Array
) -> Array:
    """The change in infections of `regions[k]` when `blocks[k]` enters or leaves it. `regions` is sorted.

    `pointers` and `members` list each region's areas. Lane 0 holds the unchanged region.
    """
    areas, changes = len(country.population), np.zeros(len(blocks))
    entries, lanes = len(country.neighbours) + 4 * areas + 4, aligned(7 * WIDTH * areas).reshape(7, -1)
    flows = np.empty(entries, np.int32), np.empty(entries, np.float32)
    lists = np.zeros((3, areas + 1), np.int32)
    batch = _Batch(lists[0], lists[1], lists[2], *flows, lanes[0], lanes[1:5].ravel(), lanes[5:].ravel())
    _score(country, level, pointers, members, regions, blocks, batch, changes)
    return changes
