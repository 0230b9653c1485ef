"""Synthetic case data."""

import datetime
from dataclasses import replace

import numpy as np

from regions import Cases, Outbreak
from regions.epidemic.simulation import simulate
from tests.builders import grid

FIRST = datetime.date(2020, 1, 1)


def with_cases(network, cumulative):
    return replace(network, cases=Cases(FIRST, np.asarray(cumulative)))


def sei2r2_cases(network=None, model="sei2r2", warm_up=10, days=45, **options):
    network = network or grid()
    people = simulate(
        network, Outbreak.concentrated("a00", 300, warm_up=warm_up), model, days=days, runs=1, **options
    ).people
    return with_cases(network, people[:, 2] + people[:, 4])
