"""The columns of the areas: an id is what the other files call them, and a population stays the same in an area."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from math import sqrt

import numpy as np

from regions.errors import RegionsError
from regions.io.inputs.columns import COLUMNS, PLACES, hints, is_code, is_everyone
from regions.io.inputs.findings import Findings
from regions.io.inputs.roles.choice import chosen, confirmed, measures, readings_of, undecided
from regions.io.inputs.rows.locate import Finder
from regions.io.inputs.rows.repeats import refined
from regions.io.inputs.rows.table_or_map import table_of
from regions.io.inputs.source import Source
from regions.io.reading.grid import fold
from regions.io.reading.profile import SAMPLE, Profile, profiles
from regions.io.reading.shelf import Shelf
from regions.io.table import Table

# By how much the other files must match a column better than the one that the headers suggest; 1 is a whole file.
_BETTER = 0.4
Labels = tuple[str, ...]


@dataclass(frozen=True)
class _Evidence:
    """The kind of each other file, and the labels in its columns; those that say the same in each row are a group."""

    files: list[tuple[str, list[list[Labels]]]]
    name: str | None  # the areas' column of names
    shelf: Shelf

    def fit(self, columns: Sequence[Profile], strict: bool = False) -> float:
        """How well the files match `columns`: 1 for each that has all the areas and nothing else, at both its ends."""
        table = columns[0].table.take(np.unique(columns[0].codes, return_index=True)[1])
        ids, *aliases = (tuple(table.texts(column.name)) for column in columns)
        finder = Finder(ids, table.texts(self.name) if self.name else (), aliases)
        key, total = hash((ids, tuple(finder.names), *aliases)), 0.0
        for kind, groups in self.files:
            shares = [[self.shelf.fetch((key, own), partial(_share, finder, own)) for own in group] for group in groups]
            best = sorted([0, 0, *map(max, shares)])[-2 if kind == "flows" else -1 :]
            # Small counts look like row numbers, and any two lists of areas can be joined on theirs.
            if not strict or (kind in ("flows", "cases") and best[0] > 0.9):
                total += sum(best) / len(best)
        return total


def _share(finder: Finder, labels: Labels) -> float:
    found = [fits[0] for fits in finder.match(labels, codes_only=True) if len(fits) == 1]
    return sqrt(len(found) * len(set(found)) / max(len(labels), 1) / min(len(finder.ids), SAMPLE))


def id_columns(
    source: Source, table: Table, others: Sequence[Source], people: Sequence[str], with_population: bool
) -> list[str]:
    """The column of ids, and then any others by which a file names the areas. `people` are known to be populations."""
    usual = _by_header(source, table)
    if not source.foreign and usual is not None:
        return [usual]
    columns = _candidates(source, table, usual, people)
    first = next((column for column in columns if column.name == usual), None)
    # A file agrees with itself on any column, so it shows nothing.
    files = [(other.kind, labels_in(other)) for other in others if other.path != source.path and len(columns) > 1]
    evidence = _Evidence(files, source.find(table, "name"), source.shelf)
    if with_population and not people:
        columns = _without_sizes(source, columns, first, evidence)
    fit = {column: evidence.fit([column], column is not first and column.is_row_number) for column in columns}
    # An index of row numbers has no precedence over another numbering that the files match.
    numberings = [column for column in columns if column.is_row_number and column is not first and fit[column]]
    if numberings and first is not None and first.is_row_number and not (first.name or "id" in source.columns):
        fit[first], first = evidence.fit([first], strict=True), None
    # A few remarks or small numbers are matched in full more easily than all the areas are.
    finest = max((column.size for column in columns if fit[column] > _BETTER), default=0)
    columns = [column for column in columns if column is first or column.size >= 0.9 * finest]
    best = max(map(fit.__getitem__, columns), default=0)
    is_matched = best > _BETTER / 2
    margin = 0 if first is not None and first.is_row_number else min(_BETTER, best / 2)
    if first is None or (is_matched and "id" not in source.columns and fit[first] < best - margin):
        first = _best(source, [c for c in columns if fit[c] == best or not is_matched], table, is_matched, people)
    keys = [first]
    rest = [column for column in columns if column.size >= 0.9 * first.size and _agree(first, column) and files]
    while rest := [column for column in rest if column not in keys]:
        gains = {column: evidence.fit([*keys, column], column.is_row_number) - evidence.fit(keys) for column in rest}
        if (most := max(gains.values())) < _BETTER / 2:
            break
        keys.append(_best(source, [column for column in rest if gains[column] == most], table, True, people))
    return [column.name for column in keys]


def _without_sizes(source: Source, columns: list[Profile], first: Profile | None, evidence: _Evidence) -> list[Profile]:
    """Other files may list the populations too. So plain numbers that match are ids only if no other column will do."""
    numbers = [c for c in columns if c.is_numeric and not (c is first or c.is_row_number or is_code(c.name))]
    if named := [column for column in numbers if hints("population", column.name)]:
        return [column for column in columns if column not in named]

    def can_spare(some: list[Profile]) -> bool:
        rest = [column for column in columns if column not in some and column.size >= 0.9 * some[0].size]
        rest = [column for column in rest if not column.is_row_number or evidence.fit([column], strict=True)]
        return bool(rest) and evidence.fit([*rest, *some]) - evidence.fit(rest) < _BETTER / 2

    spare = [column for column in numbers if evidence.fit([column]) > _BETTER / 2 and can_spare([column])]
    if spare and not can_spare(spare):  # one of them is the id, and the cells do not say which
        readings = readings_of(source, "population", [column.name for column in numbers])
        raise undecided(source, spare[0].table, "population", "the population", readings)
    return [column for column in columns if column not in spare]


def _by_header(source: Source, table: Table) -> str | None:
    if "id" in source.columns:
        return source.find(table, "id") or ("" if "" in table.columns else None)  # `id=` names the index
    if "id" in table.columns or (not source.foreign and table.find("id")):
        return table.column("id")
    found = source.find(table, "id")
    # A data frame's index goes before a name, unless it is what filtering left of the row numbers.
    is_name = source.frame is not None and fold(found or "") in map(fold, COLUMNS["areas"]["name"] + PLACES)
    if table.columns[0] == "" and (found is None or (is_name and not Profile(table, "").is_numeric)):
        return ""
    return found


def _candidates(source: Source, table: Table, usual: str | None, people: Sequence[str]) -> list[Profile]:
    """The columns that could be the ids. `usual` is the one that the user or the headers suggest."""
    taken = [*people, source.find(table, "lon"), source.find(table, "lat")]
    columns = [c for c in profiles(table, taken) if c.name == usual or (c.may_be_labels and c.size > 1)]
    first = next((column for column in columns if column.name == usual), None)
    if "id" not in source.columns and (key := _key_over_time(table, columns, first, people)):
        columns = [column for column in columns if column.follows(key.codes)]
    # Numbers that only rise may count the rows. Beside any other id, a column with fewer labels holds regions.
    if first is None or first not in columns or (first.is_numeric and (np.diff(first.values) > 0).all()):
        return columns
    return [column for column in columns if column.size >= 0.9 * first.size]


def _key_over_time(
    table: Table, columns: Sequence[Profile], usual: Profile | None, people: Sequence[str]
) -> Profile | None:
    """In a table that lists each area on each date or in each year, a column that names the areas."""
    population = [Profile(table, name) for name in people[:1]]
    for period in (column for column in profiles(table, people) if column.is_period):
        for column in sorted(columns, key=lambda column: -column.size):
            pairs = refined(column.codes, period.codes).max() + 1
            stays = any(own.size > 1 and own.follows(column.codes) for own in population)
            # Towns may fill a small grid of provinces and dates by chance, so a real id gives way only to a large one.
            is_large = period.is_dated and min(column.size, period.size) > 3
            is_key = pairs == len(table) and (usual is None or usual.is_row_number or is_large)
            if (stays or is_key) and column.size > 1 and pairs >= 0.75 * column.size * period.size:
                return column
    return None


def _best(source: Source, columns: list[Profile], table: Table, is_matched: bool, people: Sequence[str]) -> Profile:
    """Among columns that the other files match equally well, or not at all."""
    labels = [column for column in columns if is_code(column.name) or not column.is_numeric]
    # Until the population is known, any column of plain numbers may be it.
    columns = labels if labels and not (is_matched and people) else columns
    columns = [column for column in columns if not column.is_row_number] or columns
    finest = [column for column in columns if column.size == max(other.size for other in columns)]
    finest.sort(key=lambda column: (not is_code(column.name), not any(map(str.isdigit, column.labels[0]))))
    if not finest or any(not _agree(finest[0], other) or not (labels or people) for other in finest[1:]):
        raise undecided(source, table, "id", "the areas' ids", readings_of(source, "id", [c.name for c in finest]))
    return finest[0]


def _agree(first: Profile, second: Profile) -> bool:
    """Whether `second` has one label for each of `first`, and none that `first` has for another area."""
    if not second.follows(first.codes):
        return False
    pairs = dict(zip(first.table.texts(first.name), first.table.texts(second.name), strict=True))
    return all(k in fits or not fits for k, fits in enumerate(Finder(list(pairs)).match(list(pairs.values()))))


def labels_in(source: Source) -> list[list[Labels]]:
    """The header, and the columns that may name areas. A fault in the file is reported when its turn comes."""
    groups: list[list[Profile]] = []
    with suppress(RegionsError):
        table = table_of(source, Findings())
        ends = [source.find(table, role) for role in ("origin", "destination") if source.kind == "flows"]
        if ends and None not in ends:
            return [[tuple(Profile(table, str(column)).labels)] for column in ends]
        count = table.find(*COLUMNS[source.kind].get("count", ()))
        for column in profiles(table, [count])[: 30 if source.kind == "flows" or len(table.columns) > 60 else None]:
            if column.may_be_labels and (source.kind == "flows" or not column.is_row_number or is_code(column.name)):
                same = (group for group in groups if column.follows(group[0].codes) and group[0].follows(column.codes))
                if (group := next(same, None)) is None:
                    groups.append(group := [])
                group.append(column)
        return [[table.columns[1:]], *([tuple(column.labels) for column in group] for group in groups)]
    return []


def population_columns(source: Source, table: Table, keys: Sequence[str], given: list[str]) -> list[str]:
    """`keys` are the ids and other columns that have a role, and `given` those that the user or a header gives."""
    if given and source.is_settled("population"):
        return given
    every = measures(table, keys)
    # Over the years, or between the sexes, a population differs. From day to day it does not.
    if any(column.is_dated and column.size > 1 for column in profiles(table)):
        every = [column for column in every if column.follows(Profile(table, keys[0]).codes)] or every
    every = [column for column in every if not column.has_fractions or hints("population", column.name)]
    wholes = [column.name for column in profiles(table, keys) if column.is_numeric and is_everyone(column.name)]
    if given or (source.foreign and len(wholes) == 1):
        return [confirmed(source, "population", (given or wholes)[0], every)]
    return [chosen(source, table, "population", every)]
