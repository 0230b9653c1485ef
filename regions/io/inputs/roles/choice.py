"""From the columns that could have a role to the one that has it, or else to a question."""

import fnmatch
from collections.abc import Mapping, Sequence

import numpy as np

from regions.errors import RegionsError, listing
from regions.io.inputs.columns import hints, is_code
from regions.io.inputs.findings import Findings
from regions.io.inputs.rows.groups import is_whole, overlapping, sum_among
from regions.io.inputs.source import Source
from regions.io.reading.profile import Profile, profiles
from regions.io.reading.remedies import InputError, Remedy
from regions.io.table import Table
from regions.network.arrays import Ints

MOST_READINGS = 4  # that a question shows
_ADDED_UP = "population", "travellers", "cases"
Taken = Mapping[str, Sequence[str | None]]  # the columns of each role


def measures(table: Table, taken: Sequence[str | None]) -> list[Profile]:
    """The columns that may count something: numbers that differ, are no code and do not number the rows."""
    numeric = (column for column in profiles(table, ["", *taken]) if column.is_numeric and not column.is_row_number)
    varied = (column for column in numeric if (column.size > 1 or len(table) == 1) and not column.is_period)
    return [column for column in varied if not is_code(column.name) and not hints("other", column.name)]


def hinted(meaning: str, columns: Sequence[Profile]) -> list[Profile]:
    """Those whose headers point to `meaning` or, if none does, all."""
    return [column for column in columns if hints(meaning, column.name)] or list(columns)


def without_rates(columns: Sequence[Profile], areas: Ints) -> list[Profile]:
    """Less the columns of fractions that are a column of whole numbers, divided by one number for each area."""

    def is_rate_of(rate: Profile, count: Profile) -> bool:
        rates, counts = np.nan_to_num(rate.values), np.nan_to_num(count.values)
        factor = np.bincount(areas, rates) / np.maximum(np.bincount(areas, counts), 1)
        return bool(np.isclose(rates, factor[areas] * counts, rtol=0.02, atol=0.06).mean() > 0.98)

    counts = [column for column in columns if not column.has_fractions]
    return [column for column in columns if column in counts or not any(is_rate_of(column, c) for c in counts)]


def undecided(source: Source, table: Table, role: str, what: str, readings: Sequence[Remedy]) -> InputError:
    """The error for a `role` that no header settles. One reading is proposed, and several are a question."""
    columns = listing(map(repr, table.columns), 12)
    if not readings:
        remedy = f"Name it with {source.flag(role)}" if source.foreign else "Add or rename it"
        problem = f"{source.path} has no column {role!r}, and no other holds {what}; it has {columns}."
        return InputError(f"{problem} {remedy}.")
    problem = f"{source.path}: the headers do not settle which column holds {what}; it has {columns}."
    if len(readings) > MOST_READINGS:
        problem += f" If it is none of the following, or a sum such as A+B, name it with {source.flag(role)}."
    return InputError(problem, readings[:MOST_READINGS], undecided=len(readings) > 1)


def readings_of(source: Source, role: str, columns: Sequence[str]) -> list[Remedy]:
    return [source.remedy(f"If it is {column!r}", column=[f"{role}={column}"]) for column in columns]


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
            names = [repr(column) if column else "the index" for column in columns]
            parts.append(f"{role} from {' + '.join(names) if role.endswith(_ADDED_UP) else listing(names)}")
            used.update(columns)
    left = [repr(column) for column in table.columns if column and column not in used]
    rest = f" Not used: {listing(left, 8)}." if left else ""
    findings.note("columns", f"{source.path}: {size}; {'; '.join(parts)}.{rest}")
