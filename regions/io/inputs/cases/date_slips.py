"""Tell days of reports with a mistyped year or month from reports that really stand apart.

A mistyped day leaves a hole. So dates count as slips only if each, with another year or month, would fill a hole in
regular reports or continue them, with rows and counts like those of the days there.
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
_PLENTY = 5  # rows on a date, from which a date without any is no chance


class Slip(NamedTuple):
    """The date at `position` was probably `meant` to be another. Its totals may be `impossible` where it stands."""

    position: int
    meant: np.datetime64
    impossible: bool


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
            return found
    return []


def _longest_usual(steps: Ints) -> int:
    """The longest step but one, which may be the hole that a slip has left."""
    return int(np.sort(steps)[-min(2, len(steps))])


def _slip(dates: Dates, position: int, others: Dates, apart: int) -> Slip | None:
    day, rows, count = int(dates.days[position]), int(dates.rows[position]), float(dates.counts[position])
    fitting = [meant for meant in _meant(day, others.days) if _fits(meant, rows, count, others, apart)]
    if not fitting:
        return None
    # A hole says more than a continuation.
    meant = min(fitting, key=lambda meant: (not others.days[0] < meant < others.days[-1], abs(meant - day)))
    late = day > others.days[-1]
    end = -1 if late else 0
    backwards = count < others.counts[end] if late else count > others.counts[end]
    return Slip(position, np.datetime64(meant, "D"), bool(dates.running and backwards and rows == others.rows[end]))


def _meant(day: int, others: Ints) -> Iterator[int]:
    """The days that differ from `day` in only the year or only the month."""
    date, first, last = (np.datetime64(int(value), "D").item() for value in (day, others[0], others[-1]))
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
    if np.median(near.rows) < min(_PLENTY, others.most_rows):
        return False
    if not own < near.rows.min() <= 2 * (own + rows) <= 4 * near.rows.max():
        return False
    count += float(others.counts[there].sum())
    low, high = near.counts.min(), near.counts.max()
    if not others.running:
        return bool(low / 3 - _PLENTY <= count <= 3 * high + _PLENTY)
    room = (high - low) * max(1, 2 * distance.min() / span)
    return bool(low - room <= count <= high + room)
