"""How alike divisions are."""

from itertools import combinations
from typing import TYPE_CHECKING

from regions.errors import RegionsError
from regions.network.given import Divisions, named_divisions, network_of
from regions.network.network import Network
from regions.search.problem import Problem

if TYPE_CHECKING:
    import pandas as pd

# igraph's name for each measure, and its value for two equal divisions.
MEASURES = {"nmi": 1.0, "adjusted_rand": 1.0, "vi": 0.0}


def agreement(network: Network | Problem, divisions: Divisions) -> "pd.DataFrame":
    """How far each two divisions group the areas alike, by igraph's `compare_communities`. Every area counts once.

    Parameters
    ----------
    network : Network or Problem
        Whose areas are divided. It needs no populations.
    divisions : list or mapping of divisions
        Two or more, each in any form that `Network.division` takes. A mapping's keys name them.

    Returns
    -------
    DataFrame
        A row for each pair, named in `first` and `second`. `nmi`, the normalised mutual information, and
        `adjusted_rand` are 1 for equal divisions; only the latter is near 0 for unrelated ones, whatever their numbers
        of regions. `vi`, the variation of information in nats, is 0 for equal ones.

    Examples
    --------
    >>> towns = regions.Network("abcd", None, [[1] * 4] * 4)
    >>> regions.agreement(towns, {"rows": [{"a", "b"}, {"c", "d"}], "columns": [{"a", "c"}, {"b", "d"}]}).round(3)
      first   second  nmi  adjusted_rand     vi
    0  rows  columns  0.0           -0.5  1.386
    """
    import igraph
    import pandas as pd

    named = named_divisions(network_of(network), divisions, "divisions")
    if len(named) < 2:
        raise RegionsError(f"Agreement is between divisions, and there is {len(named)}; give a list of two or more.")
    rows = []
    for (first, one), (second, other) in combinations(named, 2):
        # igraph's adjusted Rand index is 0/0 for two equal divisions that are open or closed.
        values = MEASURES
        if one != other:
            labels = one.labels.tolist(), other.labels.tolist()
            values = {measure: igraph.compare_communities(*labels, method=measure) for measure in MEASURES}
        rows.append({"first": first, "second": second, **values})
    return pd.DataFrame(rows)
