"""Whether the reports that follow a decision are sound enough to score it on."""

import datetime
from math import ceil, floor

import numpy as np

from regions.epidemic.parameters import Parameters
from regions.errors import listing
from regions.network.network import Network
from regions.network.reporting.known import known_on
from regions.wording import counted

# A large country always has some small gap. This share of the cases is a judgement, not a measured bound.
MOST_FLAWED = 0.03


def flaws(network: Network, parameters: Parameters, effective: datetime.date) -> str:
    """The gaps and backlogs in the days that make the paper's start on `effective`; empty if they are too small."""
    known = known_on(network)
    account, cases = known.account, known.cases
    first = max(floor(cases.day(effective) - parameters.infectious_days) + 1, 0)
    last = ceil(cases.day(effective) + parameters.latent_days)
    found: list[tuple[float, str]] = []
    added = np.zeros(account.added.shape)
    added[first : last + 1] = account.added[first : last + 1]
    for gap in account.between(first, last):
        size = float(added[gap.cells].sum())
        added[gap.cells] = 0
        found.append((size, f"{known.place(gap)} lacks about {counted(size, 'case')}"))
    for backlog in account.backlogs:
        if first <= backlog.day <= last:
            found.append((backlog.cases, known.backlog(network, backlog)))
    reported = np.diff(account.totals, axis=0, prepend=0)[first : last + 1].sum()
    if sum(size for size, _ in found) <= MOST_FLAWED * reported:
        return ""
    return listing((text for _, text in sorted(found, reverse=True)), 2)
