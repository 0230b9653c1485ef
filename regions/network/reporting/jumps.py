"""Find the days on which the country, a region or an area reported far more than on the days around.

Old cases that are added at once look like that, and so does a real cluster. So a jump is named, and not removed.
Each place is measured against its own swings and growth: the steadier its reports, the smaller the jump that shows.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from regions.network.arrays import Floats, Ints
from regions.network.reporting.account import Account
from regions.network.reporting.cleaning import WEEK, Backlog
from regions.network.reporting.levels import Level

_LEAST_DAYS = 4  # the fewest days beside a jump that can say what is usual
_LEAST_EXCESS = 30  # cases
_TIMES = 2.0  # a jump is at least so many times the expected count, which follows the busy days around it
_CHANCE = 7.0  # and exceeds that by so many Poisson standard deviations (five, if clusters double the variance)
_SWINGS = 4.0  # and by so many times the distance from a usual day to a busy one
_MOST_GROWTH = 8.0  # in a week
_LARGE = 0.02  # a jump is large if its excess is this share of the country's cases in a week
_LARGE_IN_REGION = 0.5  # of a region's own cases in a week
_EXPLAINED = 0.75  # the share of a place's jump from which its parts are named instead
_MOST_PARTS = 3


@dataclass(frozen=True, eq=False)
class Jump:
    """A report far above the usual: `areas`, together called `name`, gave `cases` on `day` for the last `span` days.

    A `large` one is enough to move a start.
    """

    name: str
    areas: Ints
    day: int
    span: int
    cases: float
    usual: float
    large: bool

    @property
    def excess(self) -> float:
        return self.cases - self.usual

    @property
    def size(self) -> str:
        """The jump in words: `360 cases against a usual 40`."""
        return f"{self.cases:,.0f} cases against a usual {self.usual:,.0f}"

    @property
    def cells(self) -> tuple[slice, Ints]:
        return slice(self.day + 1 - self.span, self.day + 1), self.areas


def find_jumps(cumulative: Floats, account: Account, levels: Sequence[Level], first: int, last: int) -> list[Jump]:
    """The jumps from day `first` to day `last` in the totals as reported, largest first. Each is named once."""
    # The total with which the data begin is no day's count.
    begin = max(first - 6 * WEEK, 1)
    rows = slice(begin - 1, max(last, 0) + WEEK + 1)
    reported = np.diff(cumulative[rows], axis=0)
    mended = np.maximum(np.diff(account.totals[rows], axis=0), 0)
    # After a jump, the last days may look incomplete, and what is added to them would hide it.
    added, spread = (account.added[rows] * (account.complete[rows] == 0))[1:], account.spread[rows][1:]
    by_day: dict[int, list[Jump]] = {}
    for level in levels:
        series = _Series(*(level.total(values) for values in (reported, mended, added, mended * spread)))
        found: dict[int, list[Jump]] = {}
        for day, group, span, cases, usual in series.jumps():
            if first <= begin + day <= last:
                areas = level.areas(group)
                large = cases - usual >= _LARGE * series.national_week(day)
                large |= len(areas) > 1 and cases - usual >= _LARGE_IN_REGION * WEEK * usual / span
                jump = Jump(level.names[group], areas, begin + day, span, cases, usual, large)
                found.setdefault(jump.day, []).append(jump)
        for day, jumps in found.items():
            row = day - begin
            rise = np.maximum(mended[row] - np.median(mended[max(row - WEEK, 0) : row + WEEK + 1], axis=0), 0)
            by_day[day] = _narrowed(by_day.get(day, []), jumps, rise + 1e-9)
    return sorted((jump for jumps in by_day.values() for jump in jumps), key=lambda jump: -jump.excess)


def beside(jumps: Sequence[Jump], backlogs: Sequence[Backlog]) -> list[Jump]:
    """The jumps that say more than these backlogs of single areas do."""
    named = {(backlog.day, backlog.area) for backlog in backlogs}
    return [jump for jump in jumps if len(jump.areas) > 1 or (jump.day, int(jump.areas[0])) not in named]


class _Series:
    """The new cases of one level's groups as `[day, group]`: as `reported`, and `mended`.

    `added` are the cases estimated for gaps, and `batched` those that came in a batch.
    """

    def __init__(self, reported: Floats, mended: Floats, added: Floats, batched: Floats) -> None:
        self.reported, self.mended, self.filled = reported, mended, mended + added
        self.national = self.filled.sum(axis=1)
        days = np.arange(len(reported))[:, None]
        latest = np.maximum.accumulate(np.where(reported != 0, days, -1), axis=0)
        since = days - np.vstack([np.full((1, reported.shape[1]), -1), latest])[:-1]
        self.span = np.where(2 * batched > mended, since, 1)

    def national_week(self, day: int) -> float:
        """The country's cases in the week up to `day`."""
        return float(self.national[max(day + 1 - WEEK, 0) : day + 1].sum())

    def jumps(self) -> Iterator[tuple[int, int, int, float, float]]:
        """The day, the group, the days that the report covers, its cases and the usual number."""
        day, group = np.nonzero((self.reported >= _LEAST_EXCESS) & (self.mended * self.span >= _LEAST_EXCESS))
        span = self.span[day, group]
        week = np.arange(WEEK)
        before = _on(self.filled, (day - span)[:, None] - week, group)
        earlier = _on(self.filled, (day - span - WEEK)[:, None] - week, group)
        after = _on(self.filled, day[:, None] + 1 + week, group)
        around = np.hstack([before, after])
        usual = _ranked(around, 0.5) * span
        # The busiest day may be the other half of the same backlog, but not if it repeats every week.
        busy = np.sort(np.nan_to_num(around), axis=1)[:, -2] * span
        # A week of batches is one report only, so the week before it counts too.
        busy = np.where(span > 1, np.fmax(busy, _ranked(earlier, 0.5) * span), busy)
        weekday = np.nan_to_num(_on(self.reported, np.column_stack([day - WEEK, day + WEEK]), group)).max(axis=1)
        growth = np.nan_to_num((_ranked(before, 0.5) + 1) / (_ranked(earlier, 0.5) + 1), nan=1)
        # Where no days follow, those before must be brought up to date.
        lead = np.where(np.isnan(after[:, 1]), np.maximum(span, 2) / WEEK, 0)
        expected = np.maximum(busy, weekday) * np.clip(growth, 1, _MOST_GROWTH) ** np.minimum(lead, 1)
        margin = np.max([(_TIMES - 1) * expected, _CHANCE * np.sqrt(expected), _SWINGS * (busy - usual)], axis=0)
        cases = self.mended[day, group] * span
        known = np.isfinite(around).sum(axis=1) >= _LEAST_DAYS
        for k in np.flatnonzero(known & (cases - expected >= np.maximum(margin, _LEAST_EXCESS))):
            yield int(day[k]), int(group[k]), int(span[k]), float(cases[k]), float(usual[k])


