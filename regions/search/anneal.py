"""Anneal on estimated infections, moving blocks of every size from groups of areas down to single ones."""

import numpy as np

from regions.network.arrays import Ints
from regions.search.budget import Budget
from regions.search.kernels import cavity, graphs
from regions.search.kernels.lanes import WIDTH
from regions.search.kernels.tables import Aim, Level
from regions.search.landscape import Landscape, coarsen, on_blocks
from regions.search.polish import settling_sweeps

COOLING = 0.03  # the last temperature, as a share of the first
QUENCH = 3  # last sweeps, at zero temperature
_NO_ESTIMATES = np.zeros((0, WIDTH, 3))
_WORK_PER_CALL = 2e8  # flows × days between two looks at the clock


def _state(rng: np.random.Generator) -> np.ndarray:
    return rng.integers(2**63, size=1, dtype=np.uint64)


def anneal(
    landscape: Landscape,
    level: Level,
    labels: Ints,
    aim: Aim,
    heat: float,
    sweeps: int,
    rng: np.random.Generator,
    budget: Budget,
) -> Ints:
    """Cool from `heat`, a share of each block's movements, to zero. `labels` are per area, in and out."""
    if len(level.population) < 2 or budget.spent:
        return labels
    country, flows = landscape.country, level.flows
    regions = graphs.renumber(on_blocks(level, labels))[0]
    fields = cavity.prepare(country, level)
    # Large blocks run a little hotter: one temperature for all would freeze the cities.
    usual = fields.scale.mean()
    fields.scale[:] = (fields.scale + 1e-3 * usual) ** 0.25 * usual**0.75
    settling = settling_sweeps(landscape) // 2
    schedule = np.zeros((settling + sweeps + QUENCH, 2))
    schedule[:settling, 0] = -1
    schedule[settling:-QUENCH, 0] = heat * COOLING ** np.linspace(0, 1, sweeps)
    if landscape.has_limits:
        # A breach is cheap at first, so that the search can pass through it; polishing mends what remains.
        per_person = max(landscape.total, aim.gamma * landscape.preventable) / country.population.sum()
        schedule[settling:, 1] = per_person * np.geomspace(
            rng.choice([0.1, 0.3, 1]), rng.choice([3, 3, 30]), sweeps + QUENCH
        )
    movements = 0.0
    if aim.stiffness:
        inside = np.repeat(labels, np.diff(country.pointers)) == labels[country.neighbours]
        movements = float(country.reward[inside].sum()) / 2
    state = _state(rng)
    step = max(8, int(_WORK_PER_CALL / ((len(flows.neighbours) + 1) * country.horizon * len(country.rates))))
    for first in range(0, len(schedule), step):
        if budget.spent:
            break
        part = schedule[first : first + step]
        movements = cavity.sweep(level, fields, landscape.rules, aim, regions, movements, part, state, _NO_ESTIMATES)
    return regions[level.block_of]


def hierarchy(landscape: Landscape, labels: Ints, rng: np.random.Generator) -> list[Level]:
    """The units, then ever larger random groups of well-tied blocks within the regions of `labels`."""
    levels = [landscape.units]
    while True:
        level = levels[-1]
        order = rng.permutation(len(level.population))
        groups = graphs.cluster(level, on_blocks(level, labels), order, landscape.rules.contiguous, _state(rng))
        coarser = coarsen(level, groups)
        if len(coarser.population) == len(level.population):
            break
        levels.append(coarser)
    return levels
