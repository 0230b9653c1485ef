"""Read populations, which may be split by age or sex over columns or over rows, or be repeated on many rows."""

from collections.abc import Sequence

import numpy as np

from regions import limits
from regions.errors import RegionsError, listing
from regions.io.inputs.columns import in_thousands
from regions.io.inputs.findings import Findings
from regions.io.inputs.roles.area_roles import population_columns
from regions.io.inputs.roles.choice import named_columns, note_columns
from regions.io.inputs.rows.counts import from_thousands
from regions.io.inputs.rows.locate import TOTAL, Locator
from regions.io.inputs.rows.repeats import check_repeats, repeats, splits_of
from regions.io.inputs.source import Source, report_totals
from regions.io.reading.profile import profiles
from regions.io.table import Table
from regions.network.arrays import Floats, Ints
from regions.wording import counted


def people_in(table: Table, columns: Sequence[str], key: str, findings: Findings, beside: Sequence[str] = ()) -> Floats:
    """Each row's population."""
    people = np.zeros(len(table))
    for column in columns:
        numbers = table.numbers(column, high=limits.MAX_PEOPLE, about=[key], beside=[*beside, *columns])
        people += from_thousands(table, column, numbers, findings) if in_thousands(column) else numbers
    return people


def counted_once(
    source: Source, table: Table, keys: Ints, people: Floats, used: Sequence[str], findings: Findings
) -> Floats:
    """What each row adds to its area. `used` are the populations' columns and, last, that of the ids."""
    later, first = repeats(keys)
    if not len(later):
        return people
    if (people[later] == people[first]).all() and not _equal_parts(source, table, keys, used):
        said = f"the population is the same in all rows of an area, and was read once ({counted(len(later), 'repeat')})"
        findings.note("duplicate-rows", f"{source.path}: {said}.")
        return people * ~np.isin(np.arange(len(keys)), later)
    check_repeats(source, table, keys, people, "area", used[-1:], used, findings)
    return people


def _equal_parts(source: Source, table: Table, keys: Ints, used: Sequence[str]) -> bool:
    """Whether the rows are groups of one size. Beside other counts, a population is their denominator instead."""
    splits = splits_of(table, keys, None, used)
    rest = profiles(table, [*used, *(split.column for split in splits)])
    varies = any(column.is_numeric and not column.follows(keys) for column in rest)
    return source.sum_duplicates and any(split.kind == "parts" for split in splits) and not varies


def read_population(source: Source, table: Table, locator: Locator) -> Floats:
    """Populations from a table of their own, which may hold other areas too."""
    findings, columns = locator.findings, named_columns(source, table, "population")
    key = locator.id_column(source, table, taken=columns)
    columns = population_columns(source, table, [key], columns)
    table = table.take(~np.all([table.is_missing(column) for column in columns], axis=0))
    labels, index = table.labels(key)
    located = locator.locate(source, labels)
    units = located.units[index]
    locator.refuse_ambiguous(source, labels, located.units)
    report_totals(table, units == TOTAL, findings)
    if (other := (units < 0) & (units != TOTAL)).any():
        left = f"left out {counted(other.sum(), 'row')} for other areas"
        others = listing(dict.fromkeys(table.take(other).texts(key)))
        findings.warning("unknown-areas", left, f"{source.path}: {left}: {others}.")
    table, units = table.take(units >= 0), units[units >= 0]
    if len(missing := np.setdiff1d(np.arange(len(locator)), located.spread[units].indices)):
        raise RegionsError(
            f"{source.path}: the population of {listing(map(locator.areas.label, missing))} is missing; add it."
        )
    people = counted_once(source, table, units, people_in(table, columns, key, findings), [*columns, key], findings)
    note_columns(source, table, counted(len(table), "row"), {"id": [key], "population": columns}, findings)
    order = np.lexsort((people, units))
    return np.asarray(people[order] @ located.spread[units[order]])
