"""The folder of `regions measures`."""

from pathlib import Path

import pandas as pd

from regions import __version__
from regions.fitting.effects import Assessment
from regions.io.folder import output_folder
from regions.io.output import write_json, write_table
from regions.report.drawing import style
from regions.studies.measures.plots import effects_figure, waves_figure


def save(result: Assessment, out: str | Path, format: str) -> None:
    given = result.arguments
    parameters = {
        "margin": None if given["margin"] is None else int(given["margin"]),
        "recovery_days": float(given["recovery_days"]),
        "forecast_days": int(given["forecast_days"]),
        "preset": given["preset"],
    }
    origin = {"version": __version__, "parameters": parameters, "inputs": dict(result.cases.sources)}
    curves = [
        {"wave": fit.wave.name, "date": pd.date_range(fit.start, fit.end), "mean": fit.observed, "fitted": fit.fitted}
        for fit in result.waves
    ]
    with output_folder(out, "measures", format) as folder:
        write_json(folder / "summary.json", result.to_dict() | origin)
        write_table(folder / "waves.csv", result.to_frame("waves"))
        write_table(folder / "curves.csv", pd.concat(map(pd.DataFrame, curves)))
        style.save(waves_figure(result), folder / f"waves.{format}")
        if result.effects:
            write_table(folder / "effects.csv", result.to_frame("effects"))
            style.save(effects_figure(result), folder / f"effects.{format}")
