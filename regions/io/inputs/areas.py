"""Read the areas: ids, names, populations and centres."""

import re
from dataclasses import dataclass

import numpy as np

from regions import limits
from regions.errors import RegionsError, listing
from regions.io.inputs.columns import COLUMNS, PLACES, is_total
from regions.io.inputs.findings import Findings
from regions.io.inputs.locate import Locator
from regions.io.inputs.source import Source, check_repeats, repeats, why_repeated, without_totals
from regions.io.table import Table
from regions.network.arrays import Floats, Ints
from regions.network.ids import code_and_name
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


def read_areas(source: Source, table: Table, findings: Findings, with_population: bool = True) -> Areas:
    key = _id_column(source, table)
    name = name_column(source, table, key)
    people = _population_column(source, table) if with_population else None
    place = [column for role in ("lon", "lat") if (column := source.find(table, role)) is not None]
    table = without_totals(table, _totals(table, key, name), findings)
    unpopulated = []
    # A table of several years lists every area in each, without a population in the years that it did not exist.
    if people is not None and source.applied and (blank := table.is_missing(people)).any() and not blank.all():
        unpopulated, table = table.take(blank).texts(key), table.take(~blank)
        left = f"left out {counted(len(unpopulated), 'area')} without a population"
        findings.warning("missing-population", left, f"{source.path}: {left}: {listing(unpopulated)}.")
    if not len(table):
        raise RegionsError(f"{source.path} has no areas; give at least one.")
    if (blank := table.codes(key)[:, 0] == 0).any():
        findings.error("missing-id", f"{table.place(blank.argmax())}: {key} is missing; give every area an id.")
        table = table.take(~blank)
    table = table.take(one_row_each(source, table, table.labels(key)[1], key, [people], findings))
    limits.check_size(source.path, len(table), limits.MAX_AREAS, "areas", "Merge small areas into larger ones")
    ids, names = table.texts(key), None if name is None else table.texts(name)
    if source.foreign:
        ids, names = _tidy_ids(ids, names)
    population = None if people is None else table.numbers(people, high=limits.MAX_PEOPLE, about=[key], beside=place)
    said = {"id": key, "name": name, "population": people}
    findings.note("columns", f"{source.path}: {counted(len(ids), 'area')}; {roles(said)}.")
    used = [column for column in (key, name, people, *place) if column is not None]
    names = names and [text or area for text, area in zip(names, ids, strict=True)]
    return Areas(ids, names, population, _centres(table, key, place, findings), table, used, unpopulated)


def roles(columns: dict[str, str | None]) -> str:
    """`id from 'GMCODE', name from 'REGIO'`."""
    return ", ".join(f"{role} from {column!r}" for role, column in columns.items() if column is not None)


def _id_column(source: Source, table: Table) -> str:
    if "id" not in source.columns:
        if "id" in table.columns or (not source.foreign and table.find("id")):
            return table.column("id")
        if table.find("Periods") and (regions := table.find("Regions")):  # CBS in English, whose ID numbers the rows
            return regions
        if source.find(table, "id") is None and table.columns[0] == "":  # a data frame's index
            return ""
    found = source.find(table, "id")
    return table.column("id", flag=source.flag("id")) if found is None else found


def name_column(source: Source, table: Table, key: str) -> str | None:
    if not source.foreign:
        return table.find("name")
    found = source.find(table, "name")
    if found is not None or "name" in source.columns or key == "id":
        return found
    places = (column for name in PLACES if (column := table.find(name)) not in (None, key))
    return next((column for column in places if column and len(table.labels(column)[0]) == len(table)), None)


def _population_column(source: Source, table: Table) -> str:
    if (found := source.measure(table, "population")) is None:
        remedy = f"Name it with {source.flag('population')}, or give --population FILE" if source.foreign else "Add it"
        raise RegionsError(
            f"The population is missing: {source.path} has no column for it, only "
            f"{listing(map(repr, table.columns), 12)}. {remedy}."
        )
    return found


def _totals(table: Table, key: str, name: str | None) -> np.ndarray:
    """Only rows that say `total` outright: Alle is a Swiss town, and SUM may be a code."""
    columns = [table.texts(column) for column in (key, name) if column is not None]
    rows = zip(*columns, strict=True)
    return np.array([any(_TOTAL.search(text) and is_total(text) for text in row) for row in rows], bool)


def one_row_each(
    source: Source, table: Table, areas: Ints, key: str, values: list[str | None], findings: Findings
) -> np.ndarray:
    """Which rows to keep: the first for each area. A further row is an error unless it says the same."""
    later, first = repeats(areas)
    others = table.codes(*(column for column in table.columns if column != key))
    differ = (others[later] != others[first]).any(axis=1)
    if differ.any():
        row, earlier = later[differ][0], first[differ][0]
        twice = listing(dict.fromkeys(table.take(later[differ]).texts(key)))
        reason = why_repeated(source, table, earlier, row, [key, *values, table.find(*COLUMNS["areas"]["name"])])
        findings.error(
            "duplicate-areas",
            f"{table.place(row)} repeats the area of line {table.grid.lines[earlier]}; duplicate areas: {twice}."
            f"{reason or ' Give each area one row.'}",
        )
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
        raise RegionsError(
            f"{table.place(row)}: {table.cell(row, key)} lies at {place[0]} {centres[row, 0]:g}, {place[1]} "
            f"{centres[row, 1]:g}; give degrees of longitude and latitude."
        )
    return centres


def read_population(source: Source, locator: Locator) -> Floats:
    """Populations from a table of their own, which may hold other areas too."""
    table = source.table(locator.findings)
    key, people = locator.id_column(source, table, any_column=False), _population_column(source, table)
    table = table.take(~table.is_missing(people))
    labels, index = table.labels(key)
    located = locator.locate(source, labels)
    units = located.units[index]
    locator.refuse_ambiguous(source, labels, located.units)
    if (units < 0).any():
        left = f"left out {counted((units < 0).sum(), 'row')} for other areas"
        others = listing(dict.fromkeys(table.take(units < 0).texts(key)))
        locator.findings.warning("unknown-areas", left, f"{source.path}: {left}: {others}.")
    table, units = table.take(units >= 0), units[units >= 0]
    check_repeats(source, table, units, "area", [people, key], locator.findings)
    if len(missing := np.setdiff1d(np.arange(len(locator)), located.spread[units].indices)):
        raise RegionsError(
            f"{source.path}: the population of {listing(map(locator.areas.label, missing))} is missing; add it."
        )
    locator.findings.note("columns", f"{source.path}: {roles({'id': key, 'population': people})}.")
    order = np.argsort(table.texts(key), kind="stable")
    return np.asarray(table.numbers(people, high=limits.MAX_PEOPLE, about=[key])[order] @ located.spread[units[order]])
