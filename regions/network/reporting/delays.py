"""Learn how complete the last days are from how earlier snapshots grew, as in a chain-ladder nowcast."""

from collections.abc import Sequence

import numpy as np

from regions.network.arrays import Floats, reciprocal
from regions.network.reporting.cleaning import WEEK
from regions.network.reporting.levels import Level

LONGEST = WEEK  # days, after which a day's reports count as complete
COMPLETE = 0.95  # from this share on, a day is as good as complete
_LEAST_CASES = 20  # the fewest cases on a day, over all snapshots, from which its delay is learned
_HALF_WEIGHT = 3.0  # cases; an office sends a day's cases together, so many say little more than a few


def completeness(early: Sequence[Floats], late: Sequence[Floats], levels: Sequence[Level]) -> Floats:
    """`[day, area]`: the share that has come in of each of the last days; no rows if they are complete.

    `early[k][day, area]` are the new cases of the last `LONGEST` days of snapshot `k`, and `late[k]` those of the
    same days as they are known now. An area's share is shrunk to its region's, and that to the country's.
    """
    size = len(levels[0].labels)
    if not early:
        return np.ones((0, size))
    first, final = np.maximum(early, 0), np.maximum(late, 0)
    national = first.sum(axis=(0, 2)) * reciprocal(final.sum(axis=(0, 2)))
    short = (national < COMPLETE) & (final.sum(axis=(0, 2)) >= _LEAST_CASES)
    number = int(np.cumprod(short[::-1]).sum())
    if not number:
        return np.ones((0, size))
    first, final = first[:, -number:], final[:, -number:]
    shares = np.tile(national[-number:, None], size)
    for level in levels[1:]:
        came, due = (np.array([level.total(counts) for counts in snapshots]) for snapshots in (first, final))
        weight = due / (due + _HALF_WEIGHT)
        seen = (weight * np.minimum(came * reciprocal(due), 1)).sum(axis=0)
        shares = (seen[:, level.labels] + shares) / (weight.sum(axis=0)[:, level.labels] + 1)
    return shares
