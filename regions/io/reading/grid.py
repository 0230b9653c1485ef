"""Cells, whatever the file's format. Each distinct cell is stored, and later parsed, once."""

import itertools
import re
import unicodedata
from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from regions import limits
from regions.network.arrays import Ints

# A float is a number that the file stores as such, so that its decimal mark is not in doubt.
Cell = str | float
Rows = Iterable[tuple[int, Sequence[Cell]]]

_ESCAPED = re.compile(r"'+\s*[=+\-@]")
_EXCEL_TEXT = re.compile(r'="([^"]*)"')
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"))


@dataclass(frozen=True, eq=False)
class Grid:
    """`words[codes[row, column]]` is a cell, and code 0 the empty one. Blank rows are left out.

    `lines` numbers the rows as in the file, and `lengths` counts their cells as written, empty ones included.
    """

    words: Sequence[Cell]
    codes: Ints
    lines: Ints
    lengths: Ints

    def __len__(self) -> int:
        return len(self.codes)

    def row(self, row: int) -> list[str]:
        return [as_text(self.words[code]) for code in self.codes[row].tolist()]

    def take(self, rows: Any) -> "Grid":
        if isinstance(rows, np.ndarray) and rows.dtype == bool and rows.any():
            first = int(rows.argmax())
            run = slice(first, first + int(rows.sum()))
            if rows[run].all():  # filters take only the ends off a sound file, and that needs no copy
                rows = run
        return replace(self, codes=self.codes[rows], lines=self.lines[rows], lengths=self.lengths[rows])


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")


def fold(name: str) -> str:
    """A column's name without case, accents, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name).casefold()))


def check_cells(path: Path, count: int) -> None:
    remedy = "Keep only the rows and columns that you need; give a large matrix as a long table without its zeros"
    limits.check_size(path, count, limits.MAX_CELLS, "cells", remedy)


def from_rows(rows: Rows, path: Path) -> Grid:
    seen: dict[Cell, int] = defaultdict(itertools.count(1).__next__, {"": 0})
    flat, lines, lengths = array("i"), array("i"), array("i")
    code, width = seen.__getitem__, 0
    for line, cells in rows:
        if cells:
            flat.extend(map(code, cells))
            lines.append(line)
            lengths.append(len(cells))
            if len(cells) > width or not len(lines) % 4096:
                width = max(width, len(cells))
                check_cells(path, width * len(lines))
    return from_codes(list(seen), np.asarray(flat), np.asarray(lines), np.asarray(lengths), path)


def from_codes(words: Sequence[Cell], flat: Ints, lines: Ints, lengths: Ints, path: Path) -> Grid:
    """From the codes of all rows, one after the other."""
    width = int(lengths.max(initial=0))
    check_cells(path, width * len(lines))
    codes = np.zeros((len(lines), width), np.int32)
    codes[np.arange(width) < lengths[:, None]] = flat
    return tidy(Grid(words, codes, lines, lengths))


def tidy(grid: Grid) -> Grid:
    """Trim the cells, give equal ones one code, and leave out blank rows."""
    words = list(map(_clean, grid.words))
    if words != grid.words or len(set(words)) < len(words):
        seen: dict[Cell, int] = defaultdict(itertools.count(1).__next__, {"": 0})
        codes = np.fromiter(map(seen.__getitem__, words), np.int32, len(words))[grid.codes]
        grid = replace(grid, words=list(seen), codes=codes)
    return grid.take(grid.codes.any(axis=1))


def _clean(cell: Cell) -> Cell:
    if not isinstance(cell, str):
        return cell
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell.translate(_INVISIBLE))
    cell = cell.strip()
    if not cell or cell[0] not in "'=":
        return cell
    if _ESCAPED.match(cell):
        return cell[1:]
    return found[1] if (found := _EXCEL_TEXT.fullmatch(cell)) else cell
