"""Gather the existing divisions: from columns, from the start of a code, and from maps of the regions."""

import re
from collections.abc import Mapping

import numpy as np

from regions.errors import RegionsError, listing
from regions.io.inputs.areas.area_table import Areas, name_column, one_row_each, varying_in
from regions.io.inputs.areas.boundaries import Features, are_points
from regions.io.inputs.divisions.division_table import divisions_in
from regions.io.inputs.divisions.placing import Placer
from regions.io.inputs.findings import Findings
from regions.io.inputs.rows.locate import Locator
from regions.io.inputs.rows.repeats import repeats
from regions.io.inputs.rows.table_or_map import features_of
from regions.io.inputs.source import Inputs, Source
from regions.io.reading.remedies import InputError, Remedy
from regions.io.table import Table
from regions.network.arrays import Ints
from regions.network.division import Division
from regions.wording import counted, option

# A file about the areas: its rows, their column of ids, and the area of each.
About = tuple[Source, Table, str, Ints]
_PREFIX = re.compile(r"(?P<column>.+):(?P<length>[1-9]\d?)")


def existing_divisions(
    inputs: Inputs, areas: Areas, locator: Locator, named: list[About], placer: Placer
) -> dict[str, Division]:
    """From the areas, then the files of divisions, and last the boundaries. The tables that it reads join `named`."""
    findings, wanted, maps = locator.findings, inputs.named_divisions, list(named)
    choosy = inputs.areas.foreign and not {"id", "population"} <= set(areas.table.columns)
    found = divisions_in(areas.table, areas.ids, areas.used, findings, wanted, choosy, placer)
    found |= _by_prefix(areas, wanted, findings)
    for source in inputs.divisions:
        features = features_of(source, findings)
        if features is not None and not are_points(features) and not _has_the_areas(source, features, locator):
            more = _from_map(source, features, wanted, placer, findings)
        else:
            table = source.table(findings) if features is None else features.table
            named.append(about := _rows(source, table, locator, placer))
            more = _from_table(about, wanted, placer, findings)
        for name, division in more.items():
            found[name if found.get(name, division) == division else f"{source.path.stem}_{name}"] = division
    for about in maps:
        found |= _from_boundaries(about, wanted, found, placer, findings)
    if inputs.areas.foreign and (absent := [column for name, column in wanted.items() if name not in found]):
        raise RegionsError(
            f"No file about the areas has a further column {absent[0]!r} with one value for each; "
            f"correct {option('division')}."
        )
    return found


def _by_prefix(areas: Areas, wanted: Mapping[str, str], findings: Findings) -> dict[str, Division]:
    """`id:2` stands for the first two characters of each id, and likewise for any column."""
    found = {}
    for name, text in wanted.items():
        if not (parts := _PREFIX.fullmatch(text)) or text in areas.table.columns:
            continue
        is_id = parts["column"] in ("id", areas.used[0])
        codes = areas.ids if is_id else areas.table.texts(areas.table.column(parts["column"]))
        if all(map(str.isdigit, codes)) and len(lengths := set(map(len, codes))) > 1:
            # Whether 1001 is 01001 is not certain, but a spreadsheet has made it so far more often than an office.
            codes = [code.zfill(max(lengths)) for code in codes]
            message = f"{areas.table.path}: for {name}, shorter codes were taken to have lost their leading zeros."
            findings.warning("divisions", "leading zeros restored", message)
        if "" in codes:
            raise RegionsError(
                f"{areas.table.place(codes.index(''))}: {parts['column']} is missing; give every area one."
            )
        found[name] = Division.from_mapping(
            {area: code[: int(parts["length"])] for area, code in zip(areas.ids, codes, strict=True)}
        )
    return found


def _has_the_areas(source: Source, features: Features, locator: Locator) -> bool:
    """Whether a map is one of the areas themselves. A few regions may share an area's name or number by chance."""
    columns = [source.need(features.table, "id")] if "id" in source.columns else dict.fromkeys(features.table.columns)
    units = (locator.positions(features.table.labels(column)[0]) for column in columns)
    return any(len(set(found[found >= 0].tolist())) >= 0.9 * len(locator) for found in units)


