"""What the reports up to a day say about each area's share of later cases.

The share is in proportion to population × exp(Σ weight · term). The terms, by their names in `DEFAULTS`:

- size: the logarithm of the population.
- travel: log(0.1 + trips per inhabitant over the national mean).
- partners: the travel partners' recent excess of cases over what size and travel predict, averaged by trips.
- their partners: the same, one trip further.
- lasting: the area's own excess over a longer time.
- partners' lasting: the partners' mean of that. Its weight is negative, so a rising neighbourhood counts for more than
  a high one.
- own: the area's recent excess over what all the terms above predict.
- by youth, by lead: these make hot spots fade, more in a young outbreak and further ahead. Each has a regional part,
  the partners' mean log rate, and a local part, the rest. So a lone hot spot can fade faster than a hot region.

An excess is log((cases + m) / (expected + m)), in which older cases count less. The pseudo-count m pulls the excess of
an area with few cases towards zero.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from regions.epidemic.estimate.reports import Reports
from regions.network.arrays import Floats, Ints, reciprocal
from regions.network.network import Network

RECENT, LASTING = 3.7, 14.0  # days in which a report's weight falls by a factor e
USUAL_LEAD = 5  # days
MOST_STALE = 28  # days; the longest delay of a start

# The weights of the log-linear forecast before a data set's own history moves them.
# experiments/studies/as_of_defaults.py fits them.
DEFAULTS = {
    "size": 0.27,
    "travel": 0.34,
    "partners": 0.62,
    "their partners": 0.74,
    "lasting": 0.09,
    "partners' lasting": -0.77,
    "own": 1.2,
    "local, by youth": -0.42,
    "regional, by youth": -0.04,
    "local, by lead": -0.49,
    "regional, by lead": -0.32,
}
# Fixed weights of the first six terms, for the map that an area's own count is compared with.
_POOLING = np.array([0.24, 0.32, 0.6, 0.73, 0.16, -0.68])


@dataclass(frozen=True, eq=False)
class Predictors:
    """The terms from which each area's share of later cases is forecast, on each of some days.

    `terms[day, area, term]` are the first seven of `DEFAULTS`, and `parts` their local and regional sums.
    `stale[day, area]` is by how many days gaps have made the area's recent reports older.
    """

    terms: Floats
    parts: Floats
    youth: Floats
    stale: Floats

    @classmethod
    def of(cls, network: Network, reports: Reports, days: Ints) -> "Predictors":
        people = network.population / network.population.sum()
        partners = partner_weights(network)

        def near(values: Floats) -> Floats:
            return (partners @ values.T).T

        def excess(memory: float, prior: Floats, strength: float) -> Floats:
            """The log of the gamma-Poisson posterior mean of each area's rate over its `prior` rate."""
            count = _remembered(reports.damped, reports.complete, days, memory)
            exposure = _remembered(reports.national[:, None] * reports.complete, reports.complete, days, memory)
            expected = shares(people, prior) * exposure
            # Cases come in clusters, so a larger area needs more of them to prove the same excess.
            pseudo = strength * (expected + 0.1) ** 0.6
            return np.log((count + pseudo) / (expected + pseudo))

        trips = network.mixing.sum(axis=1)
        travel = np.log(0.1 + trips * reciprocal(people * trips.sum()))
        size = np.log(people, out=np.zeros(len(people)), where=people > 0)
        size = (size - people @ size) * (people > 0)
        base = _POOLING[0] * size + _POOLING[1] * travel
        around, lasting = near(excess(RECENT, base, 0.2)), excess(LASTING, base, 3.2)
        pooled = np.stack(np.broadcast_arrays(size, travel, around, near(around), lasting, near(lasting)), axis=-1)
        prior = pooled @ _POOLING
        own = excess(RECENT, prior, 2.2)
        whole = prior + own
        whole -= (whole @ people)[:, None]
        regional = near(whole)
        parts = np.dstack([whole - regional, regional])
        return cls(np.dstack([pooled, own]), parts, reports.youth[days], _staleness(reports.complete, days))

    def first(self) -> "Predictors":
        """A copy with the first day alone, so that the memory of the others is freed."""
        return Predictors(*(values[:1].copy() for values in vars(self).values()))

    def at(self, rows: Ints, lead: Floats) -> Floats:
        """`[row, area, term]` of all `DEFAULTS`, for reports that come `lead` days after those days."""
        far = np.log((np.maximum(lead, 0) + self.stale[rows].mean(axis=1) + 10) / (USUAL_LEAD + 10))
        parts = self.parts[rows]
        return np.dstack([self.terms[rows], parts * self.youth[rows, None, None], parts * far[:, None, None]])


def _remembered(values: Floats, complete: Floats, days: Ints, memory: float) -> Floats:
    """For each of `days`, the sum of `values[day, area]` so far, each faded by its age.

    An area's reports age only as newer ones come, since until then they are all that is known of it.
    """
    fading = np.exp(-complete / memory)
    sums = np.array(values)
    for day in range(1, days.max() + 1):
        sums[day] += sums[day - 1] * fading[day]
    return sums[days]


def _staleness(complete: Floats, days: Ints) -> Floats:
    """The mean age of the reports that came in, less that of all. It is 3 where the last 3 days are missing."""
    age = days[:, None] - np.arange(len(complete))
    weight = np.exp(-np.abs(age) / RECENT) * (age >= 0)
    usual = (weight * age).sum(axis=1) / weight.sum(axis=1)
    actual = (weight * age) @ complete * reciprocal(weight @ complete)
    return np.asarray(np.clip(actual - usual[:, None], 0, MOST_STALE))


def partner_weights(network: Network) -> sparse.csr_array:
    """Each area's trips to and from the others, as shares."""
    return sparse.csr_array(sparse.diags_array(reciprocal(network.mixing.sum(axis=1))) @ network.mixing)


def shares(people: Floats, log_rate: Floats) -> Floats:
    """Each area's share of cases, along the last axis."""
    cases = people * np.exp(log_rate - log_rate.max(axis=-1, keepdims=True))
    return cases * reciprocal(cases.sum(axis=-1, keepdims=True))
