"""Read reported cases, daily or cumulative, as they were known on each date."""

import re
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from regions import limits
from regions.errors import RegionsError, listing
from regions.io.inputs.cases import wide
from regions.io.inputs.cases.case_kinds import (
    PER_AREA,
    ROLLING,
    ROWS,
    Series,
    check_not_rates,
    kind_of,
    totals_from_sums,
)
from regions.io.inputs.cases.lone_dates import lone_rows
from regions.io.inputs.cases.running_totals import carried, taken_over
from regions.io.inputs.columns import DAILY, hints, is_nowhere
from regions.io.inputs.findings import Findings
from regions.io.inputs.flows.flow_table import ONE_DAY, report_gaps
from regions.io.inputs.roles.case_roles import case_count, date_columns
from regions.io.inputs.roles.choice import named_columns, note_columns, readings_of, undecided
from regions.io.inputs.rows.counts import Counts, read_counts
from regions.io.inputs.rows.locate import NOWHERE, TOTAL, UNKNOWN, Locator
from regions.io.inputs.rows.repeats import check_repeats, copies, refined, repeats
from regions.io.inputs.source import Source, table_totals, without_totals
from regions.io.reading.dates import mmwr_week_end
from regions.io.reading.grid import Cell, as_text, fold
from regions.io.reading.profile import Profile, profiles
from regions.io.reading.remedies import InputError
from regions.io.table import Table
from regions.network.arrays import Floats, Ints
from regions.network.cases import Cases
from regions.network.reporting.cleaning import WEEK
from regions.wording import counted

_ONE = "the case"
_WEEK = re.compile(r"((?:19|20)\d\d)[-_ ]?K?W(\d\d?)", re.IGNORECASE)
_BARE_WEEK = re.compile(r"((?:19|20)\d\d)(?:[-_ ]?K?W|[-_/]?(?=\d\d))(\d\d?)", re.IGNORECASE)
_WEEK_START = re.compile(r"week(start|begin|commenc|of$)|startofweek")


@dataclass(frozen=True, eq=False)
class _Rows:
    """The rows of a long table, with each one's area or code, date and count."""

    table: Table
    units: Ints
    when: np.ndarray
    counts: Counts

    def take(self, rows: np.ndarray) -> "_Rows":
        counts = Counts(*(part[rows] for part in vars(self.counts).values()))
        return _Rows(self.table.take(rows), self.units[rows], self.when[rows], counts)


def read_cases(
    source: Source, locator: Locator, people: Floats, kind: str | None = None, per: float | str | None = None
) -> Cases | None:
    """In the order of the locator's areas. `kind` is one of `CASE_COUNTS`, and rates are `per` so many `people`."""
    findings = locator.findings
    table, key, date, columns = _layout(source, locator, kind)
    table = without_totals(table, table_totals(table, date), findings)
    labels, index = table.labels(key)
    located = locator.locate(source, labels)
    units, when = located.units[index], _dates(source, table, date, findings)
    series = Series(index, when)
    if not columns or not (source.is_settled("count") or columns[0] in (_ONE, wide.COUNT)):
        columns = [case_count(source, table, [key, date], series, kind, columns)]
    count = Profile(table, columns[0])
    kind = kind_of(source, count, series, kind, findings)
    others = [other for other in profiles(table, [key, date, *columns]) if source.foreign and other.is_numeric]
    keys = {"id": [key], "date": [date]}
    if columns == [_ONE]:
        note_columns(source, table.without([-1]), counted(len(table), "row"), keys, findings)
    elif columns != [wide.COUNT]:
        note_columns(source, table, counted(len(table), "row"), keys | {f"{kind} cases": columns}, findings)
        _note_further_cases(source, columns, count, others, series, findings)
    undated, daily = np.isnat(when), kind != "cumulative"
    known = (units >= 0) & ~undated
    counts = read_counts(source, table, columns, [key, date], known, findings, corrections=daily, running=not daily)
    if per is None:
        residents = np.where(located.units >= 0, (located.spread @ people)[located.units.clip(0)], np.nan)
        check_not_rates(source, count, residents[index], others, findings)
    elif per != PER_AREA:
        counts = replace(counts, values=counts.values * located.residents(source, people, units) / float(per))
        findings.note("case-rates", f"{source.path}: the rates per {per:,.0f} were multiplied by each area's people.")
    final = counts.values / (WEEK if kind == ROLLING else 1) if daily else _final(counts, index, when)
    sums = _unknown_are_sums(units, index, when, counts.values)
    keep = locator.screen(source, table, located, index[:, None], final, "cases", sums) & ~undated
    whole = np.nansum(final[(units != TOTAL) & ~(sums & (units == UNKNOWN))])
    for name, what, lost in (
        ("cases-without-area", "an area", units == NOWHERE),
        ("cases-without-date", "a date", undated & (units >= 0)),
    ):
        if lost.any():
            amount = np.nansum(final[lost])
            share = amount / (whole or 1)
            said = f"{counted(amount, 'case')} without {what} left out ({share:.1%} of {whole:,.0f}, "
            said += f"{counted(lost.sum(), 'row')})"
            if not daily and what == "a date":  # a running total says nothing without its date
                said, share = f"{counted(lost.sum(), 'row')} without a date left out", None
            findings.loss(name, "cases", source.path, said, share)
    if not keep.any():
        findings.warning("no-cases", f"no cases in {source.path.name}", f"{source.path} has no cases for any area.")
        return None
    rows = _Rows(table, units, when, counts).take(keep)
    if (lone := lone_rows(source, rows.table, rows.when, rows.counts.values, findings, running=not daily)).any():
        rows = rows.take(~lone)
    return _series(source, rows, [*columns, key, date], kind, located.spread, locator, per not in (None, PER_AREA))


