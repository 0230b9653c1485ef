"""Find the runs of days on which a group of areas reported nothing, although that cannot be chance.

The count to expect follows the group's share of the country's cases in the two weeks before. It is lowered by a clear
fall in that share, by a fall in the surrounding region, and on weekdays that are usually empty. A run is a silence if
a negative binomial count, with the group's own clustering, gives it a chance below `_ONE_GROUP`. That limit is
stricter where there are many groups, and for a run that has ended, since both give chance more opportunities.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import betainc

from regions.network.arrays import Floats, Ints, reciprocal
from regions.network.reporting.cleaning import WEEK

_WINDOW = 2 * WEEK  # the days beside a silence that say what it should have brought
_SPANS = (4, WEEK, _WINDOW)  # the last of those days, of which each span gives a rate
_LEAST_DAYS = 3  # of those, before it
_LEAST_HIDDEN = 8  # cases; a smaller silence is always chance
_LEAST_CLUSTERING = 0.5  # a count's variance is at least 1.5 times its mean, however even it has been
_DRIFT = 0.05  # the relative variance with which a group's share of the cases moves on by itself
_FALSE_ALARMS = 0.02  # the silences that chance may give among all the groups of one level, at the end of the data
_ONE_GROUP = 2e-3  # the highest chance that counts, however few groups there are
_PAST_DAYS = 100  # an earlier silence must be this much less likely, as there are that many more days to find one
_MOST_GROWTH = 4.0  # the rest of the country's growth raises the expected count by at most this factor
_FADING = 10.0  # days in which a silent day's weight as evidence falls by a factor e, as an outbreak may end by itself
_CLEAR_FALL = 2.0  # standard errors
_TRICKLE = 0.05  # the share of its usual count up to which a group is nearly silent


class Silence(NamedTuple):
    """`group` was silent from day `first` to day `last`."""

    group: int
    first: int
    last: int


def find_silences(counts: Floats, exposure: Floats, around: Sequence[Floats], *, nearly: bool) -> list[Silence]:
    """The runs of days on which a group was too quiet for chance.

    `counts[day, group]` are new cases, and `exposure` is what they should be proportional to.
    That is the count of the rest of the country, or 0 on a day that is known to be missing. Each of `around` holds
    the cases in the rest of a region that the group lies in. With `nearly`, a group is silent while only a trickle
    comes in.
    """
    days, size = counts.shape
    quiet = np.abs(counts) <= (_TRICKLE * _recent_peak(counts) if nearly else 1e-9)
    group, first, end = _runs(quiet)
    totals = np.cumsum(np.pad(np.maximum(counts, 0), ((1, 0), (0, 0))), axis=0)
    earlier = totals[first, group] - totals[np.maximum(first - WEEK, 1), group]
    # Most runs are a sparse area's ordinary zeros; this spares them the full test.
    worth = (first > _LEAST_DAYS) & (_MOST_GROWTH * earlier * (end - first) >= _LEAST_HIDDEN * WEEK)
    if not worth.any():
        return []
    group, first, end = group[worth], first[worth], end[worth]
    runs = _Runs(np.maximum(counts, 0), exposure, group, first, end)
    limit = min(_ONE_GROUP, _FALSE_ALARMS / size) / np.where(end < days, _PAST_DAYS, 1)
    unlikely = runs.chance(around) < limit
    if nearly:
        # An outbreak that dies out passes through a trickle too, but it does not get there in one day, nor stay there.
        unlikely &= runs.sudden() & (totals[end, group] > totals[(first + end) // 2, group])
    found = np.flatnonzero(unlikely)
    return [Silence(int(group[k]), int(first[k]), int(end[k]) - 1) for k in found]


def _recent_peak(counts: Floats) -> Floats:
    """The highest weekly median of the last four weeks, taken a week at a time."""
    padded = np.pad(counts[1:], ((4 * WEEK + 1, 0), (0, 0)))
    medians = np.median(np.lib.stride_tricks.sliding_window_view(padded, WEEK, axis=0), axis=2)
    return np.asarray(np.max([medians[week * WEEK :][: len(counts)] for week in range(4)], axis=0), float)


def _runs(quiet: np.ndarray) -> tuple[Ints, Ints, Ints]:
    """The group, the first day and the day after the last, for each run of quiet days."""
    steps = np.diff(quiet.T.astype(np.int8), axis=1, prepend=0, append=0)
    group, first = np.nonzero(steps == 1)
    return group, first, np.nonzero(steps == -1)[1]


class _Runs:
    """Runs of quiet days, one in each row of every array."""

    def __init__(self, counts: Floats, exposure: Floats, group: Ints, first: Ints, end: Ints) -> None:
        self.counts, self.exposure = counts, exposure
        self.group, self.first, self.end = group, first, end
        self.before = _without_outlier(*self._on(first[:, None] + np.arange(-_WINDOW, 0)))
        self.after = self._on(end[:, None] + np.arange(_WINDOW))

    def _on(self, days: Ints) -> tuple[Floats, Floats]:
        """The counts and the exposure. The total with which the data begin is no day's count."""
        cells = np.clip(days, 0, len(self.counts) - 1), self.group[:, None]
        usable = (days > 0) & (days < len(self.counts)) & (self.exposure[cells] > 0)
        return self.counts[cells] * usable, self.exposure[cells] * usable

    def chance(self, around: Sequence[Floats]) -> Floats:
        """The probability of so few cases, by a negative binomial with each group's own clustering."""
        steps = np.arange(min(int((self.end - self.first).max()), 4 * WEEK))
        days = self.first[:, None] + steps
        counts, exposure = self._on(np.where(days < self.end[:, None], days, -1))
        exposure = np.minimum(exposure, _MOST_GROWTH * self.before[1][:, -WEEK:].max(axis=1, keepdims=True))
        clustering = self._clustering()
        rates = self._rates(steps, clustering) * np.exp(-steps / _FADING)
        expected = (rates * exposure * ~self._closed_by_habit(days)).sum(axis=1)
        expected *= np.min([np.ones(len(days)), *map(self._change_in, around)], axis=0)
        # Cases that come in clusters are fewer independent events.
        events = np.log1p(clustering) / clustering
        shape = 1 / (_DRIFT + (1 + clustering) / np.maximum(self.before[0].sum(axis=1), 1e-9))
        seen = counts.sum(axis=1)
        chance = betainc(shape, events * seen + 1, shape / (shape + events * expected))
        return np.where((expected >= _LEAST_HIDDEN) & (seen <= 2 * _TRICKLE * expected), chance, 1.0)

    def sudden(self) -> np.ndarray:
        """Whether the two days before the run still had half the rate of the two weeks before it."""
        counts, exposure = self.before
        eve = counts[:, -2:].sum(axis=1) * exposure.sum(axis=1)
        return np.asarray(2 * eve >= counts.sum(axis=1) * exposure[:, -2:].sum(axis=1))

    def _rates(self, steps: Ints, clustering: Floats) -> Floats:
        """Cases for each unit of exposure on the days of the run. Where the days around disagree, the lowest."""
        counts, exposure = self.before
        rates = np.min([_continued(counts[:, -n:], exposure[:, -n:], steps, clustering) for n in _SPANS], axis=0)
        counts, exposure = (values[:, :WEEK].sum(axis=1, keepdims=True) for values in self.after)
        return np.where(exposure > 0, np.minimum(rates, counts * reciprocal(exposure)), rates)

    def _change_in(self, others: Floats) -> Floats:
        """The rate of `others` in the first week of the run, over that in the week before."""
        days = self.first[:, None] + np.arange(-WEEK, WEEK)
        exposure = self._on(np.where(days < self.end[:, None], days, -1))[1]
        counts = others[np.clip(days, 0, len(others) - 1), self.group[:, None]] * (exposure > 0)
        (before, during), (then, now) = (values.reshape(-1, 2, WEEK).sum(axis=2).T for values in (counts, exposure))
        return np.asarray((during + 1) / (before * now * reciprocal(then) + 1))

    def _closed_by_habit(self, days: Ints) -> np.ndarray:
        """Whether that weekday had no case in at least half of the weeks around the run, and in two or more."""
        empty, known = np.zeros((2, *days.shape), int)
        for (counts, exposure), start in ((self.before, self.first - _WINDOW), (self.after, self.end)):
            for week in (0, WEEK):
                column = (days - start[:, None]) % WEEK + week
                usable = np.take_along_axis(exposure, column, axis=1) > 0
                known += usable
                empty += usable & (np.take_along_axis(counts, column, axis=1) == 0)
        return np.asarray((empty >= np.clip(known, 1, 2)) & (2 * empty >= known))

    def _clustering(self) -> Floats:
        """Variance over mean, less 1, of the counts before the run about the rate of their own week."""
        counts, exposure = (values.reshape(-1, 2, WEEK) for values in self.before)
        mean = exposure * counts.sum(axis=2, keepdims=True) * reciprocal(exposure.sum(axis=2, keepdims=True))
        ratio = ((counts - mean) ** 2).sum(axis=(1, 2)) * reciprocal(mean.sum(axis=(1, 2))) * WEEK / (WEEK - 1)
        return np.maximum(ratio - 1, _LEAST_CLUSTERING)


