"""Simulations and comparisons as tables of text."""

from collections.abc import Mapping, Sequence
from typing import Any

from regions.epidemic.simulation import Simulation

Table = tuple[list[str], list[list[str]]]

_TITLES = {
    "peak_day": "Day of the peak",
    "peak_fraction": "Infectious at the peak",
    "ended": "Chance that it is over",
    "died_out": "Chance that it died out",
    "hospital_peak": "In hospital at the peak",
    "hospital_peak_day": "Day of the hospital peak",
    "peak_acute": "Acute at the peak",
    "change": "Change in infections by the division",
    "infections_open": "Infections without restrictions",
}
SHARES = ("peak_fraction", "ended", "died_out", "change")


def title(name: str) -> str:
    return _TITLES.get(name, name.replace("_", " ").capitalize())


def number(name: str, value: float | None) -> str:
    if value is None:
        return "-"
    if name in SHARES:
        return f"{100 * value:.3g}%" if value >= 1e-6 or not value else "<0.0001%"
    if name == "reproduction_number":
        return f"{value:.3f}"
    return f"{value:,.0f}" if abs(value) >= 100 or name.endswith("_day") else f"{round(value, 2):.3g}"


def _span(figures: Mapping[str, Any], name: str) -> str:
    low, high = figures.get("intervals", {}).get(name, (None, None))
    return "" if low == high else f"{number(name, low)} to {number(name, high)}"


def _cell(figures: Mapping[str, Any], name: str) -> str:
    span = _span(figures, name)
    return number(name, figures.get(name)) + (f" ({span})" if span else "")


def describe(simulation: Simulation, division: str = "", start: str = "") -> str:
    """The scenario in a sentence. `division` is its name; `start` replaces the outbreak's own description."""
    scenario = simulation.scenario
    regions = f"{len(scenario.division):,} regions" + (f" ({division})" if division else "")
    if scenario.compliance < 1:
        regions += f" at {100 * scenario.compliance:.4g}% compliance"
    parts = [
        simulation.model.name + (f" ({scenario.preset})" if scenario.preset else ""),
        start or scenario.outbreak.describe(scenario.network),
        "no closed borders" if len(scenario.division) == 1 else regions,
        f"{scenario.days:,} day{'s' * (scenario.days > 1)}",
    ]
    if simulation.model.stochastic:
        parts.append(f"{simulation.runs:,} run{'s' * (simulation.runs > 1)}")
    return "; ".join(parts) + "."


def simulation_table(simulation: Simulation) -> Table:
    figures, columns = simulation.to_dict(), 3 if simulation.runs > 1 else 2
    rows = [[title(name), number(name, figures[name]), _span(figures, name)] for name in simulation.per_run]
    if figures["peak_day"] == simulation.scenario.days:
        rows[list(simulation.per_run).index("peak_day")][0] += " (still rising)"
    return ["Figure", "Value", "95% interval"][:columns], [row[:columns] for row in rows]


def starts_table(simulations: Mapping[str, Simulation]) -> Table:
    results = {start: simulation.to_dict() for start, simulation in simulations.items()}
    first = next(iter(results.values()))
    names = [name for name in ("infections", "deaths", "peak_day", "peak_fraction", "died_out") if name in first]
    rows = [[start, *(_cell(figures, name) for name in names)] for start, figures in results.items()]
    return ["Start", *map(title, names)], rows


def divisions_table(rows: Sequence[Mapping[str, Any]]) -> Table:
    """For the result of `compare_models`. Several models get a column of infections each, with the division's rank."""
    models = list(rows[0]["models"])
    header = ["Division", "Regions", "Travel allowed"]
    table = [[row["division"], f"{row['regions']:,}", f"{row['travel_allowed']:.1%}"] for row in rows]
    if len(models) == 1:
        results = [row["models"][models[0]] for row in rows]
        known = ("movements", "infections", "deaths", "reproduction_number")
        names = [name for name in known if results[0].get(name) is not None]
        cells = [[_cell(figures, name) for name in names] for figures in results]
        return [*header, *map(title, names)], [left + right for left, right in zip(table, cells, strict=True)]
    for model in models:
        results = [row["models"][model] for row in rows]
        for line, figures in zip(table, results, strict=True):
            rank = 1 + sum(other["infections"] < figures["infections"] * (1 - 1e-9) for other in results)
            line.append(f"{_cell(figures, 'infections')} #{rank}")
    return [*header, *(f"Infections: {model}" for model in models)], table


def divisions_legend(rows: Sequence[Mapping[str, Any]], start: str, days: int, compliance: float) -> str:
    """What the figures of `divisions_table` mean."""
    models = rows[0]["models"]
    parts = [f"Start: {start}. Totals over {days:,} day{'s' * (days > 1)}"]
    parts.append(f" at {100 * compliance:.4g}% compliance." if compliance < 1 else ".")
    if runs := [figures["runs"] for figures in models.values() if "intervals" in figures]:
        parts.append(f" Stochastic models: the mean of {runs[0]:,} runs (and their middle 95%).")
    if len(models) > 1:
        parts.append("\n#1 has the fewest infections. The models' rates differ: compare ranks, not counts.")
    return "".join(parts)
