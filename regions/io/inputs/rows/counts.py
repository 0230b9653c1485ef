"""Read a column of counts, some of which may be missing or suppressed."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from regions import limits
from regions.io.inputs.findings import Findings
from regions.io.inputs.source import Source
from regions.io.reading.grid import as_text, fold
from regions.io.reading.profile import Profile
from regions.io.reading.sheet import Doubt
from regions.io.table import Table
from regions.network.arrays import Floats
from regions.wording import counted

_MARK = re.compile(
    r"\*+|[\[(]?[xcsd][\])]?|suppressed|supp|masked|hidden|confidential|withheld|redacted|censored|geheim|secret"
)
_BELOW = re.compile(r"(?:(?P<open><|(?:less|fewer) than|under|below)|<=|=<|≤)\s*(?P<high>\d+)")
_RANGE = re.compile(r"(\d+)\s*(?:-|–|to|tot|bis|à)\s*(\d+)")
_CODE = re.compile(r"-(9{2,}|8{2,}|9+[78])(\.0+)?")
_SMALL_CODE = re.compile(r"-[189](\.0+)?")


@dataclass(frozen=True, eq=False)
class Counts:
    """`values` are 0 in the rows that are `missing`, and the user's number in those that are `estimated`."""

    values: Floats
    missing: np.ndarray
    estimated: np.ndarray


def read_counts(
    source: Source,
    table: Table,
    columns: Sequence[str],
    about: list[str],
    known: np.ndarray,
    findings: Findings,
    corrections: bool = False,
    running: bool = False,
) -> Counts:
    """The sum of `columns`. Rows that are not `known` are only tallied, so they may hold anything.

    With `corrections`, counts may be negative. `running` totals have no zeros to miss: they stay where they were.
    """
    column = columns[0]
    subject = "travel" if source.kind == "flows" else "cases"
    blank, hidden = table.is_missing(column), _hidden(source, table, column, corrections)
    value = source.suppressed_as if source.suppressed_as is not None and source.suppressed_as >= 0 else None
    if value is not None and not (hidden.any() or blank.all() or source.missing_as_zero):
        hidden = blank  # which is how this publisher suppresses
    estimated = hidden & (value is not None)
    missing = (blank | hidden) & ~estimated
    as_zero = source.remedy("To keep each area's last total" if running else "To read them as 0", missing_as_zero=True)

    def first(rows: np.ndarray) -> str:
        whose = (" to " if source.kind == "flows" else " on ").join(table.cell(rows.argmax(), name) for name in about)
        return f"{table.place(rows.argmax())}: {column} of {whose} is"

    if not source.missing_as_zero and (rows := missing & hidden & known).any():
        text = table.cell(rows.argmax(), column)
        visible = Profile(table.take(known & ~blank & ~hidden), column).values
        visible = visible[~np.isnan(visible)]
        guess = _guess(text, int(rows.sum()), visible)
        meaning = "probably a code for a suppressed number" if text.startswith("-") else "a suppressed number"
        problem = f"{first(rows)} {text!r}, {meaning} ({counted(rows.sum(), 'cell')} in all)."
        problem += "" if running else _doubt(table.take(rows), column, float(visible.sum()), guess)
        remedies = [source.remedy("To count each as a guess", suppressed_as=guess), as_zero]
        if corrections and text.startswith("-"):
            remedies.append(source.remedy("If it is a real correction", suppressed_as=float(text)))
        findings.error("suppressed-numbers", problem, remedies)
    elif not source.missing_as_zero and (rows := missing & known).any():
        problem = f"{first(rows)} missing ({counted(rows.sum(), 'missing number')} in all). Fill them in if you can."
        findings.error("missing-numbers", problem, [as_zero], undecided=bool(2 * rows.sum() > known.sum()))
    doubt: Doubt = "ask" if source.foreign else "note" if source.kind == "flows" else "point"
    plain = table.with_column(column, table.codes(column)[:, 0] * ~hidden) if hidden.any() else table
    values = plain.numbers(
        column,
        low=None if corrections else 0,
        high=limits.MAX_PEOPLE,
        doubt=doubt,
        about=about,
        only=known & ~missing & ~estimated,
    )
    values[missing], values[estimated] = 0, value or 0
    if source.missing_as_zero and (rows := missing & known).any():
        marks, index = table.take(rows & hidden).labels(column)
        said = f"{counted(rows.sum(), 'missing number')}{f' (such as {min(marks)!r})' if marks else ''} read as "
        # A range says roughly how much is lost.
        lost = np.array([sum(ends) / 2 if ends[1] < math.inf else 0 for ends in map(_bounds, marks)])[index].sum()
        share = lost / (lost + max(values[known].sum(), 0)) if lost and not running else None
        said += "the area's last total" if running else f"0{f', which loses about {share:.0%}' if share else ''}"
        findings.loss("missing-numbers", subject, source.path, said, share)
    if any(fold(rule.column) == fold(column) and rule.value.strip() != "0" for rule in source.filters):
        findings.loss("filter", subject, source.path, f"rows were left out by their value of {column}")
    if (rows := estimated & known).any():
        assert value is not None
        marks = sorted(table.take(rows).labels(column)[0])
        said = f"{counted(rows.sum(), 'suppressed number')} (such as {marks[0]!r}) read as {value:g}"
        odd = [text for text in marks if value and not _bounds(text)[0] - 1 <= value <= _bounds(text)[1]]
        more = f" That is outside {odd[0]!r}." if odd else ""
        if not running:
            more += _doubt(table.take(rows), column, values[known & ~rows].sum(), value)
        findings.loss("suppressed-numbers", subject, source.path, said, more=more)
    if len(columns) == 1:
        return Counts(values, missing, estimated)
    rest = read_counts(source, table, columns[1:], about, known, findings, corrections, running)
    return Counts(values + rest.values, missing | rest.missing, estimated | rest.estimated)


