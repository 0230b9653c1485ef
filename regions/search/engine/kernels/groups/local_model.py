"""The local model, which scores a move from the block's neighbourhood alone. Equations: docs/search.md.

Each block keeps two series over the days. Its spread is its share of untested infectious people. Its sensitivity is the
later infections in its region that one more infectious contact there causes (the adjoint). To try a block in a region,
the block alone is simulated under the contacts with its neighbours there. It costs its own infections, plus its
contacts weighted by those neighbours' sensitivities. One linear "echo" area stands in for the infections that go out
to the neighbours and come back.

Each visit also renews the block's two series. So they follow the division as it changes, and no region is ever
simulated whole. The vector lanes hold the candidate regions.
"""

import math
from typing import NamedTuple

import numpy as np

from regions.epidemic.models.sei2r2 import step
from regions.search.engine.kernels.bundles import (
    COUPLING,
    EXPOSED,
    INFECTIOUS,
    MOBILE,
    ONSET,
    RECOVERY,
    REWARD,
    SUSCEPTIBLE,
    TRAVELLING,
    UNTESTED,
    Array,
    Country,
    Level,
    Rules,
)
from regions.search.engine.kernels.native.buffers import bundle
from regions.search.engine.kernels.native.compiler import inner, int64, kernel
from regions.search.engine.kernels.native.lanes import WIDTH, aligned, least, load, splat, store
from regions.search.engine.kernels.simulation.toggles import FLOOR
from regions.search.engine.kernels.simulation.whole_regions import advance

# The first two lanes: the block in its own region, and as a region by itself.
OWN = int64(0)
ALONE = int64(1)
# Offsets of the rows of `Visit.lanes`.
_ECHO, _LOOP, _FEEDBACK, _COST, _RETURNED, _AT_HOME, _CONTACT_SUMS, _PRICE_SUMS, _ALL_ROWS = range(0, 9 * WIDTH, WIDTH)
# Offsets of the rows of one day in `Visit.days`, and the size of that day.
_CONTACTS, _PRICE, _SPREAD, _SUSCEPTIBLE, _FORCE, _DAY = range(0, 6 * WIDTH, WIDTH)

# Chosen on nl2018, where the strongest ties carry nearly all of the echo.
ECHO_PARTNERS = 8  # a block's strongest partners, through which its triangles are counted
ONWARD_PARTNERS = 64  # the partners of each of those that may close a triangle

_retreat = inner(step.retreat)


@bundle
class Series(NamedTuple):
    """A level's blocks, each taken as one well-mixed area, with their series."""

    start: Array  # [draw, block, compartment], as `Country.start`
    local: Array  # [draw, block]: the mean local rate of its people
    weight: Array  # per block: the mean infection weight of its people
    per_head: Array  # per block: one over its people, or 0 if it has none
    loop: Array  # per block: how strongly its neighbours infect each other
    reward: Array  # per block: that of all its flows
    coupling: Array  # per block: that of all its flows
    harm_at_home: Array  # per block: the infections, in all draws, that one more contact within it causes
    values: Array  # flat [block, draw, spread or sensitivity, day]
    rates: Array  # as `Country.rates`
    horizon: int
    substitution: float
    padded: int  # the days, rounded up to whole vectors


@bundle
class Visit(NamedTuple):
    """Room for trying one block in several regions, with a lane for each."""

    lane_of: Array  # per label, or −1; all −1 between visits
    targets: Array  # per lane: its region's label
    entries: Array  # per lane: the block's flows into that region
    counts: Array  # per lane: how many those are
    movements: Array  # per lane: what the block adds there
    infections: Array
    lanes: Array  # flat [row, lane]
    days: Array  # flat [draw, day, row, lane]


