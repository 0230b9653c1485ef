"""Simulations as tables and files."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from regions import __version__
from regions.epidemic.simulation import Simulation, interval, typical
from regions.io.output import write_json, write_table

# Everything that `regions simulate` may write.
FILES = (
    *("summary.json", "trajectories.csv", "totals.csv", "by_area.csv", "runs.csv", "starts.csv"),
    *("curves.png", "maps.png", "by_area.png", "spread.gif", "starts.png"),
)


def trajectory_table(simulation: Simulation) -> pd.DataFrame:
    """A row for each day and area; for an ensemble, the means."""
    days, ids = len(simulation.people), simulation.scenario.network.ids
    series = dict(zip(simulation.model.compartments, simulation.people.swapaxes(0, 1), strict=True))
    columns = {name: values.ravel() for name, values in {**series, **simulation.daily}.items()}
    return pd.DataFrame({"day": np.repeat(np.arange(days), len(ids)), "id": ids * days, **columns})


def totals_table(simulation: Simulation) -> pd.DataFrame:
    """The whole country, a row for each day."""
    series = dict(zip(simulation.model.compartments, np.moveaxis(simulation.totals, 2, 0), strict=True))
    return pd.DataFrame({"day": np.arange(len(simulation.people)), **_summed_up(series)})


def area_table(simulation: Simulation) -> pd.DataFrame:
    """A row for each area."""
    network, division = simulation.scenario.network, simulation.scenario.division
    regions = list(division.to_dict().values())
    columns = {"id": network.ids, "name": network.names, "region": regions, "population": network.population}
    if simulation.runs > 1:
        columns["chance_of_infections"] = (simulation.per_area["infections"] > 0).mean(axis=0)
    return pd.DataFrame({**columns, **_summed_up(simulation.per_area)})


def _summed_up(series: Mapping[str, Any]) -> dict[str, Any]:
    """The typical value over the runs and, if there are several, its interval."""
    columns = {}
    for name, values in series.items():
        columns[name] = typical(name, values).astype(int if name.endswith("_day") else float)
        if len(values) > 1:
            columns[f"{name}_low"], columns[f"{name}_high"] = interval(values)
    return columns


def _inputs(simulation: Simulation) -> dict[str, Any]:
    """Enough to repeat the simulation. Parameters that are not among the settings have this version's defaults."""
    scenario, outbreak = simulation.scenario, simulation.scenario.outbreak
    start = {
        "outbreak": outbreak.seeds or None,
        "even": outbreak.spread,
        "cases_on": outbreak.date and outbreak.date.isoformat(),
        "state": outbreak.given and outbreak.given.people.T.tolist(),
        "warm_up": outbreak.warm_up,
    }
    return {
        "version": __version__,
        "seed": simulation.seed,
        "days": scenario.days,
        "preset": scenario.preset,
        "parameters": dict(scenario.settings),
        "compliance": scenario.compliance,
        "synthetic": scenario.network.synthetic,
        "inputs": dict(scenario.network.sources),
        "start": {key: value for key, value in start.items() if value is not None},
        "division": scenario.division.groups(),
    }


def write_simulation(simulation: Simulation, folder: str | Path) -> None:
    """The summary and the tables."""
    folder = Path(folder)
    write_json(folder / "summary.json", {**simulation.to_dict(), **_inputs(simulation)})
    write_table(folder / "trajectories.csv", trajectory_table(simulation))
    write_table(folder / "totals.csv", totals_table(simulation))
    write_table(folder / "by_area.csv", area_table(simulation))
    if simulation.model.stochastic:
        write_table(folder / "runs.csv", pd.DataFrame({"run": np.arange(simulation.runs) + 1, **simulation.per_run}))


def write_starts(simulations: Mapping[str, Simulation], folder: str | Path) -> None:
    """The summary and the table of a comparison of starting areas."""
    each = [{"area": area, **run.to_dict(), **_inputs(run)} for area, run in simulations.items()]
    write_json(Path(folder) / "summary.json", each)
    rows = [{"area": area} for area in simulations]
    for row, figures, simulation in zip(rows, each, simulations.values(), strict=True):
        for name in simulation.per_run:
            row[name] = figures[name]
            if simulation.runs > 1:
                row[f"{name}_low"], row[f"{name}_high"] = figures["intervals"][name]
    write_table(Path(folder) / "starts.csv", pd.DataFrame(rows))
