"""What the scripts share: the real data, earlier code and a stopwatch."""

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
from pathlib import Path

import regions
from experiments.shared.reference import CONTIGUOUS

ROOT = Path(__file__).resolve().parents[2]
FIGURES = ROOT / "figures"
STATES = ["concentrated", "even", "2020-03-10", "2020-04-21"]
FREE = regions.Constraints(contiguous=False)
warnings.simplefilter("ignore", regions.RegionsWarning)

# What no download gives, by its path in the folder REGIONS_DATA.
WHO = "raw/who/WHO-COVID-19-global-data.csv"
NO_DOWNLOAD = {
    "nl-provinces": "the Dutch provinces with cases up to June 2021",
    WHO: "the WHO's daily cases",
}

# The processes that a script starts inherit this folder, and so read the data sets that it downloaded.
if "REGIONS_DOWNLOADED" not in os.environ:
    os.environ["REGIONS_DOWNLOADED"] = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, os.environ["REGIONS_DOWNLOADED"], ignore_errors=True)


def dataset(name):
    """The path of real data. What can be downloaded always is, so that everyone gets the same figures."""
    if name in NO_DOWNLOAD:
        return Path(os.environ["REGIONS_DATA"]).resolve() / name
    folder = Path(os.environ["REGIONS_DOWNLOADED"]) / name
    if not folder.exists():
        regions.download(name, out=folder)
    return folder


def at_hand(name):
    """Whether `dataset` can give this. If not, says that it is skipped."""
    if name not in NO_DOWNLOAD or (os.environ.get("REGIONS_DATA") and dataset(name).exists()):
        return True
    print(f"Skipped: no download has {NO_DOWNLOAD[name]}, and REGIONS_DATA names no folder with {name}.")
    return False


def require(name):
    """End a script that lacks its data, without an error, so that `make figures` goes on."""
    if not at_hand(name):
        sys.exit(0)


@cache
def network(name):
    return regions.load(dataset(name))


@cache
def dutch(state):
    """nl2018 from one of the paper's four published states."""
    start = regions.read_state(dataset("nl2018") / "states" / f"{state}.csv", network("nl2018"))
    return regions.Problem(network("nl2018"), regions.Outbreak.from_state(start))


def limited_rows():
    """Per row of the best known contiguous divisions: its name, start, γ, limits and gain."""
    for state, gamma, limits, gain in CONTIGUOUS:
        name = "; ".join([f"{state}, {gamma}", *regions.Constraints(**limits).describe()])
        yield name, state, gamma, limits, gain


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


def checkout(commit):
    """A temporary folder with the code of that commit."""
    folder = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    return folder


def forget_losses():
    """The released code refuses a dataset.json that records what the import left out. No figure depends on that."""
    for path in Path(os.environ["REGIONS_DOWNLOADED"]).glob("*/dataset.json"):
        settings = json.loads(path.read_text(encoding="utf-8"))
        if settings.pop("losses", None) is not None:
            path.write_text(json.dumps(settings), encoding="utf-8")


def run_python(tree, *arguments, **environment):
    """What Python prints in a new process that imports `regions` from `tree`: a `checkout`, or `ROOT`."""
    forget_losses()
    paths = {"PYTHONPATH": os.pathsep.join([str(tree), str(ROOT)])}
    if data := os.environ.get("REGIONS_DATA"):
        paths["REGIONS_DATA"] = str(Path(data).resolve())
    command, environment = [sys.executable, *map(str, arguments)], os.environ | paths | environment
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package does not compile its source at every start
    return subprocess.run(command, cwd=tree, env=environment, check=True, stdout=subprocess.PIPE, text=True).stdout


def timed(function, *arguments, **options):
    began = time.perf_counter()
    return function(*arguments, **options), time.perf_counter() - began


def warm_up(problem):
    """Compile or load the kernels, so that no timing includes that."""
    for method in ("auto", "louvain"):
        regions.optimise(problem, "1x", method=method, effort=0.01, time_limit=1)


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
