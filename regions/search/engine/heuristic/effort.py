"""How many tries a search makes."""

import numpy as np

from regions.search.engine.setup.instance import Instance


def tries(instance: Instance, effort: float, usual: int) -> int:
    """The number of tries at this effort, where a small country gets the `usual` number at effort 1.

    A large country gets fewer, since each costs more and the luck of one try evens out over the regions.
    """
    tuning = instance.tuning.effort
    country = instance.country
    flows = len(instance.sketch.flows.neighbours)
    work = flows + tuning.thinned_flow_work * (len(country.neighbours) - flows) + tuning.unit_work * instance.size
    work = work * country.horizon * len(country.rates)
    share = float(np.clip((tuning.full_work / work) ** tuning.fall, tuning.fewest_share, 1.0))
    return max(2, round(effort * usual * share))
