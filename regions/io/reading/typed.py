"""Cells from formats that know their types: workbooks, Parquet and data frames."""

import datetime
import decimal
import io
import math
import re
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from regions import limits
from regions.io.reading.content import check_unpacked
from regions.io.reading.failures import parsing
from regions.io.reading.grid import Cell, Grid, as_text, check_cells, from_rows, tidy

MAX_SHEET_CELLS = 100_000_000  # which is all that calamine takes
_ERROR_CELL = re.compile(rb"""([<:]c\s(?:[^>]*\s)?)t=["']e["']""")


def as_cell(value: object) -> Cell:
    if isinstance(value, decimal.Decimal) and value.is_finite() and value == value.to_integral_value():
        return str(int(value))  # a float would round a long id
    if isinstance(value, float | decimal.Decimal):
        return "" if math.isnan(value) else float(value)
    if isinstance(value, datetime.datetime) and value.tzinfo and not value.utcoffset() and value.hour:
        return value.isoformat()  # its date may be another in the country's own time zone
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    return "" if value is None else str(value)


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return bool({"xl/workbook.xml", "xl/workbook.bin", "content.xml"}.intersection(archive.namelist()))


def workbook_grids(content: bytes, path: Path) -> tuple[dict[str, Grid], set[str]]:
    """Each sheet of an Excel or OpenDocument file, and the names of the hidden ones."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    grids = {}
    with parsing(path, "a workbook"):
        if zipfile.is_zipfile(io.BytesIO(content)):
            archive = zipfile.ZipFile(io.BytesIO(content))
            _check_extent(archive, path)
            content = _with_errors_as_text(archive) or content
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for name in book.sheet_names:
            sheet = book.get_sheet_by_name(name)
            rows = ([*map(as_cell, row)] for row in sheet.to_python())
            grids[name] = from_rows(enumerate(rows, 1 + (sheet.start or (0, 0))[0]), path)
        return grids, {sheet.name for sheet in book.sheets_metadata if sheet.visible != SheetVisibleEnum.Visible}


def _with_errors_as_text(archive: zipfile.ZipFile) -> bytes | None:
    """The library reads an error value such as #N/A as an empty cell. None if the workbook has none."""
    sheets = [name for name in archive.namelist() if name.startswith("xl/worksheets/") and name.endswith(".xml")]
    if not any(_ERROR_CELL.search(archive.read(name)) for name in sheets):
        return None
    changed = io.BytesIO()
    with zipfile.ZipFile(changed, "w") as copy:
        for name in archive.namelist():
            part = archive.read(name)
            copy.writestr(name, _ERROR_CELL.sub(rb'\1t="str"', part) if name in sheets else part)
    return changed.getvalue()


def _check_extent(archive: zipfile.ZipFile, path: Path) -> None:
    """The library lays out the whole rectangle, so that one stray cell far away could take all memory."""
    for name in archive.namelist():
        if name.startswith("xl/worksheets/") and name.endswith(".xml"):
            width = height = 0
            for cell in re.finditer(rb'[<:]c r="([A-Z]{1,3})(\d+)"[^>/]*>', archive.read(name)):
                column = sum((letter - 64) * 26**k for k, letter in enumerate(cell[1][::-1]))
                width, height = max(width, column), max(height, int(cell[2]))
            remedy = "Clear the cells outside the table, or save it as CSV"
            limits.check_size(path, width * height, MAX_SHEET_CELLS, "cells in a sheet", remedy)


def parquet_grid(content: bytes, path: Path) -> Grid:
    from pyarrow import parquet

    with parsing(path, "Parquet"):
        file = parquet.ParquetFile(io.BytesIO(content))
        about = file.metadata
        check_cells(path, about.num_rows * about.num_columns)
        check_unpacked(path, sum(about.row_group(k).total_byte_size for k in range(about.num_row_groups)))
        return frame_grid(
            with_index(file.read(use_threads=False).to_pandas(integer_object_nulls=True, use_threads=False))
        )


def with_index(frame: Any) -> Any:
    """`frame` with its index among the columns, unless that only counts the rows from 0."""
    if frame.index.name is None and frame.index.equals(type(frame)(index=range(len(frame))).index):
        return frame
    # An index that was set without dropping its column is there already.
    names = ["" if name is None else name for name in frame.index.names]
    levels = map(frame.index.get_level_values, range(len(names)))
    if all(
        name in frame.columns and frame[name].tolist() == level.tolist()
        for name, level in zip(names, levels, strict=True)
    ):
        return frame.reset_index(drop=True)
    # A wide table from `read_csv` keeps each column apart, which pandas warns of; a copy joins them.
    return frame.copy().reset_index(names=names, allow_duplicates=True)


def frame_grid(frame: Any) -> Grid:
    """A data frame, with its column names as the first row."""
    words: list[Cell] = ["", *(as_text(as_cell(name)) for name in frame.columns)]
    codes = np.zeros((len(frame) + 1, frame.shape[1]), np.int32)
    codes[0] = np.arange(1, len(words))
    for k in range(frame.shape[1]):
        try:
            found, values = frame.iloc[:, k].factorize()
        except TypeError:  # lists or objects in the cells
            found, values = frame.iloc[:, k].map(str).factorize()
        codes[1:, k] = np.where(found < 0, 0, found + len(words))
        words.extend(map(as_cell, values.tolist()))
    return tidy(Grid(words, codes, np.arange(len(codes)), np.full(len(codes), frame.shape[1])))
