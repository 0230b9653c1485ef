"""Read reported cases, daily or cumulative."""

import numpy as np

from regions import limits
from regions.errors import RegionsError, listing
from regions.io.inputs.areas import roles
from regions.io.inputs.columns import CUMULATIVE, DAILY
from regions.io.inputs.findings import Findings
from regions.io.inputs.flows import read_counts, report_gaps
from regions.io.inputs.locate import NOWHERE, Locator
from regions.io.inputs.source import Source, check_repeats, repeats, table_totals, without_totals
from regions.io.reading.grid import fold
from regions.io.table import Table
from regions.network.arrays import Floats
from regions.network.cases import Cases
from regions.wording import counted


def read_cases(source: Source, locator: Locator, kind: str | None = None) -> Cases | None:
    """In the order of the locator's areas. `kind` is `daily` or `cumulative`; by default the column's name says."""
    findings = locator.findings
    table = source.table(findings)
    key, date = locator.id_column(source, table, any_column=False), source.need(table, "date")
    count = _count_column(source, table, kind)
    daily = (kind or _counted(source, table, count)) == "daily"
    said = roles({"id": key, "date": date, f"{'daily' if daily else 'cumulative'} cases": count})
    findings.note("columns", f"{source.path}: {counted(len(table), 'row')}; {said}.")
    table = without_totals(table, table_totals(table, date), findings)
    labels, index = table.labels(key)
    located = locator.locate(source, labels)
    units = located.units[index]
    # A negative daily count is a correction.
    counts = read_counts(source, table, count, [key, date], units >= 0, findings, low=None if daily else 0)
    dated = (units >= 0) | (table.codes(date)[:, 0] != 0)
    when = np.full(len(table), np.datetime64("NaT", "D"))
    when[dated] = table.take(dated).dates(date)
    # What a row adds to the final count, to tally those that are left out.
    last = np.full(len(labels), np.iinfo(np.int64).min)
    np.maximum.at(last, index, when.view(np.int64))
    final = counts if daily else counts * (when.view(np.int64) == last[index])
    keep = locator.screen(source, table, located, index[:, None], final, "cases")
    if (nowhere := units == NOWHERE).any():
        lost = f"{counted(np.nansum(final[nowhere]), 'case')} without an area left out"
        share = np.nansum(final[nowhere]) / (np.nansum(final[nowhere | keep]) or 1)
        findings.warning(
            "cases-without-area", lost, f"{source.path}: {lost} ({share:.1%}, {counted(nowhere.sum(), 'row')})."
        )
    if not keep.any():
        findings.warning("no-cases", f"no cases in {source.path.name}", f"{source.path} has no cases for any area.")
        return None
    table, units, counts = table.take(keep), units[keep], counts[keep]
    days, day = np.unique(when[keep], return_inverse=True)
    size, span = located.spread.shape[0], int((days[-1] - days[0]).astype(int)) + 1
    period = f"{source.path}, from {days[0]} to {days[-1]},"
    limits.check_size(period, span, limits.MAX_DAYS, "days", "Correct the dates, or keep a shorter period")
    limits.check_size(period, span * size, limits.MAX_CELLS, "area-days", "Keep a shorter period")
    keys = day * size + units
    if not daily and not source.sum_duplicates:
        once = _without_copies(table, keys, findings)
        table, keys, counts = table.take(once), keys[once], counts[once]
    check_repeats(source, table, keys, "area and date", [count, key, date], findings)
    order = np.lexsort((counts, keys))
    values: np.ndarray = np.bincount(keys[order], counts[order], len(days) * size).reshape(-1, size)
    given = np.bincount(keys, minlength=len(days) * size).reshape(-1, size) > 0
    reached = (given @ located.spread) > 0
    if len(absent := np.flatnonzero(~reached.any(axis=0))):
        message = (
            f"{source.path} has no rows for {listing(map(locator.areas.label, absent.tolist()))}; read as no cases."
        )
        findings.warning("missing-areas", f"{counted(len(absent), 'area')} missing from {source.path.name}", message)
    offsets = (days - days[0]).astype(int)
    if daily:
        report_gaps(source, days, "They count as days without new cases", findings)
        total: np.ndarray = np.zeros((span, len(locator)))
        total[offsets] = values @ located.spread
        total = total.cumsum(axis=0)
    else:
        report_gaps(source, days, "Counts rise evenly over them", findings)
        if holes := int((np.maximum.accumulate(reached) & ~reached).sum()):
            said = f"{counted(holes, 'missing count')} carried over"
            findings.warning("date-gaps", said, f"{source.path}: {said} from the area's previous date.")
        # A code whose rows end was merged into another, which now holds its cases.
        alive = np.maximum.accumulate(given[::-1])[::-1]
        moved = (_carry(values, given) * alive) @ located.spread
        total = _every_day(_carry(moved, (alive @ located.spread) > 0), offsets)
    for row, area in np.argwhere(total < -1e-6)[:1]:
        raise RegionsError(
            f"{source.path}: the daily cases of {locator.areas.label(area)} add up to {total[row, area]:g} by "
            f"{days[0] + row}; correct the negative counts."
        )
    return Cases(days[0].item(), np.maximum(total, 0))


def _count_column(source: Source, table: Table, given: str | None) -> str:
    fitting = table.find(*DAILY) if given == "daily" and "count" not in source.columns else None
    return fitting or source.need(table, "count")


def _counted(source: Source, table: Table, column: str) -> str:
    if fold(column) in map(fold, CUMULATIVE):
        return "cumulative"
    if fold(column) in map(fold, DAILY):
        return "daily"
    # RIVM uses one name for both; only its daily file has a date of publication.
    if fold(column) == "totalreported" and table.find("Date_of_report", "Date_of_publication"):
        return "daily" if table.find("Date_of_publication") else "cumulative"
    remedy = (
        "Give --case-counts daily or --case-counts cumulative"
        if source.foreign
        else "Call the column new_cases or cumulative_cases"
    )
    raise RegionsError(f"{source.path}: {column!r} may hold daily or cumulative cases. {remedy}.")


def _without_copies(table: Table, keys: np.ndarray, findings: Findings) -> np.ndarray:
    """Which rows to keep, less those that repeat an earlier one cell for cell."""
    later, first = repeats(keys)
    copies = later[(table.grid.codes[later] == table.grid.codes[first]).all(axis=1)]
    if len(copies):
        said = f"{counted(len(copies), 'duplicate row')} read once"
        findings.warning("duplicate-rows", said, f"{table.place(copies[0])}: {said}.")
    return ~np.isin(np.arange(len(table)), copies)


def _carry(values: Floats, given: np.ndarray) -> Floats:
    """Each column's latest given value, and 0 before the first."""
    latest = np.maximum.accumulate(np.where(given, np.arange(len(values))[:, None], 0))
    return np.take_along_axis(values * given, latest, axis=0)


def _every_day(values: Floats, offsets: np.ndarray) -> Floats:
    if len(offsets) == offsets[-1] + 1:
        return values
    return np.column_stack([np.interp(np.arange(offsets[-1] + 1), offsets, column) for column in values.T])
