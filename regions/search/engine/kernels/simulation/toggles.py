"""Score many moves at once, by simulation in float32.

A toggle puts a block into a region or takes it out, so a move is two toggles. Each vector lane simulates the region
with one toggle, and lane 0 simulates it as it is.
"""

from typing import NamedTuple

import numpy as np

from regions.search.engine.kernels.bundles import (
    EXPOSED,
    INFECTIOUS,
    MOBILE,
    ONSET,
    RECOVERY,
    SUSCEPTIBLE,
    TRAVELLING,
    UNTESTED,
    Array,
    Country,
    Level,
)
from regions.search.engine.kernels.native.buffers import bundle
from regions.search.engine.kernels.native.compiler import inner, int64, kernel
from regions.search.engine.kernels.native.lanes import WIDTH, aligned, least, load, splat, store
from regions.search.engine.kernels.simulation.whole_regions import advance

# Added to every day's force of infection: far from an outbreak, float32 would otherwise reach its slow subnormal range.
FLOOR = 1e-24
# Offsets of the rows of one area in `_Batch.state`, and the size of that area.
_SUSCEPTIBLE, _EXPOSED, _INFECTIOUS, _INFECTED, _AREA = range(0, 5 * WIDTH, WIDTH)


@bundle
class _Batch(NamedTuple):
    """Room for a region with the blocks that may enter it. Apart from `place`, areas are in the order of `areas`."""

    areas: Array
    place: Array  # per area of the country: its position in `areas`, from 1; all 0 between batches
    pointers: Array  # the flows among these areas, counted in groups of four
    offsets: Array  # per flow: where its other end stands in `spread`
    weights: Array  # per flow: its coupling, per head
    local: Array  # per area: its local rate
    at_home: Array  # flat [area, lane]: the blocked contacts that are made in the area instead, per head
    inside: Array  # flat [area, lane]: 1 if the area is in that lane's region
    state: Array  # flat [area, row, lane]
    spread: Array  # flat [today or tomorrow, area, lane]: the untested infectious


@inner
def _gather(country: Country, draw: int, size: int, batch: _Batch) -> None:
    """Copy the flows among the batch's areas, in groups of four so that four sums can be under way at once."""
    filled = 0
    for k in range(size):
        area = batch.areas[k]
        per_head = 1 / country.population[area] if country.population[area] > 0 else 0.0
        for entry in range(country.pointers[area], country.pointers[area + 1]):
            place = batch.place[country.neighbours[entry]]
            # It is written in any case and counted only if it matters, which spares the processor a hard guess.
            batch.offsets[filled] = WIDTH * (place - 1)
            batch.weights[filled] = country.coupling[draw, entry] * per_head
            if place > 0:
                filled += 1
        while filled % 4 != 0:
            batch.offsets[filled] = 0
            batch.weights[filled] = 0.0
            filled += 1
        batch.pointers[k + 1] = filled // 4


@inner
def _substitute(country: Country, draw: int, size: int, batch: _Batch) -> None:
    """Fill in `at_home`, from the flows that have been gathered."""
    for k in range(size):
        area = batch.areas[k]
        ties = 0.0
        for entry in range(country.pointers[area], country.pointers[area + 1]):
            ties += country.coupling[draw, entry]
        blocked = splat(ties / country.population[area] if country.population[area] > 0 else 0.0)
        for flow in range(4 * batch.pointers[k], 4 * batch.pointers[k + 1]):
            blocked = blocked - splat(batch.weights[flow]) * load(batch.inside, batch.offsets[flow])
        store(batch.at_home, WIDTH * k, splat(country.substitution) * blocked)


