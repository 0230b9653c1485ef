"""Tell from the usual weekday pattern whether the country's last days are still incomplete."""

from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_triangular
from scipy.special import log_softmax, logsumexp, softmax

from regions.network.arrays import Floats
from regions.network.reporting.cleaning import WEEK
from regions.network.reporting.delays import COMPLETE

_DAYS = 6 * WEEK  # the last days that are looked at
_LEAST_DAYS = 2 * WEEK  # fewer do not show the weekdays
_LONGEST = 10  # days that can be incomplete
_LAST_SHARES = (0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6)  # the shares that may have come in of the last day
_ODDS = 2.0  # how much better late reports must explain the counts than the epidemic's own course does
_USUAL_LACK = 3.0  # days' worth of cases; a shape that lacks this much more is less likely by a factor e
# Standard deviations of the logarithm of the count. The data choose among those that have several values.
_DAILY_NOISE = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8)
_LEVEL_STEP = (0.03, 0.08, 0.16)
_GROWTH_STEP = (0.01, 0.03)
_GROWTH = 0.1
_WEEKDAY = 2.0


class LastDays(NamedTuple):
    """The `shares` that have come in of the last days, if they are late; and whether that is `clear` or only likely."""

    shares: Floats
    clear: bool = False


def incomplete_days(counts: Floats) -> LastDays:
    """The shares that have come in of the last days; none if those days are more likely complete.

    `counts` are the country's new cases. Their logarithm is taken to be a weekday's effect, a level and a growth rate
    that both wander, and noise. That explanation competes with the same one under each shape of `_late_reports`.
    """
    # The total with which the data begin is no day's count, and the days before the first case show nothing.
    counts = np.trim_zeros(counts[1:], "f")[-_DAYS:]
    # A fall that has reached zero and stays there was a real one; a sudden stop is a silence.
    if len(counts) < _LEAST_DAYS or not counts[-2:].any():
        return LastDays(np.zeros(0))
    shares = np.pad(_late_reports(), ((0, 0), (len(counts) - _LONGEST, 0)), constant_values=1)
    fits = _log_likelihoods(np.log(counts + 0.5) - np.log(np.vstack([np.ones(len(counts)), shares])), counts)
    prior = log_softmax(-(1 - shares).sum(axis=1) / _USUAL_LACK)
    complete, late = fits[0], fits[1:] + prior
    evidence = logsumexp(late) - complete
    if evidence < 0:
        return LastDays(np.zeros(0))
    share = softmax(late) @ shares
    return LastDays(share[share < COMPLETE], clear=bool(evidence >= np.log(_ODDS)))


def _late_reports() -> Floats:
    """`[shape, day]`: the shares of the last days, falling in a straight line, or ever faster, or in one step."""
    age = np.arange(_LONGEST)[::-1]
    lacking = [np.maximum(1 - age / days, 0) ** power for days in range(1, _LONGEST + 1) for power in (1, 2)]
    lacking += [1.0 * (age < days) for days in range(2, 6)]
    return np.array([1 - (1 - last) * shape for last, shape in product(_LAST_SHARES, lacking)])


def _log_likelihoods(series: Floats, counts: Floats) -> Floats:
    """The log likelihood of each row of logarithms, up to a constant, as a Gaussian process of unknown noise."""
    days = np.arange(len(counts))
    since = np.maximum(days[:, None] - days, 0)
    fixed = _WEEKDAY**2 * ((days[:, None] - days) % WEEK == 0) + _GROWTH**2 * np.outer(days, days)
    fixed += 100 + np.diag(1 / (counts + 0.5))  # any level, and the chance in a count
    fits = []
    for noise, step, turn in product(_DAILY_NOISE, _LEVEL_STEP, _GROWTH_STEP):
        wander = step**2 * np.minimum.outer(days, days) + turn**2 * since @ since.T
        root = np.linalg.cholesky(fixed + wander + noise**2 * np.eye(len(days)))
        fits.append(
            -(solve_triangular(root, series.T, lower=True) ** 2).sum(axis=0) / 2 - np.log(root.diagonal()).sum()
        )
    return np.asarray(logsumexp(fits, axis=0))
