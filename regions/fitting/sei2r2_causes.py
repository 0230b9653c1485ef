"""The cases that SEI2R2 expects from the reported ones. Method: docs/fitting.md.

Reported cases are the model's flow into IT, so they fix every compartment. The cases that those compartments cause in
turn are in proportion to the transmission probability.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.ndimage import convolve1d
from scipy.signal import lfilter

from regions.epidemic.models.sei2r2.equations import Rates, rates_at
from regions.epidemic.models.sei2r2.step import pressures
from regions.epidemic.parameters import Parameters
from regions.fitting.first_day import Backcast, Past, factor_by_days, factor_by_weeks
from regions.fitting.local_fraction import LAG, Half
from regions.fitting.reported import WEEK, Window
from regions.network.arrays import Floats, reciprocal
from regions.network.division import Division
from regions.network.network import Network

# The distance between the two local fractions through which a line is drawn.
STEP = 0.02


class Causes(NamedTuple):
    """The cases by cause, as `[day, area]`: people `exposed` before the data, contacts `at_home` and `by_travel`."""

    exposed: Floats
    at_home: Floats
    by_travel: Floats

    @property
    def by_contacts(self) -> Floats:
        return self.at_home + self.by_travel


@dataclass(frozen=True, eq=False)
class Course:
    """The reports of `days`, read with the `assumed` parameters, while a `division` was in force."""

    network: Network
    assumed: Parameters
    days: Window
    division: Division
    compliance: float

    @property
    def reported(self) -> Floats:
        return np.diff(self.days.cumulative, axis=0)

    def free_rates(self, share: float) -> Rates:
        """The rates with free travel and the local fraction `share`, if every contact infected."""
        return rates_at(self.network, replace(self.assumed, local_fraction=share), 1.0)

    def rates(self, share: float) -> Rates:
        return self.free_rates(share).under(self.division, self.compliance)

    def visits(self, share: float) -> sparse.csr_array:
        """A matrix whose `[i, j]` is in proportion to the cases in `i` that one infectious person in `j` causes."""
        return sparse.csr_array(self.rates(share).contacts @ sparse.diags_array(reciprocal(self.network.population)))

    def past(self, rates: Rates) -> Past:
        """The cases from before the data, to judge by the first three weeks."""
        backcast = Backcast(self.days.cumulative, 1 - 1 / self.assumed.infectious_days)
        reported = self.reported[: 3 * WEEK]
        without, guessed = (self.causes(rates, first, reported) for first in (0.0, backcast.guess))
        cases, by_reported = reported.sum(axis=1), without.by_contacts.sum(axis=1)
        by_guess = guessed.by_contacts.sum(axis=1) - by_reported
        if self.days.opens_in_batches:
            return backcast.corrected(factor_by_weeks(cases - without.exposed.sum(axis=1), by_guess, by_reported))
        by_exposed = (1 - 1 / self.assumed.latent_days) ** np.arange(len(reported))
        return backcast.corrected(factor_by_days(cases, by_exposed, by_guess, by_reported))

    def causes(self, rates: Rates, first: Floats | float, reported: Floats, uncounted: Floats | float = 0.0) -> Causes:
        """The expected cases by cause on the days of `reported`, which begin with the data and `first` infectious.

        `uncounted` are earlier cases that the totals lack. They take away at most half of the susceptible.
        """
        tested, latent = self.assumed.tested_fraction, self.assumed.latent_days
        onsets, ever = reported / tested, self.days.cumulative[: len(reported)] / tested
        sick = _stock(onsets, first / tested, self.assumed.infectious_days).T
        per_head = reciprocal(rates.population)
        susceptible = np.clip(1 - (ever + latent * onsets) * per_head, 0, 1)
        susceptible -= np.minimum(uncounted / tested * per_head, susceptible / 2)
        local, untested = rates.local_rates[:, None], (1 - tested) * sick
        by_area = pressures(local, rates.mobile, sick, untested, rates.contacts, per_head[:, None])
        exposed = [_stock(0 * onsets, latent * onsets[0], latent)]
        exposed += [_stock(susceptible * pressure.T, 0, latent) for pressure in by_area]
        return Causes(*(tested / latent * people for people in exposed))

    def halves(self, share: float) -> list[Half]:
        """The odd and the even days, each with the causes that its own reports imply, as a line through `share`.

        The line is exact for every local fraction, unless a hub is at the limit of its contacts.
        """
        reported, before = self.reported, self.days.before
        every, near = np.arange(len(reported)), share + (STEP if share < 0.5 else -STEP)
        rates, nudged = self.rates(share), self.rates(near)
        first = self.past(rates).infectious[0]

        def line(turn: int) -> Floats:
            """The causes: the first exposed, all contacts at a local fraction of 1 and of 0, and travel at 0."""
            filled = convolve1d(reported * (every % 2 == turn)[:, None], [0.5, 1, 0.5], axis=0, mode="mirror")
            # The first day has no two neighbours to stand in for it.
            filled[0] = reported[0]
            here, there = self.causes(rates, first, filled), self.causes(nudged, first, filled)
            slope = (there.by_contacts - here.by_contacts) / (near - share)
            mobile = here.by_contacts - share * slope
            return np.array([here.exposed, mobile + slope, mobile, there.by_travel / (1 - near)])

        both, halves = [line(0), line(1)], []
        for turn, (own, other) in enumerate((both, both[::-1])):
            rows = every[(every % 2 == turn) & (every >= before)]
            exposed, local, mobile, imported = own[:, rows]
            earlier = np.maximum(other[1:3, np.maximum(rows - LAG, 0)], 0)
            halves.append(Half(rows - before, reported[rows] - exposed, local, mobile, imported, earlier))
        return halves


def _stock(inflow: Floats, first: Floats | float, stay: float) -> Floats:
    """On each day before its inflow, the people in a compartment that starts with `first`."""
    arrivals = np.vstack([np.broadcast_to(first, inflow.shape[1]), inflow[:-1]])
    return lfilter([1], [1, 1 / stay - 1], arrivals, axis=0)
