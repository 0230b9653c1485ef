"""Explain rows that are about the same thing, with the one remedy that gives the right total."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from regions.errors import RegionsError, listing
from regions.io.inputs.columns import COLUMNS, is_level
from regions.io.inputs.findings import Findings
from regions.io.inputs.rows.groups import is_part, is_whole, overlapping
from regions.io.inputs.source import Source
from regions.io.reading import dates
from regions.io.reading.grid import fold
from regions.io.reading.numbers import is_number
from regions.io.table import Table
from regions.network.arrays import Floats, Ints
from regions.wording import counted

_PARTS = re.compile(
    r"sex|gender|geslacht|geschlecht|^kon$|^age|age(group|band|class)|^alter|leeftijd|^alder|edad|^mode|purpose|"
    r"sector|industry|ethnic|^race|hour|vehicle"
)
_PERIODS = re.compile(
    r"^(year|jaar|jahr|ar|ano|annee|anno|time|timeperiod|period(s|e|en)?|quarter|month|week|(week)?day|version)$"
)
_MEASURES = re.compile(r"^(measures?|indicator|variable|metric|statistic|unit|casetype|status|series)(name)?$")
_WANTED = re.compile(r"case|confirm|positiv|popul|inhabit|number|count|person|commut|^nr$")
_UNWANTED = re.compile(r"death|deceas|recover|hospital|rate|per\d|percent|share|densit|margin")
_FEW = 12

Kind = Literal["total", "level", "period", "measure", "parts", "overlap", "unknown"]


@dataclass(frozen=True)
class Split:
    """A column that tells repeated rows apart. `choice`, such as `=2020`, keeps the rows that are most likely meant."""

    column: str
    kind: Kind
    labels: Sequence[str]
    choice: str = ""


def repeats(keys: Ints) -> tuple[Ints, Ints]:
    """The rows whose key an earlier row has, and for each the first row with that key."""
    if (keys[1:] > keys[:-1]).all():  # as in a stored data set, which then needs no sorting
        return np.zeros(0, int), np.zeros(0, int)
    _, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
    later = np.flatnonzero(first[inverse] != np.arange(len(keys)))
    return later, first[inverse[later]]


def refined(keys: Ints, more: Ints) -> Ints:
    """Keys that are equal where both are."""
    dense = np.unique(keys, return_inverse=True)[1].astype(np.int64)
    return np.unique(dense * (int(more.max()) + 1) + more, return_inverse=True)[1]


def copies(table: Table, keys: Ints) -> Ints:
    """The rows that repeat, cell for cell, the first one with their key."""
    later, first = repeats(keys)
    return later[(table.grid.codes[later] == table.grid.codes[first]).all(axis=1)]


def splits_of(table: Table, keys: Ints, counts: Floats | None, used: Sequence[str | None]) -> list[Split]:
    """The columns that it takes to tell apart the rows with one key."""
    later, first = repeats(keys)
    names = set(map(fold, COLUMNS["areas"]["name"]))
    found = []
    for column in dict.fromkeys(table.columns):
        codes = table.codes(column)[:, 0]
        if column and column not in used and fold(column) not in names and (codes[later] != codes[first]).any():
            found.append(_split(table, column, keys, counts))
    needed = []
    for split in sorted(filter(None, found), key=lambda split: (split.kind == "unknown", len(split.labels))):
        finer = refined(keys, table.codes(split.column)[:, 0])
        left = len(finer) - int(finer.max()) - 1
        # Numbers that tell only some rows apart are another count, such as deaths.
        if left < len(later) and not (left and split.kind == "unknown" and all(map(is_number, split.labels))):
            needed.append(split)
            keys, later = finer, repeats(finer)[0]
    return needed


def _split(table: Table, column: str, keys: Ints, counts: Floats | None) -> Split | None:
    labels, index = table.labels(column)
    name, keys = fold(column), np.unique(keys, return_inverse=True)[1]
    size = int(keys.max()) + 1
    reach = np.bincount(np.unique(index.astype(np.int64) * size + keys) // size)
    widest = [label for label, count in zip(labels, reach, strict=True) if count >= 0.9 * reach.max()]

    def result(kind: Kind, choice: str = "") -> Split:
        return Split(column, kind, sorted(labels), choice)

    if is_level(column):
        # Areas may be of several kinds, and then it is the coarsest level that has to go.
        spare = reach.max() < size == len(np.unique(keys[index != reach.argmin()]))
        return result("level", f"!={labels[reach.argmin()]}" if spare else f"={labels[reach.argmax()]}")
    if (whole := next(filter(is_whole, sorted(widest)), _sum_of_others(labels, index, keys, counts))) is not None:
        return result("total", f"={whole}")
    if overlapping(labels) or any(map(is_whole, labels)):
        return result("overlap")
    if _PARTS.search(name) or 2 * sum(map(is_part, labels[:100])) > len(labels[:100]):
        return result("parts")
    if _PERIODS.match(name) or _are_dated(labels):
        return result("period", f"={max(widest, key=lambda label: _day(label) or label)}")
    if _MEASURES.match(name) or any(_UNWANTED.search(fold(label)) for label in labels[:_FEW]):
        fit = [label for label in sorted(labels) if _WANTED.search(fold(label)) and not _UNWANTED.search(fold(label))]
        return result("measure", f"={fit[0] if len(fit) == 1 else 'VALUE'}")
    if len(labels) > _FEW and (2 * len(labels) > len(table) or all(map(is_number, labels))):
        return None
    # Where no value reaches nearly all, choosing one would lose the rest.
    return result("unknown", f"={labels[reach.argmax()]}" if reach.max() >= 0.9 * size else "")


def _are_dated(labels: Sequence[str]) -> bool:
    return all(re.match(r"(19|20)\d\d($|\D)", label) or _day(label) for label in labels[:100])


def _day(label: str) -> str:
    return str(next(iter(dates.readings(label).values()), "")) if len(label) > 5 else ""


def _sum_of_others(labels: list[str], index: Ints, keys: Ints, counts: Floats | None) -> str | None:
    """The group whose counts are those of all others together, whatever it is called."""
    if counts is None or len(labels) < 3:
        return None
    largest = np.bincount(index, counts).argmax()
    own, every = np.bincount(keys, counts * (index == largest)), np.bincount(keys, counts)
    fits = np.isclose(2 * own, every, rtol=0.005)[every > 0]
    return labels[largest] if len(fits) > 2 and fits.mean() > 0.9 and not is_part(labels[largest]) else None


def _other_areas(source: Source, splits: Sequence[Split]) -> bool:
    """A code or a name that is unique only within its province sets rows apart as no part of a population does."""
    return source.foreign and source.kind == "areas" and any(s.kind == "unknown" and not s.choice for s in splits)


def advice(source: Source, splits: Sequence[Split], may_add: bool = True) -> str:
    """What sets the rows apart and what to do, as sentences for a message."""
    said = " and ".join(f"{split.column} ({listing(split.labels)})" for split in splits)
    add, kinds = source.switch("sum_duplicates"), {split.kind for split in splits}

    def keep(unknown: bool) -> str:
        rules = [s.column + s.choice for s in splits if s.choice and (unknown or s.kind != "unknown")]
        return source.selection(rules) if rules else ""

    def both(unknown: bool, adding: bool) -> str:
        return " and ".join(filter(None, [keep(unknown), add if adding else ""]))

    if source.kind == "flows" and source.foreign and (daily := [s for s in splits if all(map(_day, s.labels))]):
        remedy = f"For the mean over the dates, {source.naming('date', daily[0].column)}"
    elif _other_areas(source, splits):
        remedy = f"If they are different areas, name the column of ids, or its parts as A+B, with {source.flag('id')}"
    elif "overlap" in kinds:
        remedy = f"Some of these hold others; leave those out: {source.selection(['COLUMN!=VALUE'])}"
    elif not may_add:
        remedy = f"Keep one: {keep(True)}" if keep(True) else "Give each one row"
    elif any(split.kind == "unknown" and split.choice for split in splits):
        remedy = f"If those are parts of one count, {both(False, True)}; if not, {both(True, 'parts' in kinds)}"
    elif kinds & {"parts", "unknown"}:
        remedy = f"To add up the parts{' and keep one of the rest' if keep(False) else ''}, {both(False, True)}"
    else:
        remedy = f"Keep one: {keep(False)}"
    return f" They differ in {said}. {remedy}."


def check_repeats(
    source: Source, table: Table, keys: Ints, counts: Floats, what: str, used: Sequence[str | None], findings: Findings
) -> list[Split]:
    """Rows of counts with the same key are an error, unless the user asked for their sum and it counts nobody twice.

    `used` are the column of the counts and then those of the key.
    """
    later, first = repeats(keys)
    if not len(later):
        return []
    splits, count = splits_of(table, keys, counts, used), counted(len(later), "duplicate row")
    about = ", ".join(table.cell(later[0], column) for column in used[1:] if column is not None)
    start = (
        f"{table.place(later[0])} repeats the {what} of line {table.grid.lines[first[0]]} ({about}); {count} in all."
    )
    # A list with a row for each person is all copies too.
    copied = len(copies(table, keys)) == len(later) and (counts[later] > 1).any()
    if not source.sum_duplicates:
        if splits:
            remedy = advice(source, splits)
        elif copied:
            remedy = " They are exact copies; remove them."
        else:
            remedy = (
                f" Remove those that are wrong or, if they are parts of one count, {source.switch('sum_duplicates')}."
            )
        findings.error("duplicate-rows", start + remedy)
        return splits
    twice = {"total", "level", "overlap", "measure"} | ({"period"} if what == "area" else set())
    if _other_areas(source, splits):
        raise RegionsError(start + advice(source, splits))
    # Flows are per day, so those of several days or years have a mean and no sum.
    dated = source.kind == "flows" and any(split.kind == "period" and _are_dated(split.labels) for split in splits)
    if dated or any(split.kind in twice for split in splits):
        raise RegionsError(f"{start} Adding them up would count people twice.{advice(source, splits)}")
    across = f", across {listing(split.column for split in splits)}" if splits else ""
    doubt = " They are exact copies, which now count twice." if copied else ""
    findings.warning(
        "duplicate-rows", f"{count} added up", f"{source.path}: added up {count} for the same {what}{across}.{doubt}"
    )
    return splits
