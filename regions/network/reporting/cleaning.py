"""Tell how cases were reported from when they fell ill: dips, batches and backlogs.

Each rule asks for more evidence than sparse counts, quiet weekends and small corrections give, so those stay.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median
from typing import NamedTuple

import numpy as np

from regions.network.arrays import Floats, Ints, sums
from regions.network.reporting.levels import Level

WEEK = 7
_NOTHING = 1e-9
_LEAST_DIP = 3  # cases
_LARGE_FALL = 10  # cases
_MISSED = 20  # cases that a silence must have held back; chance hides as many once in 500 million times
_CAUGHT_UP = 0.75  # the share of them that the next report must bring
_BACKLOG = 10  # a backlog has at least so many times the cases of the busy days around it
_LEAST_BACKLOG = 50  # cases


class Backlog(NamedTuple):
    """One day's `cases` against the `usual`. A `large` one is enough to move a division."""

    day: int
    area: int
    cases: float
    usual: float
    large: bool


@dataclass(frozen=True, eq=False)
class Cleaning:
    """The mended series, `cumulative[day, area]`, with the batches and backlogs that were found in it.

    `spread[day, area]` marks the days that share a batch. For each level, `pending[group]` counts the last days whose
    batch has yet to come. `backlogs`, largest first, are still in the series.
    """

    cumulative: Floats
    spread: np.ndarray
    pending: list[Ints]
    backlogs: tuple[Backlog, ...]


def clean(cumulative: Floats, levels: Sequence[Level]) -> Cleaning:
    """Mend the falls and spread the batches in the reported totals. Batches are looked for at each of the `levels`."""
    reported = np.diff(cumulative, axis=0, prepend=0)
    new = reported.copy()
    for area in np.flatnonzero((reported < -_NOTHING).any(axis=0)):
        _mend_falls(new[:, area])
    spread, pending = _spread_batches(new, levels)
    # Adding the changes alone leaves every other day's total as it was, bit for bit.
    shift = np.cumsum(new - reported, axis=0)
    shift[np.abs(shift) < 1e-6] = 0
    return Cleaning(np.maximum(cumulative + shift, 0), spread, pending, _backlogs(new))


def _mend_falls(new: Floats) -> None:
    """Cancel each fall against the jump that caused or undid it. `new` is one area's daily change."""
    total = np.cumsum(new)
    for day in np.flatnonzero(new < -_NOTHING).tolist():
        if abs(total[day]) < 1e-6 and new[day] <= -_LEAST_DIP:
            # A missing total, written as 0.
            back = day + np.argmax(total[day:] > 1e-6)
            if new[back] >= -new[day]:
                new[back], new[day] = new[back] + new[day], 0
                continue
        usual = _usual(new, day)
        while new[day] < 0 and (jump := _counterpart(new, day, usual)) is not None:
            both = new[day] + new[jump]
            new[day] = min(usual, both / 2) if both >= 0 else both
            new[jump] = both - new[day]
        if new[day] <= -_LARGE_FALL:
            new[day] = 0


def _usual(new: Floats, day: int) -> float:
    """The median of the week before and the week after."""
    around = new[max(day - WEEK, 1) : day].tolist() + new[day + 1 : day + WEEK + 1].tolist()
    return max(median(around or [0]), 0)


