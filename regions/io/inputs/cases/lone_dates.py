"""Rows of cases whose date lies far from all others, as after a slip in the year or the month."""

import numpy as np

from regions.errors import listing
from regions.io.inputs.cases.date_slips import FAR, MOST_DATES, VERY_FAR, Dates, Slip, slips
from regions.io.inputs.findings import Findings
from regions.io.inputs.source import Source
from regions.io.table import Table
from regions.network.arrays import Floats
from regions.wording import counted

_FAR_STEPS = 4  # times the usual step between dates
_FEW = 0.25  # of the rows of a usual date
_USUAL_DATES = 7


def lone_rows(
    source: Source, table: Table, when: np.ndarray, counts: Floats, findings: Findings, *, running: bool
) -> np.ndarray:
    """The rows to leave out, since they would else become the date of every start or the beginning of the series.

    Those are a few rows long after the reports end, and days whose year or month is clearly mistyped. Other rows that
    stand far apart are only named. The `counts` may be `running` totals.
    """
    if source.keep_dates:
        return np.zeros(len(when), bool)
    days, index, rows = np.unique(when.astype(np.int64), return_inverse=True, return_counts=True)
    sums = np.bincount(index, np.nan_to_num(counts)).astype(float)
    dates = Dates(days, rows, sums, running, int(rows.max()))
    report, out = _Report(source, table, when, index, findings), np.zeros(len(days), bool)
    for late in (True, False):
        # A few stray rows must not hide a mistyped day, nor the other way round.
        among = np.flatnonzero(~out & ~_apart(dates, ~out, FAR, late=True, few=True))
        if found := [slip._replace(position=among[slip.position]) for slip in slips(dates.take(among), late=late)]:
            positions = [slip.position for slip in found]
            end = np.setdiff1d(among, positions)[-1 if late else 0]
            sure = [slip for slip in found if slip.sure]
            out[[slip.position for slip in sure]] = True
            report.slips(sure, end, left_out=True)
            report.slips([slip for slip in found if not slip.sure], end, left_out=False)
    stray = _apart(dates, ~out, FAR, late=True, few=True)
    out |= stray
    report.apart(stray, ~out, left_out=True)
    for late in (False, True):
        far = _apart(dates, ~out, VERY_FAR, late=late, few=False)
        report.apart(far, ~out & ~far, left_out=False)
    return out[index]


def _apart(dates: Dates, among: np.ndarray, far: int, *, late: bool, few: bool) -> np.ndarray:
    """Which dates lie `far` after a run of regular ones, or before it. With `few`, only if they have few rows."""
    order = np.flatnonzero(among)[:: 1 if late else -1]
    steps, rows = np.abs(np.diff(dates.days[order])), dates.rows[order]
    found = np.zeros(len(among), bool)
    for last in np.flatnonzero(steps >= far).tolist():
        run = slice(max(last + 1 - _USUAL_DATES, 0), last + 1)
        if last < 2 or steps[last] < _FAR_STEPS * np.median(steps[run.start : last]):
            continue
        usual, beyond = np.median(rows[run]), order[last + 1 :]
        few_rows = usual > 1 and dates.rows[beyond].sum() <= max(_FEW * usual, 1)
        if few_rows or (not few and len(beyond) <= min(MOST_DATES, last)):
            found[beyond] = True
            break
    return found


class _Report:
    """Names the rows of some dates. `index` is the position of each row's date."""

    def __init__(self, source: Source, table: Table, when: np.ndarray, index: np.ndarray, findings: Findings) -> None:
        self.source, self.table, self.index, self.findings = source, table, index, findings
        self.days = np.unique(when)

    def slips(self, found: list[Slip], end: int, *, left_out: bool) -> None:
        if found:
            named = [f"{self._name(self.index == slip.position)}, probably for {slip.meant}" for slip in found]
            self._say(named, self._beside(found[0].position, end), left_out)

    def apart(self, dates: np.ndarray, others: np.ndarray, *, left_out: bool) -> None:
        if len(positions := np.flatnonzero(dates)):
            end = np.flatnonzero(others)[0 if positions[0] < others.argmax() else -1]
            named = [self._name(self.index == position) for position in positions]
            self._say(named, f"long {self._beside(positions[0], end)}", left_out)

    def _beside(self, position: int, end: int) -> str:
        side = "after the other reports end" if position > end else "before the other reports begin"
        return f"{side} on {self.days[end]}"

    def _say(self, named: list[str], where: str, left_out: bool) -> None:
        said, path = f"{listing(named)}, {where}", self.source.path
        remedy = f" {self.source.remedy('Correct the date or, if it is right', keep_dates=True)}"
        if left_out:
            said += ", and is left out" if len(named) == 1 else ", and all are left out"
            self.findings.loss("lone-date", "cases", path, said, more=remedy)
        else:
            self.findings.warning("lone-date", said, f"{path}: {said}.{remedy}")

    def _name(self, rows: np.ndarray) -> str:
        first, others = int(rows.argmax()), int(rows.sum()) - 1
        line = self.table.place(first).removeprefix(str(self.table.path)).lstrip(", ")
        more = f" (with {counted(others, 'other row')})" if others else ""
        return f"{line}{more} is dated {self.days[self.index[first]]}"
