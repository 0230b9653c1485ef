"""Cells from formats that know their types: Excel, Parquet and data frames."""

import datetime
import decimal
import io
import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from regions.errors import RegionsError
from regions.io.reading.content import check_unpacked
from regions.io.reading.grid import Cell, Grid, check_cells, from_rows, tidy


def as_cell(value: object) -> Cell:
    if isinstance(value, float | decimal.Decimal):
        return "" if math.isnan(value) else float(value)
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    return "" if value is None else str(value)


@contextmanager
def _damage(path: Path, kind: str) -> Iterator[None]:
    """The libraries raise all sorts of errors on a damaged file, and warn about styles."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except RegionsError:
        raise
    except Exception as error:
        raise RegionsError(f"{path} cannot be read as {kind} ({error}); save it again, or as CSV.") from None


def xlsx_grids(content: bytes, path: Path) -> dict[str, Grid]:
    import openpyxl

    grids = {}
    with _damage(path, "Excel"):
        for sheet in openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True).worksheets:
            sheet.reset_dimensions()
            rows = ([as_cell(value) for value in row] for row in sheet.iter_rows(values_only=True))
            grids[sheet.title] = from_rows(enumerate(rows, 1), path)
    return grids


def xls_grids(content: bytes, path: Path) -> dict[str, Grid]:
    import xlrd

    def cell(entry: Any) -> Cell:
        if entry.ctype == xlrd.XL_CELL_DATE:
            return as_cell(xlrd.xldate_as_datetime(entry.value, book.datemode))
        return "#ERROR" if entry.ctype == xlrd.XL_CELL_ERROR else as_cell(entry.value)

    with _damage(path, "Excel"):
        book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO())
        return {
            sheet.name: from_rows(enumerate(([*map(cell, row)] for row in sheet.get_rows()), 1), path)
            for sheet in book.sheets()
        }


def parquet_grid(content: bytes, path: Path) -> Grid:
    from pyarrow import parquet

    with _damage(path, "Parquet"):
        file = parquet.ParquetFile(io.BytesIO(content))
        about = file.metadata
        check_cells(path, about.num_rows * about.num_columns)
        check_unpacked(path, sum(about.row_group(k).total_byte_size for k in range(about.num_row_groups)))
        frame = file.read().to_pandas()
        unnamed_count = frame.index.name is None and frame.index.equals(type(frame)(index=range(len(frame))).index)
        if not unnamed_count:
            frame = frame.reset_index(names=[name or "" for name in frame.index.names], allow_duplicates=True)
        return frame_grid(frame)


def frame_grid(frame: Any) -> Grid:
    """A data frame, with its column names as the first row."""
    words: list[Cell] = ["", *map(str, frame.columns)]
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
