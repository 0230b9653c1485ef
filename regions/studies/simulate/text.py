"""What `regions simulate` prints, and the words that its pictures share with that."""

from collections.abc import Mapping
from typing import Any

from regions.results import Block, Table
from regions.studies.simulate.compute import Simulation
from regions.studies.simulate.starts import Starts
from regions.wording import counted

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
SHARES = ("peak_fraction", "ended", "died_out", "change", "contacts_cut")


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


def cell(figures: Mapping[str, Any], name: str) -> str:
    span = _span(figures, name)
    return number(name, figures.get(name)) + (f" ({span})" if span else "")


def describe(simulation: Simulation, start: str = "") -> str:
    """The scenario, and what an estimated start assumes. `start` replaces the outbreak's own description."""
    scenario, division = simulation.scenario, simulation.division_name
    regions = f"{len(scenario.division):,} regions" + (f" ({division})" if division else "")
    if scenario.compliance < 1:
        regions += f" at {100 * scenario.compliance:.4g}% compliance"
    if scenario.substitution:
        regions += f", with {100 * scenario.substitution:.4g}% of the blocked contacts made at home"
    parts = [
        simulation.model.name + (f" ({scenario.preset})" if scenario.preset else ""),
        start or scenario.outbreak.describe(scenario.network),
        "no closed borders" if len(scenario.division) == 1 else regions,
        counted(scenario.days, "day"),
    ]
    if scenario.cuts is not None:
        parts.insert(-1, "tiers")
    if simulation.model.stochastic:
        parts.append(counted(simulation.runs, "run"))
    sentences = ["; ".join(parts) + "."]
    if simulation.implied_cases is not None:
        sentences += [str(simulation.assumptions), str(simulation.implied_cases)]
    return " ".join(sentences)


def outcome(simulation: Simulation) -> str:
    """The one line under a picture's title."""
    scenario = simulation.scenario
    regions = len(scenario.division)
    borders = "no closed borders" if regions == 1 else f"the borders of {regions:,} regions"
    if scenario.cuts is not None:
        borders = f"tiers and {borders}"
    infections = number("infections", simulation.to_dict()["infections"])
    mean = " on average" if simulation.runs > 1 else ""
    return f"{infections} infections{mean} in {counted(scenario.days, 'day')}, with {borders}."


def describe_starts(starts: Starts) -> str:
    return describe(next(iter(starts.values())), "each start on its own")


def describe_result(result: Simulation | Starts) -> list[Block]:
    if isinstance(result, Starts):
        return [describe_starts(result), _starts_table(result)]
    return [describe(result), _simulation_table(result)]


def _simulation_table(simulation: Simulation) -> Table:
    figures, columns = simulation.to_dict(), 3 if simulation.runs > 1 else 2
    rows = [[title(name), number(name, figures[name]), _span(figures, name)] for name in simulation.per_run]
    if figures["peak_day"] == simulation.scenario.days:
        rows[list(simulation.per_run).index("peak_day")][0] += " (still rising)"
    return Table(["Figure", "Value", "95% interval"][:columns], [row[:columns] for row in rows])


def _starts_table(simulations: Mapping[str, Simulation]) -> Table:
    results = {start: simulation.to_dict() for start, simulation in simulations.items()}
    first = next(iter(results.values()))
    names = [name for name in ("infections", "deaths", "peak_day", "peak_fraction", "died_out") if name in first]
    rows = [[start, *(cell(figures, name) for name in names)] for start, figures in results.items()]
    return Table(["Start", *map(title, names)], rows)
