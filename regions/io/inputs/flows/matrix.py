"""Turn a matrix of flows into the long table that it stands for."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from regions.errors import RegionsError, listing
from regions.io.inputs.columns import hints
from regions.io.inputs.rows.locate import TOTAL, Locator
from regions.io.inputs.rows.repeats import repeats
from regions.io.reading.grid import Cell, Grid, as_text
from regions.io.reading.numbers import Readings
from regions.io.reading.sheet import Sheet
from regions.io.table import Table, without_notes
from regions.network.arrays import Ints
from regions.wording import counted, option


class Headerless(Exception):
    """The sheet is a long table of two areas and a count, without a header."""


@dataclass(frozen=True, eq=False)
class _Layout:
    """Codes of the labels and of the cells between them. `assumed` says what the file left open."""

    rows: Ints
    columns: Ints
    cells: Ints
    lines: Ints
    assumed: str = ""
    corner: int = 0  # the cell above the rows' labels


@dataclass(frozen=True, eq=False)
class _Reader:
    sheet: Sheet
    locator: Locator

    @cached_property
    def words(self) -> list[Cell]:
        """The sheet's, and then the ids, which label a matrix that has no labels."""
        return [*self.sheet.grid.words, *self.locator.listed]

    @cached_property
    def readings(self) -> Readings:
        return Readings.of(self.sheet.grid.words)

    @cached_property
    def numeric(self) -> np.ndarray:
        return ~(np.isnan(self.readings.point) & np.isnan(self.readings.comma))

    def texts(self, codes: Ints) -> list[str]:
        return [as_text(self.words[code]) for code in codes.tolist()]

    def areas(self, codes: Ints) -> Ints:
        return self.locator.matches(self.texts(codes))

    def are_labels(self, codes: Ints) -> bool:
        """Whether these name most of the areas, or mostly name areas."""
        units = self.areas(codes[codes != 0])
        return 2 * len(set(units[units >= 0].tolist())) > min((units != TOTAL).sum(), max(len(self.locator), 4))

    def _all_areas(self, codes: Ints) -> bool:
        return bool((self.areas(np.unique(codes)) >= 0).all())

    def layout(self) -> _Layout | None:
        grid, size = self.sheet.grid, len(self.locator)
        used = np.flatnonzero(grid.codes.any(axis=0))
        filled = (grid.codes[:50] != 0).sum(axis=1)
        # Titles have fewer cells than the row of labels, which lacks only its corner.
        top = int(np.argmax(filled >= len(used) - 1))
        top = next((k for k in range(top) if filled[k] > 1 and self.are_labels(grid.codes[k])), top)
        head, rest = grid.codes[top, used], without_notes(self.sheet, top + 1)
        if len(rest) and not rest.codes[0, used[1:]].any() and not self.are_labels(rest.codes[:1, used[0]]):
            rest = rest.take(slice(1, None))  # a pivot table's caption for the rows
        cells, above = rest.codes[:, used], self.areas(head)
        first, lines = np.r_[head[0], cells[:, 0]], np.r_[grid.lines[top], rest.lines]
        if (
            len(used) == 3
            and self.numeric[head[2]]
            and len(rest)
            and self._all_areas(np.r_[first, head[1], cells[:, 1]])
        ):
            raise Headerless
        mirrored = size > 2 and set(head[1:]) == set(cells[:, 0]) and self.are_labels(head[1:])
        ids = len(grid.words) + np.arange(size)
        assumed = "has no labels: its rows and columns were taken in the order of the areas file"
        if len(used) == size == len(lines) and self.numeric[head[1:]].all() and self.numeric[head[0]] and not mirrored:
            return _Layout(ids, ids, np.vstack([head, cells]), lines, assumed)
        # An array that was made a data frame, whose columns are numbered from 0.
        if len(used) == size == len(rest) and (above < 0).any() and self.texts(head) == [*map(str, range(size))]:
            return _Layout(ids, ids, cells, rest.lines, assumed)
        if len(used) == len(rest) and (above >= 0).all():
            return _Layout(
                head, head, cells, rest.lines, "has no row labels: its rows were taken in the columns' order"
            )
        if len(used) == len(lines) + 1 and self.numeric[head[1:]].all() and self.are_labels(first) and above[0] >= 0:
            assumed = "has no column labels: its columns were taken in the rows' order"
            return _Layout(first, first, np.vstack([head, cells])[:, 1:], lines, assumed)
        if len(used) > 1 and len(rest) and self.are_labels(head):
            if head[0] and not head[-1] and above[0] >= 0:  # R writes no corner
                return _Layout(cells[:, 0], head[:-1], cells[:, 1:], rest.lines)
            key = next((k for k in np.flatnonzero(above < 0)[:20] if self.are_labels(cells[:, k])), 0)
            if self.are_labels(cells[:, key]) or not self.numeric[head].all():
                # Further columns of text, such as names, hold no flows.
                counts = ((above >= 0) | self.numeric[cells].any(axis=0)) & (np.arange(len(used)) != key)
                return _Layout(cells[:, key], head[counts], cells[:, counts], rest.lines, corner=int(head[key]))
        if self.numeric[head[head != 0]].all():
            raise RegionsError(
                f"{self.sheet.path} has {len(lines):,} by {len(used):,} numbers and no labels that match the "
                f"{counted(size, 'area')}. Give a row and a column for each area, or a header origin, "
                "destination, count."
            )
        return None


