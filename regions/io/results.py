"""Write divisions, fronts and the summaries that make a run repeatable."""

import math
import os
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd

from regions import __version__
from regions.io.digest import file_digest
from regions.io.output import write_json, write_table
from regions.network.division import Division
from regions.network.network import Network
from regions.search.front import Front
from regions.search.problem import Problem
from regions.search.result import Proposal

FORMAT = 1
RUN_FILES = ("front.csv", "divisions", "benchmarks.csv", "summary.json", "pareto.png", "map.png", "report.html")
DIVISION_FILES = ("division.csv", "summary.json", "map.png")
_NOT_INPUT = ("out", "as_json")


def write_division(path: str | Path, division: Division) -> None:
    """A division file, with the columns `id` and `region`."""
    write_table(path, pd.DataFrame({"id": division.ids, "region": list(division.to_dict().values())}))


def provenance(command: str, arguments: Mapping[str, Any], subject: Network | Problem) -> dict[str, Any]:
    """What it takes to repeat a command: version, arguments, parameters and the SHA-256 of every file that it read."""
    network = subject.network if isinstance(subject, Problem) else subject
    given = {name: value for name, value in arguments.items() if value is not None and name not in _NOT_INPUT}
    inputs = dict(network.sources)
    for name in ("state", "adjacency", "fit", "units", "division"):
        values = given.get(name, [])
        for path in map(Path, values if isinstance(values, list | tuple) else [values]):
            if os.path.isfile(path):
                inputs[str(path)] = file_digest(path)
    summary = {
        "format": FORMAT,
        "version": __version__,
        "command": command,
        "arguments": {name: str(value) if isinstance(value, Path) else value for name, value in given.items()},
        "seed": arguments.get("seed"),
        "dataset": network.title,
        "synthetic": network.synthetic,
        "inputs": inputs,
    }
    if isinstance(subject, Problem):
        summary |= {
            "start": subject.outbreak.describe(network),
            "concentration": subject.concentration,
            "horizon": subject.horizon,
            "parameters": asdict(subject.parameters)
            | {
                "reproduction_number": round(subject.open.reproduction_number, 12),
                "transmission_probability": subject.rates.transmission_probability,
            },
        }
    return summary


def front_summary(front: Front) -> dict[str, Any]:
    network = front.problem.network
    contiguous = front.constraints is not None and front.constraints.contiguous
    return {
        "gamma_star": front.problem.gamma_star,
        "constraints": front.constraints.describe() if front.constraints else [],
        "constraint_cost": front.constraint_cost,
        "links": [[network.ids[a], network.ids[b]] for a, b in network.adjacency.links] if contiguous else [],
        "proven": front.proven,
        "stopped": front.stopped,
        "benchmarks": _benchmarks(front),
        "front": _points(front),
    }


def proposal_summary(proposal: Proposal, network: Network, problem: Problem | None) -> dict[str, Any]:
    return {
        "division": "proposed",
        "regions": len(proposal.division),
        "method": proposal.method,
        "resolution": proposal.resolution,
        "score": proposal.score,
        "travel_kept": network.kept_travel(proposal.division) / float(network.travel.sum()),
        **(problem.evaluate(proposal.division, name="proposed").to_dict() if problem else {}),
    }


def write_front(folder: str | Path, front: Front) -> None:
    """`front.csv`, `benchmarks.csv` and a file in `divisions/` for each division of the front."""
    folder = Path(folder)
    table = pd.DataFrame(_points(front)).astype({"gamma_min": float, "gamma_max": float})
    # JSON has no infinity, so there the upper end of an open range is null.
    table.loc[table["gamma_min"].notna() & table["gamma_max"].isna(), "gamma_max"] = math.inf
    write_table(folder / "front.csv", table.drop(columns="reproduction_number"))
    write_table(folder / "benchmarks.csv", pd.DataFrame(_benchmarks(front)))
    for point in front.points:
        write_division(folder / "divisions" / f"{point.name}.csv", point.division)


def write_summary(folder: Path, summary: Mapping[str, Any]) -> None:
    write_json(folder / "summary.json", summary)


def _points(front: Front) -> list[dict[str, Any]]:
    return [
        point.to_dict() | {"gamma_min": low, "gamma_max": None if high == math.inf else high}
        for point in front.points
        for low, high in [front.gamma_ranges.get(point.name, (None, None))]
    ]


def _benchmarks(front: Front) -> list[dict[str, Any]]:
    return [
        offer.benchmark.to_dict()
        | {
            "same_travel": offer.same_travel and offer.same_travel.name,
            "fewer_infections": offer.fewer_infections,
            "same_infections": offer.same_infections and offer.same_infections.name,
            "more_travel": offer.more_travel,
        }
        for offer in map(front.offer, front.benchmarks)
    ]
