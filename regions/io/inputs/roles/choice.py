"""From the columns that could have a role to the one that has it, or else to a question."""

import fnmatch
import re
from collections.abc import Mapping, Sequence

import numpy as np

from regions.errors import RegionsError, listing
from regions.io.inputs.columns import COLUMNS, hints, is_code, says_only
from regions.io.inputs.findings import Findings
from regions.io.inputs.rows.groups import is_part, is_whole, overlapping, sum_among
from regions.io.inputs.source import Source
from regions.io.reading.profile import Profile, profiles
from regions.io.reading.remedies import InputError, Remedy
from regions.io.table import Table
from regions.network.arrays import Ints
from regions.wording import option

MOST_READINGS = 4  # that a question shows
_COUNTS = {"flows": "travellers", "cases": "cases", "population": "population"}
_VAGUE = "weight", "share", "ratio", "fraction", "proportion", "percent"  # known headers that other numbers have too
_MANY = 20  # rows, in which a count is no longer like a row number or a size by chance
Taken = Mapping[str, Sequence[str | None]]  # the columns of each role


def measures(table: Table, taken: Sequence[str | None]) -> list[Profile]:
    """The columns that may count something: numbers that differ, are no code and do not number the rows."""
    numeric = (column for column in profiles(table, ["", *taken]) if column.is_numeric and not column.is_row_number)
    varied = (column for column in numeric if (column.size > 1 or len(table) == 1) and not column.is_period)
    return [column for column in varied if not is_code(column.name) and not hints("other", column.name)]


def without_rates(columns: Sequence[Profile], areas: Ints) -> list[Profile]:
    """Less the columns of fractions that are a column of whole numbers, divided by one number for each area."""

    def is_rate_of(rate: Profile, count: Profile) -> bool:
        rates, counts = np.nan_to_num(rate.values), np.nan_to_num(count.values)
        factor = np.bincount(areas, rates) / np.maximum(np.bincount(areas, counts), 1)
        return bool(np.isclose(rates, factor[areas] * counts, rtol=0.02, atol=0.06).mean() > 0.98)

    counts = [column for column in columns if not column.has_fractions]
    return [column for column in columns if column in counts or not any(is_rate_of(column, c) for c in counts)]


def confirmed(source: Source, role: str, usual: str, fitting: Sequence[Profile], keys: Sequence[Profile] = ()) -> str:
    """The column with the `usual` header for a count, unless another of those that are `fitting` may as well be it.

    A count is not the same in all rows with one of the `keys`.
    """
    rivals = [column for column in fitting if column.name != usual]
    if not rivals:
        return usual
    table, meaning = rivals[0].table, _meaning(source, role)
    own = Profile(table, usual)
    is_size = any(1 < own.size <= key.size <= len(table) / 2 and own.follows(key.codes) for key in keys)
    if not (hints("other", usual) or (len(table) >= _MANY and (own.is_row_number or is_size))):
        is_known = usual == table.find(*(name for name in COLUMNS[source.kind][role] if name not in _VAGUE))
        is_sure = (is_known or says_only(meaning, usual)) and own.size > 1
        rivals = [] if is_sure else [column for column in rivals if says_only(meaning, column.name)]
    if not rivals:
        return usual
    names = [*(column.name for column in rivals[: MOST_READINGS - 1]), usual]
    raise undecided(source, table, role, f"the {_COUNTS[meaning]}", readings_of(source, role, names))


