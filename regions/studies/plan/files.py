"""The folder of `regions plan`."""

from pathlib import Path

from regions.io.folder import output_folder
from regions.io.output import write_json
from regions.io.summary import write_figures
from regions.studies.division.files import write_with_map_layer
from regions.studies.plan.compute import Plan
from regions.studies.plan.plots import plot_plan


def save(plan: Plan, out: str | Path, format: str) -> None:
    with output_folder(out, "plan", format) as folder:
        write_json(folder / "summary.json", plan.to_dict())
        write_figures(folder / "plan.csv", plan.to_frame().to_dict("records"))
        for period in plan.periods:
            path = folder / "divisions" / f"{period.figures.name}.csv"
            write_with_map_layer(path, plan.problem.network, period.division)
        plot_plan(plan, folder / f"plan.{format}")
