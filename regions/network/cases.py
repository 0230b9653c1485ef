"""Reported cases per area and day."""

import datetime
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from regions.errors import RegionsError
from regions.iso_dates import as_date
from regions.network.arrays import Floats, Ints, frozen
from regions.network.intake.labelled import as_numbers, counts_up, is_table
from regions.network.reporting.account import take_account
from regions.network.reporting.cleaning import Backlog, Cleaning, clean
from regions.network.reporting.levels import levels_of


@dataclass(frozen=True, eq=False)
class Cases:
    """Running totals of reported cases, on consecutive days.

    Parameters
    ----------
    first : str or date
        The date of the first row.
    cumulative : array_like or DataFrame
        The totals, by day and area. A DataFrame brings its own ids as columns, and its index may hold the dates.
    ids : sequence, default=None
        The area of each column. Without it they are in the order of the ids that `Network` is given.

    Examples
    --------
    >>> cases = Cases("2021-03-01", [[1, 0], [3, 2], [6, 2]])
    >>> cases.last, cases.until("2021-03-02").cumulative.tolist()
    (datetime.date(2021, 3, 3), [[1.0, 0.0], [3.0, 2.0]])
    """

    first: datetime.date
    cumulative: Floats
    ids: Any = None

    def __post_init__(self) -> None:
        first, ids = as_date(self.first, "The first day of the cases"), self.ids
        table: Any = self.cumulative
        if is_table(table):
            if ids is not None and not counts_up(table.columns):
                raise RegionsError("The cases have ids and labelled columns; give one of the two.")
            table, ids = table.to_numpy()[_by_date(table.index, first)], table.columns if ids is None else ids
        counts = frozen(as_numbers(table))
        if counts.ndim != 2 or not len(counts) or (ids is not None and len(ids) != counts.shape[1]):
            raise RegionsError("Cases must be a table of days by areas, with one id for each column if any.")
        vars(self).update(first=first, cumulative=counts, ids=ids)
        for day, area in np.argwhere(~(np.isfinite(counts) & (counts >= 0)))[:1]:
            which = f"column {area}" if ids is None else list(ids)[area]
            raise RegionsError(f"The cases of {which} on {self.date(day)} are negative or missing; give 0 or more.")

    @property
    def last(self) -> datetime.date:
        """The date of the last row."""
        return self.date(len(self.cumulative) - 1)

    def until(self, date: datetime.date | str) -> "Cases":
        """The reports up to a date.

        Parameters
        ----------
        date : str or date
            The last day to keep, which must lie within the data.

        Returns
        -------
        Cases
            The rows dated `date` or earlier.

        Examples
        --------
        >>> Cases("2021-03-01", [[1], [3], [6]]).until("2021-03-02").cumulative.tolist()
        [[1.0], [3.0]]
        """
        return Cases(self.first, self.cumulative[: self.day(date) + 1], self.ids)

    @cached_property
    def cleaning(self) -> Cleaning:
        """The series with its batches spread and its dips cancelled, and the backlogs that are left in it."""
        return clean(self.cumulative, levels_of([""] * self.cumulative.shape[1]))

    def cleaned(self) -> "Cases":
        """The series without the marks of how it was reported; a clean one stays as it is.

        Weekly and other batches are spread over their days, and missing or incomplete reports are estimated. A dip is
        cancelled against its rebound, and another large fall leaves a day without a report. Small corrections and
        backlogs stay. Later reports change earlier days, so call `until` first to do without them. `Network.gaps` names
        what a start estimates; it also judges each region's silence, and heeds `Network.with_reporting`.

        Returns
        -------
        Cases
            For the same days and areas.

        Examples
        --------
        >>> weekly = Cases(datetime.date(2021, 3, 1), [[70 * (day // 7)] for day in range(1, 24)])
        >>> set(np.diff(weekly.cleaned().cumulative[:, 0]).tolist())
        {10.0}
        """
        account = take_account(self.cumulative, levels_of([""] * self.cumulative.shape[1]))
        return Cases(self.first, account.filled(account.gaps), self.ids)

    def date(self, day: int | np.integer[Any]) -> datetime.date:
        """The date of a row.

        Parameters
        ----------
        day : int
            The row, counted from 0.

        Returns
        -------
        date
            That many days after `first`.

        Examples
        --------
        >>> print(Cases("2021-03-01", [[1], [3]]).date(1))
        2021-03-02
        """
        return self.first + datetime.timedelta(days=int(day))

    def describe(self, backlog: Backlog) -> str:
        """A backlog in words.

        Parameters
        ----------
        backlog : Backlog
            One of `cleaning.backlogs`.

        Returns
        -------
        str
            Its cases and date, beside the usual number.

        Examples
        --------
        >>> Cases("2021-03-01", [[3], [1506]]).describe(Backlog(day=1, area=0, cases=1503, usual=3, large=True))
        '1,503 cases on 2021-03-02 against a usual 3'
        """
        return f"{backlog.cases:,.0f} cases on {self.date(backlog.day)} against a usual {backlog.usual:,.0f}"

    def day(self, date: datetime.date | str) -> int:
        """The row of a date.

        Parameters
        ----------
        date : str or date
            A day within the data.

        Returns
        -------
        int
            Counted from 0.

        Examples
        --------
        >>> Cases("2021-03-01", [[1], [3]]).day("2021-03-02")
        1
        """
        date = as_date(date, "The day")
        if not self.first <= date <= self.last:
            raise RegionsError(f"{date} is outside the case data; choose a date from {self.first} to {self.last}.")
        return (date - self.first).days


def _by_date(rows: Any, first: datetime.date) -> Ints:
    """The order of a DataFrame's rows, whose labels are dates or count the days."""
    if rows.dtype.kind in "iu":
        days = np.asarray(rows - rows.min())
    else:
        days = np.array([(as_date(day, "A row label of the cases") - first).days for day in rows], int)
    if not np.array_equal(np.sort(days), np.arange(len(days))):
        raise RegionsError(
            f"The rows of the cases are not the consecutive days from {first}; give each day once, for example with "
            ".asfreq('D').ffill()."
        )
    return np.argsort(days)