def _on(values: Floats, days: Ints, group: Ints) -> Floats:
    """A row of days for each group; NaN outside the data."""
    inside = (days >= 0) & (days < len(values))
    return np.where(inside, values[days * inside, group[:, None]], np.nan)


def _ranked(rows: Floats, share: float) -> Floats:
    """The value below which that share of each row's known values lies; NaN if it has none."""
    rank = ((np.isfinite(rows).sum(axis=1) - 1) * share).astype(int)
    return np.asarray(np.sort(rows, axis=1)[np.arange(len(rows)), rank])


def _narrowed(named: Sequence[Jump], narrower: Sequence[Jump], rise: Floats) -> list[Jump]:
    """One day's jumps, joined by those of the next level. A few parts that explain a wider jump take its place.

    `rise` is what each area reported above its usual count, which tells what lies where if divisions cross.
    """
    kept, outside = [], list(narrower)
    for whole in named:
        parts = [jump for jump in outside if np.average(np.isin(jump.areas, whole.areas), None, rise[jump.areas]) > 0.5]
        outside = [jump for jump in outside if jump not in parts]
        few = len(parts) == 1 or 2 * sum(len(jump.areas) for jump in parts) <= len(whole.areas)
        if few and len(parts) <= _MOST_PARTS and sum(jump.excess for jump in parts) >= _EXPLAINED * whole.excess:
            kept += [replace(jump, large=jump.large or whole.large) for jump in parts]
        else:
            kept.append(whole)
    return kept + outside
