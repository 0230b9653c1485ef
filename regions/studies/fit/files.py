"""Fits as files."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd

from regions import __version__
from regions.epidemic.parameters import Parameters
from regions.errors import RegionsError
from regions.fitting.commuter_sir import CommuterFit
from regions.io.output import write_json, write_table
from regions.io.reading.content import decode, read_bytes
from regions.io.reading.dialect import Dialect
from regions.network.arrays import reciprocal
from regions.studies.fit.compute import Fitted

FILES = ("fit.json", "daily.csv", "by_area.csv", "rates.csv", "fit.png", "change.png")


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
        raise RegionsError(f"{path} is a fit of {content['model']}, but this needs sei2r2; fit again without --model.")
    for name, value in values.items():
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise RegionsError(f"{path}: {name} is {json.dumps(value)}; give a number.")
    try:
        Parameters().updated(values)
    except RegionsError as error:
        raise RegionsError(f"{path}: {error}") from None
    return {name: float(value) for name, value in values.items()}


def summary(result: Fitted) -> dict[str, Any]:
    fit, lockdown = result.fit, result.lockdown
    values: dict[str, Any] = {
        "model": result.model,
        "from": str(fit.window.start),
        "to": str(fit.window.end),
        "reported_cases": float(fit.window.daily.sum()),
        "fitted_cases": float(result.expected.sum()),
        "parameters": {name: value for name, value in asdict(fit.parameters).items() if value is not None},
    }
    if not isinstance(fit, CommuterFit):
        values["estimates"] = {name: asdict(estimate) for name, estimate in fit.estimates.items()}
    else:
        del values["parameters"]["infection_rate"]
        values |= {"method": fit.method, "periods": [[str(first), str(last)] for first, last in fit.periods]}
    if lockdown:
        values |= {"infections": float(lockdown.infections.sum()), "change": lockdown.total_change}
        values["change_per_area"] = dict(zip(result.network.ids, lockdown.change.tolist(), strict=True))
    return values


def write_fit(result: Fitted, folder: Path, request: dict[str, Any]) -> None:
    """fit.json and the tables. `request` holds what else is needed to repeat the fit."""
    network, fit, lockdown = result.network, result.fit, result.lockdown
    origin = {"version": __version__, **request, "synthetic": network.synthetic, "inputs": dict(network.sources)}
    write_json(folder / "fit.json", {**summary(result), **origin})
    series = {"reported_cases": fit.window.daily, "fitted_cases": result.expected}
    if lockdown:
        series["infections_under_lockdown"] = lockdown.infections
    daily = {name: values.sum(axis=1) for name, values in series.items()}
    write_table(folder / "daily.csv", pd.DataFrame({"date": pd.date_range(fit.window.start, fit.window.end), **daily}))
    areas = pd.DataFrame({"id": network.ids, "name": network.names, "population": network.population})
    table = areas.assign(**{name: values.sum(axis=0) for name, values in series.items()})
    if lockdown and isinstance(fit, CommuterFit):
        per_head = reciprocal(network.population)
        table = table.assign(
            change=lockdown.change,
            share_going_out=network.travel.sum(axis=1) * per_head,
            share_coming_in=network.travel.sum(axis=0) * per_head,
        )
        periods = [
            areas[["id", "name"]].assign(
                start=str(first), end=str(last), infection_rate=rates[0], recovery_rate=rates[1]
            )
            for (first, last), rates in zip(fit.periods, fit.rates, strict=True)
        ]
        write_table(folder / "rates.csv", pd.concat(periods))
    write_table(folder / "by_area.csv", table)
