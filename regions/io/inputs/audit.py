"""Checks that need several files at once."""

from pathlib import Path

import numpy as np

from regions.epidemic.hubs import dominant_hubs
from regions.epidemic.parameters import Parameters
from regions.errors import listing
from regions.io.inputs.cases.case_findings import audit_cases_above_population, audit_empty_areas
from regions.io.inputs.findings import Findings
from regions.io.inputs.source import Inputs
from regions.network.geography.centres import doubts
from regions.network.network import Network
from regions.wording import counted, option


def audit(inputs: Inputs, network: Network, findings: Findings) -> None:
    _audit_areas(network, (inputs.population or inputs.areas).path, findings)
    if inputs.flows is not None and (network.flows.nnz or not findings.failed):
        _audit_flows(network, inputs.flows.path, findings)
    if inputs.cases is not None:
        _audit_cases(network, inputs.cases.path, findings)


def _audit_areas(network: Network, path: Path, findings: Findings) -> None:
    people = network.population
    if len(empty := np.flatnonzero(people == 0)):
        message = f"{path}: zero population in {listing(map(network.label, empty))}; nobody falls ill there."
        findings.warning("zero-population", f"{counted(len(empty), 'area')} with zero population", message)
    if network.centres is not None:
        for brief, message in doubts(network.centres, network.boundaries, network.label):
            findings.warning("centres", brief, f"{path}: {message}")


def _audit_flows(network: Network, path: Path | str, findings: Findings) -> None:
    outflow = network.travel.sum(axis=1)
    if len(over := np.flatnonzero(outflow > network.population * (1 + 1e-9))):
        which = listing((f"{network.label(k)}: {outflow[k]:,.0f} of {network.population[k]:,.0f}" for k in over), 3)
        findings.warning(
            "outflow-above-population",
            f"outflow above population in {listing(map(network.label, over), 2)}",
            f"{path}: the daily outflow is above the population in {counted(len(over), 'area')} ({which}). Check that "
            f"counts are per day and that origins are homes; if not, import them with {option('scale')} or "
            f"{option('transpose', True)}.",
        )
    if len(network) > 1 and not network.travel.nnz:
        findings.warning("isolated-areas", "no travel between areas", f"{path} has no travel between areas.")
    elif len(network) > 1 and len(alone := np.flatnonzero(np.diff(network.mixing.indptr) == 0)):
        message = f"{path} has no travel to or from {listing(map(network.label, alone))}."
        findings.warning("isolated-areas", counted(len(alone), "isolated area"), message)
    _audit_hubs(network, path, findings)


def _audit_hubs(network: Network, path: Path | str, findings: Findings) -> None:
    if (hubs := dominant_hubs(network)) is None:
        return
    hub, usual = hubs.areas[0], Parameters().reproduction_number
    which, times = listing(map(network.label, hubs.areas), 3), network.travel[:, [hub]].sum() / network.population[hub]
    merge = option("merge", [f"{network.ids[area]},{network.ids[_partner(network, area)]}" for area in hubs.areas[:5]])
    effect = f"takes R from {usual:.2f} to {hubs.reproduction_number:.2f}"
    findings.warning(
        "dominant-hub",
        f"in the paper's model, closing {which} alone {effect}",
        f"{path}: {network.label(hub)} has a daily inflow of {times:,.{0 if times > 3 else 1}f} times its population, "
        f"and sets the reproduction number: closing {which} alone {effect}. The paper's model takes visitors to "
        "meet residents, so it overrates that closure and underrates the spread elsewhere. A start that is estimated "
        f"from cases does not. For other starts, merge with a neighbour: import the data with {merge}.",
    )


def _partner(network: Network, area: int) -> int:
    """The area with the most travel to and from `area`; a neighbour, if one has any."""
    travel = network.mixing[[area]].toarray()[0]
    nearby = travel * network.adjacency.matrix[[area]].toarray()[0] if network.has_adjacency else travel
    return int((nearby if nearby.any() else travel).argmax())


def _audit_cases(network: Network, path: Path, findings: Findings) -> None:
    if (cases := network.cases) is None:
        return
    audit_cases_above_population(network, cases, path, findings)
    audit_empty_areas(network, cases.cumulative.max(axis=0), path, findings)
    change = np.diff(cases.cumulative, axis=0)
    if falls := int((change < -1e-9).sum()):
        day, area = np.unravel_index(change.argmin(), change.shape)
        before, after = cases.cumulative[day : day + 2, area]
        # Corrections are rare; daily counts fall about as often as they rise.
        daily = " They fall so often that they may be daily counts." if 2 * falls > (change > 1e-9).sum() > 2 else ""
        findings.warning(
            "falling-cases",
            f"cumulative cases fall {counted(falls, 'time')}{' (are they daily counts?)' if daily else ''}",
            f"{path}: cumulative cases fall {counted(falls, 'time')}, most in {network.label(area)} on "
            f"{cases.date(day + 1)} ({before:,.6g} to {after:,.6g}). A start counts no negative cases, and "
            f"cancels a clear dip against its rebound.{daily}",
        )
