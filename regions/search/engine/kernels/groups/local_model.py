"""Estimate a move's effect on infections from its neighbourhood alone. Equations: docs/search.md.

Each block keeps two series over the days: its untested infectious share, and its sensitivity, the later infections
in its region that one more infectious contact there causes (the adjoint). To try a block in a region, the block alone
is simulated under the contacts with its neighbours there; its infections, plus its own contacts weighted by those
neighbours' sensitivities, are what it costs. One linear "echo" area stands in for the infections that go out to the
neighbours and come back. Each visit also renews the block's two series, so they follow the division as it changes
and no region is ever simulated whole. The vector lanes hold the candidate regions.
"""

from typing import NamedTuple

import numpy as np

from regions.epidemic.models.sei2r2 import step
from regions.search.engine.kernels.bundles import (
    LOCAL,
    MOBILE,
    ONSET,
    RECOVERY,
    UNTESTED,
    Array,
    Country,
    Level,
    Rules,
)
from regions.search.engine.kernels.native.buffers import bundle
from regions.search.engine.kernels.native.compiler import inner, kernel
from regions.search.engine.kernels.native.lanes import WIDTH, aligned, least, load, splat, store
from regions.search.engine.kernels.simulation.toggles import FLOOR
from regions.search.engine.kernels.simulation.whole_regions import advance

OWN, ALONE = 0, 1  # the first two lanes
# Rows of `Visit.lanes`, and rows per day of `Visit.days`.
_ECHO, _LOOP, _FEEDBACK, _COST, _RETURNED, _SUMS = range(6)
_CONTACTS, _PRICE, _SPREAD, _SUSCEPTIBLE, _FORCE, _ROWS = range(6)
_retreat = inner(step.retreat)


@bundle
class Series(NamedTuple):
    """A level's blocks, each taken as one well-mixed area, with their series."""

    start: Array  # [draw, block]: as `Country.start`
    per_head: Array
    loop: Array  # how strongly the block's neighbours infect each other
    reward: Array  # of all the block's flows
    values: Array  # flat [block, draw, spread or sensitivity, day]
    rates: Array
    horizon: int
    padded: int  # the days, in whole vectors


@bundle
class Visit(NamedTuple):
    """Room for trying one block in several regions, a lane for each."""

    lane_of: Array  # per label, or −1
    targets: Array  # per lane, as are the next four
    counts: Array
    entries: Array  # the block's flows into that region
    reward: Array
    infections: Array
    lanes: Array
    days: Array  # flat [draw, day, row, lane]


@kernel
def _describe(country: Country, level: Level, series: Series, tie: Array) -> None:
    flows, per_head = level.flows, series.per_head
    for block in range(len(per_head)):
        per_head[block] = 1 / level.population[block] if level.population[block] > 0 else 0.0
    for area in range(len(level.block_of)):
        block = level.block_of[area]
        for draw in range(len(country.rates)):
            for k in range(4):
                series.start[draw, block, k] += (
                    country.start[draw, area, k] * country.population[area] * per_head[block]
                )
    for block in range(len(per_head)):
        first, end = flows.pointers[block], flows.pointers[block + 1]
        pairs = triangles = 0.0
        for entry in range(first, end):
            other = flows.neighbours[entry]
            tie[other] = flows.weights[entry, 0] * per_head[other]
            series.reward[block] += abs(flows.weights[entry, 1])
        for entry in range(first, min(end, first + 8)):  # the strongest ties carry nearly all of the echo
            other = flows.neighbours[entry]
            pairs += tie[other] * flows.weights[entry, 0]
            onwards = tie[other] * flows.inner[other, 0]
            for onward in range(flows.pointers[other], min(flows.pointers[other + 1], flows.pointers[other] + 64)):
                onwards += flows.weights[onward, 0] * tie[flows.neighbours[onward]]
            triangles += tie[other] * onwards
        series.loop[block] = triangles / pairs if pairs > 0 else 0.0
        for entry in range(first, end):
            tie[flows.neighbours[entry]] = 0.0


