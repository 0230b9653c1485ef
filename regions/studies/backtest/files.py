"""The folder of `regions backtest`."""

from pathlib import Path

from regions.io.folder import output_folder
from regions.io.output import write_json, write_table
from regions.io.summary import write_divisions
from regions.studies.backtest.compute import Backtest
from regions.studies.backtest.plots import plot_backtest, plot_model


def save(test: Backtest, out: str | Path, format: str) -> None:
    with output_folder(out, "backtest", format) as folder:
        write_json(folder / "summary.json", test.to_dict())
        write_table(folder / "backtest.csv", test.to_frame())
        write_table(folder / "forecasts.csv", test.to_frame("forecasts"))
        if len(forecasts := test.to_frame("forecast_test")):
            write_table(folder / "forecast_test.csv", forecasts)
        write_divisions(folder / "divisions", {str(row.date): row.estimate.figures.division for row in test.decisions})
        plot_backtest(test, folder / f"backtest.{format}")
        plot_model(test, folder / f"model.{format}")
