"""What all fits to a data set's cases share: the days to fit, and estimates with intervals."""

import datetime
from dataclasses import dataclass, replace

import numpy as np

from regions.errors import RegionsError, warn
from regions.fitting.batches import along_the_curve
from regions.iso_dates import Date, as_date
from regions.network.arrays import Floats
from regions.network.network import Network
from regions.network.reporting.known import known_on, remedy
from regions.wording import counted

WEEK = 7


def days_after(date: datetime.date, days: float) -> datetime.date:
    return date + datetime.timedelta(days=float(days))


@dataclass(frozen=True)
class Estimate:
    """A value and its 95% interval."""

    value: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Window:
    """The cases to fit: `cumulative[day, area]`, which never falls, from the data's first day to the fit's last.

    The fit explains the new cases of `start` to `end`, both included: those after row `before`. `batched` is the
    share of them that were reported for several days at once, and have been spread over those days, or that are
    estimated for a missing report. `opens_in_batches` says whether most cases of the data's first week were.
    """

    cumulative: Floats
    start: datetime.date
    end: datetime.date
    batched: float = 0.0
    opens_in_batches: bool = False

    @property
    def days(self) -> int:
        return (self.end - self.start).days + 1

    @property
    def before(self) -> int:
        return len(self.cumulative) - 1 - self.days

    @property
    def daily(self) -> Floats:
        """New cases on the days of the fit."""
        return np.diff(self.cumulative[self.before :], axis=0)


def window(network: Network, start: Date | None, end: Date | None, *, history: int, usual: int | None) -> Window:
    """The days to fit, with their cases: at least a week, after `history` days of data.

    Without a `start`, they are the last `usual` days, or all of them.
    """
    cases = network.cases
    if cases is None:
        raise RegionsError("A fit needs reported cases: add cases.csv (date, id, cumulative_cases) to the data set.")
    last = cases.last if end is None else as_date(end)
    known, earliest = known_on(network, last, latest=True), days_after(cases.first, history)
    account = known.account
    # Days that the whole country has yet to complete would only repeat the estimate that fills them.
    whole = np.flatnonzero((account.complete == 1).any(axis=1))
    size = int(whole[-1]) + 1 if len(whole) else len(account)
    if size < len(account):
        late = [gap for gap in account.gaps if gap.last >= size and len(gap.areas) == len(network)]
        last = cases.date(size - 1)
        warn(f"The fit ends on {last}, since the later reports are missing or incomplete.{remedy(late)}")
    account = along_the_curve(account, known.cases.cumulative, size, zeros_are_real=network.reporting.zeros_are_real)
    counts = account.totals[:size]
    if start is not None:
        first = as_date(start)
        cases.day(first)
        if first > last:
            raise RegionsError(f"The fit would start on {first}, after its end on {last}; swap the dates.")
        if first < earliest:
            warn(f"The fit starts on {earliest}, not {first}: earlier data serve to tell who is infectious by then.")
    else:
        after_first_case = days_after(cases.first, int(counts.any(axis=1).argmax()) + 1)
        first = max(days_after(last, 1 - (usual or len(counts))), after_first_case)
    first = max(first, earliest)
    if (days := (last - first).days + 1) < WEEK:
        raise RegionsError(
            f"From {first} to {last} there are {max(days, 0)} days to fit, and a fit needs {WEEK}. Choose a longer "
            f"span between {earliest} and {cases.last}, or add more days to cases.csv."
        )
    if gaps := account.between(size - days - history, size - 1):
        warn(known.filled_in(gaps) + remedy(gaps))
        counts = account.filled(gaps)[:size]
    # A correction withdraws cases that were reported earlier.
    found = Window(np.minimum.accumulate(counts[::-1])[::-1], first, last)
    if falls := int((np.diff(counts[found.before :], axis=0) < 0).sum()):
        warn(f"Cumulative cases fall {counted(falls, 'time')} in these days; each fall was taken off earlier cases.")
    if not found.daily.any():
        raise RegionsError(f"No new cases were reported from {first} to {last}; choose other dates.")
    if counts[0].any() and np.diff(known.cases.cumulative[:size], axis=0).any(axis=1).sum() == 1:
        warn("After their first total the cases have a single report, which shows no growth; do not rely on this fit.")
    smooth = account.spread | (account.complete < 1)
    batched = float(np.average(smooth[size - days : size], weights=found.daily))
    opening = np.diff(found.cumulative[: WEEK + 1], axis=0)
    in_batches = bool(2 * opening[smooth[1 : len(opening) + 1]].sum() > opening.sum())
    return replace(found, batched=batched, opens_in_batches=in_batches)


def weekly(daily: Floats) -> Floats:
    """Sums over weeks counted back from the last day. Days left over go into the first week."""
    return np.add.reduceat(daily, np.r_[0, np.arange(len(daily) % WEEK + WEEK, len(daily), WEEK)], axis=0)


def week_means(counts: Floats) -> Floats:
    """The centred 7-day mean; near either end, that of the nearest full week."""
    week = min(WEEK, len(counts))
    full = np.convolve(counts, np.ones(week), "valid") / week
    return np.pad(np.maximum(full, 0), (week // 2, (week - 1) // 2), "edge")