def chosen(source: Source, table: Table, role: str, fitting: Sequence[Profile], further: Sequence[Remedy] = ()) -> str:
    """The count of a table without a usual header for it: the only `fitting` column, if its header agrees.

    Otherwise the readings are proposed or asked for, and the `further` ones with them.
    """
    meaning = _meaning(source, role)
    named = [column for column in fitting if says_only(meaning, column.name)]
    if source.foreign and len(fitting) == len(named) == 1 and not named[0].has_fractions:
        return named[0].name
    # Tests are the sum of cases and others, so only a population goes before its parts under any name.
    summed = total_among(fitting)
    hidden = summed[1:] if summed and (role == "population" or is_whole(summed[0])) else []
    numbers = [column.name for column in profiles(table) if column.is_numeric and not hints("moving", column.name)]
    # The last age group is called `65 and over` in too many ways to know them all.
    parts = [name for name in numbers if is_part(name) or re.fullmatch(r"\d\d\D+", name)]
    parts = [name for name in parts if not hints("other", name) and not hints("rate", name)]
    wholes = named or [column for column in fitting if column.name not in (*hidden, *parts)]
    likeliest = sorted(wholes, key=lambda column: (not hints(meaning, column.name), -np.nansum(column.values)))
    readings = readings_of(source, role, [column.name for column in likeliest])
    if len(parts) > 1 and not (named or summed or overlapping(parts) or any(map(is_whole, numbers))):
        readings.insert(0, source.remedy("To add up these parts", column=[f"{role}={'+'.join(parts)}"]))
    if role == "population" and not readings:
        other = f", or give {option('population')} a table that has it" if source.kind == "areas" else ""
        remedy = f"Name it, or its parts as A+B, with {source.flag(role)}{other}" if source.foreign else "Add it"
        columns = listing(map(repr, table.columns), 12)
        raise RegionsError(f"The population is missing: {source.path} has no column for it, only {columns}. {remedy}.")
    raise undecided(source, table, role, f"the {_COUNTS[meaning]}", [*readings, *further])


def _meaning(source: Source, role: str) -> str:
    return role if role == "population" else source.kind


def undecided(source: Source, table: Table, role: str, what: str, readings: Sequence[Remedy]) -> InputError:
    """The error for a `role` that no header settles. One reading is proposed, and several are a question."""
    columns = listing(map(repr, table.columns), 12)
    if not len(table):
        return InputError(f"{source.path} has no column {role!r}, and no rows under {columns}; give a filled table.")
    if not readings:
        remedy = f"Name it with {source.flag(role)}" if source.foreign else "Add or rename it"
        problem = f"{source.path} has no column {role!r}, and no other holds {what}; it has {columns}."
        return InputError(f"{problem} {remedy}.")
    problem = f"{source.path}: the headers do not settle which column holds {what}; it has {columns}."
    if len(readings) > MOST_READINGS:
        problem += f" If it is none of the following, or a sum such as A+B, name it with {source.flag(role)}."
    return InputError(problem, readings[:MOST_READINGS], undecided=len(readings) > 1)


def readings_of(source: Source, role: str, columns: Sequence[str]) -> list[Remedy]:
    return [source.remedy(f"If it is {_called(column)}", column=[f"{role}={column}"]) for column in columns]


def _called(column: str) -> str:
    return repr(column) if column else "the index"


def named_columns(source: Source, table: Table, role: str) -> list[str]:
    """The columns that the user or a known header gives for `role`. A sum is written `young+old` or `age_*`."""
    given = source.columns.get(role, "")
    if given in table.columns or not set(given) & set("+*\n"):
        return [] if (column := source.find(table, role)) is None else [column]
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
            found += fits or [table.column(name, flag=source.flag(role))]
    found = list(dict.fromkeys(found))
    # `total_cases` and `total_reinfections` are both running totals, and neither is the whole.
    wholes = [] if all(map(is_whole, found)) else [*filter(is_whole, found)]
    if twice := overlapping(found) or wholes or total_among([Profile(table, column) for column in found]):
        raise RegionsError(
            f"{source.path}: adding up {listing(map(repr, found))} would count people twice, since {twice[0]!r} "
            "shares people with the others. Name only the total, or only parts that do not overlap."
        )
    return found


def total_among(columns: Sequence[Profile]) -> list[str]:
    """The name of a column that is the sum of some others, and then theirs; empty if there is none."""
    values = np.nan_to_num(np.array([column.values[:2000] for column in columns]).T)
    # Made-up parts may be fixed fractions, and then any of them may happen to equal two others.
    if len(columns) < 3 or np.linalg.matrix_rank(values, tol=1e-3 * values.max(initial=1)) < 2:
        return []
    return [columns[k].name for k in sum_among(values)]


def note_columns(source: Source, table: Table, size: str, taken: Taken, findings: Findings) -> None:
    """A file's line of the receipt."""
    parts, used = [], set()
    for role, columns in taken.items():
        if columns := [column for column in columns if column is not None]:
            names = list(map(_called, columns))
            is_sum = role.split()[-1] in _COUNTS.values()
            parts.append(f"{role} from {' + '.join(names) if is_sum else listing(names)}")
            used.update(columns)
    left = [repr(column) for column in table.columns if column and column not in used]
    rest = f" Not used: {listing(left, 8)}." if left else ""
    findings.note("columns", f"{source.path}: {size}; {'; '.join(parts)}.{rest}")
