"""Tell days of reports with a mistyped year or month from reports that really stand apart.

A mistyped day leaves a hole. So dates count as slips only if each, with another year or month, would fill a hole in
regular reports or continue them, with rows and counts like those of the days there. Where holes are many, some
date fits by chance, so the dates around a slip are tried too.
"""

import datetime
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from regions.network.arrays import Floats, Ints
from regions.network.reporting.cleaning import WEEK

MOST_DATES = 31  # that can be mistyped at either end
_LEAST_DATES = 3  # that show a rhythm
_NEAR = 10  # dates that say what a day should look like
_PLENTY = 5  # rows or cases on a date, from which a date without any is no chance
FAR = 21  # days, which sound reports seldom skip
VERY_FAR = 300  # days; an outbreak's first case may well come months before the rest
_CHANCE_NEAR, _CHANCE_FAR = 0.05, 0.15  # the highest share of other dates that may fit as well


class Slip(NamedTuple):
    """The date at `position` was probably `meant` to be another. It is `sure` enough to be left out, or not."""

    position: int
    meant: np.datetime64
    sure: bool


@dataclass(frozen=True, eq=False)
class Dates:
    """A file's `days` in order, with the number of `rows` and the sum of the `counts` on each.

    The counts may be `running` totals. `most_rows` is the number of rows of the fullest date.
    """

    days: Ints
    rows: Ints
    counts: Floats
    running: bool
    most_rows: int

    def at(self, position: int) -> tuple[int, int, float]:
        return int(self.days[position]), int(self.rows[position]), float(self.counts[position])

    def take(self, which: slice | np.ndarray) -> "Dates":
        return Dates(self.days[which], self.rows[which], self.counts[which], self.running, self.most_rows)


def slips(dates: Dates, *, late: bool) -> list[Slip]:
    """Among the last dates if `late`, and else among the first."""
    order = np.arange(len(dates.days))[:: 1 if late else -1]
    steps = np.abs(np.diff(dates.days[order]))
    # Most of the dates must be right, or nothing tells which are.
    for size in range(max(len(order) - MOST_DATES, len(order) // 2 + 1, _LEAST_DATES), len(order)):
        if steps[size - 1] <= _longest_usual(steps[max(size - 1 - _NEAR, 0) : size - 1]):
            continue
        others, apart = dates.take(np.sort(order[:size])), order[size:].tolist()
        found = []
        for position in apart:
            if (slip := _slip(dates, position, others, len(apart))) is None:
                break
            found.append(slip)
        else:
            if found := _judged(found, dates, others, int(steps[size - 1])):
                return found
    return []


def _judged(found: list[Slip], dates: Dates, others: Dates, gap: int) -> list[Slip]:
    """The slips that chance does not explain. The nearest is `gap` days from the `others`."""
    meant = np.array([slip.meant for slip in found]).astype(int)
    # A slip of the first or the last days moves them by a month at least.
    if gap < FAR and ((meant < others.days[0]) | (meant > others.days[-1])).any():
        return []
    chance = np.prod([_chance(dates, slip.position, others, len(found)) for slip in found])
    # In a file without rows for zeros, a young or dying outbreak skips days by itself.
    whole = all(dates.rows[slip.position] == dates.most_rows for slip in found)
    if gap < FAR and (chance > _CHANCE_NEAR or not whole):
        found = [slip for slip in found if slip.sure]
    least = FAR if dates.running or chance <= _CHANCE_FAR else VERY_FAR
    return [
        slip._replace(sure=slip.sure or bool(np.abs(others.days - dates.days[slip.position]).min() >= least))
        for slip in found
    ]


def _chance(dates: Dates, position: int, others: Dates, apart: int) -> float:
    """The share of the days around a date on which its rows would fill a hole too."""
    day, rows, count = dates.at(position)
    first, last = others.days[[0, -1]]
    fitting = [
        any(first < meant < last and _fits(meant, rows, count, others, apart) for meant in _meant(other, others.days))
        for other in range(day - 2 * WEEK, day + 2 * WEEK + 1)
    ]
    return max(sum(fitting), 1) / len(fitting)


def _longest_usual(steps: Ints) -> int:
    """The longest step but one, which may be the hole that a slip has left."""
    return int(np.sort(steps)[-min(2, len(steps))])


def _slip(dates: Dates, position: int, others: Dates, apart: int) -> Slip | None:
    """It is sure if running totals would fall."""
    day, rows, count = dates.at(position)
    fitting = [meant for meant in _meant(day, others.days) if _fits(meant, rows, count, others, apart)]
    if not fitting:
        return None
    # A hole says more than a continuation.
    meant = min(fitting, key=lambda meant: (not others.days[0] < meant < others.days[-1], abs(meant - day)))
    late = day > others.days[-1]
    end = -1 if late else 0
    backwards = count < others.counts[end] if late else count > others.counts[end]
    return Slip(
        position,
        np.datetime64(meant, "D"),
        bool(dates.running and backwards and rows == others.rows[end] == dates.most_rows),
    )


def _meant(day: int, others: Ints) -> Iterator[int]:
    """The days that differ from `day` in only the year or only the month."""
    date, first, last = (np.datetime64(int(value), "D").item() for value in (day, others[0], others[-1]))
    if not isinstance(date, datetime.date):  # beyond the calendar
        return
    changes = [(year, date.month) for year in range(first.year - 1, last.year + 2)]
    changes += [(date.year, month) for month in range(1, 13)]
    for year, month in changes:
        with suppress(ValueError):  # that month has no such day
            if shift := (datetime.date(year, month, date.day) - date).days:
                yield day + shift


def _fits(day: int, rows: int, count: float, others: Dates, apart: int) -> bool:
    """Whether the `others` lack these `rows` on `day`. `apart` dates may be lacking in a row."""
    there = others.days == day
    distance = np.where(there, np.inf, np.abs(others.days - day))
    near = others.take(np.sort(np.argsort(distance, kind="stable")[: min(_NEAR, np.count_nonzero(~there))]))
    steps, span = np.diff(near.days), int(np.ptp(near.days))
    if distance.min() > _longest_usual(steps) + np.ceil((apart - 1) * span / len(steps)):
        return False
    if _longest_usual(steps) <= WEEK <= span - apart and ((others.days - day) % WEEK != 0)[distance <= 4 * WEEK].all():
        return False  # no report comes on that weekday
    own = int(others.rows[there].sum())
    # Where days without cases have no rows, a hole is telling only among busy days, and part of a day never.
    full = (near.rows == others.most_rows).all()
    if own and not full:
        return False
    cases = np.diff(near.counts) if others.running else near.counts
    if near.rows.min() < _PLENTY and not (full and (others.most_rows > 1 or cases.min() >= _PLENTY)):
        return False
    if not own < near.rows.min() <= 2 * (own + rows) <= 4 * near.rows.max():
        return False
    count += float(others.counts[there].sum())
    low, high = near.counts.min(), near.counts.max()
    if not others.running:
        return bool(low / 3 - _PLENTY <= count <= 3 * high + _PLENTY)
    room = (high - low) * max(1, 2 * distance.min() / span)
    return bool(low - room <= count <= high + room)
