"""From the arguments of an import, as Python values or as typed after a flag, to its sources."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from regions.errors import RegionsError, listing, suggestion, warn
from regions.io.inputs.columns import COLUMNS
from regions.io.inputs.source import Filter, Source
from regions.io.reading.dialect import Dialect
from regions.io.reading.frames import as_frame
from regions.io.reading.shelf import Shelf
from regions.wording import option

# A path, a DataFrame, a GeoDataFrame or a Series.
Data = Any
Texts = str | Sequence[str] | Mapping[str, object] | None

_SERIES = {
    "flows": ("origin", "destination", "count"),
    "cases": ("count",),
    "divisions": ("id", "region"),
    "adjacency": ("id", "neighbour"),
    "crosswalk": ("from", "to"),
}


def as_texts(value: object) -> list[str]:
    """As after a repeated flag: `{"year": [2019, 2020]}` gives `year=2019` and `year=2020`."""
    if isinstance(value, Mapping):
        return [f"{key}={text}" for key, entry in value.items() for text in as_texts("" if entry is None else entry)]
    if isinstance(value, Iterable) and not isinstance(value, str):
        return list(map(str, value))
    return [] if value is None else [str(value)]


def as_groups(merge: Any) -> list[list[str]]:
    """`A,B`, a list of such texts, a list of lists, or one list of areas."""
    entries = [merge] if isinstance(merge, str) else list(merge or ())
    groups = [entry.split(",") if isinstance(entry, str) else as_texts(entry) for entry in entries]
    return [[group[0] for group in groups]] if groups and all(len(group) == 1 for group in groups) else groups


def sources_of(
    files: Mapping[str, Sequence[Data]],
    columns: Sequence[str],
    where: Sequence[str],
    settings: Mapping[str, Sequence[str]],
    switches: tuple[bool, bool, bool, float | None, bool],
    shelf: Shelf,
) -> dict[str, list[Source]]:
    """The sources of each kind. `switches` are the last arguments of each."""
    kinds = [kind for kind in COLUMNS if files.get(kind)]
    named, filters = _columns(columns, kinds), _filters(where, kinds)
    dialects: dict[str, dict[str, str]] = {kind: {} for kind in kinds}
    for name, texts in settings.items():
        # A setting for one file goes before one for all.
        for kind, value in sorted((_split(name, text, "=", kinds) for text in texts), key=lambda pair: bool(pair[0])):
            for k in [kind] if kind else kinds:
                dialects[k][name] = value

    def source(kind: str, data: Data) -> Source:
        dialect, roles = Dialect(**dialects[kind], flags=True, kind=kind), named[kind]
        if isinstance(data, str | os.PathLike):
            return Source(kind, Path(data), dialect, roles, filters[kind], *switches, shelf=shelf)
        parts = _SERIES.get(kind, ("id", "population"))
        frame = shelf.fetch((kind, id(data)), lambda: as_frame(data, kind, parts))
        # A series has one column of values, whatever its name.
        if getattr(data, "ndim", 0) == 1 and parts[-1] in COLUMNS[kind]:
            roles = {parts[-1]: frame.columns[-1]} | roles
        return Source(kind, Path(kind), dialect, roles, filters[kind], *switches, frame, shelf)

    return {kind: [source(kind, data) for data in files[kind]] for kind in kinds}


def _split(name: str, text: str, mark: str, kinds: Sequence[str]) -> tuple[str | None, str]:
    """The file that an argument is for, if it begins with one, and the rest."""
    kind, found, rest = text.partition(mark)
    if not found or kind not in COLUMNS:
        return None, text
    if kind not in kinds:
        raise RegionsError(f"{option(name, [text])} is about a file that is not given; add {option(kind)}.")
    return kind, rest


def _columns(texts: Sequence[str], kinds: Sequence[str]) -> dict[str, dict[str, str]]:
    """Several columns for a population stand on a line each."""
    columns: dict[str, dict[str, str]] = {kind: {} for kind in kinds}
    for text in texts:
        kind, rest = _split("column", text, ".", kinds)
        role, equals, name = (part.strip() for part in rest.partition("="))
        fits = [k for k in kinds if role in COLUMNS[k] and kind in (k, None)]
        if not fits or not equals:
            known = [f"{k}.{r}" for k in kinds for r in COLUMNS[k]]
            raise RegionsError(
                f"{option('column', [text])} is not understood.{suggestion(text.partition('=')[0], known)} "
                f"Write FILE.ROLE=NAME with one of {listing(known, 30)}."
            )
        # With a table of populations, the areas' own are not read.
        roles = columns["population" if role == "population" and kind is None and "population" in kinds else fits[0]]
        if role == "population" and role in roles:
            name = f"{roles[role]}\n{name}"
        elif roles.get(role, name) != name:
            warn(f"{option('column')} names both {roles[role]!r} and {name!r} as {fits[0]}.{role}; the last is read.")
        roles[role] = name
    return columns


def _filters(texts: Sequence[str], kinds: Sequence[str]) -> dict[str, list[Filter]]:
    filters: dict[str, list[Filter]] = {kind: [] for kind in kinds}
    for text in texts:
        kind, rest = _split("where", text, ".", kinds)
        if not (found := re.fullmatch(r"(.+?)(!?=)=?(.*)", rest, re.DOTALL)):
            raise RegionsError(f"{option('where', [text])} is not understood; write COLUMN=VALUE or COLUMN!=VALUE.")
        for k in [kind] if kind else kinds:
            filters[k].append(Filter(found[1].strip(), found[3], found[2] == "=", required=kind is not None))
    return filters