def _counterpart(new: Floats, day: int, usual: float) -> int | None:
    """The day whose count exceeds the usual by about as much as that of `day` falls short of it."""
    short = usual - new[day]
    large = short >= _LARGE_FALL
    # A small fall just after a jump takes that back, and what follows is new.
    if not large and (new[day] > -_LEAST_DIP or new[day - 1] >= short):
        return None
    days = np.arange(*np.clip((day - 4 * WEEK, day + 12 * WEEK) if large else (day, day + WEEK + 1), 1, len(new)))
    excess, distance = new[days] - usual, np.abs(days - day)
    fits = (excess > 4 * np.sqrt(usual + 0.25)) & (excess > usual / 2) & (excess > short * (0.25 if large else 0.75))
    # Further off, a jump must stand out from the other days too, or every weekly report would be one.
    fits &= (distance == 1) | (excess > 2 * np.sort(excess)[-min(4, len(days))]) & (excess < 3 * short)
    # Weeks later, the epidemic has moved on, and a jump is measured against its own days.
    for k in np.flatnonzero(fits & (distance > WEEK)):
        level = _usual(new, days[k])
        fits[k] = new[days[k]] - level > max(4 * np.sqrt(level + 0.25), short / 2) and short >= 2 * _LARGE_FALL
    if not fits.any():
        return None
    return int(days[fits][np.argmin(np.abs(np.log(excess[fits] / short)) + distance[fits] / (4 * WEEK))])


