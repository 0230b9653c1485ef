"""Writes a release's folder: small synthetic results, and a record of the interface.

Run it as `python make.py COMMIT`, with that commit's code on the path.
"""

import datetime
import inspect
import json
import os
import shutil
import sys
from importlib import import_module
from pathlib import Path

import typer
from typer.testing import CliRunner

START = "country --outbreak a01:200 --threads 1"
COMMANDS = [
    "import --areas country/areas.csv --flows country/flows.csv --cases country/cases.csv --out imported",
    "check country",
    "fit country --out fit",
    "evaluate country --cases-on 2020-03-20 --division band --compliance 0.9",
    f"evaluate {START} --model sidare --model seihr:M1 --runs 2",
    f"run {START} --max-regions 2 --division isolate:a02 --out run",
    f"optimise {START} --gamma 1x --fit fit/fit.json --together a00,a01 --out optimise",
    f"propose {START} --regions 2 --out propose",
    f"plan {START} --periods 2 --out plan",
    f"sensitivity {START} --draws 2 --out sensitivity",
    f"simulate {START} --model sei2r2-stochastic --runs 2 --days 3 --out simulate",
    "measures who.csv --wave 2020-03-05:2020-04-25 --measure shut=2020-03-25 --out measures",
]
DOCUMENTED = {
    "regions.epidemic.comparison": "compare_models compare_starts",
    "regions.epidemic.simulation": "simulate Simulation",
    "regions.fitting": "DailyCases Span assess_measures fit_commuter_sir fit_sei2r2 fit_sidare measure_effects",
    "regions.io.dataset": "check write_dataset read_adjacency",
    "regions.io.measures": "read_daily_cases",
    "regions.network.modelled": "Gravity common_part fit_gravity gravity radiation",
    "regions.report": "plot_choices plot_division plot_front write_report",
    "regions.report.curves": "plot_comparison",
    "regions.report.plan": "plot_plan",
    "regions.report.sensitivity": "plot_borders plot_sensitivity",
}
SWEEP = """datasets = "country"
starts = {state = "state.csv"}
gammas = 900
seeds = [0, 1, 2]
constraints = {max_regions = 3, apart = [["a00", "a05"]]}
"""
# What 2955cfd added.
LATER_COMMANDS = [
    f"evaluate {START} --division band --substitution 0.5 --out evaluate",
    f"optimise {START} --like band --from band --max-moves 1 --out moves",
    f"simulate {START} --outbreak a04 --compare-starts --days 3 --out starts",
    "backtest country --against band --from 2020-03-20 --to 2020-03-20 --threads 1 --out backtest",
    "sweep towns.toml --workers 1 --out sweep",
]
LATER_DOCUMENTED = {
    "regions.report": "plot_changes plot_choices plot_division plot_front plot_incidence write_regions write_report"
}
# Its tasks are filed under the exact lengths of the borders, which vary with GEOS. So these towns have no polygons.
LATER_SWEEP = """datasets = "towns"
starts = {state = "state.csv"}
gammas = 900
seeds = [0, 1, 2]
constraints = {like = "band", at_least = {beds = 20}, apart = [["a00", "a05"]]}
"""
KEPT = ("country", "towns", "fit", "optimise", "run", "sweep")


def keys(value, path=""):
    """Every path to a value in some JSON, as `front.regions`."""
    if isinstance(value, list):
        return {key for item in value for key in keys(item, path)}
    if isinstance(value, dict):
        return {key for name, item in value.items() for key in {f"{path}.{name}", *keys(item, f"{path}.{name}")}}
    return set()


def outcome(app, command):
    """The keys that a command prints, and each file that it writes, with its columns or keys."""
    words = command.split()
    done = CliRunner().invoke(app, [*words, "--json"], catch_exceptions=False)
    assert done.exit_code == 0, done.output
    files = {}
    for path in sorted(Path(words[-1]).glob("*.*")) if words[-2] == "--out" else ():
        text = path.read_text(encoding="utf-8") if path.suffix in (".csv", ".json") else ""
        parts = sorted(keys(json.loads(text))) if path.suffix == ".json" else text.partition("\n")[0].split(",")
        files[path.name] = " ".join(parts)
    return {"keys": " ".join(sorted(keys(json.loads(done.stdout)))), "files": files}


