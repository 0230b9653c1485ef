"""Fits as files."""

import json
from contextlib import suppress
from pathlib import Path

import pandas as pd

from regions import __version__
from regions.epidemic.parameters import Parameters, as_settings
from regions.errors import RegionsError, warn
from regions.fitting.commuter_sir_fit import CommuterFit
from regions.fitting.reported import Estimate
from regions.fitting.result import Fit
from regions.fitting.sei2r2_fit import unsettled
from regions.io.folder import output_folder
from regions.io.output import write_json, write_table
from regions.io.reading.content import decode, read_bytes
from regions.io.reading.dialect import Dialect
from regions.network.arrays import reciprocal
from regions.studies.fit.text import division_name, lockdown_of


def read_fit(path: str | Path) -> dict[str, float]:
    """SEI2R2's parameters, fitted and assumed, from a fit.json or the folder that holds it."""
    path = Path(path) / "fit.json" if Path(path).is_dir() else Path(path)
    remedy = "Give the fit.json that `regions fit` wrote."
    try:
        content = json.loads(decode(read_bytes(path), path, Dialect(encoding="cp1252")))
    except (json.JSONDecodeError, RecursionError) as error:
        raise RegionsError(f"{path} is not valid JSON: {error}. {remedy}") from None
    values = content.get("parameters") if isinstance(content, dict) else None
    if not isinstance(values, dict) or not values or "model" not in content:
        raise RegionsError(f"{path} holds no fit: it needs a model and its parameters. {remedy}")
    if content["model"] != "sei2r2":
        raise RegionsError(f"{path} is a fit of {content['model']}, but this needs sei2r2; fit that model.")
    for name, value in values.items():
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise RegionsError(f"{path}: {name} is {json.dumps(value)}; give a number.")
    try:
        Parameters().updated(values)
    except RegionsError as error:
        raise RegionsError(f"{path}: {error}") from None
    if content.get("settled") is False:
        # The note is advice, so a damaged interval does not keep the parameters from being used.
        with suppress(KeyError, TypeError, ValueError):
            warn(f"{path}: {unsettled(Estimate(**content['estimates']['local_fraction']))}")
    return {name: float(value) for name, value in values.items()}


def save(fit: Fit, out: str | Path, format: str) -> None:
    # Reading a fit should not wait for matplotlib.
    from regions.studies.fit.plots import write_pictures

    network, lockdown, given = fit.network, lockdown_of(fit), fit.arguments
    request = {
        "seed": int(given.get("seed", 0)),
        "preset": given.get("preset"),
        "settings": {k: v if isinstance(v, str) else float(v) for k, v in as_settings(given.get("parameters")).items()},
        "division": division_name(fit),
        "compliance": float(given.get("compliance", 1)),
        **network.reporting.arguments(),
    }
    origin = {"version": __version__, **request, "synthetic": network.synthetic, "inputs": dict(network.sources)}
    series = {"reported_cases": fit.window.daily, "fitted_cases": fit.expected}
    if lockdown:
        series["infections_under_lockdown"] = lockdown.infections
    daily = pd.DataFrame({"date": pd.date_range(fit.window.start, fit.window.end)})
    areas = pd.DataFrame({"id": network.ids, "name": network.names, "population": network.population})
    for name, values in series.items():
        daily[name], areas[name] = values.sum(axis=1), values.sum(axis=0)
    if lockdown:
        per_head = reciprocal(network.population)
        areas = areas.assign(
            change=lockdown.change,
            share_going_out=network.travel.sum(axis=1) * per_head,
            share_coming_in=network.travel.sum(axis=0) * per_head,
        )
    with output_folder(out, "fit", format) as folder:
        write_json(folder / "fit.json", fit.to_dict() | origin)
        write_table(folder / "daily.csv", daily)
        write_table(folder / "by_area.csv", areas)
        if isinstance(fit, CommuterFit):
            write_table(folder / "rates.csv", fit.to_frame())
        write_pictures(fit, folder, format)
