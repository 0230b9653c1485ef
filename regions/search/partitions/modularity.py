"""The paper's two heuristic scores, which need no simulation. Self flows are ignored."""

import numpy as np

from regions.network.given import DivisionLike
from regions.network.network import Network
from regions.search.problem import Problem


def modularity(network: Network, division: DivisionLike, resolution: float = 1.0) -> float:
    """Directed modularity with resolution η: Σ_D [F(D,D) − η·F(D,·)·F(·,D)/ΣF] / ΣF; 0 without flows.

    `division` is of `network`'s areas. Source: Gösgens et al. (2021), section 2.4.

    >>> network = regions.example()
    >>> modularity(network, "province") > 0.3
    True
    """
    division = network.division(division)
    travel, kept = network.travel, network.kept_travel(division)
    if not (total := travel.sum()):
        return 0.0
    leaving, arriving = (np.bincount(division.labels, travel.sum(axis=axis)) for axis in (1, 0))
    return float((kept - resolution * (leaving @ arriving) / total) / total)


def adaptive_modularity(problem: Problem, division: DivisionLike, resolution: float) -> float:
    """Σ_D [F(D,D) − ζ·I(D)·S(D)/N] with resolution ζ, on the problem's starting state.

    `division` is of the problem's areas. Source: Gösgens et al. (2021), section 2.4.

    >>> problem = regions.Problem(regions.example(), regions.Outbreak.even(1000))
    >>> provinces = problem.network.division("province")
    >>> adaptive_modularity(problem, provinces, 0) == problem.network.kept_travel(provinces)
    True
    """
    division = problem.network.division(division)
    network, state, kept = problem.network, problem.state, problem.network.kept_travel(division)
    meetings = np.bincount(division.labels, state.infectious) @ np.bincount(division.labels, state.susceptible)
    return float(kept - resolution * meetings / network.population.sum())
