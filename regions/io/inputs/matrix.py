"""Turn a matrix of flows into the long table that it stands for."""

import numpy as np

from regions.errors import RegionsError, listing
from regions.io.inputs.findings import some
from regions.io.inputs.locate import TOTAL, Locator
from regions.io.inputs.source import Source, repeats
from regions.io.reading.grid import Grid, as_text
from regions.io.reading.numbers import Readings
from regions.io.reading.sheet import Sheet
from regions.io.table import Table, without_notes
from regions.network.arrays import Ints


def read_matrix(source: Source, sheet: Sheet, locator: Locator) -> Table | None:
    """Columns origin, destination and count, without the zeros; None if `sheet` is no matrix."""
    grid, size = sheet.grid, len(locator)
    words = [*grid.words, *locator.listed]
    ids = len(grid.words) + np.arange(size)
    readings = Readings.of(grid.words)
    numeric = ~(np.isnan(readings.point) & np.isnan(readings.comma))

    def areas_in(codes: Ints) -> Ints:
        labels = [as_text(words[code]) for code in codes.tolist()]
        units = locator.positions(labels)
        if locator.crosswalk is not None:
            codes = locator.positions(labels, locator.crosswalk.codes)
            units = np.where((units < 0) & (codes >= 0), size + codes, units)
        return units

    def are_labels(codes: Ints) -> bool:
        units = areas_in(codes)
        return 2 * len(set(units[units >= 0].tolist())) > (units != TOTAL).sum()

    used = np.flatnonzero(grid.codes.any(axis=0))
    filled = (grid.codes[:50] != 0).sum(axis=1)
    # Titles have fewer cells than the row of labels, which lacks at most the corner.
    top = int(np.argmax(filled >= max(len(used) - 1, min(2, len(used)))))
    head = grid.codes[top, used]
    rest = without_notes(sheet, top + 1)
    if len(rest) and not rest.codes[0, used[1:]].any() and not are_labels(rest.codes[:1, used[0]]):
        rest = rest.take(slice(1, None))  # a pivot table's caption for the rows
    cells, lines = rest.codes[:, used], rest.lines
    square = len(used) == size == len(rest) + 1
    if square and numeric[head[0]] and not (size > 2 and set(head[1:]) == set(cells[:, 0]) and are_labels(head[1:])):
        cells, lines = np.vstack([head, cells]), np.r_[grid.lines[top], lines]
        rows, columns, how = ids, ids, "has no labels: its rows and columns were taken in the order of the areas file"
    elif len(used) == len(rest) and head[0] and are_labels(head):
        rows, columns, how = head, head, "has no row labels: its rows were taken in the order of its columns"
    elif len(used) > 1 and len(rest) and are_labels(labels := head[1:] if head[-1] else head[:-1]):
        rows, columns, cells, how = cells[:, 0], labels, cells[:, 1:], ""
    elif len(used) == len(rest) + 2 and numeric[head[1:]].all() and are_labels(first := np.r_[head[0], cells[:, 0]]):
        cells, lines = np.vstack([head, cells])[:, 1:], np.r_[grid.lines[top], lines]
        rows, columns, how = first, first, "has no column labels: its columns were taken in the order of its rows"
    elif numeric[head].all():
        raise RegionsError(
            f"{source.path} has {len(rest) + 1:,} by {len(used):,} numbers and no labels that match the "
            f"{some(size, 'area')}. Give a row and a column for each area, or a header origin, destination, count."
        )
    else:
        return None
    if how:
        locator.findings.warning("unlabelled-matrix", f"{source.path.name} {how}", f"{source.path} {how}.")
    sides = {"row": areas_in(rows), "column": areas_in(columns)}
    for (side, units), labels in zip(sides.items(), (rows, columns), strict=True):
        if len(later := repeats(units[units >= 0])[0]):
            twice = listing(as_text(words[code]) for code in labels[units >= 0][later])
            raise RegionsError(f"{source.path} has a duplicate {side} for {twice}; keep one.")
        if locator.crosswalk is None and len(absent := np.setdiff1d(np.arange(size), units)):
            message = f"{source.path} has no {side} for {listing(map(locator.areas.label, absent))}; read as zeros."
            locator.findings.warning("missing-areas", f"{some(len(absent), side)} missing from the matrix", message)
    shape = f"{len(rows):,} by {len(columns):,}"
    locator.findings.note(
        "columns", f"{source.path}: a {shape} matrix, with origins in rows and destinations in columns."
    )
    # Staying at home is not travel, so the diagonal may be left open.
    open_diagonal = (sides["row"][:, None] == sides["column"]) & ~numeric[cells]
    wanted = ~((readings.point == 0) | (readings.comma == 0))[cells] & ~open_diagonal
    wanted[sides["row"] < 0, 0] = wanted[0, sides["column"] < 0] = True  # so that every odd label is reported
    row, column = np.nonzero(wanted)
    codes = np.column_stack([rows[row], columns[column], cells[row, column]]).astype(np.int32)
    long = Grid(words, codes, lines[row], np.full(len(row), 3, np.int8))
    return Table(sheet.path, sheet.dialect, long, sheet.separator, ("origin", "destination", "count"))
