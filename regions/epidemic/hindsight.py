"""The paper's start from reported cases, which looks some days past its date."""

import datetime
from math import ceil, floor

import numpy as np

from regions.epidemic.parameters import Parameters
from regions.errors import RegionsError, listing, warn
from regions.network.arrays import Floats
from regions.network.network import Network
from regions.network.reporting.account import Gap
from regions.network.reporting.jumps import beside
from regions.network.reporting.known import Known, check_population, known_on
from regions.wording import counted, option


def infected_from_cases(network: Network, parameters: Parameters, date: datetime.date) -> Floats:
    """Every compartment but the susceptible one, by appendix A.3 of the paper. Reported zeros stay zeros."""
    cases, tested = network.cases, parameters.tested_fraction
    if cases is None:
        raise RegionsError(f"A start on {date} needs reported cases: add cases.csv, or choose another kind of start.")
    if tested == 0:
        raise RegionsError("With tested_fraction 0, reported cases say nothing about infections; set it above 0.")
    today, last = cases.day(date), len(cases.cumulative) - 1
    known = known_on(network)
    totals = known.account.filled(filled_gaps(known))

    def reported(day: float) -> Floats:
        """Each area's total by `day`: linear between days, and zero before the data."""
        whole, part = int(day // 1), day % 1
        before, after = (totals[np.clip(d, 0, last)] * (d >= 0) for d in (whole, whole + 1))
        return before + part * (after - before)

    latent = parameters.latent_days
    if today < parameters.infectious_days and cases.cumulative[0].any():
        warn(f"The case data begin on {cases.first}; all cases reported by then count as still infectious on {date}.")
    end = min(today + latent, last)
    check_population(network, known, ceil(end))
    if end < today + latent:
        warn(
            f"Exposed people on {date} follow from the cases of the next {latent:g} days, but the data end on "
            f"{cases.last}; they are estimated from the latest {latent:g} days instead."
        )
    _warn_of_doubts(network, known, today - parameters.infectious_days, end)
    exposed = np.maximum(reported(end) - reported(end - latent), 0) / tested
    removed = reported(today - parameters.infectious_days)
    infectious = np.maximum(reported(today) - removed, 0)
    unseen = (1 - tested) / tested
    return np.array([exposed, infectious, unseen * infectious, removed, unseen * removed])


def filled_gaps(known: Known) -> list[Gap]:
    """The gaps for which the paper's start adds cases: only those that the user has declared."""
    return [gap for gap in known.account.between(0, len(known.account)) if gap.reason == "declared"]


def _warn_of_doubts(network: Network, known: Known, after: float, until: float) -> None:
    """What is odd in the days that the start rests on."""
    account = known.account
    jumps = [jump for jump in known.jumps(floor(after) + 1, ceil(until)) if jump.large]
    backlogs = [backlog for backlog in account.backlogs if backlog.large and after < backlog.day < until + 1]
    if backlogs and not known.jumps_are_real:
        which = listing((known.backlog(network, backlog) for backlog in backlogs), 3)
        warn(f"The start counts what may be a backlog as new cases: {which}. If it is one, correct the case data.")
    if jumped := known.jumped(beside(jumps, backlogs)):
        warn(jumped)
    if filled := filled_gaps(known):
        warn(known.filled_in(filled))
    if left := [gap for gap in account.between(floor(after) + 1, ceil(until)) if gap not in filled]:
        which = listing((f"{known.place(gap)} (about {counted(gap.added, 'case')} short)" for gap in left), 3)
        warn(
            f"Reports seem missing or incomplete: {which}. This start takes them as they are. To have them estimated, "
            f"start with {option('as_of')}, or name them with {option('missing')}."
        )