def _from_map(
    source: Source, features: Features, wanted: Mapping[str, str], placer: Placer, findings: Findings
) -> dict[str, Division]:
    """A polygon for each region, laid over the areas."""
    table = features.table
    columns = {name: column for name, text in wanted.items() if (column := table.find(text)) is not None}
    columns = columns or {source.path.name.partition(".")[0]: _region_names(source, table)}
    rows = placer.overlaid(features.of(table), str(source.path), findings)
    if outside := [k for k, area in enumerate(placer.ids) if area not in rows]:
        _allow_gaps(f"{source.path} does not cover", outside, placer)
    found = {}
    for name, column in columns.items():
        texts = table.texts(column)
        regions = {area: texts[row] for area, row in rows.items() if texts[row]}
        missing = f"{source.path} has no {column} for {counted(len(placer.ids) - len(regions), 'area')}"
        found[name] = Division.from_mapping(placer.filled(regions, name, missing, findings))
        said = f"laid over the areas; division {name} has {counted(len(found[name]), 'region')}, named by {column!r}"
        findings.note("columns", f"{source.path}: {said}.")
    return found


def _region_names(source: Source, table: Table) -> str:
    """Of the properties that tell most polygons apart, a name rather than a code, and never a measure."""
    if "id" in source.columns:
        return source.need(table, "id")
    labels = {column: table.labels(column)[0] for column in table.columns}
    sizes = {column: len(texts) for column, texts in labels.items() if not re.search(r"\d\.\d", " ".join(texts))}
    # A region may be drawn as several polygons, each with a number of its own.
    fitting = sorted((column for column in sizes if 2 * sizes[column] > max(sizes.values())), key=lambda c: -sizes[c])
    words = [column for column in fitting if not re.search(r"\d", " ".join(labels[column]))]
    for column in (source.find(table, "name"), *words, source.find(table, "id"), *fitting):
        if column is not None and (column in fitting or column == source.find(table, "name")):
            return column
    flag = option("division", ["NAME=COLUMN"])
    raise RegionsError(f"{source.path} has no property that names its regions; name it with {flag}.")


def _allow_gaps(start: str, absent: list[int], placer: Placer) -> None:
    if placer.fill and len(absent) < len(placer.ids):
        return
    how = "alone" if placer.shapes is None and placer.points is None else "nearest"
    meaning = "make each a region of its own" if how == "alone" else "put each with its nearest area"
    problem = f"{start} {counted(len(absent), 'area')}: {listing(map(placer.areas.label, absent))}."
    if len(absent) == len(placer.ids):
        raise RegionsError(f"{problem} Check that it is of the same country, and its CRS.")
    raise InputError(problem, [Remedy(f"Add them or, to {meaning}", {"fill_divisions": how})])


def _rows(source: Source, table: Table, locator: Locator, placer: Placer) -> About:
    key = locator.id_column(source, table)
    absent = np.setdiff1d(np.arange(len(locator)), locator.positions(table.labels(key)[0])).tolist()
    if 0 < len(absent) < len(locator):
        _allow_gaps(f"{source.path} lacks", absent, placer)
    table, where = locator.rows_of(source, table, key, extra_allowed=True, whole=len(absent) == len(locator))
    once = one_row_each(source, table, where, key, [], locator.findings)
    return source, table.take(once), key, where[once]


def _from_table(about: About, wanted: Mapping[str, str], placer: Placer, findings: Findings) -> dict[str, Division]:
    source, table, key, where = about
    # The one column beside the ids is a division whatever it holds.
    only = {column: column for column in table.columns if column != key and len(table.columns) == 2}
    forced = wanted if any(table.find(column) for column in wanted.values()) else only
    ids, used = [placer.ids[k] for k in where], [key, name_column(source, table, key)]
    if not (found := divisions_in(table, ids, used, findings, forced, True, placer)):
        flag = option("division", ["NAME=COLUMN"])
        raise RegionsError(f"{source.path} has no column that groups the areas; name it with {flag}.")
    findings.note("columns", f"{source.path}: id from {key!r}; divisions {listing(found)}.")
    return found


def _from_boundaries(
    about: About, wanted: Mapping[str, str], known: Mapping[str, Division], placer: Placer, findings: Findings
) -> dict[str, Division]:
    """Those properties of the areas' polygons that give a division not yet `known`."""
    source, table, key, where = about
    later, first = repeats(where)  # an area may have several features
    used = [key, name_column(source, table, key), *varying_in(table, later, first)]
    ids = [placer.ids[k] for k in np.delete(where, later).tolist()]
    table, said = table.take(np.delete(np.arange(len(table)), later)), Findings()
    forced = {name: column for name, column in wanted.items() if name not in known}
    found = {
        name: division
        for name, division in divisions_in(table, ids, used, said, forced, True, placer).items()
        if name in forced or not (name in known or division in known.values())
    }
    if found:
        findings.items.extend(item for item in said.items if item.level == "warning")
        findings.note("divisions", f"{source.path}: divisions {listing(found)}.")
    return found
