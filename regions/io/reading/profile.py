"""What the cells of a column look like, whatever its header says."""

import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from regions.errors import RegionsError
from regions.io.reading import dates
from regions.io.reading.grid import as_text
from regions.io.reading.numbers import is_number
from regions.network.arrays import Floats, Ints

if TYPE_CHECKING:
    from regions.io.table import Table

SAMPLE = 2000  # different cells


@dataclass(frozen=True, eq=False)
class Profile:
    """The column `name` of `table`. Nothing here raises: a faulty cell is reported when its column is read."""

    table: "Table"
    name: str

    @cached_property
    def codes(self) -> Ints:
        return self.table.codes(self.name)[:, 0]

    @cached_property
    def _distinct(self) -> Ints:
        return np.flatnonzero(np.bincount(self.codes, minlength=1)[1:]) + 1

    @property
    def size(self) -> int:
        """The number of different cells that are not empty."""
        return len(self._distinct)

    @cached_property
    def labels(self) -> list[str]:
        """The different cells or, if they are thousands, an even sample of them."""
        sample = self._distinct[:: self.size // SAMPLE + 1]
        return [as_text(self.table.grid.words[code]) for code in sample.tolist()]

    @cached_property
    def values(self) -> Floats:
        """Each row's number as far as it can be read without asking; NaN for the others."""
        if len(self.table):
            with suppress(RegionsError):
                return self.table.numbers(self.name, low=None, doubt="fraction", only=np.zeros(len(self.table), bool))
        return np.full(len(self.table), np.nan)

    @cached_property
    def is_dated(self) -> bool:
        """A short number may be a code or a count, so it is not taken for one of Excel's days."""
        texts = [text for text in self.labels[:50] if len(text) > 5 and (text.isdigit() or not is_number(text))]
        return 2 * sum(bool(dates.readings(text)) for text in texts) > len(self.labels[:50])

    @cached_property
    def is_numeric(self) -> bool:
        """Whether it could hold counts: numbers, beside a few marks such as `<5`, and no padded codes or dates."""
        numbers = [text for text in self.labels if is_number(text.removesuffix("%").strip())]
        padded = any(re.match(r"0\d", text) for text in numbers)
        return 2 * len(numbers) >= max(len(self.labels), 1) and not padded and not self.is_dated

    @cached_property
    def has_fractions(self) -> bool:
        """`1.234` may be a thousand, so it does not count."""
        fractions = (text for text in self.labels if re.search(r"[.,]\d*[1-9]\d*$", text) and is_number(text))
        return any(not re.fullmatch(r"-?[1-9]\d{0,2}([.,]\d{3})+", text) for text in fractions)

    @cached_property
    def is_row_number(self) -> bool:
        """Whether it counts the rows: in any order, or as the lines of the file of which some were left out."""
        if self.size != len(self.table) or self.size < 3 or not self.is_numeric or self.has_fractions:
            return False
        counts_rows = self.values.min() <= 1 and np.ptp(self.values) == self.size - 1
        behind = self.table.grid.lines - self.values
        return bool(counts_rows or (behind[0] >= -1 and np.ptp(behind) == 0))

    @cached_property
    def is_period(self) -> bool:
        """Whether it has several dates or years."""
        return self.size > 1 and (self.is_dated or all(re.fullmatch(r"(19|20)\d\d", text) for text in self.labels))

    @property
    def may_be_labels(self) -> bool:
        return not self.is_dated and not self.has_fractions

    def follows(self, keys: Ints) -> bool:
        """Whether rows with the same key have the same cell, or none."""
        filled = self.codes != 0
        usual = np.zeros(int(keys.max(initial=0)) + 1, self.codes.dtype)
        usual[keys[filled]] = self.codes[filled]
        return bool((usual[keys] == self.codes)[filled].all())


def profiles(table: "Table", taken: Collection[str | None] = ()) -> list[Profile]:
    """Of each column that is not `taken`."""
    return [Profile(table, name) for name in dict.fromkeys(table.columns) if name not in taken]
