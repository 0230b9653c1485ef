"""The paper's two heuristics over their whole range of resolutions."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from regions.network.division import Division, numbered
from regions.search.engine.setup.matrices import as_links
from regions.search.partitions.proposals import best_communities, natural_resolution, null_model
from regions.search.problem import Problem

STEP = 4.0  # the factor between the resolutions that first span the range
MOST_STEPS = 12  # on either side of the natural resolution
ENDS = 0.1, 0.95  # the whole range reaches from below the first of these shares of travel to above the second
WIDEST, CLOSE = 0.12, 0.02  # as shares of travel: the widest gap that is left anywhere, and the widest round a target
FINEST = 1.1  # resolutions that differ by less than this factor are not parted further: the travel jumps there


def over_resolutions(problem: Problem, method: str, targets: Sequence[float], whole: bool, seed: int) -> list[Division]:
    """Divisions by `modularity` or `adaptive` modularity, closely round each of the `targets`, which are shares of
    travel. With `whole`, also at even steps along the rest of the range."""
    network = problem.network
    sizes = null_model(problem, method)
    links = as_links(network.mixing)
    natural = natural_resolution(network, method, sizes)
    found: dict[float, tuple[float, Division]] = {}

    def travel_at(resolution: float) -> float:
        if resolution not in found:
            starts = [np.arange(len(network))]
            if method == "adaptive":
                starts.append(np.zeros(len(network), int))
            labels = best_communities(network, links, sizes * [resolution, 1], starts, np.random.default_rng(seed))
            division = numbered(network.ids, labels)
            found[resolution] = problem.rates.kept_share(division), division
        return found[resolution][0]

    wanted = [*targets, *ENDS] if whole else targets
    for step in range(MOST_STEPS):
        if travel_at(natural * STEP**step) <= min(wanted):
            break
    for step in range(MOST_STEPS):
        if travel_at(natural / STEP**step) >= max(wanted):
            break
    gaps = list(pairwise(sorted(found)))
    while gaps:
        low, high = gaps.pop()
        least, most = sorted([travel_at(low), travel_at(high)])
        at_target = most - least > CLOSE and any(least < target < most for target in targets)
        if high > FINEST * low and (at_target or (whole and most - least > WIDEST)):
            middle = float(np.sqrt(low * high))
            gaps += [(low, middle), (middle, high)]
    return list(dict.fromkeys(division for _, division in found.values()))