def _refuse_triangle(reader: _Reader, found: _Layout, origins: Ints, destinations: Ints) -> None:
    """Half a matrix holds both directions in one cell, so that its empty half is no zeros."""
    cells = found.cells[np.ix_(origins >= 0, destinations >= 0)]
    if len(cells) > 3 and np.array_equal(origins[origins >= 0], destinations[destinations >= 0]):
        halves = sorted(
            float((half != 0).mean()) for half in (side[np.triu_indices(len(cells), 1)] for side in (cells, cells.T))
        )
        if halves == [0, 1]:
            raise RegionsError(
                f"{reader.sheet.path} has numbers on only one side of its diagonal. Fill in the other side, with the "
                "travellers in the opposite direction or with zeros."
            )


def read_matrix(sheet: Sheet, locator: Locator, transposed: bool) -> Table | None:
    """Columns origin, destination and count, without the zeros; None if `sheet` is no matrix."""
    reader, path, findings = _Reader(sheet, locator), sheet.path, locator.findings
    if (found := reader.layout()) is None:
        return None
    if found.assumed:
        findings.warning("unlabelled-matrix", f"{path.name} {found.assumed}", f"{path} {found.assumed}.")
    corner = as_text(reader.words[found.corner])
    about_rows = re.split(r"[/\\]", corner)[0]
    if sheet.dialect.flags and not transposed and hints("destination", about_rows) and not hints("origin", about_rows):
        message = f"{path} has {corner!r} above its rows, which are read as homes. If they are destinations, give "
        findings.warning("matrix-direction", "rows may be destinations", f"{message}{option('transpose', True)}.")
    origins, destinations = reader.areas(found.rows), reader.areas(found.columns)
    for side, units, labels in (("row", origins, found.rows), ("column", destinations, found.columns)):
        if len(later := repeats(units[units >= 0])[0]):
            twice = listing(reader.texts(labels[units >= 0][later]))
            raise RegionsError(f"{path} has a duplicate {side} for {twice}; keep one.")
        if locator.crosswalk is None and len(absent := np.setdiff1d(np.arange(len(locator)), units)):
            said = f"no {side} for {listing(map(locator.areas.label, absent))}; read as zeros"
            brief = f"{counted(len(absent), side)} missing from the matrix"
            findings.loss("missing-areas", "travel", path, said, brief=brief)
    _refuse_triangle(reader, found, origins, destinations)
    findings.note("columns", f"{path}: a {len(origins):,} by {len(destinations):,} matrix, read from row to column.")
    # Staying at home is not travel, so the diagonal may be left open.
    open_diagonal = (origins[:, None] == destinations) & ~reader.numeric[found.cells]
    wanted = ~((reader.readings.point == 0) | (reader.readings.comma == 0))[found.cells] & ~open_diagonal
    wanted[origins < 0, :1] = wanted[:1, destinations < 0] = True  # so that every odd label is reported
    row, column = np.nonzero(wanted)
    codes = np.column_stack([found.rows[row], found.columns[column], found.cells[row, column]]).astype(np.int32)
    long = Grid(reader.words, codes, found.lines[row], np.full(len(row), 3, np.int8))
    return Table(path, sheet.dialect, long, sheet.separator, ("origin", "destination", "count"))
