"""Estimate a move's effect on infections from its neighbourhood alone, and anneal on those estimates.

Each block keeps two series over the days: its untested infectious share, and its sensitivity, the later infections
in its region that one more infectious contact there causes (the adjoint). To try a block in a region, the block alone
is simulated under the contacts with its neighbours there; its infections, plus its own contacts weighted by those
neighbours' sensitivities, are what it costs. One linear "echo" area stands in for the infections that go out to the
neighbours and come back. Each visit also renews the block's two series, so they follow the division as it changes
and no region is ever simulated whole. The vector lanes hold the candidate regions.
"""

from typing import NamedTuple

import numpy as np

from regions.search.engine.kernels.compiler import inner, kernel
from regions.search.engine.kernels.graphs import uniform
from regions.search.engine.kernels.lanes import WIDTH, aligned, least, load, splat, store
from regions.search.engine.kernels.rules import breach_change, move, tally, unused, would_split
from regions.search.engine.kernels.scoring import FLOOR
from regions.search.engine.kernels.tables import (
    LOCAL,
    MOBILE,
    ONSET,
    RECOVERY,
    UNTESTED,
    Aim,
    Array,
    Country,
    Level,
    Rules,
)

HESITATION = 0.3  # the share of moves put off, so that fewer blocks act on the same stale series
LONGEST_REST = 7  # sweeps that a block may skip when no move comes close
OWN, ALONE = 0, 1  # the first two lanes
# Rows of a block's table of lanes, and rows per day of its table of days.
_ECHO, _LOOP, _FEEDBACK, _COST, _RETURNED = range(5)
_CONTACTS, _PRICE, _SPREAD, _SUSCEPTIBLE, _FORCE, _ROWS = range(6)


class Fields(NamedTuple):
    """A level's blocks, each taken as one well-mixed area, with their series."""

    start: Array  # [draw, block]: as `Country.start`
    per_head: Array
    inside: Array  # coupling within the block, per head
    loop: Array  # how strongly the block's neighbours infect each other
    scale: Array  # the block's own unit of temperature
    series: Array  # flat [block, draw, spread or sensitivity, day], days padded to whole vectors
    rates: Array
    horizon: int


@kernel
def prepare(country: Country, level: Level) -> Fields:
    size, draws, flows = len(level.population), len(country.rates), level.flows
    start = np.zeros((draws, size, 4))
    per_head, inside, loop, scale, tie = np.zeros(size), np.zeros(size), np.zeros(size), np.zeros(size), np.zeros(size)
    for block in range(size):
        per_head[block] = 1 / level.population[block] if level.population[block] > 0 else 0.0
    for area in range(len(level.block_of)):
        block = level.block_of[area]
        for draw in range(draws):
            for k in range(4):
                start[draw, block, k] += country.start[draw, area, k] * country.population[area] * per_head[block]
        for entry in range(country.pointers[area], country.pointers[area + 1]):
            if level.block_of[country.neighbours[entry]] == block:
                inside[block] += country.coupling[entry] * per_head[block]
    for block in range(size):
        first, end = flows.pointers[block], flows.pointers[block + 1]
        pairs = triangles = 0.0
        for entry in range(first, end):
            other = flows.neighbours[entry]
            tie[other] = flows.weights[entry, 0] * per_head[other]
            scale[block] += abs(flows.weights[entry, 1])
        for entry in range(first, min(end, first + 8)):  # the strongest ties carry nearly all of the echo
            other = flows.neighbours[entry]
            pairs += tie[other] * flows.weights[entry, 0]
            triangles += tie[other] ** 2 * inside[other] * level.population[other]
            for onward in range(flows.pointers[other], min(flows.pointers[other + 1], flows.pointers[other] + 32)):
                triangles += tie[other] * flows.weights[onward, 0] * tie[flows.neighbours[onward]]
        loop[block] = triangles / pairs if pairs > 0 else 0.0
        for entry in range(first, end):
            tie[flows.neighbours[entry]] = 0.0
    padded = (country.horizon + WIDTH - 1) // WIDTH * WIDTH
    series = aligned(size * draws * 2 * padded)
    return Fields(start, per_head, inside, loop, scale, series, country.rates, country.horizon)


