"""SEI2R2 in float64, on one region at a time. Every division that the search accepts is scored here.

Where some travellers cross closed borders, the regions affect each other, and the whole country is simulated as one.
"""

from typing import NamedTuple

import numpy as np

from regions.epidemic.models.sei2r2 import step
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
)
from regions.search.engine.kernels.native.buffers import bundle
from regions.search.engine.kernels.native.compiler import inner, int64, kernel

# Columns of a division's values, which have a row for each region.
MOVEMENTS, INFECTIONS = range(2)
UNKNOWN = -1.0  # as a region's infections: it has yet to be simulated

advance = inner(step.advance)


@bundle
class Region(NamedTuple):
    """Room for one region. Apart from `place`, its areas are numbered in the order of `areas`."""

    areas: Array
    place: Array  # per area of the country: its position in `areas`, from 1; all 0 between calls
    pointers: Array  # the flows within the region
    neighbours: Array
    coupling: Array
    state: Array  # [compartment, area]
    force: Array  # per area: today's force of infection
    local: Array  # per area: its local rate
    per_contact: Array  # per area: β_mob per head


def room(country: Country) -> Region:
    areas = len(country.population)
    entries = len(country.neighbours) + areas + 1
    return Region(
        areas=np.zeros(areas, np.int32),
        place=np.zeros(areas, np.int32),
        pointers=np.zeros(areas + 1, np.int32),
        neighbours=np.empty(entries, np.int32),
        coupling=np.empty(entries),
        state=np.empty((4, areas)),
        force=np.empty(areas),
        local=np.empty(areas),
        per_contact=np.empty(areas),
    )


@inner
def _end_row(country: Country, region: Region, k: int, filled: int, blocked: float) -> int:
    """End the flows of the region's area `k`. Its `blocked` contacts that are made at home become a flow to itself."""
    if country.substitution > 0:
        region.neighbours[filled] = k
        region.coupling[filled] = country.substitution * blocked
        filled += 1
    region.pointers[k + 1] = filled
    return filled


@inner
def _gather(country: Country, draw: int, region: Region, size: int) -> float:
    """Copy the flows within the region, and return their reward."""
    for k in range(size):
        region.place[region.areas[k]] = k + 1
    reward = 0.0
    filled = int64(0)
    for k in range(size):
        area = region.areas[k]
        blocked = 0.0
        for entry in range(country.pointers[area], country.pointers[area + 1]):
            place = region.place[country.neighbours[entry]]
            if place > 0:
                region.neighbours[filled] = place - 1
                region.coupling[filled] = country.coupling[draw, entry]
                reward += country.reward[entry]
                filled += 1
            else:
                blocked += country.coupling[draw, entry]
        filled = _end_row(country, region, k, filled, blocked)
    for k in range(size):
        region.place[region.areas[k]] = 0
    return reward / 2


@inner
def _gather_country(country: Country, draw: int, labels: Array, row: int, compliance: float, region: Region) -> float:
    """Make the whole country the region, with the flows that the division `labels[row]` leaves. Returns the reward."""
    reward = 0.0
    filled = int64(0)
    for area in range(len(country.population)):
        region.areas[area] = area
        blocked = 0.0
        for entry in range(country.pointers[area], country.pointers[area + 1]):
            other = country.neighbours[entry]
            left = 1.0 if labels[row, other] == labels[row, area] else 1 - compliance
            reward += left * country.reward[entry]
            blocked += (1 - left) * country.coupling[draw, entry]
            region.neighbours[filled] = other
            region.coupling[filled] = left * country.coupling[draw, entry]
            if left > 0:
                filled += 1
        filled = _end_row(country, region, area, filled, blocked)
    return reward / 2


@inner
def _add_infections(country: Country, draw: int, region: Region, size: int, infections: float) -> float:
    """`infections`, plus those of one draw in the region whose flows have been gathered."""
    state = region.state
    rates = country.rates
    onset = rates[draw, ONSET]
    recovery = rates[draw, RECOVERY]
    untested = rates[draw, UNTESTED]
    for k in range(size):
        for compartment in range(4):
            state[compartment, k] = country.start[draw, region.areas[k], compartment]
        region.local[k] = country.local[draw, region.areas[k]]
        people = country.population[region.areas[k]]
        region.per_contact[k] = rates[draw, MOBILE] / people if people > 0 else 0.0

    for _ in range(country.horizon):
        for k in range(size):
            contacts = 0.0
            for entry in range(region.pointers[k], region.pointers[k + 1]):
                contacts += region.coupling[entry] * state[TRAVELLING, region.neighbours[entry]]
            region.force[k] = min(region.local[k] * state[INFECTIOUS, k] + region.per_contact[k] * contacts, 1.0)
        for k in range(size):
            today = state[SUSCEPTIBLE, k], state[EXPOSED, k], state[INFECTIOUS, k], state[TRAVELLING, k]
            infected, tomorrow = advance(today, region.force[k], onset, recovery, untested)
            state[SUSCEPTIBLE, k], state[EXPOSED, k], state[INFECTIOUS, k], state[TRAVELLING, k] = tomorrow
            infections += infected * country.weighted[region.areas[k]]
    return infections


@inner
def simulate(country: Country, region: Region, size: int) -> tuple[float, float]:
    """The reward and the mean infections of the first `size` of the region's areas."""
    reward = 0.0
    infections = 0.0
    for draw in range(len(country.rates)):
        if draw < len(country.coupling):
            reward = _gather(country, draw, region, size)
        infections = _add_infections(country, draw, region, size, infections)
    return reward, infections / len(country.rates)


@kernel
def simulate_divisions(country: Country, labels: Array, compliance: float, values: Array, region: Region) -> None:
    """Fill in a row of `values` for each row of `labels`, when the share `compliance` of the crossings stops."""
    for row in range(len(labels)):
        infections = 0.0
        for draw in range(len(country.rates)):
            if draw < len(country.coupling):
                values[row, MOVEMENTS] = _gather_country(country, draw, labels, row, compliance, region)
            infections = _add_infections(country, draw, region, len(country.population), infections)
        values[row, INFECTIONS] = infections / len(country.rates)


@kernel
def simulate_regions(country: Country, pointers: Array, members: Array, values: Array, region: Region) -> None:
    """Fill in each row of `values` whose infections are UNKNOWN. `pointers` and `members` list the regions' areas."""
    for label in range(len(values)):
        if values[label, INFECTIONS] == UNKNOWN:
            size = pointers[label + 1] - pointers[label]
            for k in range(size):
                region.areas[k] = members[pointers[label] + k]
            values[label, MOVEMENTS], values[label, INFECTIONS] = simulate(country, region, size)