@inner
def _simulate(country: Country, draw: int, size: int, batch: _Batch) -> None:
    """Simulate one draw over the horizon in every lane, and leave each area's infected share in `batch.state`."""
    state = batch.state
    spread = batch.spread
    offsets = batch.offsets
    weights = batch.weights
    for k in range(size):
        # An area that is outside a lane's region starts empty there, and so stays empty.
        inside = load(batch.inside, WIDTH * k)
        area = batch.areas[k]
        batch.local[k] = country.local[draw, area]
        store(state, _AREA * k + _SUSCEPTIBLE, inside * splat(country.start[draw, area, SUSCEPTIBLE]))
        store(state, _AREA * k + _EXPOSED, inside * splat(country.start[draw, area, EXPOSED]))
        store(state, _AREA * k + _INFECTIOUS, inside * splat(country.start[draw, area, INFECTIOUS]))
        store(state, _AREA * k + _INFECTED, splat(0.0))
        store(spread, WIDTH * k, inside * splat(country.start[draw, area, TRAVELLING]))

    mobile = splat(country.rates[draw, MOBILE])
    untested = splat(country.rates[draw, UNTESTED])
    onset = splat(country.rates[draw, ONSET])
    recovery = splat(country.rates[draw, RECOVERY])
    today = 0
    tomorrow = size * WIDTH
    for _ in range(country.horizon):
        for k in range(size):
            # Four parts of the area's contacts.
            a = load(batch.at_home, WIDTH * k) * load(spread, today + WIDTH * k)
            b = c = d = splat(0.0)
            for four in range(batch.pointers[k], batch.pointers[k + 1]):
                a = a + splat(weights[4 * four]) * load(spread, today + offsets[4 * four])
                b = b + splat(weights[4 * four + 1]) * load(spread, today + offsets[4 * four + 1])
                c = c + splat(weights[4 * four + 2]) * load(spread, today + offsets[4 * four + 2])
                d = d + splat(weights[4 * four + 3]) * load(spread, today + offsets[4 * four + 3])
            at = _AREA * k
            now = (
                load(state, at + _SUSCEPTIBLE),
                load(state, at + _EXPOSED),
                load(state, at + _INFECTIOUS),
                load(spread, today + WIDTH * k),
            )
            local = splat(batch.local[k])
            force = least(local * now[INFECTIOUS] + mobile * ((a + b) + (c + d)) + splat(FLOOR), splat(1.0))
            infected, then = advance(now, force, onset, recovery, untested)
            store(state, at + _SUSCEPTIBLE, then[SUSCEPTIBLE])
            store(state, at + _EXPOSED, then[EXPOSED])
            store(state, at + _INFECTIOUS, then[INFECTIOUS])
            store(state, at + _INFECTED, load(state, at + _INFECTED) + infected)
            store(spread, tomorrow + WIDTH * k, then[TRAVELLING])
        today, tomorrow = tomorrow, today


@kernel
def _score(
    country: Country, level: Level, pointers: Array, members: Array, regions: Array, blocks: Array, batch: _Batch,
    changes: Array,
) -> None:  # fmt: skip
    first = 0
    while first < len(blocks):
        # A batch has the next toggles of one region, as many as there are lanes for.
        region = regions[first]
        toggles = 1
        while toggles < WIDTH - 1 and first + toggles < len(blocks) and regions[first + toggles] == region:
            toggles += 1

        size = int64(0)
        for k in range(pointers[region], pointers[region + 1]):
            batch.areas[size] = members[k]
            batch.place[members[k]] = size + 1
            store(batch.inside, WIDTH * size, splat(1.0))
            size += 1
        for toggle in range(toggles):
            block = blocks[first + toggle]
            for k in range(level.pointers[block], level.pointers[block + 1]):
                area = level.members[k]
                if batch.place[area] == 0:
                    batch.areas[size] = area
                    batch.place[area] = size + 1
                    store(batch.inside, WIDTH * size, splat(0.0))
                    size += 1
                at = WIDTH * (batch.place[area] - 1) + toggle + 1
                batch.inside[at] = 1 - batch.inside[at]

        for draw in range(len(country.rates)):
            if draw < len(country.coupling):
                _gather(country, draw, size, batch)
                if country.substitution > 0:
                    _substitute(country, draw, size, batch)
            _simulate(country, draw, size, batch)
            for k in range(size):
                at = _AREA * k + _INFECTED
                people = country.weighted[batch.areas[k]] / len(country.rates)
                for toggle in range(toggles):
                    changes[first + toggle] += people * (np.float64(batch.state[at + toggle + 1]) - batch.state[at])
        for k in range(size):
            batch.place[batch.areas[k]] = 0
        first += toggles


def score_toggles(
    country: Country, level: Level, pointers: Array, members: Array, regions: Array, blocks: Array
) -> Array:
    """The change in infections of `regions[k]` when `blocks[k]` enters or leaves it. `regions` is sorted.

    `pointers` and `members` list each region's areas.
    """
    areas = len(country.population)
    entries = len(country.neighbours) + 4 * areas + 4
    batch = _Batch(
        areas=np.zeros(areas, np.int32),
        place=np.zeros(areas, np.int32),
        pointers=np.zeros(areas + 1, np.int32),
        offsets=np.empty(entries, np.int32),
        weights=np.empty(entries, np.float32),
        local=np.empty(areas, np.float32),
        at_home=aligned(WIDTH * areas),
        inside=aligned(WIDTH * areas),
        state=aligned(_AREA * areas),
        spread=aligned(2 * WIDTH * areas),
    )
    changes = np.zeros(len(blocks))
    _score(country, level, pointers, members, regions, blocks, batch, changes)
    return changes
