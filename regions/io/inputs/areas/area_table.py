"""Read the areas: ids, names, populations and centres."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from regions import limits
from regions.errors import RegionsError, listing
from regions.io.inputs.areas.inhabitants import counted_once, people_in
from regions.io.inputs.columns import PLACES, is_total
from regions.io.inputs.findings import Findings
from regions.io.inputs.roles.area_roles import id_columns, labels_in, population_columns
from regions.io.inputs.roles.choice import Taken, named_columns
from regions.io.inputs.rows.repeats import check_repeats, explained, repeats, splits_of
from regions.io.inputs.source import Source, without_totals
from regions.io.reading.remedies import InputError
from regions.io.table import Table
from regions.network.arrays import Floats, Ints
from regions.network.intake.ids import code_and_name
from regions.wording import counted

_TOTAL = re.compile("tota|gesamt", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Areas:
    """In the file's order. `table` has one row per area, and `used` are its columns that are no divisions."""

    ids: list[str]
    names: list[str] | None
    population: Floats | None
    centres: Floats | None
    table: Table
    used: list[str]
    unpopulated: list[str]
    roles: Taken  # for the receipt
    aliases: list[str]  # the columns of further codes or names, by which other files go
    subtotals: list[float]  # the populations of the rows that were left out as sums


def read_areas(
    source: Source,
    table: Table,
    findings: Findings,
    others: Sequence[Source] = (),
    with_population: bool = True,
    subtotals: Collection[str] = (),
) -> Areas:
    """`others` are the files that refer to the areas, and `subtotals` ids to leave out."""
    place = [column for role in ("lon", "lat") if (column := source.find(table, role)) is not None]
    people = named_columns(source, table, "population") if with_population else []
    key, *aliases = id_columns(source, table, others, people, with_population)
    if with_population:
        people = population_columns(source, table, [key, *aliases, *place], people)
    name = name_column(source, table, key)
    totals = _totals(table, key, name)
    if not _is_an_area(table, totals, key, people, others):
        table = without_totals(table, totals, findings)
    unpopulated = []
    # A table of several years lists every area in each, without a population in the years that it did not exist.
    blank = np.all([table.is_missing(column) for column in people], axis=0) if people else np.zeros(0, bool)
    if source.applied and blank.any() and not blank.all():
        unpopulated, table = table.take(blank).texts(key), table.take(~blank)
        left = f"left out {counted(len(unpopulated), 'area')} without a population"
        findings.warning("missing-population", left, f"{source.path}: {left}: {listing(unpopulated)}.")
    if not len(table):
        raise RegionsError(f"{source.path} has no areas; give at least one.")
    if (blank := table.codes(key)[:, 0] == 0).any():
        findings.error("missing-id", f"{table.place(blank.argmax())}: {key} is missing; give every area an id.")
        table = table.take(~blank)
    table, population, varying = _by_area(source, table, key, people, place, findings)
    limits.check_size(source.path, len(table), limits.MAX_AREAS, "areas", "Merge small areas into larger ones")
    ids, names = table.texts(key), None if name is None else table.texts(name)
    if source.foreign:
        ids, names = _tidy_ids(ids, names)
    dropped: list[float] = []
    if subtotals:
        real = np.flatnonzero([area not in subtotals for area in ids])
        dropped = [] if population is None else np.delete(population, real).tolist()
        ids, names = [ids[k] for k in real], names and [names[k] for k in real]
        table, population = table.take(real), None if population is None else population[real]
    roles: Taken = {"id": [key], "name": [name], "other ids": aliases, "population": people, "place": place}
    used = [column for column in (key, name, *aliases, *people, *place, *varying) if column is not None]
    names = names and [text or area for text, area in zip(names, ids, strict=True)]
    centres = _centres(table, key, place, findings)
    return Areas(ids, names, population, centres, table, used, unpopulated, roles, aliases, dropped)


def _by_area(
    source: Source, table: Table, key: str, people: list[str], place: list[str], findings: Findings
) -> tuple[Table, Floats | None, list[str]]:
    """One row for each area, its population, and the columns in which an area's rows differ."""
    keys = table.labels(key)[1]
    later, first = repeats(keys)
    varying = varying_in(table, later, first)
    # An area has no population in the years in which it did not exist, and choosing the year comes first.
    gaps = bool(varying) and any(table.is_missing(column).any() for column in people)
    counts = people_in(table, people, key, findings, place) if people and not gaps else None
    splits = splits_of(table, keys, counts, [key, *people]) if varying and source.foreign else []
    if gaps and splits:
        check_repeats(source, table, keys, np.zeros(len(keys)), "area", [key], [*people, key], findings)
    if gaps:
        counts = people_in(table, people, key, findings, place)
    repeated = bool(people and varying) and source.foreign and not set(varying).intersection(people)
    # Without populations to compare, the rows of several years would give the areas of them all.
    if repeated or (splits and (people or all(split.kind != "period" for split in splits))):
        once = ~np.isin(np.arange(len(table)), later)
        if counts is not None:
            counts = counted_once(source, table, keys, counts, [*people, key], findings)
            order = np.lexsort((counts, keys))
            counts = np.bincount(keys[order], counts[order]).astype(float)[keys]
    else:
        once = one_row_each(source, table, keys, key, people, findings)
    return table.take(once), None if counts is None else counts[once], varying


