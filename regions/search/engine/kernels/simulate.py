"""SEI2R2 on one region at a time, in float64."""

import numpy as np

from regions.search.engine.kernels.compiler import inner, kernel
from regions.search.engine.kernels.tables import LOCAL, MOBILE, ONSET, RECOVERY, UNTESTED, Array, Country


@kernel
def workspace(country: Country) -> tuple[Array, ...]:
    areas, entries = len(country.population), len(country.neighbours)
    return (
        np.zeros(areas, np.int32),
        np.zeros(areas + 1, np.uint32),
        np.zeros(entries + 1, np.uint32),
        np.zeros(entries + 1),
        np.zeros((6, areas)),
    )


@inner
def simulate(country: Country, areas: Array, size: int, work: tuple[Array, ...]) -> tuple[float, float]:
    """The reward and the mean infections of the region made of `areas[:size]`."""
    place, pointers, neighbours, coupling, state = work
    for k in range(size):
        place[areas[k]] = k + 1
    reward, entries = 0.0, 0
    for k in range(size):
        for entry in range(country.pointers[areas[k]], country.pointers[areas[k] + 1]):
            other = place[country.neighbours[entry]]
            if other > 0:
                neighbours[entries], coupling[entries] = other - 1, country.coupling[entry]
                reward += country.reward[entry]
                entries += 1
        pointers[k + 1] = entries
    for k in range(size):
        place[areas[k]] = 0

    infections = 0.0
    susceptible, exposed, infectious, untested, force, reach = (
        state[0],
        state[1],
        state[2],
        state[3],
        state[4],
        state[5],
    )
    for draw in range(len(country.rates)):
        rates = country.rates[draw]
        for k in range(size):
            for compartment in range(4):
                state[compartment, k] = country.start[draw, areas[k], compartment]
            people = country.population[areas[k]]
            reach[k] = rates[MOBILE] / people if people > 0 else 0.0
        for _ in range(country.horizon):
            for k in range(size):
                visits = 0.0
                for entry in range(np.uint64(pointers[k]), np.uint64(pointers[k + 1])):
                    visits += coupling[entry] * untested[neighbours[entry]]
                force[k] = rates[LOCAL] * infectious[k] + reach[k] * visits
            for k in range(size):
                new = susceptible[k] * min(force[k], 1.0)
                onset = exposed[k] * rates[ONSET]
                infections += new * country.population[areas[k]]
                susceptible[k] -= new
                exposed[k] += new - onset
                infectious[k] += onset - infectious[k] * rates[RECOVERY]
                untested[k] += onset * rates[UNTESTED] - untested[k] * rates[RECOVERY]
    return reward / 2, infections / len(country.rates)


@kernel
def simulate_regions(country: Country, pointers: Array, members: Array, values: Array) -> None:
    """Fill in each row of `values` (reward, infections) whose infections are negative."""
    work = workspace(country)
    for region in range(len(values)):
        if values[region, 1] < 0:
            size = np.int64(pointers[region + 1] - pointers[region])
            values[region, 0], values[region, 1] = simulate(country, members[pointers[region] :], size, work)