def _layout(source: Source, locator: Locator, kind: str | None) -> tuple[Table, str, str, list[str]]:
    """A long table, its columns of ids and dates, and those of the counts if the user or a known header gives them."""
    table = source.table(locator.findings)
    dates, columns = date_columns(source, table), named_columns(source, table, "count")
    date = dates[0] if len(dates) == 1 else None
    if kind != ROWS and (found := wide.lengthened(source, table, date, bool(columns), locator)) is not None:
        return (*found, [wide.COUNT])
    if date is None:
        raise undecided(source, table, "date", "the dates", readings_of(source, "date", dates))
    if kind == "daily" and "count" not in source.columns and (new := table.find(*DAILY)):
        columns = [new]
    key = locator.id_column(source, table, taken=[date, *columns])
    table = source.keyed(table, [key, date], locator.findings)
    return (table.with_constant(_ONE, 1.0), key, date, [_ONE]) if kind == ROWS else (table, key, date, columns)


def _note_further_cases(
    source: Source, read: list[str], count: Profile, others: list[Profile], series: Series, findings: Findings
) -> None:
    for other in others:
        is_cases = hints("cases", other.name) and not hints("other", other.name) and not other.has_fractions
        if is_cases and not series.repeats(other, count) and not series.sorts_rows(other):
            remedy = source.remedy("If they are further cases", column=[f"count={'+'.join([*read, other.name])}"])
            findings.note("unused-columns", f"{source.path}: the counts in {other.name!r} were not read. {remedy}")


def _dates(source: Source, table: Table, column: str, findings: Findings) -> np.ndarray:
    """NaT where a row has none. A week's report is dated on its last day, before which it cannot be known."""
    table = _with_weeks_as_dates(source, table, column, findings)
    labels, index = table.labels(column)
    undated = table.is_missing(column) | np.array(list(map(is_nowhere, labels)), bool)[index]
    when = np.full(len(table), np.datetime64("NaT", "D"))
    if len(table):
        when[~undated] = (table if undated.all() else table.take(~undated)).dates(column)
    if _WEEK_START.search(fold(column)):
        findings.note("dates", f"{source.path}: each week's cases are dated on its last day, 6 days after {column!r}.")
        return when + np.timedelta64(6, "D")
    return when


