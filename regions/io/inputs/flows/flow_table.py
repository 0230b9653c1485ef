"""Read flows, from a long table or a matrix."""

import datetime
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from regions import limits
from regions.errors import RegionsError
from regions.io.inputs.columns import COLUMNS, in_thousands
from regions.io.inputs.findings import Findings
from regions.io.inputs.flows.matrix import Headerless, read_matrix
from regions.io.inputs.flows.shares import Shares, check_not_shares, unit_of
from regions.io.inputs.roles.choice import named_columns, note_columns
from regions.io.inputs.roles.flow_roles import ENDS, flow_count, flow_ends
from regions.io.inputs.rows.counts import from_thousands, read_counts, whole_if_close
from regions.io.inputs.rows.locate import TOTAL, Locator
from regions.io.inputs.rows.repeats import check_repeats
from regions.io.inputs.source import Inputs, Source, table_totals, without_totals
from regions.io.reading import dates
from regions.io.reading.grid import Cell, fold
from regions.io.reading.sheet import Sheet
from regions.io.table import Table
from regions.network.arrays import Floats, Ints
from regions.wording import counted

ONE_DAY = np.timedelta64(1, "D")


@dataclass(frozen=True, eq=False)
class Flows:
    """In the order of the locator's areas. With dates, `mean` is the mean of `daily`."""

    mean: sparse.csr_array
    daily: dict[datetime.date, sparse.csr_array]


def read_flows(source: Source, locator: Locator, people: Floats, inputs: Inputs) -> Flows:
    """Shares are multiplied by the `people` of their origin."""
    findings, scale = locator.findings, inputs.scale
    table, pair, columns, date = _layout(source, locator, inputs)
    count = columns[0]
    limits.check_size(source.path, len(table), limits.MAX_FLOWS, "flows", "Leave out zeros, or average over the days")
    labels, ends = table.shared_labels(*pair)
    if inputs.transpose:
        ends = ends[:, ::-1]
        findings.note("transpose", f"{source.path}: origins and destinations were swapped.")
    located = locator.locate(source, labels)
    units = located.units[ends]
    known = np.asarray((units >= 0).all(axis=1))
    title, signed = count, "%" in table.cell(0, count) + table.cell(-1, count) if len(table) else False
    if signed:
        table, title = table.reworded(count, _without_percent), f"{count} (%)"
    counts = read_counts(source, table, columns, pair, known, findings).values
    days, day = _days(source, table.take(known), date, findings)
    # Shares add up only with those that leave the country.
    rows = known if days else (units[:, 0] >= 0) & (units[:, 1] != TOTAL) & ~np.isnan(counts)
    numbered = ends[rows] + (day[:, None] * len(labels) if days else 0)
    shares = Shares(title, counts[rows], numbered[:, 0], numbered[:, 1], units[rows, 0] == units[rows, 1])
    if inputs.flow_shares or inputs.flows_per:
        per = inputs.flows_per or unit_of(source, shares, scale is not None, findings)
        counts = counts * located.residents(source, people, units[:, 0]) / per
    elif not in_thousands(count):
        check_not_shares(source, shares, float(people.mean()), scale, findings)
    del shares, numbered
    if in_thousands(count) and scale is None:
        counts = from_thousands(table, count, counts, findings)
    elif scale is not None:
        counts = counts * scale
        findings.note("scale", f"{source.path}: the counts were multiplied by {scale:g}.")
    counts = whole_if_close(counts) if source.foreign else counts
    keep = locator.screen(source, table, located, ends, counts, "travellers")
    table, counts, (origin, destination) = table.take(keep), counts[keep], units[keep].T
    size = located.spread.shape[0]
    keys = (day * size + origin) * size + destination
    needs_travel = source.foreign and len(locator) > 1 and not findings.failed
    if needs_travel and not len(keep):
        findings.error("no-travel", f"{source.path} has no travel between areas: it has no rows. Give a filled table.")
    elif needs_travel and not counts[origin != destination].any():
        cause, role = f"{pair[0]!r} and {pair[1]!r} always name the same area", "destination"
        if (origin != destination).any() or not counts.any():
            cause, role = f"{count!r} is 0 for each pair", "count"
        elif not keep.all():
            cause += ", in the rows that are kept"
        remedy = f"Name the right column with {source.flag(role)}"
        findings.error("no-travel", f"{source.path} has no travel between areas: {cause}. {remedy}.")
    about = [*pair, date] if days and date else pair
    what = "pair and date" if days else "pair"
    check_repeats(source, table, keys, counts, what, about, [*columns, *pair, date], findings, (scale or 1) < 1)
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


def _layout(source: Source, locator: Locator, inputs: Inputs) -> tuple[Table, list[str], list[str], str | None]:
    """A long table, and its columns of origins and destinations, counts and dates."""
    findings, sheet = locator.findings, source.sheet()
    try:
        if not _is_long(source, sheet) and (table := read_matrix(sheet, locator, inputs.transpose)) is not None:
            return table, list(ENDS), ["count"], None
    except Headerless:
        if not source.foreign:
            raise RegionsError(f"{source.path} has no header; add the line origin,destination,count on top.") from None
        source = replace(source, columns={"count": "column 3"})
    table = source.table(findings, sheet)
    pair = flow_ends(source, table, locator)
    table = source.keyed(table, pair, findings)
    date = _date_column(source, table)
    columns = named_columns(source, table, "count")
    if not columns or not (source.is_settled("count") or inputs.flow_shares or inputs.flows_per):
        columns = [flow_count(source, table, pair, date, columns)]
    table = table if date is None else without_totals(table, table_totals(table, date), findings)
    said = {"homes": pair[:1], "destinations": pair[1:], "travellers": columns, "date": [date] if date else []}
    note_columns(source, table, counted(len(table), "row"), said, findings)
    return table, pair, columns, date


def _without_percent(cell: Cell) -> Cell:
    return cell.removesuffix("%").strip() if isinstance(cell, str) else cell


def _is_long(source: Source, sheet: Sheet) -> bool:
    """Whether a row near the top names both ends of a flow."""
    ends = [set(map(fold, COLUMNS["flows"][role])) for role in ENDS]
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
    if not (absent := int((steps - 1).sum())):
        return
    brief = f"{counted(absent, 'day')} missing from {source.path.name}"
    first = days[(steps > 1).argmax()] + ONE_DAY
    message = f"has gaps in its dates: it lacks {counted(absent, 'day')}, the first being {first}"
    if len(steps) > 1 and (steps == steps[0]).all():
        message = f"has a date only every {steps[0]} days"
        brief = f"{source.path.name} {message}"
    findings.warning("date-gaps", brief, f"{source.path} {message}. {treatment}.")
