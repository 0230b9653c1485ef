"""How many tries a search makes."""

import numpy as np

from regions.search.engine.setup.instance import Instance

# Chosen so that a search takes seconds on nl2018, de2020, the US counties and synthetic countries of up to 30,000
# areas (experiments/benchmarks/bench_scale.py). Work is counted in flows of the sketch, times days and draws.
FULL_WORK = 1e6  # a country up to this size gets all tries
FALL = 0.85  # beyond it, the tries fall with this power of the work
FEWEST = 0.06  # the share of them that even the largest country gets
THINNED_FLOW = 0.1  # the work for a flow that the sketch leaves out
UNIT = 40  # the work for a unit


def tries(instance: Instance, effort: float, usual: int) -> int:
    """Fewer in a large country, where each costs more and the luck of one try evens out over the regions."""
    country = instance.country
    flows = len(instance.sketch.flows.neighbours)
    work = flows + THINNED_FLOW * (len(country.neighbours) - flows) + UNIT * instance.size
    work = work * country.horizon * len(country.rates)
    share = float(np.clip((FULL_WORK / work) ** FALL, FEWEST, 1.0))
    return max(2, round(effort * usual * share))