def _with_weeks_as_dates(source: Source, table: Table, column: str, findings: Findings) -> Table:
    """Each numbered week as its last day. In a column of weeks, `202603` is one too."""
    name, told = fold(column), source.dialect.dates
    pattern = _BARE_WEEK if "week" in name or "mmwr" in name or told in ("iso-weeks", "mmwr-weeks") else _WEEK
    if not any(map(pattern.fullmatch, table.labels(column)[0])):
        return table
    mmwr = told == "mmwr-weeks" or (told != "iso-weeks" and bool(re.search("mmwr|cdc|^epi", name)))
    kind, other = ("MMWR", "iso-weeks") if mmwr else ("ISO", "mmwr-weeks")
    said = f"{column!r} is read as {kind} weeks, each dated on its {'Saturday' if mmwr else 'Sunday'}"
    remedy = source.dialect.remedy(source.path, "If it is not", "dates", other)
    findings.note("dates", f"{source.path}: {said}. {remedy}")

    def last_day(cell: Cell) -> Cell:
        if not (found := pattern.fullmatch(as_text(cell))):
            return cell
        if mmwr:
            return str(mmwr_week_end(int(found[1]), int(found[2])) or f"no MMWR week: {found[0]}")
        return f"{found[1]}-W{found[2]}"

    return table.reworded(column, last_day)


def _final(counts: Counts, index: Ints, when: np.ndarray) -> Floats:
    """What each row adds to the final count, to tally those that are left out."""
    day = np.where(counts.missing, np.iinfo(np.int64).min, when.view(np.int64))
    last = np.full(int(index.max(initial=0)) + 1, np.iinfo(np.int64).min)
    np.maximum.at(last, index, day)
    return np.asarray(counts.values * (day == last[index]))


def _unknown_are_sums(units: Ints, index: Ints, when: np.ndarray, values: Floats) -> bool:
    """Whether the unknown labels are a few that hold all the others, as the country and its provinces do."""
    unknown, real = units == UNKNOWN, (units >= 0) | (units == NOWHERE)
    if not unknown.any() or 2 * len(np.unique(index[unknown])) > len(np.unique(index[real])) + 2:
        return False
    day = np.unique(when, return_inverse=True)[1]
    theirs, ours = (np.bincount(day, np.nan_to_num(values) * rows) for rows in (unknown, real))
    levels = round(theirs.sum() / (ours.sum() or np.inf))
    # A made-up straight line is a multiple of any other.
    uneven = len(ours) > 3 and np.diff(ours, 2).any()
    return bool(uneven and 0 < levels <= len(np.unique(index[unknown])) and np.allclose(theirs, levels * ours, 0.01))


def _highest(rows: _Rows, keys: Ints, date: str) -> np.ndarray:
    """Which rows to keep, if the running totals of one day are those of different hours."""
    hours = rows.table.codes(date)[:, 0]
    if len(repeats(refined(keys, hours))[0]):
        return np.ones(len(keys), bool)
    order = np.lexsort((-rows.counts.values, keys))
    return ~np.isin(np.arange(len(keys)), order[repeats(keys[order])[0]])


