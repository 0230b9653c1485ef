"""Reports for several days at once, laid along the course of the epidemic. Method: docs/fitting.md.

The account of the reports spreads a batch evenly. In a growing epidemic that puts its cases too early, and makes the
last days look flat, which a fit would take for less transmission.
"""

from dataclasses import replace

import numpy as np

from regions.network.arrays import Floats, Ints, reciprocal, sums
from regions.network.reporting.account import Account, Gap
from regions.network.reporting.cleaning import WEEK

MOST_ROUNDS = 200
# Cases a day in the whole country that count as none; the curve is a logarithm.
NEXT_TO_NONE = 0.01
# From this many cases a day, it is no chance if the whole country is without one again and again.
BUSY = 10


def along_the_curve(account: Account, cumulative: Floats, days: int, *, zeros_are_real: bool) -> Account:
    """The `account` of the reported totals `cumulative`, with the batches of the first `days` shared out anew.

    A batch keeps its total, and follows the country's cases from day to day. So does the estimate of one that is still
    due. The country's curve depends on the batches in turn, so the two are found in rounds.
    """
    reported = np.diff(cumulative[:days], axis=0, prepend=0) != 0
    if days <= WEEK or zeros_are_real:
        return account
    new = np.diff(account.totals, axis=0, prepend=0)
    spans = _spans(account.spread[:days], reported)
    habit = _habit(reported.any(axis=1), new.sum(axis=1))
    account = _without_silences(account, habit)
    spans = _with_openings(np.where(reported, np.maximum(spans, habit[:, None]), 0))
    last, area = np.nonzero(spans > 1)
    due = [gap for gap in account.gaps if gap.reason == "due" and 1 < gap.first < days]
    if not len(last) and not due:
        return account
    # One entry for each day of each batch. Days before the data go into their first total.
    lengths = spans[last, area]
    batch = np.repeat(np.arange(len(last)), lengths)
    day = last[batch] - (np.arange(len(batch)) - (np.cumsum(lengths) - lengths)[batch])
    cells, lead = (np.maximum(day, 0), area[batch]), max(-int(day.min(initial=0)), 0)
    # The first row holds an earlier total as well, unless the area's reports open with this batch.
    own = (day > 0) | (day == 0) & ~reported[0, area[batch]]
    totals = sums(batch, np.maximum(new[cells], 0) * own)
    rest = new.copy()
    rest[day[own], area[batch][own]] = np.minimum(new[cells][own], 0)
    mended, added = new, account.added.copy()
    for _ in range(MOST_ROUNDS):
        counts = np.maximum(mended + added, 0)[:days].sum(axis=1)
        curve = _curve(counts, lead)
        mended = rest.copy()
        np.add.at(mended, cells, curve[day + lead] * (totals / sums(batch, curve[day + lead]))[batch])
        for gap in due:
            added[gap.first : days, gap.areas] = _continued(mended, curve[lead:], gap)
        if np.allclose(counts, np.maximum(mended + added, 0)[:days].sum(axis=1), rtol=1e-4):
            break
    spread = account.spread.copy()
    spread[cells] = True
    gaps = tuple(replace(gap, added=float(added[gap.cells].sum())) if gap in due else gap for gap in account.gaps)
    return replace(
        account, totals=account.totals + (mended - new).cumsum(axis=0), spread=spread, added=added, gaps=gaps
    )


def _spans(spread: np.ndarray, reported: np.ndarray) -> Ints:
    """`[day, area]`: over how many days the account has spread the report of that day."""
    spans = np.ones(spread.shape, int)
    for day in np.flatnonzero(spread[1:].any(axis=1)) + 1:
        spans[day] += spans[day - 1] * (spread[day] & spread[day - 1] & ~reported[day - 1])
    return spans


def _habit(reported: np.ndarray, counts: Floats) -> Ints:
    """For each day, how many days its report covers if the whole country pauses regularly; else 1.

    A pause is regular if the one before or after it is as long. The account asks a batch to match the cases around it,
    which fails where they change fast.
    """
    days = np.union1d(0, np.flatnonzero(reported))
    spans = np.diff(days)
    days, spans = days[1:][spans > 1], spans[spans > 1]
    alike = (np.diff(spans) == 0) & (np.diff(days) <= np.maximum(spans[1:], WEEK))
    habit, totals = np.ones(len(reported), int), counts.cumsum()
    alike &= (totals[days[1:]] - totals[days[:-1]]) >= BUSY * np.diff(days)
    for pair in np.flatnonzero(alike):
        habit[days[pair : pair + 2]] = spans[pair]
    return habit


def _without_silences(account: Account, habit: Ints) -> Account:
    """The `account` without the gaps, and their added cases, that are pauses which the next report makes up for."""
    covered = np.zeros(len(account), bool)
    for day in np.flatnonzero(habit > 1):
        covered[day + 1 - habit[day] : day + 1] = True
    pauses = [gap for gap in account.gaps if gap.reason == "silent" and covered[gap.first : gap.last + 1].all()]
    added = account.added.copy()
    for gap in pauses:
        added[gap.cells] = 0
    return replace(account, gaps=tuple(gap for gap in account.gaps if gap not in pauses), added=added)


def _with_openings(spans: Ints) -> Ints:
    """`spans` with each area's first batch at its full length, since the data may begin in the middle of one.

    It is taken to be as long as those on its weekday in the next two weeks.
    """
    spans, areas = spans.copy(), np.arange(spans.shape[1])
    first = (spans[1:] > 0).argmax(axis=0) + 1
    later = first + WEEK * np.array([[1], [2]])
    usual = np.where(later < len(spans), spans[np.minimum(later, len(spans) - 1), areas], WEEK).min(axis=0)
    opens = (later[0] < len(spans)) & (first <= usual) & (spans[first, areas] > 0)
    spans[first[opens], areas[opens]] = usual[opens]
    return spans


def _curve(counts: Floats, lead: int) -> Floats:
    """The centred 7-day mean, which keeps its growth at either end, from `lead` days before the `counts`."""
    # The first row may hold all earlier cases.
    logs = np.log(np.convolve(counts[1:], np.ones(WEEK) / WEEK, "valid") + NEXT_TO_NONE)
    return np.exp(np.pad(logs, (lead + WEEK // 2 + 1, WEEK // 2), "reflect", reflect_type="odd"))


def _continued(new: Floats, curve: Floats, gap: Gap) -> Floats:
    """The cases of the gap's areas from its first day on, at the share of the curve that they had the week before."""
    week = slice(max(gap.first - WEEK, 1), gap.first)
    shares = np.maximum(new[week, gap.areas], 0).sum(axis=0) * reciprocal(curve[week].sum(keepdims=True))
    return np.outer(curve[gap.first :], shares)
