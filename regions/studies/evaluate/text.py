"""What `regions evaluate` prints."""

from typing import Any

from regions.epidemic.assumptions import ImpliedCases
from regions.report.phrases import people
from regions.report.terminal import BURDEN, burden_cells, burden_legend, warning_lines
from regions.results import Block, Table
from regions.search.evaluation import PLAIN
from regions.studies.evaluate.compute import Comparison
from regions.studies.simulate.text import cell, title
from regions.wording import counted


def describe(rows: Comparison) -> list[Block]:
    warnings = warning_lines(rows.caveats)
    notes = [warnings, legend(rows), burden_legend(rows[0]["border_km"] is not None)]
    return [_table(rows), "\n".join(filter(None, notes))]


def _table(rows: Comparison) -> Table:
    """The table of the divisions. Several models get a column of infections each, with the division's rank."""
    results = {model: [row["models"][model] for row in rows] for model in rows[0]["models"]}
    columns: dict[str, list[str]] = {}
    for model, each in results.items():
        if len(results) == 1:
            columns = _one_model(each)
        else:
            ranks = [1 + sum(other["infections"] < own["infections"] * (1 - 1e-9) for other in each) for own in each]
            columns[f"Infections: {model}"] = [
                f"{cell(f, 'infections')} #{k}" for f, k in zip(each, ranks, strict=True)
            ]
    lines = [
        [
            *(row["division"], f"{row['regions']:,}", f"{row['travel_allowed']:.1%}"),
            *(cells[k] for cells in columns.values()),
            *burden_cells(row),
        ]
        for k, row in enumerate(rows)
    ]
    return Table(["Division", "Regions", "Travel allowed", *columns, *map(str.capitalize, BURDEN)], lines)


def _one_model(each: list[dict[str, Any]]) -> dict[str, list[str]]:
    """The cells of each column, from a model's figures for each division."""
    columns = {}
    for name in ("movements", "infections", *PLAIN, "deaths", "reproduction_number"):
        if each[0].get(name) is not None:
            columns[title(name)] = [cell(figures, name) for figures in each]
        if name == "infections" and each[0].get("implied_cases"):
            columns["Reported cases"] = [people(figures["implied_cases"]["reported_cases"]) for figures in each]
    return columns


def legend(rows: Comparison) -> str:
    """What the figures mean."""
    models, asked = rows[0]["models"], rows.arguments
    text = f"Start: {rows.outbreak.describe(rows.network)}. Totals over {counted(asked['days'], 'day')}"
    if asked["compliance"] < 1:
        text += f" at {100 * asked['compliance']:.4g}% compliance"
    if asked["substitution"]:
        text += f", with {100 * asked['substitution']:.4g}% of the blocked contacts made at home"
    if "contacts_cut" in rows[0]:
        text += f", with tiers that cut {rows[0]['contacts_cut']:.1%} of all contacts under every division"
    text += "."
    if runs := [figures["runs"] for figures in models.values() if "intervals" in figures]:
        text += f" Stochastic models: the mean of {runs[0]:,} runs (and their middle 95%)."
    for label, assumptions in rows.assumptions.items():
        owner = f" {label}:" if len(models) > 1 else ""
        text += f"{owner} {assumptions}"
        if implied := models[label].get("implied_cases"):
            text += f" Under {rows[0]['division']}, {ImpliedCases(**implied)}"
    if len(models) > 1:
        text += "\n#1 has the fewest infections. The models' rates differ: compare ranks, not counts."
    return text
