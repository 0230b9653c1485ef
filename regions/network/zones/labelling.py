"""Draw a country's commuting zones."""

from collections.abc import Iterable

from scipy import sparse

from regions.network.arrays import Ints
from regions.network.geography.adjacency import Adjacency
from regions.network.zones.joining import Joining
from regions.network.zones.mending import mended

# Smaller zones save more, and cut more people off; experiments/studies/brief_backtest.py shows both for four countries.
# By default they keep these shares of the travel of the finest existing division and, at least, of the one to answer.
OF_FINEST, OF_ANSWERED = 1 / 2, 1 / 3
# Touching counts as this share of an average area's travel, so that a small island does not stay a zone by itself.
TOUCHING = 0.01


def default_trips(answered: float, columns: Iterable[float]) -> float:
    """The daily trips that zones keep inside, given those of the division to answer and of the data's `columns`."""
    finest = min([answered, *(trips for trips in columns if trips > 0)])
    return max(OF_FINEST * finest, OF_ANSWERED * answered)


def zone_labels(mixing: sparse.csr_array, adjacency: Adjacency | None, fewest: int, trips: float) -> Ints:
    """Areas are joined until only `fewest` zones are left, or until they keep that many daily `trips` inside.

    Without an `adjacency`, any two areas with travel between them may join.
    """
    if adjacency is None:
        zones = Joining(mixing, mixing, bonus=0.0)
    else:
        zones = Joining(mixing, adjacency.matrix, bonus=TOUCHING * mixing.sum() / mixing.shape[0])
    while len(zones.members) > fewest and zones.kept < trips:
        if not zones.join_strongest():
            break
    return zones.labels() if adjacency is None else mended(zones.labels(), mixing, adjacency, zones.weakest)
