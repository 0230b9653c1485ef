"""Write divisions, and the summaries that make a result repeatable."""

import dataclasses
import numbers
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from regions import __version__
from regions.epidemic.assumptions import as_json
from regions.epidemic.caveats import data_caveats, gap_records
from regions.io.digest import file_digest
from regions.io.notation import start_arguments
from regions.io.output import csv_cell, write_rows, write_text
from regions.io.table import read_table
from regions.network.burden import Burden
from regions.network.division import Division
from regions.network.network import Network
from regions.search.constraints import Constraints
from regions.search.evaluation import PLAIN
from regions.search.problem import Problem

FORMAT = 1
_MAY_BE_FILES = (
    "state",
    "adjacency",
    "fit",
    "units",
    "division",
    "divisions",
    "like",
    "against",
    "previous",
    "tiers",
    "compare",
)


def write_division(path: Path, division: Division) -> None:
    """A division file, with the columns `id` and `region`."""
    write_divisions(path.parent, {path.stem: division})


def write_divisions(folder: Path, divisions: Mapping[str, Division]) -> None:
    """`NAME.csv` for each of these divisions of one network."""
    cells: list[str] = []
    for name, division in divisions.items():
        cells = cells or [csv_cell(area) + "," for area in division.ids]
        regions = [csv_cell(region) + "\n" for region in division.names]
        rows = map(str.__add__, cells, map(regions.__getitem__, division.labels.tolist()))
        write_text(folder / f"{name}.csv", "id,region\n" + "".join(rows))


def write_figures(
    path: Path, rows: Sequence[Mapping[Any, Any]], later: Sequence[str] = (), without: Sequence[str] = ()
) -> None:
    """A table of divisions. The burden and the `later` columns go last, so that released columns keep their places."""
    columns = dict.fromkeys(name for row in rows for name in row if name not in without)
    last = [name for name in (*(entry.name for entry in dataclasses.fields(Burden)), *later, *PLAIN) if name in columns]
    write_rows(path, [*(name for name in columns if name not in last), *last], rows)


def read_saved_division(path: Path) -> Division:
    """A file of `write_division`, read without its network."""
    table = read_table(path, ["id", "region"])
    return Division.from_mapping(dict(zip(*(table.texts(table.column(n)) for n in ("id", "region")), strict=True)))


def stored_division(groups: Mapping[str, Sequence[str]]) -> Division:
    """A division as summary.json holds it: each region's name, with the ids of its areas."""
    return Division.from_mapping({area: region for region, areas in groups.items() for area in areas})


def provenance(command: str, arguments: Mapping[str, Any], subject: Network | Problem) -> dict[str, Any]:
    """What it takes to repeat a result: version, arguments, parameters and the SHA-256 of every file that was read."""
    network = subject.network if isinstance(subject, Problem) else subject
    given = {name: _plain(value) for name, value in arguments.items() if value is not None}
    inputs = dict(network.sources)
    for path in _files_among(arguments):
        inputs[str(path)] = file_digest(path)
    start = start_arguments(subject.outbreak, network) if isinstance(subject, Problem) else {}
    if isinstance(subject, Problem) and subject.preset:
        start["preset"] = subject.preset
    if isinstance(subject, Problem):
        start |= {name: column for name, column in subject.weights.arguments.items() if isinstance(column, str)}
    summary = {
        "format": FORMAT,
        "version": __version__,
        "command": command,
        "arguments": start | network.reporting.arguments() | given,
        "seed": given.get("seed"),
        "dataset": network.title,
        "credit": network.credit,
        "synthetic": network.synthetic,
        "inputs": inputs,
        "losses": [dataclasses.asdict(loss) for loss in network.losses],
        "caveats": list(subject.caveats if isinstance(subject, Problem) else data_caveats(network)),
    }
    if isinstance(subject, Problem):
        summary |= {
            "start": subject.outbreak.describe(network),
            "gaps": gap_records(network, subject.outbreak),
            "concentration": subject.concentration,
            "horizon": subject.horizon,
            "parameters": _plain(dataclasses.asdict(subject.parameters))
            | {
                "reproduction_number": round(subject.open.reproduction_number, 12),
                "transmission_probability": subject.rates.transmission_probability,
            },
            **as_json(subject.assumptions, subject.implied_cases),
        }
        if subject._terms:
            summary["problem"] = subject._terms
    return summary


def constraints_record(constraints: Constraints) -> dict[str, Any]:
    """Constraints by name, as JSON can hold them. A division that has no name becomes its regions' ids."""
    return dict(_plain(constraints))


def _files_among(arguments: Mapping[str, Any]) -> list[Path]:
    constraints = arguments.get("constraints")
    named = {**arguments, **vars(constraints)} if isinstance(constraints, Constraints) else arguments
    values: list[Any] = []
    for value in map(named.get, _MAY_BE_FILES):
        if isinstance(value, Mapping):
            value = list(value.values())
        values += value if isinstance(value, list | tuple) else [value]
    return [Path(value) for value in values if isinstance(value, str | os.PathLike) and os.path.isfile(value)]


def _plain(value: Any) -> Any:
    """An argument as JSON can hold it."""
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, numbers.Real):
        return int(value) if isinstance(value, numbers.Integral) else float(value)
    if isinstance(value, Constraints):
        return {name: _plain(entry) for name, entry in vars(value).items() if entry not in (None, ())}
    if isinstance(division := getattr(value, "division", value), Division):
        return _plain(division.groups())
    if isinstance(value, Problem):
        return _plain(dataclasses.asdict(value.parameters))
    if isinstance(value, Mapping):
        return {str(key): _plain(entry) for key, entry in value.items()}
    return [_plain(entry) for entry in value] if isinstance(value, list | tuple) else str(value)
