"""Running totals from reports with gaps. The total of a date never depends on a later report."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from regions.network.arrays import Floats

_USUAL_DAYS = 7


def carried(values: Floats, given: np.ndarray) -> Floats:
    """Each column's latest given value, and 0 before the first."""
    latest = np.maximum.accumulate(np.where(given, np.arange(len(values))[:, None], 0))
    return np.take_along_axis(values * given, latest, axis=0)


def taken_over(totals: Floats, given: np.ndarray, spread: sparse.csr_array) -> np.ndarray:
    """On which days the total of a series stands in another one, as when areas merge and their codes end.

    `totals` are carried over gaps, and `spread[series]` are the areas that it counts for. A series that stops is
    taken over if those that share its areas jump by its total; otherwise it only has nothing to report.
    """
    over = np.zeros(given.shape, bool)
    group = connected_components(spread @ spread.T, directed=False)[1]
    stopped = np.maximum.accumulate(given) & ~given
    for number in np.unique(group[stopped.any(axis=0)]):
        if len(series := np.flatnonzero(group == number)) > 1:
            shares = spread[series]
            touches = shares[:, np.unique(shares.indices)].toarray() > 0
            over[:, series] = _follow(totals[:, series], given[:, series], touches)
    return over


def _follow(totals: Floats, given: np.ndarray, touches: np.ndarray) -> np.ndarray:
    over = np.zeros(given.shape, bool)
    rise = np.diff(totals, axis=0, prepend=0)
    seen, last = np.maximum.accumulate(given), None
    steady = np.ones(given.shape[1], bool)
    for day in np.flatnonzero(given.any(axis=1)).tolist():
        if last is None:
            last = day
            continue
        over[last + 1 : day + 1] = over[last]
        over[day] &= ~given[day]
        silent, new = seen[last] & ~given[day] & ~over[day], given[day] & ~seen[last]
        heirs = new | (over[last] & given[day])
        fresh = silent & given[last]
        # All that are silent, those that have just stopped, or one of them.
        options = [silent] * bool(heirs.any()) + [fresh]
        options += [np.arange(len(fresh)) == k for k in np.flatnonzero(fresh)] * bool(1 < fresh.sum() < 10)
        for gone in options:
            near = given[day] & touches[:, touches[gone].any(axis=0)].any(axis=1)
            if not (held := totals[day, gone].sum()) or not near.any():
                continue
            recent = rise[max(1, last + 1 - _USUAL_DAYS) : last + 1, near]
            usual = max(float(recent.sum()) / max(len(recent), 1), 0) * (day - last)
            jump = np.where(over[last], totals[day], rise[day])[near].sum()
            # A series that often skips a day needs more than a jump of everyday size.
            notable = heirs[near].any() or steady[gone].all() or held > 10 + 2 * usual
            if notable and jump >= 0.9 * held and jump - usual > held / 2:
                over[day] |= gone
                break
        steady &= given[day] | ~seen[day]
        last = day
    if last is not None:
        over[last:] = over[last]
    return over
