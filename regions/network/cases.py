"""Reported cases per area and day."""

import datetime
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from regions.errors import RegionsError
from regions.network.arrays import Floats, frozen
from regions.network.cleaning import Backlog, Cleaning, clean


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
        return self.date(len(self.cumulative) - 1)

    def until(self, date: datetime.date) -> "Cases":
        """The reports dated `date` or earlier."""
        return Cases(self.first, self.cumulative[: self.day(date) + 1])

    @cached_property
    def cleaning(self) -> Cleaning:
        """What `cleaned` changes, and the backlogs that it leaves."""
        return clean(self.cumulative)

    def cleaned(self) -> "Cases":
        """The series without the marks of how it was reported; a clean one stays as it is.

        Weekly and other batches are spread over their days, and an area that owes a batch at the end continues at
        its latest rate. A dip is cancelled against its rebound, and another large fall counts as no new cases. Small
        corrections and backlogs stay. Later reports change earlier days, so call `until` first to do without them.

        >>> weekly = Cases(datetime.date(2021, 3, 1), [[70 * (day // 7)] for day in range(1, 24)])
        >>> set(np.diff(weekly.cleaned().cumulative[:, 0]).tolist())
        {10.0}
        """
        return Cases(self.first, self.cleaning.cumulative)

    def date(self, day: int | np.integer[Any]) -> datetime.date:
        """The date of row `day`."""
        return self.first + datetime.timedelta(days=int(day))

    def describe(self, backlog: Backlog) -> str:
        """`1,503 cases on 2021-03-17 against a usual 3`."""
        return f"{backlog.cases:,.0f} cases on {self.date(backlog.day)} against a usual {backlog.usual:,.0f}"

    def day(self, date: datetime.date) -> int:
        """The row of `date`."""
        if not self.first <= date <= self.last:
            raise RegionsError(f"{date} is outside the case data; choose a date from {self.first} to {self.last}.")
        return (date - self.first).days
