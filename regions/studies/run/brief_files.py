"""The brief's files, and how to read them back."""

from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any

from regions.io.folder import output_folder
from regions.io.output import write_json, write_rows
from regions.io.summary import provenance, read_saved_division
from regions.io.table import read_table
from regions.network.division import Division
from regions.network.named import ZONES
from regions.network.network import Network
from regions.report.brief.one_page import write_brief
from regions.report.maps.geojson import write_regions
from regions.search.brief.result import Brief, Doubts, Option, Payer, Region
from regions.search.problem import Problem
from regions.search.tiers.result import Scored, levels_rows

_FILES = {"plan": "brief.csv", "alternative": "alternative.csv"}


def save(brief: Brief, out: str | Path) -> None:
    with output_folder(out, "brief") as folder:
        origin = provenance("brief", brief.arguments, brief.problem)
        write_json(folder / "summary.json", origin | {"brief": brief.to_dict()})
        write_plans(brief, folder)
        write_brief(brief, folder / "brief.pdf")


def write_plans(brief: Brief, folder: Path) -> None:
    network = brief.problem.network
    _write_with_names(folder / _FILES["plan"], network, brief.division)
    write_regions(network, brief.division, folder / "brief.geojson")
    if brief.alternative is not None and brief.alternative.division is not None:
        _write_with_names(folder / _FILES["alternative"], network, brief.alternative.division)
    if brief.tiers is not None:
        rows = levels_rows(network, network.division(ZONES), brief.tiers.cuts)
        write_rows(folder / "tiers.csv", list(rows[0]), rows)


def _write_with_names(path: Path, network: Network, division: Division) -> None:
    areas = zip(network.ids, network.names, strict=True)
    rows = [{"id": area, "name": name, "region": division[area]} for area, name in areas]
    write_rows(path, ["id", "name", "region"], rows)


def read_brief(folder: Path, saved: Mapping[str, Any], problem: Problem, existing: Mapping[str, Any]) -> Brief:
    """Read a brief back from what summary.json has under `brief`. `existing` has the existing divisions by name."""

    def option(row: Mapping[str, Any], division: Division | None) -> Option:
        if isinstance(division, Division) and isinstance(problem.network, Network):
            division = problem.network.division(division)
        return Option(**_fields_of(Option, {**row, "division": division}))

    options = {key: option(saved[key], read_saved_division(folder / _FILES[key])) for key in _FILES if saved[key]}
    if row := saved["existing"]:
        options["existing"] = option(row, existing[row["name"]])
    return Brief(
        problem,
        options["plan"],
        options.get("alternative"),
        options.get("existing"),
        rules=tuple(option(row, None) for row in saved["rules"]),
        doubts={key: Doubts(**_fields_of(Doubts, saved[key])) for key in options},
        ranking=tuple((option(row, existing[row["name"]]), row["beyond_uniform"]) for row in saved["ranking"]),
        regions=tuple(Region(**row) for row in saved["regions"]),
        payers=tuple(Payer(**row) for row in saved["payers"]),
        **{key: saved[key] for key in ("cases_per_100k", "has_reports", "constraints", "stopped")},
        tiers=saved["tiers"]
        and Scored(cuts=read_table(folder / "tiers.csv", ["cut"]).numbers("cut"), **saved["tiers"]),
    )


def _fields_of(kind: type, row: Mapping[str, Any]) -> dict[str, Any]:
    return {entry.name: row[entry.name] for entry in fields(kind) if entry.name in row}
