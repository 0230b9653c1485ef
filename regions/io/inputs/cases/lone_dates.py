"""Rows of cases whose date lies far from all others, as after a slip in the year or the month."""

import numpy as np

from regions.io.inputs.findings import Findings
from regions.io.inputs.source import Source
from regions.io.table import Table
from regions.wording import counted

_FAR_AFTER = 21  # days
_FAR_BEFORE = 300  # days; an outbreak's first case may well come months before the rest
_FAR_STEPS = 4  # times the usual step between dates
_FEW = 0.25  # of the rows of a usual date
_USUAL_DATES = 7


def lone_rows(source: Source, table: Table, when: np.ndarray, findings: Findings) -> np.ndarray:
    """The rows to leave out: a few after the end of the reports, which would else become the date of every start.

    A few rows long before the reports begin are only named.
    """
    days, index, rows = np.unique(when.astype(np.int64), return_inverse=True, return_counts=True)
    early = index < _outlying(-days[::-1], rows[::-1], _FAR_BEFORE)
    late = index >= len(days) - _outlying(days, rows, _FAR_AFTER)
    if early.any():
        said = f"{_name(table, when, early)}, long before the other reports begin on {when[~early].min()}"
        findings.warning("lone-date", said, f"{source.path}: {said}. If that date is mistyped, correct it.")
    if late.any():
        said = f"{_name(table, when, late)}, long after the other reports end on {when[~late].max()}, and is left out"
        more = " Correct its date or, if that is right, add the other areas' rows for it."
        findings.loss("lone-date", "cases", source.path, said, more=more)
    return late


def _outlying(days: np.ndarray, rows: np.ndarray, far: int) -> int:
    """How many of the last `days` hold only a few `rows`, far after a run of well-filled dates."""
    steps = np.diff(days)
    for last in np.flatnonzero(steps >= far).tolist():
        run = slice(max(last + 1 - _USUAL_DATES, 0), last + 1)
        if last < 2 or steps[last] < _FAR_STEPS * np.median(steps[run.start : last]):
            continue
        usual = np.median(rows[run])
        if usual > 1 and rows[last + 1 :].sum() <= max(_FEW * usual, 1):
            return len(days) - 1 - last
    return 0


def _name(table: Table, when: np.ndarray, rows: np.ndarray) -> str:
    first, others = int(rows.argmax()), int(rows.sum()) - 1
    line = table.place(first).removeprefix(str(table.path)).lstrip(", ")
    more = f" (with {counted(others, 'other row')})" if others else ""
    return f"{line}{more} is dated {when[first]}"
