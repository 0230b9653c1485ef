"""What the benchmarks of the search share: the real data, its reference values and a stopwatch."""

import argparse
import atexit
import io
import json
import os
import resource
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
import warnings
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import pandas as pd

import regions

HERE = Path(__file__).resolve().parent
FIGURES = HERE.parent / "figures"
RELEASE = "97fdfea"
STATES = ["concentrated", "even", "2020-03-10", "2020-04-21"]
FREE = regions.Constraints(contiguous=False)
warnings.simplefilter("ignore", regions.RegionsWarning)


def data():
    return Path(os.environ.get("REGIONS_DATA") or sys.exit("Set REGIONS_DATA to the folder of real data sets."))


@cache
def network(name):
    return regions.load(data() / name)


@cache
def dutch(state):
    """nl2018 from one of the paper's four published states."""
    start = regions.read_state(data() / "nl2018" / "states" / f"{state}.csv", network("nl2018"))
    return regions.Problem(network("nl2018"), regions.Outbreak.from_state(start))


def reference(name):
    return pd.read_csv(data().parent / "reference" / f"{name}.csv")


def best_known():
    return reference("best_known")


def limited_rows():
    """Per row of the best known contiguous divisions: its name, start, γ, limits and gain."""
    for known in reference("best_known_constrained").to_dict("records"):
        names = ("max_regions", "min_population", "max_population")
        limits = {name: int(known[name]) for name in names if pd.notna(known[name])}
        name = "; ".join([f"{known['state']}, {known['gamma']}", *regions.Constraints(**limits).describe()])
        yield name, known["state"], known["gamma"], limits, known["best_known"]


def time_louvain(problem, gamma, seed):
    """The seconds of one unconstrained run."""
    return timed(regions.optimise, problem, gamma, method="louvain", constraints=FREE, seed=seed)[1]


@cache
def louvain_seconds(problem, gamma):
    """The median of three."""
    return sorted(time_louvain(problem, gamma, seed) for seed in range(3))[1]


def row_options(description, seeds=5):
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--rows", type=int, nargs="+", help="their numbers, from 1 (default: all)")
    parser.add_argument("--seeds", type=int, default=seeds)
    return parser


def chosen(rows, options):
    return [row for number, row in enumerate(rows, 1) if not options.rows or number in options.rows]


@cache
def release():
    """A folder with the released commit's code. REGIONS_RELEASE may name one that is there, with compiled kernels."""
    if find_spec("plotly") is None:
        sys.exit('The released commit needs more packages: pip install -e ".[bench]"')
    if folder := os.environ.get("REGIONS_RELEASE"):
        return Path(folder)
    folder = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    archive = subprocess.run(["git", "archive", RELEASE], cwd=HERE.parent, check=True, stdout=subprocess.PIPE).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    return folder


def run_python(tree, *arguments, **environment):
    """What Python prints in a new process that imports `regions` from `tree`: `release()`, or `HERE.parent`."""
    paths = {"PYTHONPATH": os.pathsep.join([str(tree), str(HERE)]), "REGIONS_DATA": str(data().resolve())}
    command, environment = [sys.executable, *map(str, arguments)], os.environ | paths | environment
    return subprocess.run(command, cwd=tree, env=environment, check=True, stdout=subprocess.PIPE, text=True).stdout


def in_release(function, *arguments):
    """Call a script's function, with arguments and a result that JSON can hold, on the released code.

    The script is imported there, so its own work must stand under `if __name__ == "__main__"`.
    """
    script = Path(sys.modules[function.__module__].__file__).stem
    call = f"import json, sys, {script}; print(json.dumps({script}.{function.__name__}(*json.loads(sys.argv[1]))))"
    return json.loads(run_python(release(), "-c", call, json.dumps(arguments)).splitlines()[-1])


def timed(function, *arguments, **options):
    began = time.perf_counter()
    return function(*arguments, **options), time.perf_counter() - began


def warm_up(problem):
    """Compile or load the kernels, so that no timing includes that."""
    for method in ("auto", "louvain"):
        regions.optimise(problem, "1x", method=method, effort=0.01, time_limit=1)


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