@kernel
def _describe(country: Country, level: Level, series: Series, tie: Array) -> None:
    """Fill in the parts of `series` that no division changes. `tie` is room for one block's flows, per head."""
    flows = level.flows
    per_head = series.per_head
    for block in range(len(per_head)):
        per_head[block] = 1 / level.population[block] if level.population[block] > 0 else 0.0
    for area in range(len(level.block_of)):
        block = level.block_of[area]
        series.weight[block] += country.weighted[area] * per_head[block]
        for draw in range(len(country.rates)):
            series.local[draw, block] += country.local[draw, area] * country.population[area] * per_head[block]
            for compartment in range(4):
                people = country.start[draw, area, compartment] * country.population[area]
                series.start[draw, block, compartment] += people * per_head[block]

    for block in range(len(per_head)):
        first = flows.pointers[block]
        end = flows.pointers[block + 1]
        for entry in range(first, end):
            other = flows.neighbours[entry]
            tie[other] = flows.weights[entry, COUPLING] * per_head[other]
            series.reward[block] += abs(flows.weights[entry, REWARD])
            series.coupling[block] += flows.weights[entry, COUPLING]
        # Infections come back straight from a neighbour, or round a triangle by way of a second one.
        pairs = 0.0
        triangles = 0.0
        for entry in range(first, min(end, first + ECHO_PARTNERS)):
            other = flows.neighbours[entry]
            pairs += tie[other] * flows.weights[entry, COUPLING]
            onwards = tie[other] * flows.inner[other, COUPLING]
            onward_end = min(flows.pointers[other + 1], flows.pointers[other] + ONWARD_PARTNERS)
            for onward in range(flows.pointers[other], onward_end):
                onwards += flows.weights[onward, COUPLING] * tie[flows.neighbours[onward]]
            triangles += tie[other] * onwards
        series.loop[block] = triangles / pairs if pairs > 0 else 0.0
        for entry in range(first, end):
            tie[flows.neighbours[entry]] = 0.0


def empty_series(country: Country, level: Level) -> Series:
    """The level's blocks with series that are all zero. Some sweeps without moves fill them in."""
    size = len(level.population)
    draws = len(country.rates)
    padded = math.ceil(country.horizon / WIDTH) * WIDTH
    series = Series(
        start=np.zeros((draws, size, 4)),
        local=np.zeros((draws, size)),
        weight=np.zeros(size),
        per_head=np.zeros(size),
        loop=np.zeros(size),
        reward=np.zeros(size),
        coupling=np.zeros(size),
        harm_at_home=np.zeros(size),
        values=aligned(size * draws * 2 * padded),
        rates=country.rates,
        horizon=country.horizon,
        substitution=country.substitution,
        padded=padded,
    )
    _describe(country, level, series, np.zeros(size))
    return series


def empty_visit(series: Series) -> Visit:
    size = len(series.loop)
    return Visit(
        lane_of=np.full(size + 1, -1, np.int32),
        targets=np.zeros(WIDTH, np.int32),
        entries=np.empty((WIDTH, size), np.int32),
        counts=np.zeros(WIDTH, np.int32),
        movements=np.zeros(WIDTH),
        infections=np.zeros(WIDTH),
        lanes=aligned(_ALL_ROWS),
        days=aligned(len(series.rates) * series.padded * _DAY),
    )


@inner
def _spread_at(series: Series, block: int, draw: int) -> int:
    """Where the block's spread begins in `series.values`. Its sensitivity follows, `series.padded` further on."""
    return (block * len(series.rates) + draw) * 2 * series.padded


@inner
def list_candidates(
    level: Level, rules: Rules, labels: Array, block: int, most: int, any_block: int, visit: Visit
) -> int:
    """Give a lane to each region that the block may join, and list its flows into each. Returns the lanes used.

    Without contiguity those are the regions with the strongest ties, up to `most` lanes. `any_block` is a random one.
    """
    lane_of = visit.lane_of
    targets = visit.targets
    lane_of[labels[block]] = OWN
    targets[OWN] = labels[block]
    used = ALONE + 1
    for lane in range(WIDTH):
        visit.counts[lane] = 0

    if rules.contiguous:
        first = level.borders.pointers[block]
        count = level.borders.pointers[block + 1] - first
        for k in range(count):
            # A block can border on more regions than there are lanes, and then begins somewhere else each time.
            position = k if count < WIDTH - 1 else (k + any_block) % count
            region = labels[level.borders.neighbours[first + position]]
            if lane_of[region] < 0 and used < WIDTH:
                lane_of[region] = used
                targets[used] = region
                used += 1
    elif rules.max_regions < len(level.block_of) or len(rules.limits) > 0:
        # When it may not stay alone, a region without any ties can be a block's best place.
        region = labels[any_block]
        if lane_of[region] < 0:
            lane_of[region] = used
            targets[used] = region
            used += 1

    flows = level.flows
    for entry in range(flows.pointers[block], flows.pointers[block + 1]):
        region = labels[flows.neighbours[entry]]
        if lane_of[region] < 0:
            if rules.contiguous or used >= most:
                continue
            lane_of[region] = used
            targets[used] = region
            used += 1
        lane = lane_of[region]
        visit.entries[lane, visit.counts[lane]] = entry
        visit.counts[lane] += 1

    for lane in range(used):
        if lane != ALONE:
            lane_of[targets[lane]] = -1
    return used


