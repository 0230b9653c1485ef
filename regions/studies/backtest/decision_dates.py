"""The dates on which a backtest decides."""

import datetime
from collections.abc import Iterable
from math import ceil

import numpy as np

from regions.errors import RegionsError, check_number, warn
from regions.iso_dates import as_date
from regions.limits import MAX_DAYS
from regions.network.cases import Cases
from regions.network.reporting.cleaning import WEEK
from regions.wording import counted, option

MOST_DECISIONS = 13  # unless the user gives a step
_ENOUGH = 100  # cases, for the first decision


def decision_dates(
    cases: Cases,
    first: object,
    last: object,
    every: int | None,
    days_after: int,
    snapshots: Iterable[datetime.date] = (),
) -> list[datetime.date]:
    """The dates from `first` to `last` that have `days_after` days of later reports to be scored on.

    Without a step, they are the dates of the `snapshots` in that period, if it has any.
    """
    names = option("first", flag="from"), option("last", flag="to")
    latest = len(cases.cumulative) - 1 - days_after
    needs = f"Scoring a decision takes the reports of the {counted(days_after, 'day')} after it"
    if latest < 0:
        raise RegionsError(
            f"{needs}, and the case data cover only {counted(len(cases.cumulative), 'day')}. Add later reports, or "
            f"shorten {option('delay')}."
        )
    end = latest if last is None else (as_date(last) - cases.first).days
    if first is None:
        total = cases.cumulative[: max(min(end, latest), 0) + 1].sum(axis=1)
        start = min(max(int(np.argmax(total >= min(_ENOUGH, float(total.max())))), WEEK - 1), len(total) - 1)
    else:
        start = cases.day(as_date(first))
    if start > latest:
        raise RegionsError(f"{needs}, so {names[0]} can be {cases.date(latest)} at the latest.")
    if end < start:
        raise RegionsError(f"{names[1]} is {as_date(last)}; give {cases.date(start)} or later.")
    published = [date for date in snapshots if cases.date(start) <= date <= cases.date(min(end, latest))]
    if every is None and published:
        return published[:: ceil(len(published) / MOST_DECISIONS)]
    if every is None:
        every = WEEK * ceil((min(end, latest) - start + 1) / (WEEK * MOST_DECISIONS))
    check_number(option("every"), every, 1, MAX_DAYS, whole=True)
    days = range(start, min(end, latest) + 1, every)
    if last is not None and days[-1] + every <= end:
        warn(f"{needs}, so the last is on {cases.date(days[-1])}.")
    return [cases.date(day) for day in days]
