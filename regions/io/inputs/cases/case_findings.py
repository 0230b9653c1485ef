"""Findings on how cases were reported: batches, backlogs, gaps, and areas whose cases are booked elsewhere."""

from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from regions.errors import listing
from regions.io.inputs.findings import Findings
from regions.network.arrays import Floats, Ints, reciprocal, with_short_indices
from regions.network.cases import Cases
from regions.network.network import Network
from regions.network.reporting.cleaning import WEEK
from regions.network.reporting.jumps import beside
from regions.network.reporting.known import Known, above_population, known_on, remedy
from regions.wording import counted, option

_MOST_NAMED = 8
_SURELY_SOME = 100  # cases that an area would have at the rate of the country's quieter areas


def audit_reporting(network: Network, path: Path, findings: Findings) -> None:
    """Only what bears on today's start, or what no start can mend, is a warning."""
    known = known_on(network)
    days = known.account.spread.sum(axis=0)
    if len(areas := np.argsort(-days, kind="stable")[: np.count_nonzero(days)]):
        findings.note(
            "batched-cases",
            f"{path}: some reports of {counted(len(areas), 'area')} came in batches, which a start spreads over their "
            f"days: {listing(map(network.label, areas), 3)}.",
        )
    _audit_gaps(known, path, findings)
    if backlogs := sorted(known.account.backlogs, key=lambda backlog: not backlog.large):
        cases = known.cases
        which = listing((known.backlog(network, backlog) for backlog in backlogs), 3)
        message = (
            f"{path}: {which}. A start takes these for new cases; if they are a backlog, move them to their own dates."
        )
        if backlogs[0].large:
            brief = f"a backlog of cases in {network.label(backlogs[0].area)} on {cases.date(backlogs[0].day)}"
            findings.warning("case-backlog", brief, message)
        else:
            findings.note("case-backlog", message)
    _audit_jumps(known, path, findings)


def _audit_jumps(known: Known, path: Path, findings: Findings) -> None:
    latest = beside(known.recent_jumps, [backlog for backlog in known.account.backlogs if backlog.large])
    if message := known.jumped(latest, _MOST_NAMED):
        brief = f"a jump of cases in {latest[0].name} on {known.cases.date(latest[0].day)}"
        findings.warning("case-jump", brief, f"{path}, in the last two weeks: {message}")
    named = {(jump.day, jump.name) for jump in latest}
    found = beside(known.jumps(0, len(known.account) - 1), known.account.backlogs)
    others = sorted((jump for jump in found if (jump.day, jump.name) not in named), key=lambda jump: not jump.large)
    if message := known.jumped(others, _MOST_NAMED):
        findings.note("case-jump", f"{path}, for a start near their dates: {message}")


def _audit_gaps(known: Known, path: Path, findings: Findings) -> None:
    end = len(known.account)
    latest = known.account.between(end - WEEK, end)
    if latest:
        message = f"{path}, in the last week: {known.filled_in(latest, _MOST_NAMED)}{remedy(latest)}"
        # A batch that is not due yet is no fault.
        if faults := [gap for gap in latest if gap.reason != "due"]:
            findings.warning("stopped-cases", f"reports missing or incomplete for {known.place(faults[0])}", message)
        else:
            findings.note("stopped-cases", message)
    if doubt := known.low_last_days():
        findings.note("stopped-cases", f"{path}: {doubt}")
    if earlier := [gap for gap in known.account.between(0, end) if gap not in latest]:
        findings.note("case-gaps", f"{path}, for a start near their dates: {known.filled_in(earlier, _MOST_NAMED)}")


def audit_cases_above_population(network: Network, cases: Cases, path: Path, findings: Findings) -> None:
    """Reinfections can give more cases than people, so only a start or a fit that needs those days is refused."""
    over = above_population(cases.cumulative, network.population)
    for day, area in np.argwhere(over)[:1]:
        others = int(over.any(axis=0).sum()) - 1
        more = f", and {counted(others, 'other area')} also passed that number" if others else ""
        findings.warning(
            "cases-above-population",
            f"more cases than inhabitants in {network.label(area)} from {cases.date(day)}",
            f"{path}: {network.label(area)} has {cases.cumulative[day, area]:,.10g} cases by {cases.date(day)} but "
            f"only {network.population[area]:,.0f} inhabitants{more}. A start or a fit that needs such totals is "
            "refused. Unless they count reinfections, correct the cases or the population, and check that cumulative "
            "counts were not read as daily ones.",
        )


def audit_empty_areas(network: Network, totals: Floats, path: Path, findings: Findings) -> None:
    """Large areas without any case, as when a city's cases are all booked on one of its boroughs."""
    people, rates = network.population, totals * reciprocal(network.population)
    if not 0 < 2 * np.count_nonzero((totals == 0) & (people > 0)) <= np.count_nonzero(people):
        return  # an outbreak that has reached few areas
    rate = float(np.quantile(rates[totals > 0], 0.25))
    empty = (totals == 0) & (rate * people >= _SURELY_SOME)
    if not empty.any():
        return
    links = network.adjacency.matrix if network.has_adjacency else network.mixing
    for group in _pieces(links, empty):
        expected = rate * people[group].sum()
        beside = np.setdiff1d(links[group].indices, group)
        surplus = totals[beside] - rate * people[beside]
        which = listing(map(network.label, group), _MOST_NAMED)
        message = f"{path}: no case at all in {which}, where the rate of other areas gives {expected:,.0f} or more."
        if len(beside) and surplus.max() >= expected / 2:
            host = beside[surplus.argmax()]
            merge = option("merge", [",".join(network.ids[area] for area in [host, *group])])
            message += f" They may be booked on {network.label(host)}; if so, import the data with {merge}."
        else:
            message += " If their reports are lacking, add them: a start takes these areas to be free of cases."
        findings.warning("areas-without-cases", f"no case at all in {listing(map(network.label, group), 3)}", message)


def _pieces(links: sparse.csr_array, chosen: np.ndarray) -> list[Ints]:
    """The chosen areas, in groups that hang together."""
    areas = np.flatnonzero(chosen)
    count, labels = connected_components(with_short_indices(links[areas][:, areas]), directed=False)
    return [areas[labels == piece] for piece in range(count)]