def flags(command):
    return {name: str(option.default) for option in command.params for name in option.opts + option.secondary_opts}


def signature(value):
    """Its parameters in order, with * before those that need their name and = after those that have a default."""
    if not callable(value) or (inspect.isclass(value) and issubclass(value, Exception | dict)):
        return ""
    return " ".join(
        "*" * (p.kind >= p.KEYWORD_ONLY) + p.name + "=" * (p.default is not p.empty or p.kind == p.VAR_KEYWORD)
        for p in inspect.signature(value).parameters.values()
    )


def members(value):
    return [name for name in vars(value) if name[0] != "_"] if inspect.isclass(value) else []


def write_inputs(later):
    from dataclasses import replace

    import numpy as np
    import pandas as pd

    import regions
    from regions.epidemic.state import COMPARTMENTS
    from regions.io.dataset import write_dataset
    from tests.builders import grid

    network = grid(2, 3)
    people = regions.simulate(network, regions.Outbreak.concentrated("a01", 900), days=32).people
    daily = np.random.default_rng(0).poisson(np.diff(people[:, 2] + people[:, 4], axis=0))
    write_dataset(replace(network, cases=regions.Cases(datetime.date(2020, 3, 1), daily.cumsum(axis=0))), "country")
    pd.DataFrame({"id": network.ids, **dict(zip(COMPARTMENTS, people[5].round(), strict=True))}).to_csv(
        "state.csv", index=False
    )
    wave = np.round(900 * np.exp(-(((np.arange(64) - 30) / 12) ** 2))).astype(int)
    days = {"Date_reported": pd.date_range("2020-03-01", periods=64), "Country": "Synthetica", "New_cases": wave}
    pd.DataFrame(days).to_csv("who.csv", index=False)
    if later:
        Path("towns.toml").write_text(LATER_SWEEP)
        write_dataset(
            replace(network, boundaries=None, centres=None, quantities={"beds": [10.5, 25, 15, 30, 5, 20]}), "towns"
        )
    else:
        Path("sweep.toml").write_text(SWEEP)


def main():
    import regions
    from regions.cli.app import app

    (home := Path(sys.argv[1])).mkdir()
    os.chdir(home)
    later = home.name != "97fdfea"
    write_inputs(later)
    documented = DOCUMENTED | LATER_DOCUMENTED if later else DOCUMENTED
    commands = COMMANDS + (LATER_COMMANDS if later else ["sweep sweep.toml --workers 1 --out sweep"])
    names = {}
    for module, listed in {"regions": " ".join(regions.__all__), **documented}.items():
        for name in listed.split():
            value = getattr(import_module(module), name)
            names[f"{module}:{name}"] = signature(value)
            names |= {f"{module}:{name}.{m}": signature(getattr(value, m)) for m in members(value)}
    record = {
        "flags": {name: flags(command) for name, command in typer.main.get_command(app).commands.items()},
        "names": names,
        "commands": {command: outcome(app, command) for command in commands},
    }
    Path("interface.json").write_text(json.dumps(record, indent=1) + "\n")
    # Keep what users open again, less the pictures; and leave the sweep as if it had been killed.
    for folder in [*Path().iterdir(), Path("sweep/divisions")]:
        if folder.is_dir() and folder.name not in KEPT:
            shutil.rmtree(folder)
    unfinished = [Path("sweep/results.csv"), Path("sweep/summary.json"), max(Path("sweep/finished").iterdir())]
    for path in [*Path().rglob("*.png"), Path("run/report.html"), *unfinished]:
        path.unlink()


if __name__ == "__main__":
    main()
