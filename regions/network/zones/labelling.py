"""Draw a country's commuting zones."""

from collections.abc import Iterable

from scipy import sparse

from regions.network.arrays import Ints
from regions.network.geography.adjacency import Adjacency
from regions.network.zones.joining import Joining
from regions.network.zones.mending import mended

# Smaller zones save more, and cut more people off; experiments/studies/brief_backtest.py shows both for four countries.
# By default they keep the first share of the existing division's travel. Where a finer existing division offers large
# blocks already, they keep the second.
TRAVEL_KEPT, BESIDE_FINER = 0.5, 0.3
# Touching counts as this share of an average area's travel, so that a small island does not stay a zone by itself.
TOUCHING = 0.01


def default_trips(answered: float, columns: Iterable[float]) -> float:
    """The daily trips that zones keep inside, given those of the division to answer and of the data's `columns`."""
    has_finer = any(0 < trips < answered for trips in columns)
    return answered * (BESIDE_FINER if has_finer else TRAVEL_KEPT)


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
