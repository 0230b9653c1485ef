"""What a data set holds and what was found in it, as `check`, `import` and `download` tell it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from regions.io.inputs.findings import Finding
from regions.network.network import Network
from regions.wording import counted


def overview_json(network: Network | None, findings: Sequence[Finding]) -> dict[str, Any]:
    listed = [finding.to_dict() for finding in findings]
    return {"ok": network is not None, **({} if network is None else _contents(network)), "findings": listed}


def overview_text(network: Network | None, findings: Sequence[Finding]) -> str:
    """It ends with the receipt: the columns that were read, and the figures that a person can check."""
    columns = [finding.message for finding in findings if finding.kind == "columns"]
    others = [finding for finding in findings if finding.kind not in ("columns", "receipt")]
    prefixes = {"note": "", "warning": "Warning: ", "error": "Error: "}
    parts = ["\n".join(prefix + f.message for f in others if f.level == level) for level, prefix in prefixes.items()]
    return "\n\n".join(filter(None, [*parts, "\n".join(columns), "" if network is None else receipt(network)]))


def _contents(network: Network) -> dict[str, object]:
    return {
        "areas": len(network),
        "population": float(network.population.sum()),
        "flows": int(network.travel.nnz),
        "travellers": float(network.travel.sum()),
        "flow_days": len(network.daily_flows),
        "divisions": {name: len(division) for name, division in network.divisions.items()},
        "boundaries": network.boundaries is not None,
        "cases": network.cases and {"first": str(network.cases.first), "last": str(network.cases.last)},
    }


def receipt(network: Network) -> str:
    people, cases, travel = network.population, network.cases, network.travel
    largest = int(people.argmax())
    areas = f"{len(network):,}, with {people.sum():,.0f} people"
    areas += f"; the largest is {network.label(largest)}, with {people[largest]:,.0f}"
    flows = f"{travel.nnz:,} between areas, with {travel.sum():,.0f} travellers a day{_a_head(travel.sum(), network)}"
    if travel.nnz:
        flows += f"\n{'':11}The largest is {_largest_flow(network)}"
    reported = "none"
    if cases:
        count = cases.cumulative[-1].sum()
        reported = f"{count:,.0f}{_a_head(count, network)}, from {cases.first} to {cases.last}"
    divisions = [f"{name} ({counted(len(division), 'region')})" for name, division in network.divisions.items()]
    where = (
        "boundaries" if network.boundaries is not None else "centres only" if network.centres is not None else "none"
    )
    lines = {
        "Areas": areas,
        "Flows": flows,
        "Divisions": ", ".join(divisions) or "none",
        "Geography": where + (" and a list of neighbours" if network.neighbours is not None else ""),
        "Cases": reported,
    }
    return "\n".join(f"{name + ':':11}{text}" for name, text in lines.items())


def totals(network: Network) -> dict[str, str]:
    """Phrases by which a person can tell one reading of the files from another."""
    found = {"people": f"{counted(len(network), 'area')} with {network.population.sum():,.0f} people"}
    if network.travel.nnz:
        found["travellers"] = f"{counted(network.travel.sum(), 'traveller')} a day"
        found["most"] = f"a largest flow of {_largest_flow(network)}"
    if cases := network.cases:
        found["cases"] = f"{counted(cases.cumulative[-1].sum(), 'case')} from {cases.first} to {cases.last}"
    return found


def _largest_flow(network: Network) -> str:
    travel = network.travel.tocoo()
    top = travel.data.argmax()
    home, destination = network.names[travel.row[top]], network.names[travel.col[top]]
    return f"{travel.data[top]:,.0f} from homes in {home} to {destination}"


def _a_head(count: float, network: Network) -> str:
    share = np.format_float_positional(count / network.population.sum(), 2, fractional=False, trim="-")
    return f" ({share} a head)"
