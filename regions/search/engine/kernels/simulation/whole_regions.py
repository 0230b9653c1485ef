"""SEI2R2 on one region at a time, in float64."""

from typing import NamedTuple

import numpy as np

from regions.epidemic.models.sei2r2 import step
from regions.search.engine.kernels.bundles import LOCAL, MOBILE, ONSET, RECOVERY, UNTESTED, Array, Country
from regions.search.engine.kernels.native.buffers import bundle
from regions.search.engine.kernels.native.compiler import inner, kernel

advance = inner(step.advance)


@bundle
class Region(NamedTuple):
    """Room for one region: its `areas`, each area's place among them (from 1), their flows and their state."""

    areas: Array
    place: Array
    pointers: Array
    neighbours: Array
    coupling: Array
    state: Array  # rows: susceptible, exposed, infectious, untested infectious, force, β_mob per head


def room(country: Country) -> Region:
    areas, entries = len(country.population), len(country.neighbours) + 1
    lists = np.zeros((3, areas + 1), np.int32)
    return Region(lists[0], lists[1], lists[2], np.empty(entries, np.int32), np.empty(entries), np.empty((6, areas)))


@inner
def simulate(country: Country, region: Region, size: int) -> tuple[float, float]:
    """The reward and the mean infections of the first `size` of the region's areas."""
    areas, place, pointers, state = region.areas, region.place, region.pointers, region.state
    for k in range(size):
        place[areas[k]] = k + 1
    reward, entries = 0.0, 0
    for k in range(size):
        for entry in range(country.pointers[areas[k]], country.pointers[areas[k] + 1]):
            other = place[country.neighbours[entry]]
            if other > 0:
                region.neighbours[entries], region.coupling[entries] = other - 1, country.coupling[entry]
                reward += country.reward[entry]
                entries += 1
        pointers[k + 1] = entries
    for k in range(size):
        place[areas[k]] = 0

    infections, rates = 0.0, country.rates
    for draw in range(len(rates)):
        local, onset, recovery = rates[draw, LOCAL], rates[draw, ONSET], rates[draw, RECOVERY]
        for k in range(size):
            for compartment in range(4):
                state[compartment, k] = country.start[draw, areas[k], compartment]
            people = country.population[areas[k]]
            state[5, k] = rates[draw, MOBILE] / people if people > 0 else 0.0
        for _ in range(country.horizon):
            for k in range(size):
                visits = 0.0
                for entry in range(pointers[k], pointers[k + 1]):
                    visits += region.coupling[entry] * state[3, region.neighbours[entry]]
                state[4, k] = min(local * state[2, k] + state[5, k] * visits, 1.0)
            for k in range(size):
                today = state[0, k], state[1, k], state[2, k], state[3, k]
                new, tomorrow = advance(today, state[4, k], onset, recovery, rates[draw, UNTESTED])
                state[0, k], state[1, k], state[2, k], state[3, k] = tomorrow
                infections += new * country.population[areas[k]]
    return reward / 2, infections / len(rates)


@kernel
def simulate_regions(country: Country, pointers: Array, members: Array, values: Array, region: Region) -> None:
    """Fill in each row of `values` (reward, infections) whose infections are negative."""
    for label in range(len(values)):
        if values[label, 1] < 0:
            size = pointers[label + 1] - pointers[label]
            for k in range(size):
                region.areas[k] = members[pointers[label] + k]
            values[label, 0], values[label, 1] = simulate(country, region, size)
