"""What the reports up to a day say about each area's share of later cases."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from regions.epidemic.estimate.reports import Reports
from regions.network.arrays import Floats, Ints, reciprocal
from regions.network.network import Network

RECENT, LASTING = 3.7, 14.0  # days in which a report's weight falls by a factor e
USUAL_LEAD = 5  # days

# The weights of the log-linear forecast before a data set's own history moves them: experiments/as_of_defaults.py.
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
    """`terms[day, area, term]` are the first seven of `DEFAULTS`, and `parts` their local and regional sums."""

    terms: Floats
    parts: Floats
    youth: Floats

    @classmethod
    def of(cls, network: Network, reports: Reports, days: Ints) -> "Predictors":
        people = network.population / network.population.sum()
        partners = partner_weights(network)

        def near(values: Floats) -> Floats:
            return (partners @ values.T).T

        def excess(memory: float, prior: Floats, strength: float) -> Floats:
            """The log of the gamma-Poisson posterior mean of each area's rate over its `prior` rate."""
            age = days[:, None] - np.arange(len(reports))
            weight = np.exp(-np.abs(age) / memory) * (age >= 0)
            share, seen = shares(people, prior), reports.damped * reports.seen
            national = reports.damped.sum(axis=1, keepdims=True)
            count, expected = weight @ seen, share * (weight @ (national * reports.seen))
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
        return cls(np.dstack([pooled, own]), np.dstack([whole - regional, regional]), reports.youth[days])

    def at(self, rows: Ints, lead: Floats) -> Floats:
        """`[row, area, term]` of all `DEFAULTS`, for reports that come `lead` days after those days."""
        far = np.log((np.maximum(lead, 0) + 10) / (USUAL_LEAD + 10))
        parts = self.parts[rows]
        return np.dstack([self.terms[rows], parts * self.youth[rows, None, None], parts * far[:, None, None]])


def partner_weights(network: Network) -> sparse.csr_array:
    """Each area's trips to and from the others, as shares."""
    return sparse.csr_array(sparse.diags_array(reciprocal(network.mixing.sum(axis=1))) @ network.mixing)


def shares(people: Floats, log_rate: Floats) -> Floats:
    """Each area's share of cases, along the last axis."""
    cases = people * np.exp(log_rate - log_rate.max(axis=-1, keepdims=True))
    return cases * reciprocal(cases.sum(axis=-1, keepdims=True))
