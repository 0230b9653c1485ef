"""The paper's start from reported cases, which looks some days past its date."""

import datetime

import numpy as np

from regions.epidemic.parameters import Parameters
from regions.errors import RegionsError, listing, warn
from regions.network.arrays import Floats
from regions.network.cases import Cases
from regions.network.network import Network


def infected_from_cases(network: Network, parameters: Parameters, date: datetime.date) -> Floats:
    """Every compartment but the susceptible one, by appendix A.3 of the paper, from `Cases.cleaned`."""
    cases, tested = network.cases, parameters.tested_fraction
    if cases is None:
        raise RegionsError(f"A start on {date} needs reported cases: add cases.csv, or choose another kind of start.")
    if tested == 0:
        raise RegionsError("With tested_fraction 0, reported cases say nothing about infections; set it above 0.")
    today, last = cases.day(date), len(cases.cumulative) - 1

    def reported(day: float) -> Floats:
        """Linear between days, and zero before the data."""
        whole, part = int(day // 1), day % 1
        before, after = (cases.cleaning.cumulative[np.clip(d, 0, last)] * (d >= 0) for d in (whole, whole + 1))
        return before + part * (after - before)

    latent = parameters.latent_days
    if today < parameters.infectious_days and cases.cumulative[0].any():
        warn(f"The case data begin on {cases.first}; all cases reported by then count as still infectious on {date}.")
    end = min(today + latent, last)
    if end < today + latent:
        warn(
            f"Exposed people on {date} follow from the cases of the next {latent:g} days, but the data end on "
            f"{cases.last}; they are estimated from the latest {latent:g} days instead."
        )
    _warn_of_doubts(network, cases, today - parameters.infectious_days, end)
    exposed = np.maximum(reported(end) - reported(end - latent), 0) / tested
    removed = reported(today - parameters.infectious_days)
    infectious = np.maximum(reported(today) - removed, 0)
    unseen = (1 - tested) / tested
    return np.array([exposed, infectious, unseen * infectious, removed, unseen * removed])


def _warn_of_doubts(network: Network, cases: Cases, after: float, until: float) -> None:
    """What cleaning cannot settle in the days that the start rests on."""
    found = cases.cleaning
    if backlogs := [backlog for backlog in found.backlogs if backlog.large and after < backlog.day < until + 1]:
        which = listing((f"{network.label(backlog.area)} has {cases.describe(backlog)}" for backlog in backlogs), 3)
        warn(f"The start counts what may be a backlog as new cases: {which}. If it is one, correct the case data.")
    for silent, taken in ((found.pending, "continue at their latest rate"), (found.stopped, "have no new cases")):
        if len(areas := np.flatnonzero(len(cases.cumulative) - 1 - silent < until)):
            which = listing(map(network.label, areas), 3)
            warn(f"The latest reports of {which} are missing; in the start, these areas {taken}.")
