"""What a data set holds and what was found in it, as `check`, `import` and `download` tell it."""

from collections.abc import Sequence
from typing import Any

from regions.io.inputs.findings import Finding
from regions.network.network import Network
from regions.wording import counted


def overview_json(network: Network | None, findings: Sequence[Finding]) -> dict[str, Any]:
    listed = [finding.to_dict() for finding in findings]
    return {"ok": network is not None, **({} if network is None else _contents(network)), "findings": listed}


def overview_text(network: Network | None, findings: Sequence[Finding]) -> str:
    prefixes = {"note": "", "warning": "Warning: ", "error": "Error: "}
    parts = ["\n".join(prefix + f.message for f in findings if f.level == level) for level, prefix in prefixes.items()]
    return "\n\n".join(filter(None, [*parts, "" if network is None else _describe(network)]))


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


def _describe(network: Network) -> str:
    cases = network.cases
    divisions = [f"{name} ({counted(len(division), 'region')})" for name, division in network.divisions.items()]
    where = (
        "boundaries" if network.boundaries is not None else "centres only" if network.centres is not None else "none"
    )
    lines = {
        "Areas": f"{len(network):,}, with {network.population.sum():,.0f} people",
        "Flows": f"{network.travel.nnz:,} between areas, with {network.travel.sum():,.0f} travellers a day",
        "Divisions": ", ".join(divisions) or "none",
        "Geography": where + (" and a list of neighbours" if network.neighbours is not None else ""),
        "Cases": f"{cases.cumulative[-1].sum():,.0f}, from {cases.first} to {cases.last}" if cases else "none",
    }
    return "\n".join(f"{name + ':':11}{text}" for name, text in lines.items())