def _series(
    source: Source, rows: _Rows, used: list[str], kind: str, spread: sparse.csr_array, locator: Locator, rates: bool
) -> Cases:
    findings, size, daily = locator.findings, spread.shape[0], kind != "cumulative"
    days = np.unique(rows.when)
    offsets = (days - days[0]).astype(int)
    period, span = f"{source.path}, from {days[0]} to {days[-1]},", int(offsets[-1]) + 1
    limits.check_size(period, span, limits.MAX_DAYS, "days", "Correct the dates, or keep a shorter period")
    limits.check_size(period, span * size, limits.MAX_CELLS, "area-days", "Keep a shorter period")
    keys = np.searchsorted(days, rows.when) * size + rows.units
    # Parts of a running total may be alike too, but not all of them.
    twice = copies(rows.table, keys)
    if not daily and len(twice) and (not source.sum_duplicates or len(twice) == len(repeats(keys)[0])):
        said = f"{counted(len(twice), 'duplicate row')} read once"
        findings.warning("duplicate-rows", said, f"{rows.table.place(twice[0])}: {said}.")
        once = ~np.isin(np.arange(len(keys)), twice)
        rows, keys = rows.take(once), keys[once]
    if not daily and len(repeats(keys)[0]) and not (once := _highest(rows, keys, used[-1])).all():
        findings.note(
            "duplicate-rows", f"{source.path}: of an area's totals at several times of a day, the highest was read."
        )
        rows, keys = rows.take(once), keys[once]
    splits = []
    if kind != ROWS:
        splits = check_repeats(source, rows.table, keys, rows.counts.values, "area and date", used[-2:], used, findings)
    if rates and source.sum_duplicates and (groups := [split.column for split in splits if split.kind == "parts"]):
        raise RegionsError(
            f"{source.path}: the rates of each {groups[0]} are of that group's people, and cannot be added up. "
            "Give the rates of all people, or numbers of cases."
        )
    series: Ints
    units, firsts, series = np.unique(rows.units, return_index=True, return_inverse=True)
    if len(absent := np.setdiff1d(np.arange(len(locator)), spread[units].indices)):
        said = f"no rows for {listing(map(locator.areas.label, absent.tolist()))}; read as no cases"
        findings.loss(
            "missing-areas", "cases", source.path, said, brief=f"{counted(len(absent), 'area')} without cases"
        )
    # Each part of an area's running total has gaps of its own.
    for split in [] if daily else splits:
        if split.kind != "period":
            series = refined(series, rows.table.codes(split.column)[:, 0])
            firsts = np.unique(series, return_index=True)[1]
    shape = len(days), int(series.max()) + 1
    limits.check_size(period, shape[0] * shape[1], limits.MAX_CELLS, "area-days", "Keep a shorter period")
    spread = spread[rows.units[firsts]]
    cells = keys // size * shape[1] + series
    # Rows that share a cell are added from the least to the most, so that their order in the file changes no digit.
    order = np.lexsort((rows.counts.values, cells)) if len(repeats(cells)[0]) else slice(None)

    def table_of(weights: np.ndarray) -> np.ndarray:
        return np.bincount(cells[order], weights[order], shape[0] * shape[1]).reshape(shape)

    values = table_of(rows.counts.values)
    if kind == ROLLING:
        totals = _from_sums(source, days, values, table_of(np.ones(len(cells))) > 0, findings) @ spread
    elif daily:
        if kind != ROWS:
            report_gaps(source, days, "They count as days without reports", findings)
        totals = (values @ spread).cumsum(axis=0)
    else:
        report_gaps(source, days, "The totals stay as they were until the next report", findings)
        given, estimated = table_of(~rows.counts.missing) > 0, table_of(rows.counts.estimated) > 0
        # A stand-in for a suppressed total cannot take back cases that were reported.
        values = np.where(estimated, np.maximum(values, carried(values, given & ~estimated)), values)
        totals = _running(source, values, given, table_of(np.ones(len(cells))) > 0, spread, findings)
    for row, area in np.argwhere(totals < -1e-6)[:1]:
        raise RegionsError(
            f"{source.path}: the daily cases of {locator.areas.label(area)} add up to {totals[row, area]:g} by "
            f"{days[row]}; correct the negative counts."
        )
    return Cases(days[0].item(), np.maximum(totals, 0)[np.searchsorted(offsets, np.arange(span), "right") - 1])


def _report_carried(source: Source, holes: np.ndarray, noun: str, findings: Findings) -> None:
    if holes.any():
        said = f"{counted(holes.sum(), noun)} carried over"
        findings.warning("date-gaps", said, f"{source.path}: {said} from the area's previous date.")


def _from_sums(source: Source, days: np.ndarray, sums: Floats, listed: np.ndarray, findings: Findings) -> Floats:
    if (skipped := np.diff(days) > ONE_DAY).any():
        raise InputError(
            f"{source.path} has no 7-day sums for {days[skipped.argmax()] + ONE_DAY}; they are needed for every day.",
            [source.remedy("If there is one for each week", case_counts="daily")],
        )
    _report_carried(source, np.maximum.accumulate(listed) & ~listed, "missing sum", findings)
    return np.maximum(totals_from_sums(carried(sums, listed)), 0)


def _running(
    source: Source, values: Floats, given: np.ndarray, listed: np.ndarray, spread: sparse.csr_array, findings: Findings
) -> Floats:
    totals = carried(values, given)
    over = taken_over(totals, given, spread)
    _report_carried(source, np.maximum.accumulate(listed) & ~listed & ~over, "missing count", findings)
    if ended := int(over[-1].sum()):
        message = f"the rows of {counted(ended, 'code')} end where others jump by as much, and count on in those"
        findings.note("ended-codes", f"{source.path}: {message}.")
    return np.asarray((totals * ~over) @ spread)
