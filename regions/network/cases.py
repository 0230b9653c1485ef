"""Reported cases per area and day."""

import datetime
from dataclasses import dataclass

import numpy as np

from regions.errors import RegionsError
from regions.network.arrays import Floats, frozen


@dataclass(frozen=True, eq=False)
class Cases:
    """`cumulative[day, area]` for consecutive days from `first`, in the order of the network's areas."""

    first: datetime.date
    cumulative: Floats

    def __post_init__(self) -> None:
        counts = frozen(self.cumulative)
        if counts.ndim != 2 or not len(counts) or not (np.isfinite(counts) & (counts >= 0)).all():
            raise RegionsError("Cases must be a table of days by areas, without negative or missing counts.")
        object.__setattr__(self, "cumulative", counts)

    @property
    def last(self) -> datetime.date:
        return self.first + datetime.timedelta(days=len(self.cumulative) - 1)

    def until(self, date: datetime.date) -> "Cases":
        """The reports dated `date` or earlier."""
        return Cases(self.first, self.cumulative[: self.day(date) + 1])

    def day(self, date: datetime.date) -> int:
        """The row of `date`."""
        if not self.first <= date <= self.last:
            raise RegionsError(f"{date} is outside the case data; choose a date from {self.first} to {self.last}.")
        return (date - self.first).days