@inner
def _forward(fields: Fields, block: int, draw: int, days: Array, lanes: Array, sensitivity: int) -> None:
    """Simulate the block in every lane, and add to the lanes' costs."""
    rates, start = fields.rates[draw], fields.start[draw, block]
    local, untested = splat(rates[LOCAL]), splat(rates[UNTESTED])
    onset_rate, latent, stays = splat(rates[ONSET]), splat(1 - rates[ONSET]), splat(1 - rates[RECOVERY])
    reach, within = splat(rates[MOBILE] * fields.per_head[block]), splat(rates[MOBILE] * fields.inside[block])
    drive = load(lanes, _ECHO * WIDTH) * splat(rates[MOBILE] * rates[UNTESTED] * start[0])
    growth = (local + load(lanes, _LOOP * WIDTH) * splat(rates[MOBILE] * rates[UNTESTED])) * splat(start[0])
    feedback = load(lanes, _FEEDBACK * WIDTH) * reach
    susceptible, exposed, infectious, spread = splat(start[0]), splat(start[1]), splat(start[2]), splat(start[3])
    echo_exposed = echo = own = passed = returned = splat(0.0)
    for day in range(fields.horizon):
        at = day * _ROWS * WIDTH
        force = reach * load(days, at + _CONTACTS * WIDTH) + splat(FLOOR) + feedback * echo
        force = least(force + within * spread + local * infectious, splat(1.0))
        store(days, at + _SPREAD * WIDTH, spread)
        store(days, at + _SUSCEPTIBLE * WIDTH, susceptible)
        store(days, at + _FORCE * WIDTH, force)
        new, onset = susceptible * force, exposed * onset_rate
        own = own + new
        passed = passed + spread * load(days, at + _PRICE * WIDTH)
        returned = returned + echo * splat(fields.series[sensitivity + day])
        echo, echo_exposed = (
            echo * stays + echo_exposed * onset_rate,
            echo_exposed * latent + drive * spread + growth * echo,
        )
        susceptible, exposed = susceptible - new, exposed * latent + new
        infectious, spread = infectious * stays + onset, spread * stays + onset * untested
    people = 1 / fields.per_head[block] if fields.per_head[block] > 0 else 0.0
    store(lanes, _COST * WIDTH, load(lanes, _COST * WIDTH) + own * splat(people) + passed)
    store(lanes, _RETURNED * WIDTH, load(lanes, _RETURNED * WIDTH) + returned)


@inner
def _backward(fields: Fields, block: int, draw: int, days: Array, lane: int, spread: int, sensitivity: int) -> None:
    """Renew the block's series from one lane; `worth_*` is the later infections per person in a compartment."""
    rates, per_head = fields.rates[draw], fields.per_head[block]
    local, mobile, within = rates[LOCAL], rates[MOBILE] * (per_head > 0), rates[MOBILE] * fields.inside[block]
    onset, stays, untested = rates[ONSET], 1 - rates[RECOVERY], rates[UNTESTED]
    worth_susceptible = worth_exposed = worth_infectious = worth_untested = 0.0
    for day in range(fields.horizon - 1, -1, -1):
        at = day * _ROWS * WIDTH + lane
        infection = 1 - worth_susceptible + worth_exposed
        contact = infection * days[np.uint64(at + _SUSCEPTIBLE * WIDTH)]
        fields.series[np.uint64(spread + day)] = days[np.uint64(at + _SPREAD * WIDTH)]
        fields.series[np.uint64(sensitivity + day)] = mobile * contact
        worth_susceptible += infection * days[np.uint64(at + _FORCE * WIDTH)]
        worth_exposed = worth_exposed * (1 - onset) + onset * (worth_infectious + untested * worth_untested)
        worth_infectious = worth_infectious * stays + local * contact
        worth_untested = worth_untested * stays + days[np.uint64(at + _PRICE * WIDTH)] * per_head + within * contact


