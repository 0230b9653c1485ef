"""The reports of a network as they were known on a date, with their account."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

import numpy as np

from regions.errors import RegionsError, listing, warn
from regions.iso_dates import as_date
from regions.network.arrays import Floats
from regions.network.cases import Cases
from regions.network.intake.ids import Matcher
from regions.network.named import areas_in
from regions.network.reporting.account import Account, Gap, take_account
from regions.network.reporting.cleaning import WEEK, Backlog
from regions.network.reporting.delays import LONGEST, completeness
from regions.network.reporting.filling import days_with_reports
from regions.network.reporting.jumps import Jump, find_jumps
from regions.network.reporting.levels import EVERYWHERE, Level, levels_of
from regions.wording import counted, option

if TYPE_CHECKING:
    from regions.network.network import Network

_RECENT = 2 * WEEK  # the last days, which give an estimate its level and growth
_SNAPSHOTS = 6  # the latest ones from which the delays are learned
_WORTH_DROPPING = 3  # last days
_KEPT = 4  # accounts for each network
_DECLARED = re.compile(r"(?P<place>.+?):\s*(?P<first>\d{4}-\d\d-\d\d)\s*(?:(?::|\.\.)\s*(?P<last>\d{4}-\d\d-\d\d)?)?")
_known: "WeakKeyDictionary[Network, dict[tuple[datetime.date, bool], Known]]" = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Known:
    """`cases` as they were reported, in a snapshot or in the network's own series, and their `account`.

    `levels` are the places that may report together, and `jumps_are_real` is what the user says.
    """

    cases: Cases
    account: Account
    levels: Sequence[Level]
    jumps_are_real: bool

    def jumps(self, first: int, last: int) -> list[Jump]:
        """The reports of these days that are far above the days around them, largest first."""
        return find_jumps(self.cases.cumulative, self.account, self.levels, first, last)

    @cached_property
    def recent_jumps(self) -> list[Jump]:
        """The large jumps of the last days, which can move an estimate from these reports."""
        # A day that is left out for the whole country has no part in it.
        end = days_with_reports(self.account.complete)
        return [jump for jump in self.jumps(end - _RECENT, end - 1) if jump.large]

    def jumped(self, jumps: Sequence[Jump], most: int = 3) -> str:
        """Sentences that name the first `most` jumps; empty if there is none, or if the user says they are real."""
        if not jumps or self.jumps_are_real:
            return ""
        which = (f"{jump.name} on {self.cases.date(jump.day)} ({jump.size})" for jump in jumps)
        days = len(self.account) - jumps[0].day
        drop = f", or leave them out with {option('drop_last', days)}" if days <= _WORTH_DROPPING else ""
        return (
            f"Reports jump in {listing(which, most)}. If these are old cases, they distort a start: move them to their "
            f"own dates{drop}. If they are new, give {option('jumps_are_real', True)}."
        )

    def place(self, gap: Gap) -> str:
        """Where and when a gap lies, in words: `West from 2021-10-09 to 2021-10-10`."""
        first, last = self.cases.date(gap.first), self.cases.date(gap.last)
        return f"{gap.name} on {first}" if first == last else f"{gap.name} from {first} to {last}"

    def describe(self, gap: Gap) -> str:
        to = f" to the {gap.counted:,.0f} reported" if gap.counted >= 0.5 else ""
        return f"{self.place(gap)} ({counted(gap.added, 'case')} added{to})"

    def backlog(self, network: "Network", backlog: Backlog) -> str:
        return f"{network.label(backlog.area)} has {self.cases.describe(backlog)}"

    def filled_in(self, gaps: Sequence[Gap], most: int = 3) -> str:
        """A sentence that names the first `most` gaps; empty if there is none."""
        if not gaps:
            return ""
        reasons = {gap.reason == "incomplete" for gap in gaps}
        what = "Missing and incomplete" if len(reasons) == 2 else "Incomplete" if True in reasons else "Missing"
        rest = f", with {counted(sum(gap.added for gap in gaps), 'case')} added in all" if len(gaps) > most else ""
        return f"{what} reports are estimated: {listing(map(self.describe, gaps), most)}{rest}."

    def doubt(self) -> str:
        """What an estimate from these reports must say about their last days; empty if they look sound."""
        return " ".join(filter(None, [self.jumped(self.recent_jumps), self.low_last_days()]))

    def low_last_days(self) -> str:
        """A sentence on last days that may be incomplete; empty if none is."""
        if not (days := self.account.doubtful):
            return ""
        return (
            f"The reports of all areas from {self.cases.date(len(self.account) - days)} on look low for their "
            f"weekdays, but are taken as they are. If they are incomplete, give {option('drop_last', days)}."
        )

    def records(self, network: "Network", gaps: Sequence[Gap]) -> list[dict[str, Any]]:
        """The gaps as JSON holds them."""
        return [
            {
                "name": gap.name,
                "areas": None if len(gap.areas) == len(network) else [network.ids[area] for area in gap.areas],
                "first": str(self.cases.date(gap.first)),
                "last": str(self.cases.date(gap.last)),
                "reason": gap.reason,
                "reported": gap.counted,
                "added": gap.added,
            }
            for gap in gaps
        ]


def remedy(gaps: Sequence[Gap]) -> str:
    """How to overrule what was found, after a space; empty for what the user declared."""
    reasons = {gap.reason for gap in gaps}
    text = ""
    if reasons & {"silent", "due"}:
        text += f" If there really were no cases, give {option('zeros_are_real', True)}."
    if "incomplete" in reasons:
        text += f" If the last days are complete, give {option('drop_last', 0)}."
    return text


def known_on(network: "Network", date: datetime.date | None = None, *, latest: bool = False) -> Known:
    """The reports up to `date`, for a start or a fit. It refuses them if an area has more cases than people."""
    known = reports_on(network, date, latest=latest)
    if date is not None:
        check_population(network, known, len(known.account) - 1)
    return known


def check_population(network: "Network", known: Known, last: int) -> None:
    """Refuse the reports up to day `last` if an area has more cases than people.

    A network that was built in Python, and so has no files to correct, only gets a warning.
    """
    totals = known.cases.cumulative[: last + 1]
    # A wrong total that a later one took back does no harm, and an area without people has no part in an estimate.
    over = above_population(np.minimum(totals, known.account.totals[: last + 1]), network.population)
    for day, area in np.argwhere(over & (network.population > 0))[:1]:
        date = known.cases.date(day)
        earlier = f"Use only the reports before {date}, or leave" if day else "Leave"
        file = next((name for name in network.sources if name.lower().startswith("cases.")), None)
        message = (
            f"From {date}, {file or 'the table of cases'} gives {network.label(area)} more cases than inhabitants "
            f"({totals[day, area]:,.10g} against {network.population[area]:,.0f}), but the models infect nobody twice. "
            f"{earlier} earlier waves out of the counts. If these are no reinfections, correct the cases or the "
            "population, and check that cumulative counts were not read as daily ones."
        )
        if file:
            raise RegionsError(message)
        warn(message)


def above_population(totals: Floats, population: Floats) -> np.ndarray:
    """`[day, area]`: where a running total is above the area's inhabitants."""
    return totals > population * (1 + 1e-9)


