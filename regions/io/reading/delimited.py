"""Cells from delimited text."""

import csv
import itertools
import re
from collections import Counter
from collections.abc import Collection, Iterator
from pathlib import Path

import numpy as np

from regions import limits
from regions.errors import RegionsError
from regions.io.reading.grid import Grid, check_cells, fold, from_codes, from_rows

# In order of preference: a comma may also be a decimal mark, and a space part of a name.
_SEPARATORS = "\t;|, "
# Characters from which importing Arrow pays.
LARGE = 500_000
_LINE = re.compile(r"[^\r\n]*(?:\r+\n|\r|\n)|[^\r\n]+")
_QUOTED = re.compile(r'(?<![^\t;|, \r\n])"[^"]*(?:""[^"]*)*"')


def text_grid(text: str, path: Path, expected: Collection[str]) -> tuple[Grid, str]:
    """The cells and their separator. `expected` holds folded column names."""
    if re.match(r"\s*(<[!?a-zA-Z]|%PDF|version https://git-lfs)", text[:200]):
        raise RegionsError(
            f"{path} is not a table: it begins with {text[:30]!r}. Give CSV, a workbook, JSON or Parquet."
        )
    # A column of polygons as text exceeds the default.
    csv.field_size_limit(max(csv.field_size_limit(), 1 << 26))
    if declared := re.match(r'"?sep=([^\r\n"])"?[ ,;\t]*(?=[\r\n])', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    else:
        start = "".join(line[0] for line in itertools.islice(_LINE.finditer(text[: 1 << 20]), 200))
        sample = _LINE.findall(_QUOTED.sub(lambda cell: fold(cell[0]) or "x", start))
        separator = max(_SEPARATORS, key=lambda candidate: _fit(sample, candidate, expected))
    # Counting is quick, so that too large a file is refused before it is parsed.
    rows = max(text.count("\n"), text.count("\r"))
    limits.check_size(path, rows - 1, limits.MAX_FLOWS, "rows", "Leave out zeros, or average over the days")
    check_cells(path, rows + (0 if separator == " " else text.count(separator)))
    if len(text) > LARGE and separator != " " and '"' not in text:
        return _unquoted(text, path, separator), separator
    try:
        return from_rows(_rows(text, path, separator, strict=True), path), separator
    except csv.Error:
        return from_rows(_rows(text, path, separator, strict=False), path), separator


def _fit(sample: list[str], separator: str, expected: Collection[str]) -> tuple[int, float]:
    """How many known names one row has, and how many rows have the same number of cells."""
    rows = [row for row in csv.reader(sample, delimiter=separator, skipinitialspace=True) if len(row) > 1]
    if not rows:
        return 0, -1 if separator == " " else 0
    names = max(len({fold(cell) for cell in row[:50]}.intersection(expected)) for row in rows[:30])
    stronger = _SEPARATORS[: _SEPARATORS.index(separator)]
    whole = [row for row in rows if not any(mark in cell.strip() for cell in row[:50] for mark in stronger)]
    alike = max(Counter(map(len, whole)).values(), default=0)
    if separator == " ":
        # A title alone has spaces too.
        lines = sum(bool(line.strip()) for line in sample)
        return (0, -1) if 2 * len(whole) < lines else (names * (names > 1), alike / 2)
    return names * (names > 1), alike


def _unquoted(text: str, path: Path, separator: str) -> Grid:
    """The same cells as from `_rows`, several times as fast."""
    import pyarrow
    from pyarrow import compute

    text = re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text
    # The empty line in front makes the empty cell the first word.
    data = ("\n" + text).encode()
    # `pyarrow.array` and `to_numpy` would import pandas, which takes as long as reading a few megabytes.
    ends = pyarrow.py_buffer(np.array([0, len(data)], np.int64))
    whole = pyarrow.LargeStringArray.from_buffers(1, ends, pyarrow.py_buffer(data))
    rows = compute.split_pattern(compute.split_pattern(whole, "\n").flatten(), separator)
    cells = rows.flatten().dictionary_encode()
    codes = np.asarray(np.from_dlpack(cells.indices), np.int32)
    lengths = np.asarray(np.from_dlpack(compute.list_value_length(rows)), np.int32)
    return from_codes(cells.dictionary.to_pylist(), codes, np.arange(len(rows)), lengths, path)


def _rows(text: str, path: Path, separator: str, strict: bool) -> Iterator[tuple[int, list[str]]]:
    """Without `strict`, a quoted cell may be padded, but then none may span lines: that is a stray quote."""
    lines = map(re.Match.group, _LINE.finditer(text))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    line = 1
    try:
        for row in reader:
            if not strict and any("\n" in cell or "\r" in cell for cell in row):
                raise csv.Error
            yield line, row
            line = reader.line_num + 1
    except csv.Error:
        if strict:
            raise
        raise RegionsError(f'{path}, line {line}: a quote (") is not closed. Close or remove it.') from None
