"""The folder of `regions simulate`."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from regions import __version__
from regions.epidemic.caveats import gap_records
from regions.io.folder import output_folder
from regions.io.notation import start_arguments
from regions.io.output import write_json, write_table
from regions.report.drawing.style import save as save_figure
from regions.studies.simulate.compute import Simulation, summed_up
from regions.studies.simulate.curves import starts_figure
from regions.studies.simulate.spread import plot_simulation
from regions.studies.simulate.starts import Starts


def trajectory_table(simulation: Simulation) -> pd.DataFrame:
    """A row for each day and area; for an ensemble, the means."""
    days, ids = len(simulation.people), simulation.scenario.network.ids
    series = dict(zip(simulation.model.compartments, simulation.people.swapaxes(0, 1), strict=True))
    columns = {name: values.ravel() for name, values in {**series, **simulation.daily}.items()}
    return pd.DataFrame({"day": np.repeat(np.arange(days), len(ids)), "id": ids * days, **columns})


def area_table(simulation: Simulation) -> pd.DataFrame:
    """A row for each area."""
    network, division = simulation.scenario.network, simulation.scenario.division
    regions = list(division.to_dict().values())
    columns = {"id": network.ids, "name": network.names, "region": regions, "population": network.population}
    if simulation.runs > 1:
        columns["chance_of_infections"] = (simulation.per_area["infections"] > 0).mean(axis=0)
    return pd.DataFrame({**columns, **summed_up(simulation.per_area)})


def _inputs(simulation: Simulation) -> dict[str, Any]:
    """The inputs with which to repeat the simulation. Parameters that they lack have this version's defaults."""
    scenario, outbreak = simulation.scenario, simulation.scenario.outbreak
    start = start_arguments(outbreak, scenario.network) | {
        "outbreak": [(area, float(count)) for area, count in outbreak.seeds] or None,
        **scenario.network.reporting.arguments(),
    }
    return {
        "version": __version__,
        "seed": simulation.seed,
        "days": scenario.days,
        "preset": scenario.preset,
        "parameters": dict(scenario.settings),
        "compliance": scenario.compliance,
        "substitution": scenario.substitution,
        "synthetic": scenario.network.synthetic,
        "inputs": dict(scenario.network.sources),
        "start": {key: value for key, value in start.items() if value is not None},
        "gaps": gap_records(scenario.network, outbreak),
        "division": scenario.division.groups(),
        **(
            {}
            if scenario.cuts is None
            else {"tiers": dict(zip(scenario.network.ids, scenario.cuts.tolist(), strict=True))}
        ),
    }


def save(simulation: Simulation, out: str | Path, format: str) -> None:
    with output_folder(out, "simulate", format) as folder:
        write_json(folder / "summary.json", {**simulation.to_dict(), **_inputs(simulation)})
        write_table(folder / "trajectories.csv", trajectory_table(simulation))
        write_table(folder / "totals.csv", simulation.to_frame())
        write_table(folder / "by_area.csv", area_table(simulation))
        if simulation.model.stochastic:
            runs = pd.DataFrame({"run": np.arange(simulation.runs) + 1, **simulation.per_run})
            write_table(folder / "runs.csv", runs)
        plot_simulation(simulation, folder, format)


def save_starts(starts: Starts, out: str | Path, format: str) -> None:
    with output_folder(out, "simulate", format) as folder:
        each = [row | _inputs(simulation) for row, simulation in zip(starts.rows(), starts.values(), strict=True)]
        write_json(folder / "summary.json", each)
        write_table(folder / "starts.csv", starts.to_frame())
        save_figure(starts_figure(starts), folder / f"starts.{format}")
