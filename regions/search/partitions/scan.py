"""Mobility regions or adaptive regions over a range of resolutions."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from regions.errors import RegionsError, check_number
from regions.network.given import network_of
from regions.network.network import Network
from regions.search.partitions.modularity import modularity
from regions.search.partitions.proposals import natural_resolution, null_model, propose
from regions.search.problem import Problem

if TYPE_CHECKING:
    import pandas as pd

# Multiples of the resolution at which one region scores zero.
USUAL_MULTIPLES = tuple(2.0**power for power in range(-2, 9))


def scan_resolutions(
    subject: Network | Problem,
    resolutions: Iterable[float] | None = None,
    *,
    method: str = "modularity",
    algorithm: str | None = None,
    seed: int = 0,
) -> "pd.DataFrame":
    """What `propose` finds at each of several resolutions, as a table.

    Parameters
    ----------
    subject : Network or Problem
        What to divide. With a problem, each division is also simulated.
    resolutions : iterable of float, default=None
        The values of η or ζ. By default they double from 1/4 to 256 times that at which one region scores zero,
        which for η is 1.
    method : {"modularity", "adaptive"}, default="modularity"
        Which score is maximised. The adaptive one needs a problem.
    algorithm : "leiden" or "louvain", default=None
        As for `propose`: Leiden for modularity, and Louvain for adaptive regions.
    seed : int, default=0
        The seed of every row, so that `propose` with it gives that row's division.

    Returns
    -------
    DataFrame
        A row for each resolution, in the given order: `resolution`, the number of `regions`, the `score` at that
        resolution, the `modularity` at η = 1, the share `travel_kept`, for a problem `movements` and `infections`, and
        the `division` itself.

    Examples
    --------
    >>> import networkx as nx
    >>> club = regions.from_networkx(nx.karate_club_graph(), weight=None)
    >>> regions.scan_resolutions(club, [0.5, 1])[["resolution", "regions", "modularity"]].round(3)
       resolution  regions  modularity
    0         0.5        2       0.372
    1         1.0        4       0.420
    """
    import pandas as pd

    network = network_of(subject)
    if method not in ("modularity", "adaptive"):
        raise RegionsError(f"The method {method!r} has no resolution to scan; give modularity or adaptive.")
    if resolutions is None:
        natural = natural_resolution(network, method, null_model(subject, method)) if network.travel.nnz else 1.0
        resolutions = [natural * multiple for multiple in USUAL_MULTIPLES]
    values = list(resolutions) if isinstance(resolutions, Iterable) and not isinstance(resolutions, str) else []
    if not values:
        raise RegionsError(f"resolutions is {resolutions!r}; give a list of numbers, such as [0.5, 1, 2].")
    for value in values:
        check_number("A resolution", value)

    rows = []
    for value in values:
        found = propose(subject, method, resolution=value, algorithm=algorithm, seed=seed)
        row: dict[str, Any] = {
            "resolution": float(value),
            "regions": len(found.division),
            "score": found.score,
            "modularity": modularity(network, found.division),
            "travel_kept": network.kept_travel(found.division) / network.travel.sum(),
        }
        if isinstance(subject, Problem):
            figures = subject.evaluate(found.division)
            row |= {"movements": figures.movements, "infections": figures.infections}
        rows.append(row | {"division": found.division})
    return pd.DataFrame(rows)