@inner
def _candidates(level: Level, rules: Rules, labels: Array, block: int, most: int, extra: int, work: Array) -> int:
    """Give a lane to each region that the block may join, and list its flows into each. Returns the lanes used."""
    lane_of, targets, counts, entries = work[:4]
    flows, borders = level.flows, level.borders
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
    elif (rules.max_regions < len(level.block_of) or rules.min_population > 0) and lane_of[labels[extra]] < 0:
        # When it may not stay alone, a region without any ties can be a block's best place.
        lane_of[labels[extra]], targets[used] = used, labels[extra]
        used += 1
    for entry in range(np.uint64(flows.pointers[block]), np.uint64(flows.pointers[block + 1])):
        region = np.uint32(labels[np.uint32(flows.neighbours[entry])])
        lane = lane_of[region]
        if lane < 0:
            if used >= most:
                continue
            lane_of[region], targets[used], lane = used, region, used
            used += 1
        entries[np.uint32(lane), np.uint32(counts[np.uint32(lane)])] = entry
        counts[np.uint32(lane)] += 1
    for lane in range(used):
        if lane != ALONE:
            lane_of[targets[lane]] = -1
    return used


@inner
def _estimate(level: Level, fields: Fields, block: int, used: int, work: Array, values: Array) -> None:
    """Per lane, the block's reward and infections there, into `values`."""
    _, _, counts, entries, lanes, days, buffer = work
    flows, draws = level.flows, len(fields.rates)
    padded = len(fields.series) // (2 * draws * len(fields.per_head))
    for row in range(5):
        store(lanes, row * WIDTH, splat(0.0))
    all_ties = 1e-30
    for lane in range(used):
        reward = echo = tie = 0.0
        for k in range(counts[lane]):
            entry = entries[lane, k]
            coupling = flows.weights[entry, 0]
            reward += flows.weights[entry, 1]
            tie += coupling
            echo += coupling * coupling * fields.per_head[np.uint32(flows.neighbours[entry])]
        values[0, lane], all_ties = reward, all_ties + tie
        # In the block's own region the neighbours' series hold the echo already.
        lanes[_ECHO * WIDTH + lane], lanes[_LOOP * WIDTH + lane], lanes[_FEEDBACK * WIDTH + lane] = (
            echo,
            tie,
            lane != OWN,
        )
    store(lanes, _LOOP * WIDTH, load(lanes, _LOOP * WIDTH) * splat(fields.loop[block] / all_ties))

    for draw in range(draws):
        table = days[draw]
        for lane in range(used):
            if lane == ALONE:
                continue
            for first in range(0, padded, WIDTH):
                contacts = price = splat(0.0)
                for k in range(counts[lane]):
                    entry = entries[lane, k]
                    at = (flows.neighbours[entry] * draws + draw) * 2 * padded + first
                    coupling = splat(flows.weights[entry, 0])
                    contacts = contacts + coupling * load(fields.series, at)
                    price = price + coupling * load(fields.series, at + padded)
                store(buffer, 0, contacts)
                store(buffer, WIDTH, price)
                for k in range(WIDTH):
                    at = (first + k) * _ROWS * WIDTH + lane
                    table[np.uint64(at + _CONTACTS * WIDTH)] = buffer[k]
                    table[np.uint64(at + _PRICE * WIDTH)] = buffer[WIDTH + k]
        _forward(fields, block, draw, table, lanes, ((block * draws + draw) * 2 + 1) * padded)
    for lane in range(used):
        values[1, lane] = lanes[_COST * WIDTH + lane] / draws
    values[1, OWN] -= lanes[_RETURNED * WIDTH + OWN] / draws


@inner
def _lag(burden: Array, recent: Array, blocks: Array, region: int) -> float:
    """The share by which a region's series understate its costs, since blocks came or went too recently to show.

    Without it, large regions overshoot and swing back for ever. In small ones, news reaches everyone within a sweep.
    """
    if blocks[region] < 12 or burden[region] <= 0:
        return 0.0
    return min(0.1, max(-0.1, 0.7 * recent[region] / burden[region]))