def varying_in(table: Table, later: Ints, first: Ints) -> list[str]:
    """The columns in which the rows `later` are not as the rows `first`."""
    differ = (table.grid.codes[later] != table.grid.codes[first]).any(axis=0)
    return [column for column, varies in zip(table.columns, differ, strict=True) if varies]


def name_column(source: Source, table: Table, key: str) -> str | None:
    if not source.foreign:
        return table.find("name")
    found = source.find(table, "name")
    if found is not None or "name" in source.columns or key == "id":
        return found
    places = (column for name in PLACES if (column := table.find(name)) not in (None, key))
    return next((column for column in places if column and len(table.labels(column)[0]) == len(table)), None)


def _totals(table: Table, key: str, name: str | None) -> np.ndarray:
    """Only rows that say `total` outright: Alle is a Swiss town, and SUM may be a code."""
    columns = [table.texts(column) for column in (key, name) if column is not None]
    rows = zip(*columns, strict=True)
    return np.array([any(_TOTAL.search(text) and is_total(text) for text in row) for row in rows], bool)


def _is_an_area(table: Table, totals: np.ndarray, key: str, people: list[str], others: Sequence[Source]) -> bool:
    """Whether the one row that is named as a total has an id of its own, travel, and too few people to be the sum."""
    if totals.sum() != 1 or not people or is_total(area := table.cell(totals.argmax(), key)):
        return False
    sizes = np.nan_to_num(table.read_numbers(table.codes(*people), "fraction")).sum(axis=1)
    flows = (labels for source in others if source.kind == "flows" for [labels, *_] in labels_in(source))
    return bool(0 < 2.5 * sizes[totals][0] < sizes.sum()) and any(area in labels for labels in flows)


def one_row_each(
    source: Source, table: Table, areas: Ints, key: str, values: Sequence[str], findings: Findings
) -> np.ndarray:
    """Which rows to keep: the first for each area. A further row is an error unless it says the same."""
    later, first = repeats(areas)
    others = table.codes(*(column for column in table.columns if column != key))
    differ = (others[later] != others[first]).any(axis=1)
    if differ.any():
        row, earlier = later[differ][0], first[differ][0]
        twice = listing(dict.fromkeys(table.take(later[differ]).texts(key)))
        splits = splits_of(table, areas, None, [key, *values])
        start = f"{table.place(row)} repeats the area of line {table.grid.lines[earlier]}; duplicate areas: {twice}."
        error = explained(source, splits, start, may_add=False) if splits else InputError(f"{start} Give each one row.")
        findings.error("duplicate-areas", error.problem, error.remedies, error.undecided)
    elif len(later):
        rows, twice = counted(len(later), "duplicate row"), listing(dict.fromkeys(table.take(later).texts(key)))
        findings.warning("duplicate-rows", f"{rows} read once ({twice})", f"{source.path}: {rows} read once: {twice}.")
    return ~np.isin(np.arange(len(table)), later)


def _tidy_ids(ids: list[str], names: list[str] | None) -> tuple[list[str], list[str] | None]:
    """Undo what a spreadsheet or a statistics office did to the ids: `3.0`, and `01 Stockholm`."""
    if all(re.fullmatch(r"\d+\.0", area) for area in ids):
        return [area[:-2] for area in ids], names
    parts = [found for area in ids if (found := code_and_name(area))]
    if len({code for code, _ in parts}) == len(ids):
        return [code for code, _ in parts], names or [name for _, name in parts]
    return ids, names


def _centres(table: Table, key: str, place: list[str], findings: Findings) -> Floats | None:
    if len(place) == 1:
        findings.warning("centres", f"{place[0]} ignored", f"{table.path} has {place[0]} alone; give lon and lat.")
    if len(place) < 2 or not table.codes(*place).any():
        return None
    centres = np.column_stack([table.numbers(column, low=None, doubt="fraction", about=[key]) for column in place])
    for row in np.flatnonzero((np.abs(centres) > (360, 90)).any(axis=1))[:1]:
        swapped = ", so they look swapped" if (np.abs(centres) <= (90, 180)).all() else ""
        raise RegionsError(
            f"{table.place(row)}: {table.cell(row, key)} lies at {place[0]} {centres[row, 0]:g}, {place[1]} "
            f"{centres[row, 1]:g}{swapped}; give degrees of longitude and latitude."
        )
    return centres
