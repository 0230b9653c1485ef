"""The paper's two heuristic scores, which need no simulation. Self flows are ignored."""

import numpy as np

from regions.errors import RegionsError, check_number
from regions.network.given import DivisionLike, network_of
from regions.network.network import Network
from regions.search.problem import Problem


def modularity(network: Network | Problem, division: DivisionLike, resolution: float = 1.0) -> float:
    """Directed modularity with resolution η: Σ_D [F(D,D) − η·F(D,·)·F(·,D)/ΣF] / ΣF; 0 without flows.

    It equals networkx's and igraph's on a graph without loops; travel within an area is left out here.
    Source: Gösgens et al. (2021), section 2.4.

    Parameters
    ----------
    network : Network or Problem
        Whose travel counts. It needs no populations.
    division : division
        In any form that `Network.division` takes.
    resolution : float, default=1.0
        η; a higher one favours smaller regions.

    Returns
    -------
    float
        The score.

    Examples
    --------
    >>> network = regions.example()
    >>> modularity(network, "province") > 0.3
    True
    """
    network = network_of(network)
    check_number("The resolution", resolution, -1e300, 1e300)
    division = network.division(division)
    travel, kept = network.travel, network.kept_travel(division)
    if not (total := travel.sum()):
        return 0.0
    leaving, arriving = (np.bincount(division.labels, travel.sum(axis=axis)) for axis in (1, 0))
    return float((kept - resolution * (leaving @ arriving) / total) / total)


def adaptive_modularity(problem: Problem, division: DivisionLike, resolution: float) -> float:
    """Σ_D [F(D,D) − ζ·I(D)·S(D)/N] with resolution ζ, on the problem's starting state.

    Source: Gösgens et al. (2021), section 2.4.

    Parameters
    ----------
    problem : Problem
        Gives the travel, and the infectious and susceptible people on day 0.
    division : division
        In any form that `Network.division` takes.
    resolution : float
        ζ; a higher one favours smaller regions round the outbreak.

    Returns
    -------
    float
        The score, in daily trips.

    Examples
    --------
    >>> problem = regions.Problem(regions.example(), regions.Outbreak.even(1000))
    >>> provinces = problem.network.division("province")
    >>> adaptive_modularity(problem, provinces, 0) == problem.network.kept_travel(provinces)
    True
    """
    if not isinstance(problem, Problem):
        raise RegionsError(
            f"Adaptive modularity needs a start, and got a {type(problem).__name__}; give Problem(network, outbreak)."
        )
    check_number("The resolution", resolution, -1e300, 1e300)
    division = problem.network.division(division)
    network, state, kept = problem.network, problem.state, problem.network.kept_travel(division)
    meetings = np.bincount(division.labels, state.infectious) @ np.bincount(division.labels, state.susceptible)
    return float(kept - resolution * meetings / network.population.sum())