@inner
def _gather(level: Level, series: Series, draw: int, lane: int, visit: Visit) -> None:
    """Sum the neighbours' series in one lane's region, weighted by the flows, into the visit's contacts and price."""
    flows = level.flows
    # Here a vector holds 16 days of one region, and in `visit.days` 16 regions on one day.
    for first_day in range(0, series.padded, WIDTH):
        contacts = splat(0.0)
        price = splat(0.0)
        for k in range(visit.counts[lane]):
            entry = visit.entries[lane, k]
            at = _spread_at(series, flows.neighbours[entry], draw) + first_day
            weight = splat(flows.weights[entry, COUPLING])
            contacts = contacts + weight * load(series.values, at)
            price = price + weight * load(series.values, at + series.padded)
        store(visit.lanes, _CONTACT_SUMS, contacts)
        store(visit.lanes, _PRICE_SUMS, price)
        for k in range(WIDTH):
            today = (draw * series.padded + first_day + k) * _DAY
            visit.days[today + _CONTACTS + lane] = visit.lanes[_CONTACT_SUMS + k]
            visit.days[today + _PRICE + lane] = visit.lanes[_PRICE_SUMS + k]


@inner
def _simulate(series: Series, block: int, draw: int, own_ties: float, visit: Visit) -> None:
    """Simulate the block in every lane, and add to the lanes' costs. `own_ties` are its inner flows, per head."""
    rates = series.rates
    start = series.start
    lanes = visit.lanes
    days = visit.days
    mobile = rates[draw, MOBILE]
    susceptible = start[draw, block, SUSCEPTIBLE]
    local = splat(series.local[draw, block])
    untested = splat(rates[draw, UNTESTED])
    onset = splat(rates[draw, ONSET])
    recovery = splat(rates[draw, RECOVERY])
    per_contact = splat(mobile * series.per_head[block])
    inside = splat(mobile * own_ties) + per_contact * load(lanes, _AT_HOME)

    # The echo area is exposed by the block's spread, grows by itself, and adds to the block's contacts.
    echo_drive = load(lanes, _ECHO) * splat(mobile * susceptible) * untested
    echo_growth = (local + load(lanes, _LOOP) * splat(mobile) * untested) * splat(susceptible)
    feedback = load(lanes, _FEEDBACK) * per_contact
    stays_exposed = splat(1.0) - onset
    stays_infectious = splat(1.0) - recovery
    echo_exposed = splat(0.0)
    echo = splat(0.0)

    state = (
        splat(susceptible),
        splat(start[draw, block, EXPOSED]),
        splat(start[draw, block, INFECTIOUS]),
        splat(start[draw, block, TRAVELLING]),
    )
    own = splat(0.0)  # the block's infections, per head
    passed_on = splat(0.0)  # those that it causes among its neighbours
    returned = splat(0.0)  # those that the echo causes
    sensitivity_at = _spread_at(series, block, draw) + series.padded
    for day in range(series.horizon):
        today = (draw * series.padded + day) * _DAY
        spread = state[TRAVELLING]
        force = per_contact * load(days, today + _CONTACTS) + splat(FLOOR) + feedback * echo
        force = least(force + local * state[INFECTIOUS] + inside * spread, splat(1.0))
        store(days, today + _SPREAD, spread)
        store(days, today + _SUSCEPTIBLE, state[SUSCEPTIBLE])
        store(days, today + _FORCE, force)
        passed_on = passed_on + spread * load(days, today + _PRICE)
        returned = returned + echo * splat(series.values[sensitivity_at + day])
        echo_tomorrow = echo * stays_infectious + echo_exposed * onset
        echo_exposed = echo_exposed * stays_exposed + echo_drive * spread + echo_growth * echo
        echo = echo_tomorrow
        infected, state = advance(state, force, onset, recovery, untested)
        own = own + infected

    people = series.weight[block] / series.per_head[block] if series.per_head[block] > 0 else 0.0
    store(lanes, _COST, load(lanes, _COST) + own * splat(people) + passed_on)
    store(lanes, _RETURNED, load(lanes, _RETURNED) + returned)