def _without_outlier(counts: Floats, exposure: Floats) -> tuple[Floats, Floats]:
    """`counts` with each row's highest rate held to twice the next, and `exposure` as it is.

    So one backlog neither proves nor hides a silence.
    """
    rates = counts * reciprocal(exposure)
    return np.minimum(counts, 2 * np.sort(rates, axis=1)[:, -2:-1] * exposure), exposure


def _continued(counts: Floats, exposure: Floats, steps: Ints, clustering: Floats) -> Floats:
    """The rate `steps` days after the last of these. A clear fall goes on at its pace, and a rise does not."""
    total = exposure.sum(axis=1, keepdims=True)
    rate = counts.sum(axis=1, keepdims=True) * reciprocal(total)
    days = np.arange(-counts.shape[1], 0)
    middle = (exposure @ days)[:, None] * reciprocal(total)
    spread = (exposure * (days - middle) ** 2).sum(axis=1, keepdims=True)
    slope = (counts * (days - middle)).sum(axis=1, keepdims=True) * reciprocal(spread)
    falling = slope < -_CLEAR_FALL * np.sqrt((1 + clustering[:, None]) * rate * reciprocal(spread))
    return np.where(falling, rate * np.exp(np.minimum(slope * reciprocal(rate), 0) * (steps - middle)), rate)