@kernel
def sweep(
    level: Level,
    fields: Fields,
    rules: Rules,
    aim: Aim,
    labels: Array,
    movements: float,
    schedule: Array,
    state: Array,
    estimates: Array,
    stop: Array,
) -> float:
    """Visit the blocks once for each row (temperature, price of a breach) of `schedule`; returns the movements.

    A block goes to a region with Boltzmann odds. At a negative temperature nothing moves: the series settle, and
    `estimates[block, lane]`, unless empty, gets the target (−1: alone, −2: none), reward and infections.
    Another thread may set `stop[0]` to end the work early.
    """
    size, draws = len(labels), len(fields.rates)
    padded = len(fields.series) // (2 * draws * size)
    degree = 0
    for block in range(size):
        degree = max(degree, level.flows.pointers[block + 1] - level.flows.pointers[block])
    lane_of, targets = np.zeros(size + 1, np.int32), np.zeros(WIDTH, np.int32)
    for label in range(size + 1):
        lane_of[label] = -1
    days = aligned(draws * padded * _ROWS * WIDTH).reshape((draws, padded * _ROWS * WIDTH))
    entries = np.zeros((WIDTH, degree + 1), np.uint32)
    work = lane_of, targets, np.zeros(WIDTH, np.int32), entries, aligned(5 * WIDTH), days, aligned(2 * WIDTH)
    values, resting, books = np.zeros((2, WIDTH)), np.zeros(size, np.int32), tally(level, labels)
    most = np.int64(WIDTH if len(estimates) else 7)
    # Per block the infections that its travel causes; per region their sum, and the part that arrived just now.
    caused, burden, recent = np.zeros(size), np.zeros(size + 1), np.zeros(size + 1)

    for turn in range(len(schedule)):
        if stop[0]:
            break
        temperature, price = schedule[turn, 0], schedule[turn, 1]
        for label in range(size + 1):
            recent[label] *= 0.5
        for block in range(size):
            if resting[block] > 0:
                resting[block] -= 1
                continue
            used = _candidates(level, rules, labels, block, most, np.int64(uniform(state) * size), work)
            _estimate(level, fields, block, used, work, values)
            chosen: Array = np.int64(OWN)
            source, alone = labels[block], values[1, ALONE]
            if temperature >= 0:
                targets[ALONE] = unused(books)
                heat, nearest = temperature * fields.scale[block], -np.inf
                stay = (values[1, OWN] - alone) * (1 + _lag(burden, recent, books[1], np.int64(source)))
                best = -heat * np.log(-np.log(uniform(state)))
                for lane in range(1 + (books[1][labels[block]] == 1), used):
                    reward = values[0, lane] - values[0, OWN]
                    gain = reward * (1 - aim.stiffness * (movements + reward / 2 - aim.pin))
                    target = targets[lane]
                    there = (values[1, lane] - alone) * (1 + _lag(burden, recent, books[1], np.int64(target)))
                    gain -= aim.gamma * (there - stay)
                    if price > 0:
                        gain -= price * breach_change(level, rules, labels, books, block, np.int64(targets[lane]))
                    nearest = max(nearest, gain)
                    if gain > best - 12 * heat:
                        gain -= heat * np.log(-np.log(uniform(state)))
                        if gain > best:
                            best, chosen = gain, lane
                if chosen != OWN and (
                    uniform(state) < HESITATION
                    or (rules.contiguous and would_split(level.borders, labels, books, block))
                ):
                    chosen = OWN
                if chosen != OWN:
                    movements += values[0, chosen] - values[0, OWN]
                    move(level, labels, books, block, np.int64(targets[chosen]))
                    recent[source] -= values[1, OWN] - alone
                    recent[labels[block]] += values[1, chosen] - alone
                elif nearest < -8 * heat - 0.05 * values[0, OWN]:
                    resting[block] = np.int32(uniform(state) * LONGEST_REST)
            elif len(estimates):
                for lane in range(WIDTH):
                    estimates[block, lane, 0] = -2 if lane >= used else -1 if lane == ALONE else targets[lane]
                    estimates[block, lane, 1], estimates[block, lane, 2] = values[0, lane], values[1, lane]
            burden[source] -= caused[block]
            caused[block] = values[1, chosen] - alone
            burden[labels[block]] += caused[block]
            for draw in range(draws):
                spread = (block * draws + draw) * 2 * padded
                _backward(fields, block, draw, days[draw], chosen, spread, spread + padded)
    return movements
