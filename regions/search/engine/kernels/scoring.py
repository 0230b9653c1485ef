"""Score many moves at once: each vector lane simulates the region with one block added or taken out."""

import numpy as np

from regions.search.engine.kernels.compiler import inner, kernel
from regions.search.engine.kernels.lanes import WIDTH, aligned, least, load, splat, store
from regions.search.engine.kernels.tables import LOCAL, MOBILE, ONSET, RECOVERY, UNTESTED, Array, Country, Level

# Added to every day's force of infection: far from an outbreak, float32 would otherwise reach its slow subnormal range.
FLOOR = 1e-24


@inner
def _run(rates: Array, days: int, size: int, rows: tuple[Array, Array, Array], state: Array, spread: Array) -> None:
    """Advance `state` (per area: susceptible, exposed, infectious, infected so far) and `spread` (untested)."""
    pointers, offsets, weights = rows
    local, mobile, untested = splat(rates[LOCAL]), splat(rates[MOBILE]), splat(rates[UNTESTED])
    onset_rate, stays = splat(rates[ONSET]), splat(1 - rates[RECOVERY])
    today, tomorrow = 0, size * WIDTH
    for _ in range(days):
        for k in range(size):
            a, b, c, d = splat(0.0), splat(0.0), splat(0.0), splat(0.0)
            for entry in range(np.uint64(pointers[k]), np.uint64(pointers[k + 1])):
                a = a + splat(weights[entry, 0]) * load(spread, today + offsets[entry, 0])
                b = b + splat(weights[entry, 1]) * load(spread, today + offsets[entry, 1])
                c = c + splat(weights[entry, 2]) * load(spread, today + offsets[entry, 2])
                d = d + splat(weights[entry, 3]) * load(spread, today + offsets[entry, 3])
            at = 4 * WIDTH * k
            susceptible, exposed, infectious = load(state, at), load(state, at + WIDTH), load(state, at + 2 * WIDTH)
            force = local * infectious + mobile * ((a + b) + (c + d)) + splat(FLOOR)
            new = susceptible * least(force, splat(1.0))
            onset = exposed * onset_rate
            store(state, at, susceptible - new)
            store(state, at + WIDTH, exposed + new - onset)
            store(state, at + 2 * WIDTH, infectious * stays + onset)
            store(state, at + 3 * WIDTH, load(state, at + 3 * WIDTH) + new)
            store(spread, tomorrow + WIDTH * k, load(spread, today + WIDTH * k) * stays + onset * untested)
        today, tomorrow = tomorrow, today


@inner
def _gather(country: Country, areas: Array, size: int, place: Array, rows: tuple[Array, Array, Array]) -> None:
    """The flows among `areas[:size]` per head, in groups of four so that four sums can be under way at once."""
    pointers, offsets, weights = rows
    filled = 0
    for k in range(size):
        people = country.population[areas[k]]
        per_head = 1 / people if people > 0 else 0.0
        for entry in range(country.pointers[areas[k]], country.pointers[areas[k] + 1]):
            other = place[country.neighbours[entry]]
            offsets[filled >> 2, filled & 3] = WIDTH * (other - 1)
            weights[filled >> 2, filled & 3] = country.coupling[entry] * per_head
            filled += other > 0
        while filled & 3:
            offsets[filled >> 2, filled & 3], weights[filled >> 2, filled & 3] = 0, 0.0
            filled += 1
        pointers[k + 1] = filled >> 2


@kernel
def score_toggles(
    country: Country, level: Level, pointers: Array, members: Array, regions: Array, blocks: Array
) -> Array:
    """The change in infections of `regions[k]` when `blocks[k]` enters or leaves it. `regions` is sorted.

    `pointers` and `members` list each region's areas. Lane 0 holds the unchanged region.
    """
    total = len(country.population)
    groups = len(country.neighbours) // 4 + total + 1
    rows = np.zeros(total + 1, np.uint32), np.zeros((groups, 4), np.int32), np.zeros((groups, 4), np.float32)
    areas, place = np.zeros(total, np.int32), np.zeros(total, np.int32)
    inside, state, spread = aligned(WIDTH * total), aligned(4 * WIDTH * total), aligned(2 * WIDTH * total)
    changes = np.zeros(len(blocks))
    first = 0
    while first < len(blocks):
        region, lanes = regions[first], 1
        while lanes < WIDTH - 1 and first + lanes < len(blocks) and regions[first + lanes] == region:
            lanes += 1
        size = np.int64(0)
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
        _gather(country, areas, size, place, rows)

        for draw in range(len(country.rates)):
            # An area that is outside a lane's region starts empty there, and so stays empty.
            for k in range(size):
                mask, start = load(inside, WIDTH * k), country.start[draw, areas[k]]
                for compartment in range(3):
                    store(state, WIDTH * (4 * k + compartment), mask * splat(start[compartment]))
                store(state, WIDTH * (4 * k + 3), splat(0.0))
                store(spread, WIDTH * k, mask * splat(start[3]))
            _run(country.rates[draw], country.horizon, size, rows, state, spread)
            for k in range(size):
                at, people = WIDTH * (4 * k + 3), country.population[areas[k]] / len(country.rates)
                for lane in range(lanes):
                    changes[first + lane] += people * (np.float64(state[at + lane + 1]) - state[at])
        for k in range(size):
            place[areas[k]] = 0
        first += lanes
    return changes
