"""Where each area's residents spend their day."""

import numpy as np
from scipy import sparse

from regions.errors import RegionsError, listing
from regions.network.arrays import reciprocal
from regions.network.network import Network


def presence(network: Network, travel: sparse.csr_array, away: float) -> sparse.csr_array:
    """The share of its residents' time that each area spends in each place, as `[home, place]`.

    A trip counts for the share `away` of a day, and every row adds up to 1.
    """
    leaving = away * travel.sum(axis=1)
    if len(over := np.flatnonzero(leaving > network.population * (1 + 1e-12))):
        raise RegionsError(
            f"More people leave {listing(map(network.label, over))} than live there, even with each trip counted as "
            f"{away:.3g} of a day. This model needs flows of residents per day: correct the flows or the population."
        )
    per_head = reciprocal(network.population)
    at_home = sparse.diags_array(np.maximum(1 - leaving * per_head, 0))
    return sparse.csr_array(sparse.diags_array(away * per_head) @ travel + at_home)
