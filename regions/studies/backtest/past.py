"""The problems that a government faced on past dates, for the backtests of borders and of tiers."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from math import ceil
from typing import NamedTuple, TypeVar

from regions.epidemic.assumptions import check_preset
from regions.epidemic.estimate.forecast import NoCasesError
from regions.epidemic.outbreak import Outbreak
from regions.epidemic.parameters import Parameters, as_settings
from regions.errors import RegionsError, holding_notes, listing, warn
from regions.iso_dates import Date
from regions.network.network import Network
from regions.search.problem import Problem
from regions.studies.backtest.decision_dates import decision_dates

Decided = TypeVar("Decided")


class Past(NamedTuple):
    """The `dates` of the decisions, and all that their problems share."""

    network: Network
    dates: Sequence[datetime.date]
    delay: int
    parameters: Parameters | Mapping[str, float] | None
    horizon: int
    preset: str | None

    def decisions(self, decide: Callable[[int, Problem], Decided | None]) -> list[Decided]:
        """What `decide` makes of each date's number and problem. Dates for which it gives None are left out."""
        found, skipped, doubts = [], [], []
        for k, date in enumerate(self.dates):
            try:
                with holding_notes() as held:
                    outbreak = Outbreak.as_of(date, self.delay)
                    problem = Problem(self.network, outbreak, self.parameters, self.horizon, self.preset)
            except NoCasesError:
                skipped.append(date)
                continue
            doubts += [(date, note) for note in held]
            if (decision := decide(k, problem)) is None:
                skipped.append(date)
            else:
                found.append(decision)
        if skipped:
            text = f"No case is reported before, or none in the days after, {listing(skipped, 3)}"
            if not found:
                raise RegionsError(f"{text}, so there is nothing to test. Choose other dates.")
            warn(f"{text}; those dates are left out.")
        if doubts:
            days = list(dict.fromkeys(day for day, _ in doubts))
            notes = " ".join(text for day, text in doubts if day == days[-1])
            warn(f"The estimate is in doubt on {listing(days, 3)}. On the last: {notes}")
        return found


def past_of(
    network: Network,
    period: tuple[Date | None, Date | None, int | None],
    delay: int,
    parameters: Parameters | Mapping[str, float] | None,
    horizon: int,
    preset: str | None,
    snapshots: bool,
) -> Past:
    """The `Past` for a backtest's arguments. `period` has the first date, the last and the step, as they were given."""
    if network.cases is None:
        raise RegionsError("A backtest needs reported cases; add cases.csv to the data set.")
    check_preset(preset)
    Outbreak.as_of(delay=delay)  # refuses a wrong delay
    days_after = delay + ceil(Parameters().updated(as_settings(parameters)).latent_days)
    dates = decision_dates(network.cases, *period, days_after, network.snapshots)
    if network.snapshots and not snapshots:
        network = replace(network, snapshots={})
    return Past(network, dates, delay, parameters, horizon, preset)
