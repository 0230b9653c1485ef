"""The one reader of tables, for every file that a user gives.

    table = read_table(path, expect=["date", "datum", "new_cases", "country"])
    table = table.where(table.column("country"), "Italy")
    days = table.dates(table.column("date", "datum"))           # datetime64[D]
    counts = table.numbers(table.column("new_cases"), low=None)  # float64; negative ones allowed

It takes CSV with any usual separator and encoding, workbooks, JSON and Parquet, packed or not; it skips titles, blank
rows and footnotes, and trims cells. Cells stay text until asked for as numbers or dates, so `NA` and `0003` survive.
Every failure is a `RegionsError` that names the file, the line and the remedy; `table.place(row)` begins your own.
"""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

import numpy as np

from regions.errors import RegionsError, listing, suggestion, warn
from regions.io.manifest import read_manifest
from regions.io.reading.dialect import Dialect
from regions.io.reading.grid import Cell, Grid, as_text, fold
from regions.io.reading.numbers import is_number
from regions.io.reading.sheet import Doubt, Sheet, read_sheet, shown
from regions.network.arrays import Floats, Ints

_MISSING = {"", ".", "..", "...", "-", "–", ":", "x", "na", "n/a", "#n/a", "nan", "null", "none"}
_NOTE = re.compile(
    r"[#*©]|\(?\d\) |(sources?|bron|quelle|källa|fuente|fonte|notes?|footnotes?|generated|exported)\W+\w|[^:]+: ",
    re.IGNORECASE,
)