def from_thousands(table: Table, column: str, values: Floats, findings: Findings) -> Floats:
    findings.note("scale", f"{table.path}: {column!r} is in thousands, and was multiplied by 1,000.")
    return whole_if_close(values * 1000)


def whole_if_close(values: Floats) -> Floats:
    """32.3 thousand comes out of many a program as 32299.999999999996."""
    return np.where(np.isclose(values, np.round(values), rtol=1e-14, atol=0), np.round(values), values)


def is_negative_code(text: str) -> bool:
    """Such as -99, which publishers write for a number that they hide."""
    return bool(_CODE.fullmatch(text))


def _bounds(text: str) -> tuple[float, float]:
    """The least and the most that a suppressed cell stands for. Publishers print a true 0."""
    if found := _RANGE.fullmatch(text.casefold()):
        return int(found[1]), int(found[2])
    if found := _BELOW.fullmatch(text.casefold()):
        high = max(int(found["high"]) - bool(found["open"]), 0)
        return min(1, high), high
    return 0, math.inf


def _guess(text: str, hidden: int, visible: Floats) -> float:
    """The mean of the `hidden` cells, if small counts k are as frequent as r^k / k, a logarithmic series.

    The ratio r is the one that gives as many `visible` counts just above the cells' range as there are.
    """
    low, high = _bounds(text)
    if high == math.inf:
        return 2
    if 2 * low >= high + 1 or high == 0:  # too narrow to be skewed
        return (low + high) / 2
    first = min(low, 1)
    sizes = np.linspace(first, 2 * high, int(min(2 * high + 1 - first, 400)))
    inside, above = (sizes >= low) & (sizes <= high), sizes > high
    # A range that takes in 0 has the series shifted by one.
    frequencies = np.exp(np.linspace(-8, 1, 200)[:, None] * sizes / high) / (sizes + 1 - first)
    odds = frequencies @ above / (frequencies @ inside)
    seen = (np.count_nonzero((visible > high) & (visible <= 2 * high)) + 0.5) / hidden
    return round(float(np.average(sizes, weights=frequencies[np.abs(odds - seen).argmin()] * inside)), 1)


def _doubt(hidden: Table, column: str, visible: float, guess: float) -> str:
    """After a space, the range of the total and the share of it that is guessed."""
    marks, index = hidden.labels(column)
    low, high = visible + np.array([_bounds(mark) for mark in marks])[index].sum(axis=0)
    total = visible + guess * len(index)
    if total <= 0:
        return ""
    span = f"between {low:,.0f} and {high:,.0f}" if high < math.inf else f"at least {low:,.0f}"
    return f" The true total is {span}. The guess gives {total:,.0f}, of which {1 - visible / total:.0%} is guessed."


def _hidden(source: Source, table: Table, column: str, corrections: bool) -> np.ndarray:
    """The rows with a mark, a range or a negative code in place of a number."""
    cells, index = table.distinct(table.codes(column)[:, 0])
    # Nearly all cells of a long column are plain numbers.
    odd = {
        k: text
        for k, cell in enumerate(cells)
        if (cell < 0 if isinstance(cell, float) else not cell.replace(".", "", 1).isdigit())
        if (text := as_text(cell).casefold())
    }
    found = [k for k, text in odd.items() if _MARK.fullmatch(text) or _bounds(text)[1] < math.inf]
    negative = {k: float(text) for k, text in odd.items() if re.fullmatch(r"-\d+(\.\d+)?", text)}
    codes = [k for k in negative if is_negative_code(odd[k])]
    small = [k for k in negative if _SMALL_CODE.fullmatch(odd[k])]
    if not corrections:
        found += codes + small
    elif (source.suppressed_as or 0) >= 0:
        # Among many large corrections, one of -99 is no surprise.
        rows = np.bincount(index, minlength=len(cells))
        large = sum(rows[k] for k, value in negative.items() if value <= -30 and k not in codes)
        found += [k for k in codes if rows[k] > large]
        if source.suppressed_as is not None and not found and len(negative) == 1:
            found = small
    return np.isin(index, found)