def reports_on(network: "Network", date: datetime.date | None = None, *, latest: bool = False) -> Known:
    """The reports up to `date`: its snapshot if there is one, and else the network's cases.

    With `latest`, or without a date, they are the network's cases in any event.
    """
    assert network.cases is not None
    snapshot = not latest and date in network.snapshots
    key = date or network.cases.last, snapshot
    kept = _known.setdefault(network, {})
    if (found := kept.get(key)) is None:
        found = _take(network, network.snapshots[key[0]] if snapshot else network.cases, *key)
        _known[network] = dict([*kept.items(), (key, found)][-_KEPT:])
    return found


def declared_gaps(network: "Network", cases: Cases) -> list[Gap]:
    """What the user says is missing, as far as it lies within these cases."""
    end = len(cases.cumulative) - 1
    gaps = []
    for text in network.reporting.missing:
        if not (found := _DECLARED.fullmatch(text.strip())):
            raise RegionsError(
                f"{option('missing')} is {text!r}; write it as AREA_OR_REGION:FIRST:LAST with dates as YYYY-MM-DD, or "
                "leave out :LAST if the reports have not come back."
            )
        first = as_date(found["first"], f"The first day in {option('missing')}")
        last = as_date(found["last"], f"The last day in {option('missing')}") if found["last"] else datetime.date.max
        assert network.cases is not None
        if last < first or first > network.cases.last or last < network.cases.first:
            raise RegionsError(
                f"{option('missing')} is {text!r}; give the earlier date first, and days from {network.cases.first} to "
                f"{network.cases.last}."
            )
        name, areas = _place(network, found["place"].strip())
        days = max((first - cases.first).days, 0), min((last - cases.first).days, end)
        if days[0] <= days[1]:
            gaps.append(Gap(name, areas, *days, "declared"))
    return gaps


