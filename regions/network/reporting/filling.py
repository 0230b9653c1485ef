"""Estimate the cases that missing and incomplete reports hide."""

import numpy as np

from regions.network.arrays import Floats, reciprocal
from regions.network.reporting.cleaning import WEEK

_WEEKS = 6  # the weeks that give the weekday pattern
_MEMORY = 5.0  # days in which a report's weight in an area's share falls by a factor e
_LAST_WEEK_WORTH = 0.02  # the previous week counts as much as reports from this share of the country


def days_with_reports(complete: Floats) -> int:
    """The number of days up to the last on which any area reported; at least one."""
    return int(np.flatnonzero(complete.any(axis=1)).max(initial=0)) + 1


def hidden_cases(counted: Floats, complete: Floats) -> Floats:
    """`[day, area]`: the cases to add to those `counted`, where only the share `complete` has come in.

    An area keeps the share of the country's cases that it had when it last reported. The country's count is that of
    the areas that do report, scaled up by their share; where none does, it is that of the previous week.
    """
    added = np.zeros(counted.shape)
    if (complete == 1).all():
        return added
    counted = np.maximum(counted, 0)
    national = counted.sum(axis=1)
    pattern = np.resize(_weekday_pattern(national[: days_with_reports(complete)]), len(national))
    own, everyone = np.zeros((2, counted.shape[1]))
    # The total with which the data begin is no day's count.
    for day in range(1, len(counted)):
        if (complete[day] < 1).any():
            share = own * reciprocal(everyone)
            share *= reciprocal(share.sum(keepdims=True))
            week = slice(max(day - WEEK, 1), day)
            usual = pattern[day] * national[week].sum() / max(pattern[week].sum(), 1e-9)
            came = counted[day] @ (complete[day] > 0)
            level = (came + _LAST_WEEK_WORTH * usual) / (share @ complete[day] + _LAST_WEEK_WORTH)
            # What did come in on a missing day is part of what is expected.
            lacking = np.maximum(level * share - counted[day], 0)
            added[day] = np.where(complete[day] > 0, (1 - complete[day]) * level * share, lacking)
            national[day] += added[day].sum()
        fading = np.exp(-complete[day] / _MEMORY)
        own = own * fading + counted[day] * (complete[day] > 0)
        everyone = everyone * fading + national[day] * complete[day]
    return added


def _weekday_pattern(counts: Floats) -> Floats:
    """For the weekdays of the first 7 days, the usual count over its week's mean, from the last weeks but one."""
    days = np.arange(max(len(counts) - (_WEEKS + 1) * WEEK, 4), len(counts) - WEEK)
    if len(days) < WEEK:
        return np.ones(WEEK)
    means = counts[days[:, None] + np.arange(-3, 4)].mean(axis=1)
    ratios = (counts[days] + 1) / (means + 1)
    pattern = np.array([np.median(ratios[days % WEEK == weekday]) for weekday in range(WEEK)])
    return np.asarray(pattern / pattern.mean())
