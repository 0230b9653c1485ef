"""Last week's cases, which are what a government's rules go by."""

from regions.epidemic.outbreak import Outbreak
from regions.network.arrays import Floats, Ints, reciprocal, sums
from regions.network.network import Network
from regions.network.reporting.cleaning import WEEK
from regions.network.reporting.known import known_on

PER = 100_000  # people, in an incidence


def recent_cases(network: Network, outbreak: Outbreak) -> Floats | None:
    """Each area's cases of the last 7 days, as reported; None for a start without reports."""
    if not outbreak.uses_cases or network.cases is None:
        return None
    date = outbreak.report_date(network)
    # A rule sees what the estimate sees.
    cases = known_on(network, date).cases if outbreak.is_estimated else network.cases
    day, totals = cases.day(date), cases.cumulative
    return totals[day] - (totals[day - WEEK] if day >= WEEK else 0)


def incidence(network: Network, labels: Ints, cases: Floats) -> Floats:
    """For each label, its areas' `cases` per 100,000 people."""
    return PER * sums(labels, cases) * reciprocal(sums(labels, network.population))
