"""Which borders hold from one run to the next."""

from typing import TYPE_CHECKING, Any

import numpy as np

from regions.errors import RegionsError, check_number
from regions.network.geography.borders import neighbour_pairs, separates
from regions.network.given import Divisions, named_divisions, network_of
from regions.network.intake.nodes import nodes_by_id
from regions.network.network import Network
from regions.search.partitions.proposals import propose
from regions.search.problem import Problem

if TYPE_CHECKING:
    import pandas as pd

USUAL_SEEDS = 20


def border_stability(
    subject: Network | Problem, divisions: Divisions | None = None, *, seeds: int | None = None, **options: Any
) -> "pd.DataFrame":
    """For each two neighbours, the share of runs that put a border between them.

    This is about the search's own randomness. `sensitivity` tells how borders hold when the assumptions change.

    Parameters
    ----------
    subject : Network or Problem
        What is divided.
    divisions : list or mapping of divisions, default=None
        Runs of your own, such as those of `optimise` or leidenalg with different seeds. By default `propose` makes
        them. It takes the best of several tries, so its borders are steadier than those of a single try.
    seeds : int, default=None
        How often `propose` runs, with the seeds 0, 1, ...; by default 20 times.
    **options
        Passed to `propose`, such as `method` and `resolution`.

    Returns
    -------
    DataFrame
        A row for each two areas that touch or, without boundaries or an adjacency, that have travel between them.
        `first` and `second` are your own nodes. `border_share` is 1 for a border in every run, and 0 for one in none.

    Examples
    --------
    >>> import networkx as nx
    >>> barbell = regions.from_networkx(nx.barbell_graph(4, 0))
    >>> regions.border_stability(barbell, seeds=5).query("border_share > 0")
       first  second  border_share
    6      3       4           1.0
    """
    import pandas as pd

    network = network_of(subject)
    if divisions is None:
        seeds = USUAL_SEEDS if seeds is None else seeds
        check_number("The number of seeds", seeds, 2, whole=True)
        if "seed" in options:
            raise RegionsError("Each run has its own seed; give their number with seeds=.")
        runs = [propose(subject, seed=seed, **options).division for seed in range(seeds)]
    else:
        if seeds is not None or options:
            raise RegionsError("Give either divisions, or seeds and options with which to propose them.")
        runs = [division for _, division in named_divisions(network, divisions, "divisions")]
        if len(runs) < 2:
            raise RegionsError(f"Stability is over several runs, and there is {len(runs)}; give two divisions or more.")
    pairs = neighbour_pairs(network)
    pairs = pairs[np.lexsort(pairs.T[::-1])]
    nodes = nodes_by_id(network.ids)
    first, second = ([nodes[area] for area in side] for side in pairs.T)
    shares = np.mean([separates(division, pairs) for division in runs], axis=0)
    return pd.DataFrame({"first": first, "second": second, "border_share": shares})
