"""The columns of a long table of cases: a date, and a count that has no other role."""

from collections.abc import Sequence

from regions.io.inputs.cases.case_kinds import ROWS, Series
from regions.io.inputs.columns import hints, says_only
from regions.io.inputs.roles.choice import chosen, confirmed, measures, without_rates
from regions.io.inputs.rows.repeats import repeats
from regions.io.inputs.source import Source
from regions.io.reading.profile import Profile, profiles
from regions.io.table import Table


def date_columns(source: Source, table: Table) -> list[str]:
    """The one that the user or a known header gives, or else all that could be it."""
    found = source.find(table, "date")
    if "date" in source.columns or (found is not None and Profile(table, found).is_dated):
        return [] if found is None else [found]
    dated = [column for column in profiles(table.take(slice(None, None, len(table) // 2000 + 1))) if column.is_dated]
    if found is not None and len(dated) != 1:
        return [found]
    # The day on which the file was made is the same in every row.
    return [column.name for column in dated if column.size > 1] or [column.name for column in dated]


def _case_columns(table: Table, keys: Sequence[str], series: Series) -> list[Profile]:
    """The columns that may count cases. `keys` are those of the areas and the dates."""
    columns = measures(table, keys)
    # A population or a code stays the same in an area, and a week's number on a date.
    for key in (Profile(table, name) for name in keys):
        if 1 < key.size <= len(table) / 2:
            columns = [column for column in columns if not column.follows(key.codes)]
    # The size of an age group differs within an area, but not from date to date.
    columns = [column for column in columns if series.changes(column).any()] or columns
    return [column for column in columns if not series.sorts_rows(column)] or columns


def case_count(
    source: Source, table: Table, keys: Sequence[str], series: Series, kind: str | None, usual: Sequence[str]
) -> str:
    """`kind` is the user's word on what it counts, and `usual` has the column that a known header gives, if any."""
    areas = Profile(table, keys[0])
    # If no column looks like cases, one that is called so is still the best reading.
    every = _case_columns(table, keys, series) or [c for c in measures(table, keys) if hints("cases", c.name)]
    if usual:
        own = Profile(table, usual[0])
        return confirmed(source, "count", own.name, [c for c in every if not series.repeats(c, own)], [areas])
    fitting = without_rates(every, areas.codes)
    fitting = [c for c in fitting if not hints("moving", c.name) and not hints("rate", c.name)] or fitting
    fitting = [column for column in fitting if not any(series.echoes(column, other) for other in fitting)] or fitting
    # New cases and their running total are one reading. The total also has the cases before the first date.
    pairs = [(total, new) for total in fitting for new in fitting if series.is_total_of(total, new)]
    fitting = [column for column in fitting if column not in {pair[kind != "daily"] for pair in pairs}] or fitting
    is_list = len(repeats(series.keys)[0]) and kind is None and not any(says_only("cases", c.name) for c in fitting)
    each_row = [source.remedy("If each row is one case", case_counts=ROWS)] if is_list else []
    return chosen(source, table, "count", fitting, each_row)