def empty_series(country: Country, level: Level) -> Series:
    """Some sweeps without moves fill them."""
    size, draws, padded = len(level.population), len(country.rates), -(-country.horizon // WIDTH) * WIDTH
    rows, values = np.zeros((4, size)), aligned(size * draws * 2 * padded)
    series = Series(
        np.zeros((draws, size, 4)), rows[0], rows[1], rows[2], values, country.rates, country.horizon, padded
    )
    _describe(country, level, series, rows[3])
    return series


def empty_visit(series: Series) -> Visit:
    size, floats = len(series.loop), aligned((8 + len(series.rates) * series.padded * _ROWS) * WIDTH)
    lists = np.full(size + 1, -1, np.int32), *np.zeros((2, WIDTH), np.int32), np.empty((WIDTH, size), np.int32)
    return Visit._make([*lists, *np.zeros((2, WIDTH)), floats[: 8 * WIDTH], floats[8 * WIDTH :]])


@inner
def _forward(series: Series, block: int, draw: int, within: float, visit: Visit) -> None:
    """Simulate the block in every lane, and add to the lanes' costs."""
    rates, start, lanes, days = series.rates, series.start, visit.lanes, visit.days
    mobile, susceptible = rates[draw, MOBILE], start[draw, block, 0]
    local, untested = splat(rates[draw, LOCAL]), splat(rates[draw, UNTESTED])
    onset, recovery = splat(rates[draw, ONSET]), splat(rates[draw, RECOVERY])
    latent, stays = splat(1.0) - onset, splat(1.0) - recovery
    reach, inside = splat(mobile * series.per_head[block]), splat(mobile * within)
    drive = load(lanes, _ECHO * WIDTH) * splat(mobile * susceptible) * untested
    growth = (local + load(lanes, _LOOP * WIDTH) * splat(mobile) * untested) * splat(susceptible)
    feedback = load(lanes, _FEEDBACK * WIDTH) * reach
    state = splat(susceptible), splat(start[draw, block, 1]), splat(start[draw, block, 2]), splat(start[draw, block, 3])
    echo_exposed = echo = own = passed = returned = splat(0.0)
    sensitivity = ((block * len(rates) + draw) * 2 + 1) * series.padded
    for day in range(series.horizon):
        at, spread = (draw * series.padded + day) * _ROWS * WIDTH, state[3]
        force = reach * load(days, at + _CONTACTS * WIDTH) + splat(FLOOR) + feedback * echo
        force = least(force + local * state[2] + inside * spread, splat(1.0))
        store(days, at + _SPREAD * WIDTH, spread)
        store(days, at + _SUSCEPTIBLE * WIDTH, state[0])
        store(days, at + _FORCE * WIDTH, force)
        passed = passed + spread * load(days, at + _PRICE * WIDTH)
        returned = returned + echo * splat(series.values[sensitivity + day])
        echo, echo_exposed = echo * stays + echo_exposed * onset, echo_exposed * latent + drive * spread + growth * echo
        new, state = advance(state, force, onset, recovery, untested)
        own = own + new
    people = 1 / series.per_head[block] if series.per_head[block] > 0 else 0.0
    store(lanes, _COST * WIDTH, load(lanes, _COST * WIDTH) + own * splat(people) + passed)
    store(lanes, _RETURNED * WIDTH, load(lanes, _RETURNED * WIDTH) + returned)


@inner
def renew(level: Level, series: Series, block: int, lane: int, visit: Visit) -> None:
    """Make the block's series those of one lane of its visit."""
    rates, per_head, days, padded = series.rates, series.per_head[block], visit.days, series.padded
    for draw in range(len(rates)):
        local, mobile = rates[draw, LOCAL], rates[draw, MOBILE] * (per_head > 0)
        onset, recovery, untested = rates[draw, ONSET], rates[draw, RECOVERY], rates[draw, UNTESTED]
        within, spread = mobile * level.flows.inner[block, 0] * per_head, (block * len(rates) + draw) * 2 * padded
        worth, day = (0.0, 0.0, 0.0, 0.0), series.horizon
        while day:
            day -= 1
            at = (draw * padded + day) * _ROWS * WIDTH + lane
            infection, worth = _retreat(worth, days[at + _FORCE * WIDTH], onset, recovery, untested)
            contact = infection * days[at + _SUSCEPTIBLE * WIDTH]
            series.values[spread + day] = days[at + _SPREAD * WIDTH]
            series.values[spread + padded + day] = mobile * contact
            elsewhere = days[at + _PRICE * WIDTH] * per_head
            worth = worth[0], worth[1], worth[2] + local * contact, worth[3] + elsewhere + within * contact


@inner
def candidates(level: Level, rules: Rules, labels: Array, block: int, most: int, extra: int, visit: Visit) -> int:
    """Give a lane to each region that the block may join, and list its flows into each. Returns the lanes used.

    `extra` is a block drawn at random.
    """
    lane_of, targets, counts, flows, borders = visit.lane_of, visit.targets, visit.counts, level.flows, level.borders
    lane_of[labels[block]], targets[OWN], used = OWN, labels[block], 2
    for lane in range(WIDTH):
        counts[lane] = 0
    if rules.contiguous:
        first, degree = borders.pointers[block], borders.pointers[block + 1] - borders.pointers[block]
        for k in range(degree):
            # A block can border on more regions than there are lanes: begin somewhere else each time.
            region = labels[borders.neighbours[first + (k if degree < WIDTH - 1 else (k + extra) % degree)]]
            if lane_of[region] < 0 and used < WIDTH:
                lane_of[region], targets[used] = used, region
                used += 1
        most = 0
    elif (rules.max_regions < len(level.block_of) or len(rules.limits) > 0) and lane_of[labels[extra]] < 0:
        # When it may not stay alone, a region without any ties can be a block's best place.
        lane_of[labels[extra]], targets[used] = used, labels[extra]
        used += 1
    for entry in range(flows.pointers[block], flows.pointers[block + 1]):
        region = labels[flows.neighbours[entry]]
        lane = lane_of[region]
        if lane < 0:
            if used >= most:
                continue
            lane_of[region], targets[used], lane = used, region, used
            used += 1
        visit.entries[lane, counts[lane]] = entry
        counts[lane] += 1
    for lane in range(used):
        if lane != ALONE:
            lane_of[targets[lane]] = -1
    return used


@inner
def estimate(level: Level, series: Series, block: int, used: int, visit: Visit) -> None:
    """Fill in the block's reward and infections in each lane of the visit."""
    flows, lanes, draws, padded = level.flows, visit.lanes, len(series.rates), series.padded
    for row in range(_SUMS):
        store(lanes, row * WIDTH, splat(0.0))
    all_ties = 1e-30
    for lane in range(used):
        reward = echo = tie = 0.0
        for k in range(visit.counts[lane]):
            entry = visit.entries[lane, k]
            coupling = flows.weights[entry, 0]
            reward += flows.weights[entry, 1]
            tie += coupling
            echo += coupling * coupling * series.per_head[flows.neighbours[entry]]
        visit.reward[lane], all_ties = reward, all_ties + tie
        lanes[_ECHO * WIDTH + lane], lanes[_LOOP * WIDTH + lane] = echo, tie
        # In the block's own region the neighbours' series hold the echo already.
        lanes[_FEEDBACK * WIDTH + lane] = lane != OWN
    store(lanes, _LOOP * WIDTH, load(lanes, _LOOP * WIDTH) * splat(series.loop[block] / all_ties))

    for draw in range(draws):
        for lane in range(used):
            for first in range(0, padded * (lane != ALONE), WIDTH):
                contacts = price = splat(0.0)
                for k in range(visit.counts[lane]):
                    entry = visit.entries[lane, k]
                    at = (flows.neighbours[entry] * draws + draw) * 2 * padded + first
                    weight = splat(flows.weights[entry, 0])
                    contacts = contacts + weight * load(series.values, at)
                    price = price + weight * load(series.values, at + padded)
                store(lanes, _SUMS * WIDTH, contacts)
                store(lanes, (_SUMS + 1) * WIDTH, price)
                for k in range(WIDTH):
                    at = (draw * padded + first + k) * _ROWS * WIDTH + lane
                    visit.days[at + _CONTACTS * WIDTH] = lanes[_SUMS * WIDTH + k]
                    visit.days[at + _PRICE * WIDTH] = lanes[(_SUMS + 1) * WIDTH + k]
        _forward(series, block, draw, flows.inner[block, 0] * series.per_head[block], visit)
    for lane in range(used):
        visit.infections[lane] = lanes[_COST * WIDTH + lane] / draws
    visit.infections[OWN] -= lanes[_RETURNED * WIDTH + OWN] / draws
