"""What a column of cases counts: new cases, running totals, or the sums of the last 7 days."""

import re

import numpy as np

from regions.errors import RegionsError
from regions.io.inputs.cases import wide
from regions.io.inputs.columns import CUMULATIVE, DAILY
from regions.io.inputs.findings import Findings
from regions.io.inputs.rows.counts import readable_numbers
from regions.io.inputs.rows.repeats import refined
from regions.io.inputs.source import Source
from regions.io.reading.grid import fold
from regions.io.table import Table
from regions.network.arrays import Floats, Ints
from regions.network.reporting.cleaning import WEEK
from regions.wording import counted, option

ROLLING, ROWS = "7-day-sums", "rows"
RATE = re.compile(r"rate|incidence|inzidenz|per(100|1000|million|capita)|100k|rolling|7day|7tage|14day")
_ENOUGH_RISES, _ENOUGH_DATES = 200, 3 * WEEK  # to take counts for running totals without asking


def is_daily(
    source: Source, table: Table, column: str, kind: str | None, index: Ints, when: np.ndarray, findings: Findings
) -> bool:
    name = fold(column)
    if RATE.search(name) and "weekly" not in name:
        message = f"{source.path}: {column!r} is read as a number of cases, but sounds like a rate or a moving sum."
        message += f" If it is the sum of the last 7 days, {source.switch('case_counts', ROLLING)}."
        findings.warning("case-counts", f"{column} may be no count", message)
    named = "cumulative" if name in map(fold, CUMULATIVE) or name.startswith("cum") or "cumul" in name else None
    named = named or ("daily" if name in map(fold, DAILY) or name.startswith(("new", "daily")) else None)
    # RIVM uses one name for both; only its daily file has a date of publication.
    if name == "totalreported" and table.find("Date_of_report", "Date_of_publication"):
        named = "daily" if table.find("Date_of_publication") else "cumulative"
    if named and kind in (None, named):
        return named == "daily"
    rises, falls = _changes(table, column, index, when)
    looks = "cumulative" if rises >= 10 and 10 * falls <= rises else "daily" if 2 * falls > rises > 2 else None
    # Counts that rise and fall may also be moving sums or active cases, so only running totals need no question.
    long_enough = rises >= _ENOUGH_RISES and len(np.unique(when)) >= _ENOUGH_DATES
    if kind is None and looks == "cumulative" and long_enough and not RATE.search(name):
        said = f"counts rise {counted(rises, 'time')} and fall {falls:,}, so they are read as cumulative"
        findings.note(
            "case-counts", f"{source.path}: {said}. If they are not, {source.switch('case_counts', 'daily')}."
        )
        return False
    if kind is None:
        choices = [looks] if looks else ["daily", "cumulative"]
        remedy = " or ".join(source.switch("case_counts", choice) for choice in choices).replace(" or give", " or")
        seen = f" From one date to the next, counts rise {counted(rises, 'time')} and fall {falls:,}" if looks else ""
        raise RegionsError(
            f"{source.path}: {'the table' if column == wide.COUNT else repr(column)} may hold daily or cumulative "
            f"cases.{f'{seen}, so they look {looks}. If so,' if looks else ' To say which,'} {remedy}."
        )
    if kind == "daily" and "cumulative" in (named, looks):
        reason = f"their column is called {column!r}" if named else "they hardly ever fall"
        message = f"{source.path}: the cases are read as daily, but {reason}. Check {option('case_counts')}."
        findings.warning("case-counts", "daily cases look cumulative", message)
    return kind == "daily"


def _changes(table: Table, column: str, index: Ints, when: np.ndarray) -> tuple[int, int]:
    """How often a label's count rises, and falls, from one date to the next."""
    values = readable_numbers(table, column)
    usable = ~np.isnan(values) & ~np.isnat(when)
    if not usable.any():
        return 0, 0
    keys = refined(index[usable], np.unique(when[usable], return_inverse=True)[1])
    label = np.zeros(keys.max() + 1, np.int64)
    label[keys] = index[usable]
    change = np.diff(np.bincount(keys, values[usable]))[np.diff(label) == 0]
    return int((change > 0).sum()), int((change < 0).sum())


def totals_from_sums(sums: Floats) -> Floats:
    """Running totals from each day's sum of the last 7, for a row on every day. Each week's cases stay exactly.

    The days within the first sum are unknown. They are as even as they can be without making a later day negative.
    """
    steps = np.diff(sums, axis=0)
    # A day has the cases of the day a week before it, plus the step in the sum.
    above_first = [np.cumsum(steps[weekday::WEEK], axis=0) for weekday in range(WEEK)]
    least = np.array([-gains.min(axis=0, initial=0) for gains in above_first])
    levels = (sums[0] - np.cumsum(np.sort(least, axis=0)[::-1], axis=0)[:-1]) / np.arange(WEEK - 1, 0, -1)[:, None]
    first = np.maximum(least, np.minimum(sums[0] / WEEK, levels.min(axis=0)))
    first += (sums[0] - first.sum(axis=0)) / WEEK  # corrections can leave no such days
    daily = sums.copy()
    for weekday, gains in enumerate(above_first):
        daily[1 + weekday :: WEEK] = first[weekday] + gains
    return np.cumsum(daily, axis=0)
