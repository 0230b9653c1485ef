"""Numbers as people write them."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from regions.io.reading.grid import Cell
from regions.network.arrays import Floats


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    mark, group = re.escape(mark), f"[{other}' ]"
    # The last form is the Indian one: 12,34,567.
    grouped = rf"[1-9]\d{{0,2}}(?P<group>{group})\d{{3}}(?:(?P=group)\d{{3}})*|[1-9]\d?(?:,\d\d)+,\d{{3}}"
    return re.compile(rf"[+-]?(?:(?:\d+|{grouped})(?:{mark}\d*)?|{mark}\d+)(?:[eE][+-]?\d+)?", re.ASCII)


_POINT, _COMMA = _pattern(".", ","), _pattern(",", ".")
_FRACTION = re.compile(r"\d+\.(?:\d{4,}|\d\d?)", re.ASCII).fullmatch
_SIGNS = str.maketrans({"\u00a0": " ", "\u202f": " ", "\u2009": " ", "\u2019": "'", "\u2212": "-"})
_SIGNS |= {code + 0xFEE0: chr(code) for code in range(ord("+"), ord("9") + 1)}  # full-width digits
_AS_POINT, _AS_COMMA = str.maketrans("", "", ",' "), str.maketrans(",", ".", ".' ")


@dataclass(frozen=True, eq=False)
class Readings:
    """The value of each cell if the decimal mark is a point, and if it is a comma; NaN where it cannot be."""

    point: Floats
    comma: Floats

    @classmethod
    def of(cls, cells: Sequence[Cell]) -> "Readings":
        # A long column's distinct cells are nearly all plain fractions, which need no second look.
        plain = np.array([isinstance(cell, str) and bool(_FRACTION(cell)) for cell in cells], bool)
        values = np.full((len(cells), 2), np.nan)
        values[plain, 0] = np.fromiter(map(float, compress(cells, plain.tolist())), np.float64)
        values[~plain] = np.fromiter(map(_both, compress(cells, (~plain).tolist())), np.dtype((np.float64, 2)))
        values[~np.isfinite(values)] = np.nan
        return cls(values[:, 0], values[:, 1])

    @property
    def only_point(self) -> np.ndarray:
        return np.isnan(self.comma) & ~np.isnan(self.point)

    @property
    def only_comma(self) -> np.ndarray:
        return np.isnan(self.point) & ~np.isnan(self.comma)

    @property
    def doubtful(self) -> np.ndarray:
        return np.abs(self.point - self.comma) > 0


def is_number(cell: Cell) -> bool:
    return not all(map(math.isnan, _both(cell)))


def _both(cell: Cell) -> tuple[float, float]:
    if not isinstance(cell, str):
        return cell, cell
    if not cell.isascii():
        cell = cell.translate(_SIGNS)
    elif cell.isdigit():
        return (value := float(cell)), value
    return (
        float(cell.translate(_AS_POINT)) if _POINT.fullmatch(cell) else math.nan,
        float(cell.translate(_AS_COMMA)) if _COMMA.fullmatch(cell) and cell.count(",") < 2 else math.nan,
    )
