"""The paper's start from reported cases, which looks some days past its date."""

import datetime

import numpy as np

from regions.epidemic.parameters import Parameters
from regions.errors import RegionsError, warn
from regions.network.arrays import Floats
from regions.network.network import Network


def infected_from_cases(network: Network, parameters: Parameters, date: datetime.date) -> Floats:
    """Every compartment but the susceptible one, by appendix A.3 of the paper."""
    cases, tested = network.cases, parameters.tested_fraction
    if cases is None:
        raise RegionsError(f"A start on {date} needs reported cases: add cases.csv, or choose another kind of start.")
    if tested == 0:
        raise RegionsError("With tested_fraction 0, reported cases say nothing about infections; set it above 0.")
    today, last = cases.day(date), len(cases.cumulative) - 1

    def reported(day: float) -> Floats:
        """Linear between days, and zero before the data."""
        whole, part = int(day // 1), day % 1
        before, after = (cases.cumulative[np.clip(d, 0, last)] * (d >= 0) for d in (whole, whole + 1))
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
    exposed = np.maximum(reported(end) - reported(end - latent), 0) / tested
    removed = reported(today - parameters.infectious_days)
    infectious = np.maximum(reported(today) - removed, 0)
    unseen = (1 - tested) / tested
    return np.array([exposed, infectious, unseen * infectious, removed, unseen * removed])
