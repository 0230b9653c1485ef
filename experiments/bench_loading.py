"""Time and memory of `regions.load` against the number of flow rows, beside a bare `pandas.read_csv` of the flows.

The data are synthetic. Each size is loaded in a process of its own. Other sizes may be given as arguments.
"""

import multiprocessing
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from _common import peak_megabytes, timed

import regions

AREAS = 10_000


def write(folder, rows):
    rng = np.random.default_rng(0)
    ids = np.array([f"A{k:05}" for k in range(AREAS)])
    origin, destination = np.divmod(rng.choice(AREAS**2, rows, replace=False), AREAS)
    pd.DataFrame({"id": ids, "population": 10**6}).to_csv(folder / "areas.csv", index=False)
    # Counts that all differ are the reader's worst case.
    flows = {"origin": ids[origin], "destination": ids[destination], "count": rng.lognormal(2, 1, rows)}
    pd.DataFrame(flows).to_csv(folder / "flows.csv", index=False)


def measure(folder):
    load, before = regions.load, peak_megabytes()
    seconds = timed(load, folder)[1]
    return seconds, peak_megabytes() - before, timed(pd.read_csv, folder / "flows.csv")[1]


if __name__ == "__main__":
    print("| rows | seconds | MB | s per million | MB per million | against read_csv |\n|---|---|---|---|---|---|")
    for rows in map(int, sys.argv[1:] or (250_000, 1_000_000, 4_000_000)):
        with (
            tempfile.TemporaryDirectory() as name,
            multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool,
        ):
            pool.apply(write, (Path(name), rows))
            seconds, memory, bare = pool.apply(measure, (Path(name),))
        each = f"{seconds * 1e6 / rows:.1f} | {memory * 1e6 / rows:.0f}"
        print(f"| {rows:,} | {seconds:.1f} | {memory:.0f} | {each} | {seconds / bare:.1f}× |")
