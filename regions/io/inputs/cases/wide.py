"""Turn cases with a column for each date, or for each area, into the long table that they stand for."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from regions.errors import RegionsError, listing
from regions.io.inputs.roles.choice import note_columns
from regions.io.inputs.rows.locate import Locator
from regions.io.inputs.source import Source
from regions.io.reading import dates
from regions.io.reading.grid import Grid, check_cells, fold
from regions.io.reading.numbers import is_number
from regions.io.reading.sheet import shown
from regions.io.table import Table
from regions.wording import counted

# No known name, as the table does not say whether it is daily or cumulative.
COUNT = "the count"
_DIGITS = re.compile(r"\d+\W\d+\W\d+")
_WHEN = re.compile(r"|year|month|week|weekday|day|unnamed\d+")


def lengthened(
    source: Source, table: Table, date: str | None, has_count: bool, locator: Locator
) -> tuple[Table, str, str] | None:
    """The long table with its columns of ids and dates; None if `table` is long already."""
    findings = locator.findings
    named = has_count and source.find(table, "id") is not None
    if date is not None and not named:
        others = [k for k, column in enumerate(table.columns) if column != date and not _WHEN.fullmatch(fold(column))]
        found = (locator.matches([table.columns[k] for k in others]) >= 0).tolist()
        if sum(found) > 1 or (any(found) and not has_count):
            # Numbers under an unknown name are an unknown area's, and must be accounted for.
            wide = [k for k, fits in zip(others, found, strict=True) if fits or _holds_counts(table, k)]
            size = f"a column for each of {counted(len(wide), 'area')}"
            note_columns(source, table.without(wide), size, {"date": [date]}, findings)
            return _melted(table, wide, "the area"), "the area", date
    if date is not None and named:
        return None
    wide = [k for k, column in enumerate(table.columns) if dates.readings(column)]
    if len(wide) < 1 + (date is not None):
        return None
    days = [frozenset(dates.readings(table.columns[k]).items()) for k in wide]
    if len(set(days)) < len(days):
        twice = next(day for day in days if days.count(day) > 1)
        which = listing(repr(table.columns[k]) for k, day in zip(wide, days, strict=True) if day == twice)
        raise RegionsError(f"{source.path} has several columns for one date ({which}); keep only those of the cases.")
    key = locator.id_column(source, table.without(wide))
    start = wide[0]
    # Before the dates stand the areas' own columns, so there only a header with a day and a month is a faulty date.
    while start and (dates.readings(f"{table.columns[start - 1]} 2000") or _DIGITS.fullmatch(table.columns[start - 1])):
        start -= 1
    for k in (k for k in range(start, len(table.columns)) if k not in wide and _holds_counts(table, k)):
        if k < wide[0] or not table.columns[k] or re.search(r"\d\W+\d", table.columns[k]):
            findings.error(
                "unread-column",
                f"{source.path}: the column after {table.columns[k - 1]!r} holds numbers, but its header is "
                f"{shown(table.columns[k])}. Correct that to a date, or remove the column.",
            )
        elif table.columns[k] != key:
            said = f"the numbers under {table.columns[k]!r} are not read"
            findings.warning("unread-column", said, f"{source.path}: {said}, since that is no date.")
    # A sheet may have columns ready for the days to come.
    wide = [k for k in wide if table.grid.codes[:, k].any()] or wide
    note_columns(
        source, table.without(wide), f"a column for each of {counted(len(wide), 'date')}", {"id": [key]}, findings
    )
    return _melted(table, wide, "the date"), key, "the date"


def _holds_counts(table: Table, position: int) -> bool:
    cells = [cell for cell in table.distinct(table.grid.codes[:200, position])[0] if cell != ""]
    return 2 * sum(map(is_number, cells)) > len(cells)


def _melted(table: Table, wide: Sequence[int], title: str) -> Table:
    """A row for each cell of the columns at `wide`, whose names go into the column `title`."""
    grid, rest = table.grid, table.without(wide)
    # Rows for the days to come are no reports.
    rows = np.flatnonzero(grid.codes[:, wide].any(axis=1) | (title == "the date"))
    check_cells(table.path, len(rows) * len(wide) * (len(rest.columns) + 2))
    names = np.tile(len(grid.words) + np.arange(len(wide), dtype=np.int32), len(rows))
    each = np.repeat(rows, len(wide))
    codes = np.column_stack([rest.grid.codes[each], names, grid.codes[np.ix_(rows, np.array(wide))].ravel()])
    long = Grid([*grid.words, *(table.columns[k] for k in wide)], codes, grid.lines[each], grid.lengths[each])
    return replace(table, grid=long, columns=(*rest.columns, title, COUNT))