class _Reports:
    """The days on which a total changed, area by area. Each covers a `span` of days since the one before."""

    def __init__(self, new: Floats) -> None:
        self.days, size = new.shape
        self.area, self.day = np.nonzero(np.abs(new.T) > _NOTHING)
        self.count = new[self.day, self.area]
        self.opens = np.diff(self.area, prepend=-1) != 0
        self.closes = np.diff(self.area, append=size) != 0
        self.span = np.where(self.opens, self.day + 1, np.diff(self.day, prepend=0))
        self._keys = self.area * self.days + self.day

    def covering(self, area: Ints, day: Ints) -> Ints:
        """The report that covers each day; -1 outside the reports, and for the total with which the data begin."""
        found = np.minimum(np.searchsorted(self._keys, area * self.days + day), len(self._keys) - 1)
        covers = (self.area[found] == area) & (day >= 0) & (self.day[found] >= np.maximum(day, 1))
        return np.where(covers, found, -1)

    def rate(self, area: Ints, first: Ints) -> Floats:
        """The median cases a day in the week from `first`, were all reports spread; NaN if no report covers it."""
        found = self.covering(area[:, None], first[:, None] + np.arange(WEEK))
        rates = np.sort(np.where(found >= 0, self.count[found] / self.span[found], np.nan), axis=1)
        return rates[np.arange(len(area)), ((found >= 0).sum(axis=1) - 1) // 2]

    def _working_day(self, k: Ints) -> Floats:
        """The mean of the one-day reports in the week before and after each report `k`; 0 if there are few."""
        found = self.covering(self.area[k, None], self.day[k, None] + np.r_[-WEEK:0, 1 : WEEK + 1])
        daily = (found >= 0) & (self.span[found] == 1)
        return (self.count[found] * daily).sum(axis=1) / np.where(daily.sum(axis=1) > 2, daily.sum(axis=1), np.inf)

    def _catching_up(self) -> np.ndarray:
        """The reports that end a silence too long for chance, and bring what it held back."""
        k = np.flatnonzero(self.count * (self.span - 1) >= _MISSED * self.span)
        area, day, span = self.area[k], self.day[k], self.span[k]
        before, after = self.rate(area, day - span + 1 - WEEK), self.rate(area, day + 1)
        # A first report may be the outbreak's start, and a last one with a long silence after it a cluster.
        before[self.opens[k]] = 0
        after[self.closes[k] & (self.days - day > 2 * span)] = 0
        rate = np.fmin(before, after)
        # After a long silence, the rate may have changed. After a quiet weekend, Monday is a working day like others.
        least = np.where(span >= WEEK - 1, rate / 2, np.maximum(rate, self._working_day(k)))
        found = np.zeros(len(self.span), bool)
        found[k] = (rate * (span - 1) >= _MISSED) & (self.count[k] >= least * (1 + _CAUGHT_UP * (span - 1)))
        return found

    def batch_days(self) -> Ints:
        """For each report, the days over which to spread it."""
        batch, whole_weeks = self._catching_up(), self.span % WEEK == 0
        # Reports that keep to one weekday vouch for each other, however small.
        chain = np.cumsum(self.opens | ~whole_weeks) - 1
        regular = (np.bincount(chain) > 2) & (sums(chain, np.clip(self.count, 0, 4)) >= 12)
        weekly = (regular | (sums(chain, batch & whole_weeks) > 0))[chain] & ((self.span >= WEEK - 1) | self.opens)
        days = np.where(batch, self.span, np.where(weekly, np.minimum(self.span, WEEK), 1))
        return np.where(self.count > 0, days, 1)

    def pending(self, batch_days: Ints, size: int) -> Ints:
        """For each area, the silent last days that its next batch will cover, to judge by its habit."""
        k = np.flatnonzero(self.closes & (self.day < self.days - 1))
        area, silent = self.area[k], self.days - 1 - self.day[k]
        week_ago = self.covering(area, self.day[k] + 1 - WEEK)
        habit = np.maximum(batch_days[k] * (batch_days[k] >= WEEK - 1), batch_days[week_ago] * (week_ago >= 0))
        pending = np.zeros(size, int)
        pending[area] = silent * (silent < habit)
        return pending


def _spread_batches(new: Floats, levels: Sequence[Level]) -> tuple[np.ndarray, list[Ints]]:
    """Spread the batches in `new[day, area]`. Where a group reports in batches, so does its area with a single case."""
    spread = np.zeros(new.shape, bool)
    if not (np.abs(new) > _NOTHING).any():
        return spread, []
    covers, pending = np.ones(new.shape, int), []
    for level in levels:
        # A correction in one area shows that its group has reported, but only a rise can be an area's batch.
        reports = _Reports(new if level is levels[-1] else level.total(np.abs(new)))
        batch_days = reports.batch_days()
        pending.append(reports.pending(batch_days, len(level)))
        own = np.ones((len(new), len(level)), int)
        own[reports.day, reports.area] = batch_days
        covers = np.maximum(covers, own[:, level.labels])
    day, area = np.nonzero((covers > 1) & (new > _NOTHING))
    days = covers[day, area]
    each = np.repeat(np.arange(len(day)), days)
    back = np.arange(len(each)) - np.repeat(np.cumsum(days) - days, days)
    cells = day[each] - back, area[each]
    new[cells] = (new[day, area] / days)[each]
    spread[cells] = True
    return spread, pending


def _backlogs(new: Floats) -> tuple[Backlog, ...]:
    """Days with many times the cases of the week before and the week after."""
    days = len(new)
    busy = new >= _LEAST_BACKLOG
    busy[0] = False
    # Of the days two before and two after, at least one is ordinary; this spares most days the full test.
    rows = np.arange(days)
    busy &= new >= _BACKLOG * np.minimum(new[np.maximum(rows - 2, 0)], new[np.minimum(rows + 2, days - 1)])
    day, area = np.nonzero(busy)
    near = day[:, None] + np.r_[-WEEK:0, 1 : WEEK + 1]
    known = ((near > 0) & (near < days)).sum(axis=1)
    around = np.sort(np.where((near > 0) & (near < days), new[np.clip(near, 0, days - 1), area[:, None]], np.inf))
    usual, high = (np.maximum(around[np.arange(len(day)), (known - 1) * share // 10], 0) for share in (5, 9))
    found = np.flatnonzero((known >= 3) & (new[day, area] >= _BACKLOG * (high + 1)))
    count, week = new[day, area], np.convolve(new.sum(axis=1), np.ones(WEEK))[day + WEEK // 2]
    large = (count >= 10 * _LEAST_BACKLOG) | (count >= 0.05 * week)
    backlogs = (Backlog(int(day[k]), int(area[k]), float(count[k]), float(usual[k]), bool(large[k])) for k in found)
    return tuple(sorted(backlogs, key=lambda backlog: -backlog.cases))
