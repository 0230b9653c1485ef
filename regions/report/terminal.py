"""The heading and the table of divisions that the searching commands print."""

from collections.abc import Iterable, Mapping
from typing import Any

from regions.report.phrases import model_lines, people, start_and_horizon, travel_kept
from regions.results import Table
from regions.search.constraints import Constraints
from regions.search.evaluation import Evaluation
from regions.search.problem import Problem
from regions.search.rivals import RivalPoint
from regions.wording import counted

BURDEN = ("border km", "worst-off", "cut off", "roundness")


def warning_lines(caveats: Iterable[str]) -> str:
    return "\n".join(f"Warning: {text}" for text in caveats)


def heading(problem: Problem, constraints: Constraints | None) -> str:
    return "\n".join(filter(None, [setting(problem, constraints), warning_lines(problem.caveats)]))


def setting(problem: Problem, constraints: Constraints | None) -> str:
    network = problem.network
    label = " (synthetic data)" if network.synthetic and "synthetic" not in network.title.casefold() else ""
    rules = "; ".join(constraints.describe()) if constraints else ""
    country = f"{network.title}{label}: {counted(len(network), 'area')}, {network.population.sum():,.0f} people."
    model = " ".join(model_lines(problem))
    return f"{country} {start_and_horizon(problem)} Constraints: {rules or 'none'}.\n{model}"


def burden_cells(figures: Mapping[str, Any]) -> list[str]:
    """The cells under the heads `BURDEN`, from a division's figures as JSON has them."""
    km, travel, people = figures["border_km"], figures["least_region_travel"], figures["people_cut_off"]
    roundness = figures.get("least_roundness")
    shape = "-" if roundness is None else f"{roundness:.2f}"
    return ["-" if km is None else f"{km:,.0f}", f"{travel:.0%}", f"{people:,.0f}", shape]


def burden_of(figures: Evaluation) -> list[str]:
    return burden_cells(vars(figures))


def burden_legend(has_polygons: bool) -> str:
    return (
        "Worst-off: the least share of its trips that any region keeps. Cut off: people in areas that lose over 90%. "
        + ("Roundness: 1 is a disc, 0 a corridor." if has_polygons else "Without polygons, borders cannot be measured.")
    )


def count_heads(problem: Problem) -> list[str]:
    """The columns of `count_cells`."""
    heads = ["travel kept", "infections"]
    return heads if problem.open.plain_infections is None else [*heads, "plain travel", "plain infections"]


def count_cells(problem: Problem, figures: Evaluation | RivalPoint) -> list[str]:
    """The travel kept and the infections and, if those are weighted, their plain counts."""
    cells = [f"{travel_kept(problem, figures):.1%}", people(figures.infections)]
    if figures.plain_movements is None or figures.plain_infections is None:
        return cells
    kept = figures.plain_movements / (problem.open.plain_movements or 1)
    return [*cells, f"{kept:.1%}", people(figures.plain_infections)]


def division_table(problem: Problem, divisions: Iterable[tuple[str, Evaluation]], gamma: float | None = None) -> Table:
    """A row for each label and division; with `gamma`, their gains too."""
    header = ["division", "regions", *count_heads(problem), "R", *BURDEN]
    if gamma is not None:
        header.append("gain")
    rows = [
        [
            label,
            f"{figures.regions:,}",
            *count_cells(problem, figures),
            f"{figures.reproduction_number:.2f}",
            *burden_of(figures),
            *([] if gamma is None else [gain_cell(problem.gain(figures, gamma))]),
        ]
        for label, figures in divisions
    ]
    return Table(header, rows)


def gain_cell(gain: float) -> str:
    return f"{round(gain, 4) + 0.0:.4f}"