def _place(network: "Network", text: str) -> tuple[str, Any]:
    if text.casefold() == "all" and not network.find(text):
        return EVERYWHERE, np.arange(len(network))
    areas = np.flatnonzero(areas_in(Matcher(network.ids, network.names), network.divisions, text, option("missing")))
    return network.label(areas[0]) if len(areas) == 1 else text, areas


def _take(network: "Network", source: Cases, date: datetime.date, snapshot: bool) -> Known:
    # A snapshot may end before its date, as when it is named after the day on which it was published.
    absent = max((date - source.last).days, 0) if snapshot else 0
    cases = source.until(date - datetime.timedelta(absent))
    levels = _levels(network)
    delays = _delays(network, source, cases, levels)
    if absent:
        cases = Cases(cases.first, np.pad(cases.cumulative, ((0, absent), (0, 0)), "edge"))
        delays = np.pad(delays, ((0, absent), (0, 0)))
    given, days = network.reporting, len(cases.cumulative)
    declared = declared_gaps(network, cases)
    if dropped := max(given.drop_last or 0, absent):
        if dropped >= days:
            raise RegionsError(
                f"{option('drop_last')} is {dropped}, but up to {date} there are only {counted(days, 'day')} of "
                "reports; give fewer."
            )
        declared.append(Gap(EVERYWHERE, np.arange(len(network)), days - dropped, days - 1, "declared"))
    account = take_account(
        cases.cumulative,
        levels,
        declared,
        delays,
        zeros_are_real=given.zeros_are_real,
        judge_last_days=given.drop_last is None,
    )
    return Known(cases, account, levels, given.jumps_are_real)


def _levels(network: "Network") -> list[Level]:
    divisions = [
        # A mere code or number says nothing without its column.
        Level(division.labels, [f"{column} {name}" if name.isdigit() else name for name in division.names])
        for column, division in network.divisions.items()
    ]
    return levels_of([network.label(area) for area in range(len(network))], divisions)


def _delays(network: "Network", source: Cases, cases: Cases, levels: Sequence[Level]) -> Floats:
    """How complete the last days of `cases` are, which are the first days of the file `source`."""
    later = (source.last - cases.last).days
    settled = cases.last - datetime.timedelta(LONGEST)
    dates = [date for date in network.snapshots if date <= settled] if later < LONGEST else []
    early, late = [], []
    for date in dates[-_SNAPSHOTS:]:
        snapshot = network.snapshots[date]
        last = min(snapshot.last, date)
        if (last - max(snapshot.first, cases.first)).days >= LONGEST:
            early.append(np.diff(snapshot.until(last).cumulative[-LONGEST - 1 :], axis=0))
            late.append(np.diff(cases.until(last).cumulative[-LONGEST - 1 :], axis=0))
    shares = completeness(early, late, levels)
    return shares[: max(len(shares) - later, 0)]
