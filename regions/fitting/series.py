"""What an assessment of measures starts from: one country's daily cases, and spans of days."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from regions import limits
from regions.errors import RegionsError, warn
from regions.fitting.reported import days_after, week_means
from regions.former_names import formerly
from regions.iso_dates import Date, as_date
from regions.network.arrays import Floats, frozen
from regions.wording import counted


@dataclass(frozen=True, init=False)
class Span:
    """A wave or a measure, with its days.

    Dates are YYYY-MM-DD, or dates of Python, NumPy or pandas.

    Parameters
    ----------
    name : str
        What the output calls it.
    first : str or date
        Its first day.
    last : str or date, default=None
        Its last day. A measure without one stays in force; an empty cell of a table counts as none.

    Examples
    --------
    >>> print(regions.fitting.Span("Curfew", "2021-01-23", "2021-04-27").last)
    2021-04-27
    """

    name: str
    start: datetime.date
    end: datetime.date | None

    @formerly(start="first", end="last")
    def __init__(self, name: str, first: Date, last: Date | None = None) -> None:
        endless = not last.strip() if isinstance(last, str) else pd.isna(last) is True
        values = {
            "name": " ".join(str(name).split()),
            "start": as_date(first),
            "end": None if endless else as_date(last),
        }
        for field, value in values.items():
            object.__setattr__(self, field, value)
        if self.end and self.end < self.start:
            raise RegionsError(f"{name} ends on {self.end}, before its start on {self.start}; correct the dates.")

    @property
    def first(self) -> datetime.date:
        """The first day, which files call `start`."""
        return self.start

    @property
    def last(self) -> datetime.date | None:
        """The last day, which files call `end`."""
        return self.end


@dataclass(frozen=True, eq=False, init=False, repr=False)
class DailyCases:
    """One country's new cases on consecutive days.

    Parameters
    ----------
    first : str or date, default=None
        The date of the first count. Counts that are labelled by date need none, and may stand in its place.
    counts : array_like, Series or mapping, default=None
        The new cases of each day; a negative one is a correction. With dates as labels they are put in that order.
    name : str, default=""
        Goes into titles.
    sources : mapping of str to str, default=None
        Each input file with its SHA-256, for the summary.

    Examples
    --------
    >>> cases = regions.fitting.DailyCases({"2020-03-02": 5, "2020-03-01": 2})
    >>> str(cases.first), cases.counts.tolist()
    ('2020-03-01', [2.0, 5.0])
    >>> regions.fitting.DailyCases("2020-03-01", [2, 5])
    DailyCases(7 cases from 2020-03-01 to 2020-03-02)
    """

    first: datetime.date
    counts: Floats
    name: str
    sources: Mapping[str, str]

    def __init__(
        self, first: Any = None, counts: Any = None, name: str = "", sources: Mapping[str, str] | None = None
    ) -> None:
        if counts is None:
            first, counts = None, first
        first, counts = _dated(None if first is None else as_date(first), counts)
        subject = next(iter(sources or ()), "The daily cases")
        limits.check_size(f"{subject}, from {first},", len(counts), limits.MAX_DAYS, "days", "Correct the dates")
        numbers = pd.to_numeric(counts, errors="coerce").to_numpy(float, na_value=np.nan)
        for day in np.flatnonzero(~(np.abs(numbers) <= limits.MAX_PEOPLE))[:1]:
            raise RegionsError(
                f"The count of {days_after(first, day)} is {counts.iloc[day]}; give a number of cases for every day."
            )
        if falls := int((numbers < 0).sum()):
            warn(f"{subject}: negative on {counted(falls, 'day')}; as corrections, they lower their weeks' cases.")
        values = {"first": first, "counts": frozen(numbers), "name": str(name), "sources": dict(sources or {})}
        for field, value in values.items():
            object.__setattr__(self, field, value)

    def __repr__(self) -> str:
        return f"DailyCases({counted(self.counts.sum(), 'case')} from {self.first} to {self.last})"

    @property
    def last(self) -> datetime.date:
        return days_after(self.first, len(self.counts) - 1)

    @cached_property
    def means(self) -> Floats:
        """The centred 7-day mean; near either end, that of the nearest full week."""
        return week_means(self.counts)

    def day(self, date: datetime.date | None, owner: str) -> int:
        """The position of a date among the counts.

        Parameters
        ----------
        date : date or None
            The date. None, or one outside the data, is refused.
        owner : str
            The name of the wave that the date belongs to, for that refusal.

        Returns
        -------
        int
            Counted from 0.

        Examples
        --------
        >>> DailyCases("2020-03-01", [2, 5]).day(datetime.date(2020, 3, 2), "Spring")
        1
        """
        if date is None or not self.first <= date <= self.last:
            problem = f"has the date {date}, outside the case data" if date else "has no end"
            raise RegionsError(f"{owner} {problem}; give a date from {self.first} to {self.last}.")
        return (date - self.first).days


def _dated(first: datetime.date | None, counts: Any) -> tuple[datetime.date, "pd.Series"]:
    """The first day, and the counts from then on. Labels other than row numbers decide the order."""
    if isinstance(counts, pd.DataFrame) and counts.shape[1] == 1:
        counts = counts.iloc[:, 0]
    series = pd.Series(counts) if isinstance(counts, Mapping) or np.ndim(np.asarray(counts, object)) == 1 else None
    if series is None or not len(series) or series.dtype.kind in "Mmbc":
        raise RegionsError("Daily cases must be one list or Series with a number for every day.")
    if series.index.dtype.kind in "iu" and not isinstance(counts, Mapping):
        if first is None:
            raise RegionsError("The daily cases have no dates; give their first day, or a Series labelled by date.")
        return first, series
    dates = np.array([as_date(label) for label in series.index], "datetime64[D]")
    order = np.argsort(dates, kind="stable")
    dates = dates[order]
    for row in np.flatnonzero((steps := np.diff(dates).astype(int)) != 1)[:1]:
        problem = f"no count for {days_after(dates[row].item(), 1)}" if steps[row] else f"{dates[row]} twice"
        raise RegionsError(f"The daily cases have {problem}; give one count for each day.")
    if first not in (None, dates[0].item()):
        raise RegionsError(f"The daily cases are labelled from {dates[0]}, not from {first}; give the Series alone.")
    return dates[0].item(), series.iloc[order]
