"""Anneal on estimated infections, moving blocks of every size from groups of areas down to single ones.

All levels are in one kernel, because a thread that returns to Python often spends its time waiting for the lock.
"""

from typing import NamedTuple

import numpy as np

from regions.search.engine.kernels.compiler import kernel
from regions.search.engine.kernels.estimates import prepare, sweep
from regions.search.engine.kernels.graphs import cluster, renumber
from regions.search.engine.kernels.lanes import WIDTH
from regions.search.engine.kernels.tables import Aim, Array, Country, Level, Rules

SWEEPS = 10  # per level of groups; single units get three times as many
QUENCH = 3  # further sweeps, at zero temperature
LAST_HEAT = 0.03  # as a share of the first


class Cooling(NamedTuple):
    heat: float  # the first temperature, as a share of a block's movements
    settling: int  # sweeps without moves, in which the series form
    first_price: float  # of a breach of the constraints, per person
    last_price: float


@kernel
def anneal(
    country: Country,
    units: Level,
    rules: Rules,
    aim: Aim,
    start: Array,
    within: Array,
    cooling: Cooling,
    state: Array,
    stop: Array,
) -> Array:
    """New labels per area. The groups are drawn at random inside the regions of `within`, which refines `start`."""
    levels = [units]
    while True:
        coarser = cluster(levels[-1], within, rules.contiguous, state)
        if len(coarser.population) == len(levels[-1].population):
            break
        levels.append(coarser)
    labels, movements = renumber(start)[0], 0.0
    for area in range(len(labels)):
        for entry in range(country.pointers[area], country.pointers[area + 1]):
            movements += country.reward[entry] / 2 * (labels[area] == labels[country.neighbours[entry]])

    size = 0
    while len(levels):
        level = levels.pop()
        if len(levels) and len(level.population) < 1.08 * size:
            continue  # too like the level before it
        size, fields, usual = len(level.population), prepare(country, level), 0.0
        regions = np.zeros(size, np.int32)
        for block in range(size):
            regions[block] = labels[level.members[level.pointers[block]]]
            usual += fields.scale[block] / size
        for block in range(size):
            # Large blocks run a little hotter: one temperature for all would freeze the cities.
            fields.scale[block] = (fields.scale[block] + 1e-3 * usual) ** 0.25 * usual**0.75
        sweeps = SWEEPS if len(levels) else 3 * SWEEPS
        schedule = np.zeros((cooling.settling + sweeps + QUENCH, 2))
        for turn in range(len(schedule)):
            done = (turn - cooling.settling) / (sweeps - 1)
            schedule[turn, 0] = -1.0 if done < 0 else cooling.heat * LAST_HEAT**done if done <= 1 else 0.0
            if cooling.first_price > 0:
                schedule[turn, 1] = cooling.first_price * (cooling.last_price / cooling.first_price) ** min(done, 1.0)
        regions = renumber(regions)[0]
        estimates = np.zeros((0, WIDTH, 3))
        movements = sweep(level, fields, rules, aim, regions, movements, schedule, state, estimates, stop)
        for area in range(len(labels)):
            labels[area] = regions[level.block_of[area]]
    return labels
