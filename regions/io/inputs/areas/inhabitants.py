"""Read populations, which may be split by age or sex over columns or over rows, or be repeated on many rows."""

import fnmatch
from collections.abc import Sequence

import numpy as np

from regions import limits
from regions.errors import RegionsError, listing
from regions.io.inputs.columns import is_everyone, roles
from regions.io.inputs.findings import Findings
from regions.io.inputs.rows.counts import count_columns
from regions.io.inputs.rows.groups import is_part, is_whole, overlapping
from regions.io.inputs.rows.locate import TOTAL, Locator
from regions.io.inputs.rows.repeats import check_repeats, repeats, splits_of
from regions.io.inputs.source import Source, report_totals
from regions.io.reading.numbers import is_number
from regions.io.table import Table
from regions.network.arrays import Floats, Ints
from regions.wording import counted, option


def population_columns(source: Source, table: Table) -> list[str]:
    """The columns whose sum is the population. The user may name several, as `young+old` or `age_*`."""
    if (given := source.columns.get("population")) and (given in table.columns or not set(given) & set("+*\n")):
        return [source.need(table, "population")]
    if given:
        return _named(source, table, given)
    if (found := source.measure(table, "population")) is not None:
        return [found]
    numeric = [c for c in table.columns if c and len(table) and 2 * _numbers(table, c) > len(table.take(slice(50)))]
    if source.foreign and len(wholes := list(filter(is_everyone, numeric))) == 1:
        return wholes
    parts = list(filter(is_part, numeric))
    if not source.foreign:
        remedy = "Add it"
    elif (
        len(parts) > 1
        and not any(map(is_whole, numeric))
        and not overlapping(parts)
        and not _holds_others(table, parts)
    ):
        remedy = f"To add up these parts, {source.naming('population', '+'.join(parts))}"
    else:
        other = f", or give {option('population')} a table that has it" if source.kind == "areas" else ""
        remedy = f"Name it, or its parts as A+B, with {source.flag('population')}{other}"
        if len(counts := count_columns(table, [source.find(table, "id") or ""])) == 1:
            remedy += f". If it is {counts[0]!r}, {source.naming('population', counts[0])}"
    raise RegionsError(
        f"The population is missing: {source.path} has no column for it, only "
        f"{listing(map(repr, table.columns), 12)}. {remedy}."
    )


def _numbers(table: Table, column: str) -> int:
    return sum(map(is_number, table.take(slice(50)).texts(column)))


def _named(source: Source, table: Table, given: str) -> list[str]:
    found: list[str] = []
    for text in given.split("\n"):
        pieces = text.split("+")
        while pieces:
            # A name may hold a plus itself, as 65+ does.
            names = ["+".join(pieces[:end]).strip() for end in range(len(pieces), 0, -1)]
            name = next((name for name in names if name in table.columns and name), names[-1])
            del pieces[: len(names) - names.index(name)]
            pattern = name.casefold().replace("[", "[[]")
            fits = [column for column in table.columns if fnmatch.fnmatchcase(column.casefold(), pattern)]
            found += fits or [table.column(name, flag=source.flag("population"))]
    found = list(dict.fromkeys(found))
    twice = overlapping(found) or (len(found) > 1 and [*filter(is_whole, found), *_holds_others(table, found)])
    if twice:
        raise RegionsError(
            f"{source.path}: adding up {listing(map(repr, found))} would count people twice, since {twice[0]!r} "
            "shares people with the others. Name only the total, or only parts that do not overlap."
        )
    return found


def _holds_others(table: Table, columns: Sequence[str]) -> list[str]:
    """The columns that are sums of some others: `all` beside its ages, or `men` beside theirs."""
    top = table.take(slice(200))
    values = np.nan_to_num(top.read_numbers(top.codes(*columns), "fraction"))
    # Made-up parts may be fixed fractions, and then any of them may happen to equal two others.
    if len(columns) < 3 or np.linalg.matrix_rank(values, tol=1e-3 * values.max(initial=1)) < 2:
        return []
    sums = np.c_[np.zeros(len(values)), values.cumsum(axis=1)]
    return [
        column
        for k, column in enumerate(columns)
        if values[:, k].any()
        and any(
            (np.abs(runs - values[:, [k]]) < 1).all(axis=0).any()
            for runs in (sums[:, k + 3 :] - sums[:, [k + 1]], sums[:, [k]] - sums[:, : max(k - 1, 0)])
        )
    ]


def people_in(table: Table, columns: Sequence[str], key: str, beside: Sequence[str] = ()) -> Floats:
    """Each row's population."""
    parts = [table.numbers(c, high=limits.MAX_PEOPLE, about=[key], beside=[*beside, *columns]) for c in columns]
    return np.asarray(np.sum(parts, axis=0))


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
    check_repeats(source, table, keys, people, "area", [used[0], used[-1]], findings)
    return people


def _equal_parts(source: Source, table: Table, keys: Ints, used: Sequence[str]) -> bool:
    """Whether the rows are groups of one size. Beside other counts, a population is their denominator instead."""
    splits = splits_of(table, keys, None, used)
    rest = set(table.columns).difference(used, [split.column for split in splits])
    later, first = repeats(keys)
    varies = any((table.codes(c)[later] != table.codes(c)[first]).any() and _numbers(table, c) for c in rest)
    return source.sum_duplicates and any(split.kind == "parts" for split in splits) and not varies


def read_population(source: Source, table: Table, locator: Locator) -> Floats:
    """Populations from a table of their own, which may hold other areas too."""
    findings, columns = locator.findings, population_columns(source, table)
    key = locator.id_column(source, table, any_column=False, taken=columns)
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
    people = counted_once(source, table, units, people_in(table, columns, key), [*columns, key], findings)
    findings.note("columns", f"{source.path}: {roles({'id': key, 'population': ' + '.join(columns)})}.")
    order = np.lexsort((people, units))
    return np.asarray(people[order] @ located.spread[units[order]])
