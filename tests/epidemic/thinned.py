"""Synthetic outbreaks whose true state is known, and of which a random fifteenth is reported."""

import datetime
from dataclasses import replace

import numpy as np

from regions import Cases, Outbreak, State, simulate

FIRST = datetime.date(2030, 1, 1)


def date(day):
    return FIRST + datetime.timedelta(int(day))


def reporting(network, new):
    """`network` with `new[day, area]` reported cases."""
    return replace(network, cases=Cases(FIRST, np.cumsum(new, axis=0)))


def thinned(network, days, seed, parameters=None):
    """`network` with the reports of a stochastic outbreak from five random areas, and each day's true state."""
    seeds = dict.fromkeys(np.random.default_rng(seed).choice(network.ids, 5, replace=False), 80)
    start, settings = Outbreak.concentrated(seeds, warm_up=0), parameters or {"reproduction_number": 1.5}
    people = simulate(network, start, "sei2r2-stochastic", days=days, runs=1, seed=seed, settings=settings).people
    reports = Cases(FIRST, people[:, 2] + people[:, 4])
    return replace(network, cases=reports), [State(network.ids, today) for today in people]
