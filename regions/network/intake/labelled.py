"""Put values from Python in the order of a list of ids: by their labels if they have any, and else by position.

pandas is recognised by its attributes, so that plain arrays do not wait for its import.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import sparse

from regions.errors import RegionsError, listing
from regions.network.arrays import Floats, Ints
from regions.network.intake.ids import Matcher, as_ids, as_text

FLOW_COLUMNS = ("origin", "destination", "count")


def is_pandas(values: Any) -> bool:
    """Whether it is a Series or a DataFrame."""
    return hasattr(values, "iloc")


def is_table(values: Any) -> bool:
    return is_pandas(values) and values.ndim == 2


def by_id(table: Any) -> Any:
    """A DataFrame with its column `id`, if it has one, as the index; anything else as it is."""
    return table.set_index("id") if is_table(table) and "id" in table.columns else table


def counts_up(labels: Any) -> bool:
    """Whether a pandas index is 0, 1, 2, ..., as it is when nobody chose one."""
    return labels.dtype.kind in "iu" and np.array_equal(labels, np.arange(len(labels)))


def as_numbers(values: Any) -> Floats:
    """NaN for what is no number, which the caller then refuses by name."""

    def number(value: Any) -> float:
        try:
            return float(value)
        except (TypeError, ValueError):
            return math.nan

    try:
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError):
        return np.vectorize(number, otypes=[float])(np.asarray(values, dtype=object))


class Aligner:
    """Puts values in the order of some ids, and matches their labels as those of a file are matched.

    `nodes` are the ids as they were given, and `ids` the same as text.
    """

    def __init__(self, ids: Any, names: Any = ()) -> None:
        self.nodes = ids if isinstance(ids, tuple) else tuple(ids)
        self.ids, self._rows = as_ids(self.nodes), ids.index if is_pandas(ids) else None
        self.areas = Matcher(self.ids)
        if names is not None and len(names):
            given = self.values("names", names, object)
            self.areas = Matcher(self.ids, [as_text(name) or area for name, area in zip(given, self.ids, strict=True)])

    def places(self, what: str, labels: Any) -> Ints:
        """The area that each of `labels` means. A pandas index may also hold row numbers."""
        if not hasattr(labels, "is_") or len(labels) != len(self.ids):
            return self.areas.places(labels, what)
        rows, position = self._rows, np.arange(len(labels))
        if rows is not None and labels.is_(rows):  # two columns of one table
            return position
        readings: list[Ints] = []
        if rows is not None and labels.equals(rows):
            readings.append(position)
        elif rows is not None and rows.is_unique and labels.is_unique and labels.isin(rows).all():
            readings.append(rows.get_indexer(labels))
        numbered = self._are_ids(labels)
        if counts_up(labels) and (type(labels).__name__ == "RangeIndex" or not numbered):
            readings.append(position)
        if numbered or not readings or set(map(as_text, labels)) == set(self.ids):
            readings.append(self.areas.places(labels, what, " If they are no ids, give .to_numpy()."))
        if any((reading != readings[0]).any() for reading in readings):
            raise RegionsError(
                f"The labels of {what} ({listing(labels, 3)}) may be ids or row numbers, which differ here. Label it "
                "with the ids as text, or give .to_numpy() in the order of the ids."
            )
        return readings[0]

    def _are_ids(self, labels: Any) -> bool:
        """Whether a pandas index holds whole numbers that are just the ids."""
        return (
            labels.dtype.kind in "iu" and all(map(str.isdecimal, self.ids)) and set(map(int, self.ids)) == set(labels)
        )

    def order(self, what: str, labels: Any) -> Ints:
        """For each area, its place among `labels`."""
        if hasattr(labels, "is_") and counts_up(labels):
            self._count(what, len(labels))
        return self.areas.order(self.places(what, labels), what)

    def values(self, what: str, values: Any, dtype: Any = np.float64, ndim: int = 1) -> np.ndarray:
        """One entry per area, from a sequence, a mapping, a Series or the rows of a DataFrame."""
        values, labels = by_id(values), None
        if is_pandas(values):
            values, labels = values.to_numpy(), values.index
        elif isinstance(values, Mapping):
            values, labels = list(values.values()), list(values)
        array = as_numbers(values) if dtype is np.float64 else np.asarray(values, dtype=dtype)
        if array.ndim != ndim:
            raise RegionsError(f"{what} has shape {array.shape}; give one entry for each of the {len(self.ids)} areas.")
        if labels is not None:
            return array[self.order(what, labels)]
        self._count(what, len(array))
        return array

    def _count(self, what: str, entries: int) -> None:
        if entries != len(self.ids):
            raise RegionsError(f"{what} has {entries} entries for {len(self.ids)} areas; give one per area.")

    def matrix(self, what: str, values: Any) -> sparse.csr_array:
        """A matrix over the areas, from a matrix, a DataFrame with areas on both axes, or one with `FLOW_COLUMNS`."""
        size = len(self.ids)
        if is_table(values) and {"origin", "destination"} & set(values.columns):
            return self._listed(what, values)
        if is_table(values := by_id(values)) and not any(counts_up(axis) and len(axis) != size for axis in values.axes):
            return self._labelled(what, values)
        values = values if sparse.issparse(values) else as_numbers(values)
        if values.shape != (size, size):
            raise RegionsError(
                f"{what} has shape {values.shape}; give a row and a column for all {size} areas, or a table with "
                f"{listing(FLOW_COLUMNS)}."
            )
        return sparse.csr_array(values, dtype=np.float64)

    def _labelled(self, what: str, table: Any) -> sparse.csr_array:
        """The matrix of a table with areas on both axes. An area that an axis lacks has no entries."""
        rows, columns = (self.places(what, labels) for labels in table.axes)
        for places in (rows, columns):
            self.areas.refuse_repeats(places, what)
        if any(counts_up(axis) and not self._are_ids(axis) for axis in table.axes) and list(rows) != list(columns):
            raise RegionsError(f"{what} has ids on only one axis; label both its rows and its columns.")
        entries = sparse.coo_array(as_numbers(table.to_numpy()))
        return self._pairs(rows[entries.row], columns[entries.col], entries.data)

    def _listed(self, what: str, table: Any) -> sparse.csr_array:
        if absent := [key for key in FLOW_COLUMNS if key not in table]:
            raise RegionsError(f"{what} lacks {listing(absent)}; give a table with {listing(FLOW_COLUMNS)}.")
        if "date" in table and table["date"].nunique() > 1:
            raise RegionsError(f"{what} has several dates, which must not add up; read it with regions.import_dataset.")
        ends = (table[key].factorize(use_na_sentinel=False) for key in FLOW_COLUMNS[:2])
        origins, destinations = (self.areas.places(labels, what)[index] for index, labels in ends)
        return self.edges("count", origins, destinations, table["count"].to_numpy())

    def edges(self, what: str, origins: Any, destinations: Any, counts: Any) -> sparse.csr_array:
        """The matrix of `counts` between areas that are given by position. The counts of one pair add up."""
        counts = as_numbers(counts)
        for k in np.flatnonzero(~(np.isfinite(counts) & (counts >= 0)))[:1]:
            origin, destination = self.ids[origins[k]], self.ids[destinations[k]]
            raise RegionsError(f"The {what} from {origin} to {destination} is missing or negative; give 0 or more.")
        return self._pairs(origins, destinations, counts)

    def _pairs(self, rows: Any, columns: Any, values: Floats) -> sparse.csr_array:
        ends = np.asarray(rows, np.int32), np.asarray(columns, np.int32)
        return sparse.csr_array((values, ends), shape=(len(self.ids), len(self.ids)))