@inner
def _substitute(level: Level, series: Series, block: int, lane: int, visit: Visit) -> None:
    """Apply substitution in one lane: the block makes its blocked contacts at home, and its neighbours there fewer."""
    flows = level.flows
    blocked = series.coupling[block]
    spared = 0.0
    for k in range(visit.counts[lane]):
        entry = visit.entries[lane, k]
        blocked -= flows.weights[entry, COUPLING]
        spared += flows.weights[entry, COUPLING] * series.harm_at_home[flows.neighbours[entry]]
    visit.lanes[_AT_HOME + lane] = series.substitution * max(blocked, 0.0)
    visit.lanes[_COST + lane] = -series.substitution * spared
    # Only the contacts that those neighbours would not have made at home add to the echo, on its way out and back.
    visit.lanes[_ECHO + lane] *= (1 - series.substitution) ** 2


@inner
def score_candidates(level: Level, series: Series, block: int, used: int, visit: Visit) -> None:
    """Fill in the movements and the infections of the block in each lane that `list_candidates` has used."""
    flows = level.flows
    lanes = visit.lanes
    for row in range(0, _CONTACT_SUMS, WIDTH):
        store(lanes, row, splat(0.0))
    all_ties = 1e-30
    for lane in range(used):
        movements = 0.0
        ties = 0.0
        echo = 0.0
        for k in range(visit.counts[lane]):
            entry = visit.entries[lane, k]
            coupling = flows.weights[entry, COUPLING]
            movements += flows.weights[entry, REWARD]
            ties += coupling
            echo += coupling * coupling * series.per_head[flows.neighbours[entry]]
        visit.movements[lane] = movements
        all_ties += ties
        lanes[_ECHO + lane] = echo
        lanes[_LOOP + lane] = ties
        # In the block's own region the neighbours' series hold the echo already.
        lanes[_FEEDBACK + lane] = 0.0 if lane == OWN else 1.0
        if series.substitution > 0:
            _substitute(level, series, block, lane, visit)
    store(lanes, _LOOP, load(lanes, _LOOP) * splat(series.loop[block] / all_ties))

    draws = len(series.rates)
    for draw in range(draws):
        for lane in range(used):
            if lane != ALONE:
                _gather(level, series, draw, lane, visit)
        _simulate(series, block, draw, flows.inner[block, COUPLING] * series.per_head[block], visit)
    for lane in range(used):
        visit.infections[lane] = lanes[_COST + lane] / draws
    visit.infections[OWN] -= lanes[_RETURNED + OWN] / draws  # or the echo would count twice


@inner
def renew_series(level: Level, series: Series, block: int, lane: int, visit: Visit) -> None:
    """Make the block's series those of one lane of its visit. The sensitivity is worked out from the last day back."""
    rates = series.rates
    days = visit.days
    per_head = series.per_head[block]
    weight = series.weight[block]
    harm_at_home = 0.0
    for draw in range(len(rates)):
        local = series.local[draw, block]
        mobile = rates[draw, MOBILE] if per_head > 0 else 0.0
        onset = rates[draw, ONSET]
        recovery = rates[draw, RECOVERY]
        untested = rates[draw, UNTESTED]
        inside = mobile * (level.flows.inner[block, COUPLING] + visit.lanes[_AT_HOME + lane]) * per_head
        spread_at = _spread_at(series, block, draw)
        later = 0.0, 0.0, 0.0, 0.0  # the later infections per person in each compartment
        for day in range(series.horizon - 1, -1, -1):
            today = (draw * series.padded + day) * _DAY + lane
            per_infection, later = _retreat(later, days[today + _FORCE], weight, onset, recovery, untested)
            per_contact = per_infection * days[today + _SUSCEPTIBLE]
            series.values[spread_at + day] = days[today + _SPREAD]
            series.values[spread_at + series.padded + day] = mobile * per_contact
            harm_at_home += days[today + _SPREAD] * mobile * per_contact
            elsewhere = days[today + _PRICE] * per_head
            later = (
                later[SUSCEPTIBLE],
                later[EXPOSED],
                later[INFECTIOUS] + local * per_contact,
                later[TRAVELLING] + elsewhere + inside * per_contact,
            )
    series.harm_at_home[block] = harm_at_home