@dataclass(frozen=True, eq=False)
class Table(Sheet):
    """The rows under a header. Methods take a column by its name in `columns`, as `find` and `column` give it."""

    columns: tuple[str, ...] = ()

    def find(self, *names: str) -> str | None:
        """The column with the first of these names that exists, whatever its case, spaces and punctuation."""
        for name in names:
            fits = [c for c in self.columns if c == name] or [c for c in self.columns if fold(c) == fold(name) != ""]
            if len(fits) > 1:
                raise RegionsError(f"{self.path} has {len(fits)} columns named {name!r}; remove or rename all but one.")
            if fits:
                return fits[0]
        return None

    def column(self, *names: str, flag: str = "") -> str:
        """As `find`, but it must exist. `flag` is the option with which the user can name it."""
        if (found := self.find(*names)) is not None:
            return found
        remedy = f"Name it with {flag}" if flag else "Add or rename it"
        raise RegionsError(
            f"{self.path} has no column {names[0]!r}; it has {listing(map(repr, self.columns), 12)}. {remedy}."
        )

    def codes(self, *columns: str) -> Ints:
        """Rows by columns of integers that are equal where the cells are; 0 is an empty cell."""
        return self.grid.codes[:, [self.columns.index(column) for column in columns]]

    def labels(self, column: str) -> tuple[list[str], Ints]:
        """The column's different texts, and each row's position among them."""
        texts, index = self.shared_labels(column)
        return texts, index[:, 0]

    def shared_labels(self, *columns: str) -> tuple[list[str], Ints]:
        """As `labels`, for several columns that draw on the same texts."""
        cells, index = self.distinct(self.codes(*columns))
        if set(map(type, cells)) == {str} and len(set(cells)) == len(cells):  # as in any text file
            return cells, index
        # A workbook may hold 3 both as a number and as text.
        texts: dict[str, int] = {}
        merged = np.array([texts.setdefault(as_text(cell), len(texts)) for cell in cells], np.int32)
        return list(texts), merged[index]

    def is_missing(self, column: str) -> np.ndarray:
        """Which rows of a number column are empty, or have a sign for that such as `..` or `NA`."""
        cells, index = self.distinct(self.codes(column)[:, 0])
        return np.array([isinstance(c, str) and len(c) < 5 and c.lower() in _MISSING for c in cells], bool)[index]

    def texts(self, column: str) -> list[str]:
        """Each row's cell; an empty one is ''."""
        texts, index = self.labels(column)
        return [texts[k] for k in index.tolist()]

    def numbers(
        self,
        column: str,
        *,
        low: float | None = 0,
        high: float = np.inf,
        blank: float | None = None,
        doubt: Doubt = "ask",
        about: Sequence[str] = (),
        beside: Sequence[str] = (),
        only: np.ndarray | None = None,
    ) -> Floats:
        """Finite numbers from `low` to `high`. An empty cell is an error, unless `blank` gives its value.

        `about` are the columns that identify a row in a message, and `beside` number columns that may show which
        decimal mark the file uses. Rows outside the mask `only` are not checked, and may give NaN.
        """
        codes = self.codes(column)
        values = self.read_numbers(codes, doubt, self.codes(*beside) if beside else None)[:, 0]
        wrong = ~(values >= (-np.inf if low is None else low)) | (values > high)
        wrong &= True if only is None else only
        if blank is not None:
            values[codes[:, 0] == 0] = blank
            wrong &= codes[:, 0] != 0
        if wrong.any():
            row = wrong.argmax()
            whose = " of " + ", ".join(self.cell(row, name) for name in about) if about else ""
            more = f", and {wrong.sum() - 1:,} more rows are wrong" if wrong.sum() > 1 else ""
            wanted = "a number" if low is None else f"a number of {low:g} or more"
            wanted = f"at most {high:,.0f}" if values[row] > high else wanted
            raise RegionsError(
                f"{self.place(row)}: {column}{whose} is {shown(self.cell(row, column))}{more}; give {wanted}."
            )
        return values

    def dates(self, column: str) -> np.ndarray:
        """Each row's date as datetime64[D] (`.tolist()` gives `datetime.date`s). Times of day are ignored."""
        return self.read_dates(self.codes(column)[:, 0], column)

    def cell(self, row: int | np.integer[Any], column: str) -> str:
        return as_text(self.grid.words[self.grid.codes[row, self.columns.index(column)]])

    def take(self, rows: Any) -> Self:
        """The rows that a mask or a list of positions selects."""
        return replace(self, grid=self.grid.take(rows))

    def without(self, positions: Sequence[int]) -> Self:
        """Less the columns at `positions`."""
        kept = np.delete(np.arange(len(self.columns)), list(positions))
        grid = replace(self.grid, codes=self.grid.codes[:, kept])
        return replace(self, grid=grid, columns=tuple(self.columns[k] for k in kept))

    def with_column(self, column: str, codes: Ints) -> Self:
        """The same table with other cells in `column`."""
        changed = self.grid.codes.copy()
        changed[:, self.columns.index(column)] = codes
        return replace(self, grid=replace(self.grid, codes=changed))

    def with_constant(self, name: str, cell: Cell) -> Self:
        """With a last column `name` that holds `cell` in every row."""
        codes = np.column_stack([self.grid.codes, np.full(len(self), len(self.grid.words), np.int32)])
        grid = replace(self.grid, words=[*self.grid.words, cell], codes=codes)
        return replace(self, grid=grid, columns=(*self.columns, name))

    def joined(self, name: str, columns: Sequence[str]) -> Self:
        """With a first column `name` that strings together the parts of a code, such as a state's and a county's."""
        rows, index = np.unique(self.codes(*columns), axis=0, return_inverse=True)
        parts = []
        for codes in rows.T.tolist():
            texts = [as_text(self.grid.words[code]) for code in codes]
            # A spreadsheet drops leading zeros, without which 1 and 11 would be the same as 11 and 1.
            width = max(map(len, filter(str.isdigit, texts)), default=0)
            parts.append([text.zfill(width) if text.isdigit() else text for text in texts])
        words = [("" if all(map(str.isdigit, row)) else " ").join(row) * all(row) for row in zip(*parts, strict=True)]
        codes = np.array([len(self.grid.words) + k if word else 0 for k, word in enumerate(words)], np.int32)
        cells = np.column_stack([codes[index.ravel()], self.grid.codes])
        grid = replace(self.grid, words=[*self.grid.words, *words], codes=cells)
        return replace(self, grid=grid, columns=(name, *self.columns))

    def reworded(self, column: str, change: Callable[[Cell], Cell]) -> Self:
        """The same table with `change` applied to each cell of `column`."""
        cells, index = self.distinct(self.codes(column)[:, 0])
        changed = list(map(change, cells))
        codes = np.array([0 if cell == "" else len(self.grid.words) + k for k, cell in enumerate(changed)], np.int32)
        longer = replace(self, grid=replace(self.grid, words=[*self.grid.words, *changed]))
        return longer.with_column(column, codes[index])

    def fits(self, column: str, value: str) -> np.ndarray:
        """In which rows the cell is `value`, in any letter case; `*` stands for anything."""
        texts, index = self.labels(column)
        pattern = ".*".join(map(re.escape, value.strip().casefold().split("*")))
        return np.array([bool(re.fullmatch(pattern, text.casefold(), re.DOTALL)) for text in texts], bool)[index]

    def where(self, column: str, *values: str) -> Self:
        """The rows that fit one of `values`. Each must fit some."""
        masks = [self.fits(column, value) for value in values]
        for value, mask in zip(values, masks, strict=True):
            if not mask.any():
                texts = sorted(self.labels(column)[0])
                raise RegionsError(
                    f"{self.path} has no row where {column} is {value!r}.{suggestion(value, texts)} "
                    f"It has {listing(map(repr, texts), 8) or 'no rows'}."
                )
        return self.take(np.any(masks, axis=0))


def read_table(path: str | Path, expect: Iterable[str] = (), dialect: Dialect | None = None) -> Table:
    """The table in a file. `expect` lists column names that it may have, which helps to find the header.

    `dialect` settles what is ambiguous; by default it comes from the dataset.json beside the file, if there is one.
    """
    path, expected = Path(path), set(map(fold, expect))
    return with_header(read_sheet(path, dialect or read_manifest(path.parent).dialect(path), expected), expected)


