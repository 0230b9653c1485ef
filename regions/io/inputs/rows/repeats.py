"""Explain rows that are about the same thing, with the one remedy that gives the right total."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from regions.errors import listing
from regions.io.inputs.columns import COLUMNS, is_level
from regions.io.inputs.findings import Findings
from regions.io.inputs.rows.groups import is_part, is_whole, overlapping, sum_among
from regions.io.inputs.source import Source
from regions.io.reading import dates
from regions.io.reading.grid import fold
from regions.io.reading.numbers import is_number
from regions.io.reading.remedies import InputError, Remedy
from regions.io.table import Table
from regions.network.arrays import Floats, Ints
from regions.wording import counted

_PARTS = re.compile(
    r"sex|gender|geslacht|geschlecht|^kon$|^age|age(group|band|class)|^alter|leeftijd|^alder|edad|^mode|purpose|"
    r"sector|industry|ethnic|^race|hour|vehicle"
)
_PERIODS = re.compile(
    r"^(year|jaar|jahr|ar|ano|annee|anno|time|timeperiod|period(s|e|en)?|quarter|month|week|(week)?day|version|"
    r"dayofweek|daytype|dow|(week|vecko|uge|uke)?dag|(wochen)?tag|jour|dia|giorno|dzien|paiva|mes|mois|monat|maand)$"
)
_MEASURES = re.compile(r"^(measures?|indicator|variable|metric|statistic|unit|casetype|status|series)(name)?$")
_WANTED = re.compile(r"case|confirm|positiv|popul|inhabit|number|count|person|commut|^nr$")
_UNWANTED = re.compile(r"death|deceas|recover|hospital|rate|per\d|percent|share|densit|margin")
_FEW = 12
_DOUBTFUL = "withdrawn", "unknown"

Kind = Literal["total", "level", "period", "measure", "parts", "overlap", "withdrawn", "unknown"]


@dataclass(frozen=True)
class Split:
    """A column that tells repeated rows apart. `choice`, such as `=2020`, keeps the rows that are most likely meant."""

    column: str
    kind: Kind
    labels: Sequence[str]
    choice: str = ""
    is_complete: bool = False  # whether two of its labels each come with most keys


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
        return Split(column, kind, sorted(labels), choice, bool((2 * reach > size).sum() > 1))

    if is_level(column):
        # Areas may be of several kinds, and then it is the coarsest level that has to go.
        spare = reach.max() < size == len(np.unique(keys[index != reach.argmin()]))
        return result("level", f"!={labels[reach.argmin()]}" if spare else f"={labels[reach.argmax()]}")
    if (whole := next(filter(is_whole, sorted(widest)), None)) is not None:
        return result("total", f"={whole}")
    if counts is not None and 2 < len(labels) <= 200:
        rows = keys < 5000
        cells = np.bincount(keys[rows] * len(labels) + index[rows], counts[rows], min(size, 5000) * len(labels))
        found = sum_among(np.nan_to_num(cells.astype(float)).reshape(-1, len(labels)))
        if found and not is_part(labels[found[0]]):
            return result("total", f"{'=' if len(found) == len(labels) else '!='}{labels[found[0]]}")
    negative = np.zeros(0, int) if counts is None else np.unique(index[counts < 0])
    if counts is not None and len(labels) <= _FEW and len(negative) == 1 and (counts[index == negative[0]] < 0).all():
        return result("withdrawn", f"!={labels[negative[0]]}")
    if overlapping(labels) or any(map(is_whole, labels)):
        return result("overlap")
    if _PARTS.search(name) or 2 * sum(map(is_part, labels[:100])) > len(labels[:100]):
        return result("parts")
    if _PERIODS.match(name) or _are_dated(labels) or dates.are_weekdays(labels):
        return result("period", f"={max(widest, key=lambda label: _day(label) or label)}")
    if _MEASURES.match(name) or any(label == "%" or _UNWANTED.search(fold(label)) for label in labels[:_FEW]):
        fit = [label for label in sorted(labels) if _WANTED.search(fold(label)) and not _UNWANTED.search(fold(label))]
        return result("measure", f"={fit[0]}" if len(fit) == 1 else "")
    # Numbers that come with nearly every key, as the days of a month do, are labels and no counts.
    if len(labels) > _FEW and (
        2 * len(labels) > len(table) or (all(map(is_number, labels)) and 2 * reach.min() < size)
    ):
        return None
    # Where no value reaches nearly all, choosing one would lose the rest.
    return result("unknown", f"={labels[reach.argmax()]}" if reach.max() >= 0.9 * size else "")


def _are_dated(labels: Sequence[str]) -> bool:
    return all(re.match(r"(19|20)\d\d($|\D)", label) or _day(label) for label in labels[:100])


def _day(label: str) -> str:
    return str(next(iter(dates.readings(label).values()), "")) if len(label) > 5 else ""


def _other_areas(source: Source, splits: Sequence[Split]) -> bool:
    """A code or a name that is unique only within its province sets rows apart as no part of a population does."""
    return source.foreign and source.kind == "areas" and any(s.kind == "unknown" and not s.choice for s in splits)


def explained(source: Source, splits: Sequence[Split], start: str, may_add: bool = True) -> InputError:
    """The error for repeated rows, which begins with `start`: what sets them apart, and what to do."""
    problem = f"{start} They differ in {' and '.join(f'{split.column} ({listing(split.labels)})' for split in splits)}."
    sure = [split.column + split.choice for split in splits if split.choice and split.kind not in _DOUBTFUL]
    doubtful = [split for split in splits if split.kind in _DOUBTFUL]
    has_parts = any(split.kind == "parts" or (split.kind == "total" and "!=" in split.choice) for split in splits)

    def keeping(purpose: str, rules: Sequence[str], adding: bool = False) -> Remedy:
        return source.remedy(purpose, where=[*sure, *rules], sum_duplicates=True if adding and may_add else None)

    if source.kind == "flows" and (daily := [s.column for s in splits if all(map(_day, s.labels))]):
        return InputError(problem, [source.remedy("For the mean over the dates", column=[f"date={daily[0]}"])])
    if _other_areas(source, splits):
        naming = f"name the column of ids, or its parts as A+B, with {source.flag('id')}"
        return InputError(f"{problem} If they are different areas, {naming}.")
    for split in splits:
        if split.kind == "overlap":
            remedy = keeping("To leave one out", [f"{split.column}!=VALUE"])
            return InputError(f"{problem} Some of these hold others. {remedy}")
        if split.kind == "measure" and not split.choice:
            return InputError(f"{problem} {keeping('To keep one', [split.column + '=VALUE'])}")
    if source.kind == "flows" and (days := [s for s in splits if s.kind == "period" and not _are_dated(s.labels)]):
        mean = source.remedy("For their mean", sum_duplicates=True, scale=round(1 / len(days[0].labels), 6))
        one = keeping(f"To keep only {days[0].column}{days[0].choice}", [], has_parts)
        return InputError(problem, [one] if len(sure) > 1 or doubtful else [mean, one], undecided=True)
    if not doubtful and (sure or may_add):
        purpose = "To add up the parts, each once" if has_parts else "To keep one"
        return InputError(problem, [keeping(purpose, [], has_parts)])
    rules = [split.column + split.choice for split in doubtful if split.choice]
    whole = keeping("If those are parts of one count", [], True)
    if any(split.kind == "withdrawn" for split in doubtful):
        gone = keeping("If the rows with negative counts list what the others already lack", rules, True)
        return InputError(problem, [gone, replace(whole, purpose="If they are corrections still to be made")], True)
    readings = [whole] if may_add else []
    readings += [keeping(f"To keep only {' and '.join(rules)}", rules, has_parts)] if rules else []
    return InputError(problem if readings else f"{problem} Give each one row.", readings, undecided=True)


def check_repeats(
    source: Source,
    table: Table,
    keys: Ints,
    counts: Floats,
    what: str,
    about: Sequence[str],
    used: Sequence[str | None],
    findings: Findings,
    scaled: bool = False,
) -> list[Split]:
    """Rows of counts with the same key are an error, unless the user asked for their sum and it counts nobody twice.

    `about` are the columns of the key, and `used` all that have a role. A sum of days that is `scaled` is a mean.
    """
    later, first = repeats(keys)
    if not len(later):
        return []
    splits, count = splits_of(table, keys, counts, used), counted(len(later), "duplicate row")
    whose = ", ".join(table.cell(later[0], column) for column in about)
    start = (
        f"{table.place(later[0])} repeats the {what} of line {table.grid.lines[first[0]]} ({whose}); {count} in all."
    )
    # A list with a row for each person is all copies too.
    copied = len(copies(table, keys)) == len(later) and (counts[later] > 1).any()
    if not source.sum_duplicates:
        if splits:
            error = explained(source, splits, start)
        elif copied:
            error = InputError(f"{start} They are exact copies, of {counts[later].sum():,.0f} people; remove them.")
        else:
            adding = source.remedy("If they are parts of one count", sum_duplicates=True)
            error = InputError(f"{start} Remove those that are wrong.", [adding], undecided=bool((counts > 1).any()))
        findings.error("duplicate-rows", error.problem, error.remedies, error.undecided)
        return splits
    if _other_areas(source, splits):
        raise explained(source, splits, start)
    # Cases may be split by a second date, such as that of the onset. Other rows of several periods have no sum.
    periods = [s for s in splits if s.kind == "period" and (source.kind != "cases" or s.is_complete)]
    periods = [split for split in periods if not scaled or _are_dated(split.labels)]
    if any(split.kind in ("total", "level", "overlap", "measure") for split in splits) or periods:
        raise explained(source, splits, f"{start} Adding them up would count people twice.")
    across = f", across {listing(split.column for split in splits)}" if splits else ""
    doubt = " They are exact copies, which now count twice." if copied else ""
    for split in (split for split in splits if split.kind == "withdrawn"):
        doubt += (
            f" {source.remedy('If the negative rows are already allowed for', where=[split.column + split.choice])}"
        )
    findings.warning(
        "duplicate-rows", f"{count} added up", f"{source.path}: added up {count} for the same {what}{across}.{doubt}"
    )
    return splits
