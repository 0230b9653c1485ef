"""Synthetic case data."""

import datetime
from dataclasses import replace

import numpy as np

from regions import Cases, Network, Outbreak
from regions.epidemic.simulation import simulate
from tests.builders import grid

FIRST = datetime.date(2020, 1, 1)


def with_cases(network, cumulative):
    return replace(network, cases=Cases(FIRST, np.asarray(cumulative)))


def large_grid(rows=3, columns=4):
    """So many people that hardly any become immune."""
    small = grid(rows, columns)
    return Network(small.ids, 1e5 * small.population, 1e5 * small.travel)


def with_a_hub(rows=3, columns=4):
    """Uneven areas, of which the smallest draws a twentieth of everyone else."""
    plain = grid(rows, columns)
    flows = plain.travel.toarray()
    flows[:, plain.population.argmin()] += np.round(plain.population / 20)
    np.fill_diagonal(flows, 0)
    return Network(plain.ids, plain.population, flows, divisions=plain.divisions)


def sei2r2_cases(network=None, model="sei2r2", warm_up=10, days=45, **options):
    network = network or grid()
    people = simulate(
        network, Outbreak.concentrated("a00", 300, warm_up=warm_up), model, days=days, runs=1, **options
    ).people
    return with_cases(network, people[:, 2] + people[:, 4])
