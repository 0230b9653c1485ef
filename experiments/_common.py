"""What the benchmarks of the search share: the real data, its reference values and a stopwatch."""

import os
import resource
import sys
import time
import warnings
from functools import cache
from pathlib import Path

import pandas as pd

import regions

FIGURES = Path(__file__).parent.parent / "figures"
STATES = ["concentrated", "even", "2020-03-10", "2020-04-21"]
FREE = regions.Constraints(contiguous=False)
warnings.simplefilter("ignore", regions.RegionsWarning)


def data():
    return Path(os.environ.get("REGIONS_DATA") or sys.exit("Set REGIONS_DATA to the folder of real data sets."))


@cache
def network(name):
    return regions.load(data() / name)


def dutch(state):
    """nl2018 from one of the paper's four published states."""
    start = regions.read_state(data() / "nl2018" / "states" / f"{state}.csv", network("nl2018"))
    return regions.Problem(network("nl2018"), regions.Outbreak.from_state(start))


def best_known():
    return pd.read_csv(data().parent / "reference" / "best_known.csv")


def timed(function, *arguments, **options):
    began = time.perf_counter()
    return function(*arguments, **options), time.perf_counter() - began


def warm_up(problem):
    """Compile or load the kernels, so that no timing includes that."""
    for method in ("auto", "louvain"):
        regions.optimise(problem, "1x", method=method, effort=0.01, time_limit=1)


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