def with_header(sheet: Sheet, expected: Collection[str] = (), top: int | None = None) -> Table:
    """`sheet` as a table. `top` is its header row, if known."""
    grid = sheet.grid
    if top is None:
        # Formats that name their columns number the header 0.
        top = 0 if grid.lines[0] == 0 else _header_row(grid, expected)
        if grid.lines[0] and _is_data(grid, top, expected):
            return _by_position(sheet, top)
    names, body = grid.row(top), without_notes(sheet, top + 1)
    body = body.take((body.codes != grid.codes[top]).any(axis=1))  # files that were joined repeat their header
    table = Table(sheet.path, sheet.dialect, body, sheet.separator)
    named = np.flatnonzero(grid.codes[top])[-1] + 1
    if sheet.separator and (extra := body.codes[:, grid.lengths[top] :].any(axis=1)).any():
        raise RegionsError(
            f"{table.place(extra.argmax())} has more cells than the header ({listing(names[:named], 8)}). "
            f"Put quotes round cells that contain {sheet.separator!r}."
        )
    used = np.flatnonzero((grid.codes[top] != 0) | body.codes.any(axis=0))
    return replace(table, grid=replace(body, codes=body.codes[:, used]), columns=tuple(names[k] for k in used))


def _header_row(grid: Grid, expected: Collection[str]) -> int:
    """The first row with the most known names or, failing that, the first that is as wide as the table."""
    filled = grid.codes[:200] != 0
    ends = filled.shape[1] - filled[:, ::-1].argmax(axis=1)
    several = np.flatnonzero(filled.sum(axis=1) > 1).tolist()
    if not several:
        return 0
    usual = Counter(ends[several[::-1]].tolist()).most_common(1)[0][0]

    def merit(row: int) -> tuple[int, bool, bool]:
        cells = grid.row(row)[:200]
        known = len(set(map(fold, cells)).intersection(expected))
        # A title may have commas too, but then it is usually a comment or has a blank line under it.
        apart = cells[0].startswith("#") or (row + 1 < len(grid) and grid.lines[row + 1] > grid.lines[row] + 1)
        wide = bool(ends[row] >= usual)
        return known if known > 1 else 0, wide, known > 0 and not apart and row <= first_wide + 1

    first_wide = next(row for row in several if ends[row] >= usual)
    return max(several[:50], key=merit)


def _is_data(grid: Grid, top: int, expected: Collection[str]) -> bool:
    """Whether the row that looks most like a header is none: it has a number, and its first label comes again."""
    cells, below = grid.row(top), grid.codes[top + 1 :]
    if not any(map(is_number, cells)) or set(map(fold, cells)).intersection(expected):
        return False
    if any(re.fullmatch(r"column\d+", name) for name in expected):  # the user names columns by their position
        return True
    # A wide table has several numbers in its header, and files that were joined repeat all of it.
    others = below[(below != grid.codes[top]).any(axis=1)]
    return bool(cells[0]) and not is_number(cells[0]) and bool((others[:, :2] == grid.codes[top, 0]).any())


def _by_position(sheet: Sheet, top: int) -> Table:
    """The rows from `top` on, in columns that are called `column 1` and so on."""
    body = without_notes(sheet, top + 1)
    body = sheet.grid.take(np.isin(sheet.grid.lines, [sheet.grid.lines[top], *body.lines]))
    used = np.flatnonzero(body.codes.any(axis=0))
    names = tuple(f"column {k + 1}" for k in used)
    return Table(sheet.path, sheet.dialect, replace(body, codes=body.codes[:, used]), sheet.separator, names)


def without_notes(sheet: Sheet, start: int) -> Grid:
    """The rows from `start` on, less `#` comments and the footnotes under the table."""
    grid = sheet.grid
    keep = np.arange(len(grid)) >= start
    if grid.codes.shape[1] < 2 or grid.lines[0] == 0:
        return grid.take(keep)
    single = keep & (grid.codes[:, 0] != 0) & ~grid.codes[:, 1:].any(axis=1)
    for row in np.flatnonzero(single & (grid.lengths == 1)).tolist():
        keep[row] = not as_text(grid.words[grid.codes[row, 0]]).startswith(("#", "```"))
    # A note's own commas may have split it, but it is shorter than a row of the table.
    loose = single | (keep & (grid.lengths < grid.lengths[start - 1]))
    tail = len(grid) - int(np.argmin(np.r_[loose[::-1], False]))
    for row in range(tail, len(grid)):
        text = grid.row(row)[0]
        after_gap = row > 1 and grid.lines[row] - grid.lines[row - 1] > grid.lines[row - 1] - grid.lines[row - 2]
        if keep[row] and (_NOTE.match(text) or (after_gap and single[row] and len(text.split()) > 3)):
            warn(f"{sheet.place(row)}: {shown(text)} and what follows were skipped as footnotes.")
            keep[row:] = False
            break
    return grid.take(keep)
