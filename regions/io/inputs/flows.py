"""Read flows, from a long table or a matrix."""

import datetime
import re
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from regions import limits
from regions.io.inputs.areas import roles
from regions.io.inputs.columns import COLUMNS
from regions.io.inputs.findings import Findings
from regions.io.inputs.locate import Locator
from regions.io.inputs.matrix import read_matrix
from regions.io.inputs.source import Source, check_repeats, table_totals, without_totals
from regions.io.reading import dates
from regions.io.reading.grid import fold
from regions.io.reading.sheet import Doubt, Sheet
from regions.io.table import Table, with_header
from regions.network.arrays import Floats, Ints
from regions.wording import counted

_IN_THOUSANDS = re.compile(r"banenvanwerknemers1|.*x1000")


@dataclass(frozen=True, eq=False)
class Flows:
    """In the order of the locator's areas. With dates, `mean` is the mean of `daily`."""

    mean: sparse.csr_array
    daily: dict[datetime.date, sparse.csr_array]


def read_flows(source: Source, locator: Locator, transpose: bool = False, scale: float | None = None) -> Flows:
    findings, sheet = locator.findings, source.sheet()
    if _is_long(source, sheet) or (table := read_matrix(sheet, locator)) is None:
        table = source.filtered(with_header(sheet, source.expected), findings)
        pair = [source.need(table, "origin"), source.need(table, "destination")]
        count, date = source.measure(table, "count") or source.need(table, "count"), _date_column(source, table)
        table = table if date is None else without_totals(table, table_totals(table, date), findings)
        said = roles({"origin": pair[0], "destination": pair[1], "count": count, "date": date})
        findings.note("columns", f"{source.path}: {counted(len(table), 'row')}; {said}.")
    else:
        pair, count, date = ["origin", "destination"], "count", None
    limits.check_size(source.path, len(table), limits.MAX_FLOWS, "flows", "Leave out zeros, or average over the days")
    labels, ends = table.shared_labels(*pair)
    located = locator.locate(source, labels)
    known = np.asarray((located.units[ends] >= 0).all(axis=1))
    counts = read_counts(source, table, count, pair, known, findings)
    if _IN_THOUSANDS.fullmatch(fold(count)) and scale is None:
        counts = counts * 1000
        findings.note("scale", f"{source.path}: {count!r} is in thousands, and was multiplied by 1,000.")
    elif scale is not None:
        counts = counts * scale
        findings.note("scale", f"{source.path}: the counts were multiplied by {scale:g}.")
    if source.foreign:  # 32.3 thousand comes out of many a program as 32299.999999999996
        counts = np.where(np.isclose(counts, np.round(counts), rtol=1e-14, atol=0), np.round(counts), counts)
    keep = locator.screen(source, table, located, ends, counts, "travellers")
    table, counts, (origin, destination) = table.take(keep), counts[keep], located.units[ends[keep]].T
    if transpose:
        origin, destination = destination, origin
        findings.note("transpose", f"{source.path}: origins and destinations were swapped.")
    days, day = _days(source, table, date, findings)
    size = located.spread.shape[0]
    keys = (day * size + origin) * size + destination
    check_repeats(source, table, keys, "pair and date" if days else "pair", [count, *pair, date], findings)
    # Sums in one order, whatever that of the rows.
    order = np.lexsort((counts, keys))
    matrices = []
    for rows in np.split(order, np.searchsorted(day[order], np.arange(1, len(days)))):
        matrix = sparse.csr_array((counts[rows], (origin[rows], destination[rows])), shape=(size, size))
        matrices.append(
            matrix if size == len(locator) else sparse.csr_array(located.spread.T @ matrix @ located.spread)
        )
    if not days:
        return Flows(matrices[0], {})
    mean = sparse.csr_array(sum(matrices[1:], matrices[0]))
    return Flows(sparse.csr_array(mean / len(days)), dict(zip(days, matrices, strict=True)))


def _is_long(source: Source, sheet: Sheet) -> bool:
    """Whether a row near the top names both ends of a flow."""
    ends = [set(map(fold, COLUMNS["flows"][role])) for role in ("origin", "destination")]
    rows = ([fold(cell) for cell in sheet.grid.row(k)] for k in range(min(len(sheet), 50)))
    return bool(source.columns) or (
        sheet.grid.codes.shape[1] < 200 and any(all(names.intersection(row) for names in ends) for row in rows)
    )


def _date_column(source: Source, table: Table) -> str | None:
    """`time` may also be a journey's length, and `day` a weekday."""
    column = source.find(table, "date")
    if column is None or "date" in source.columns or fold(column) not in ("time", "day"):
        return column
    return column if len(table) and dates.readings(table.cell(0, column)) else None


def read_counts(
    source: Source,
    table: Table,
    column: str,
    about: list[str],
    known: np.ndarray,
    findings: Findings,
    low: float | None = 0,
) -> Floats:
    """Each row's count. Rows that are not `known` are only tallied, so they may hold anything."""
    missing = table.is_missing(column) & known
    if missing.any() and not source.missing_as_zero:
        row = missing.argmax()
        whose = (" to " if source.kind == "flows" else " on ").join(table.cell(row, name) for name in about)
        findings.error(
            "missing-numbers",
            f"{table.place(row)}: {column} of {whose} is missing ({counted(missing.sum(), 'missing number')} in all). "
            f"Fill them in or, if they are zeros, {source.switch('missing_as_zero')}.",
        )
    elif missing.any():
        said = f"{counted(missing.sum(), 'missing number')} read as 0"
        findings.warning("missing-numbers", said, f"{source.path}: {said}.")
    doubt: Doubt = "ask" if source.foreign else "note" if source.kind == "flows" else "point"
    counts = table.numbers(column, low=low, high=limits.MAX_PEOPLE, doubt=doubt, about=about, only=known & ~missing)
    counts[missing] = 0
    return counts


def _days(source: Source, table: Table, column: str | None, findings: Findings) -> tuple[list[datetime.date], Ints]:
    if column is None or not table.codes(column).any():
        return [], np.zeros(len(table), np.int64)
    days, day = np.unique(table.dates(column), return_inverse=True)
    limits.check_size(source.path, len(days), limits.MAX_DAYS, "days", "Keep a shorter period")
    findings.note(
        "dates", f"{source.path}: flows are the mean of {counted(len(days), 'day')}, {days[0]} to {days[-1]}."
    )
    report_gaps(source, days, "The mean is over the days that it has", findings)
    return days.tolist(), day


def report_gaps(source: Source, days: np.ndarray, treatment: str, findings: Findings) -> None:
    steps = np.diff(days).astype(int)
    if absent := int((steps - 1).sum()):
        message = f"{source.path} has gaps in its dates: it lacks {counted(absent, 'day')}, the first being"
        brief = f"{counted(absent, 'day')} missing from {source.path.name}"
        findings.warning("date-gaps", brief, f"{message} {days[(steps > 1).argmax()] + 1}. {treatment}.")
