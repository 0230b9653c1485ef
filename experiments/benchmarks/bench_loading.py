"""Processor time and memory of reading a country, at multiples of de2020's size, beside a bare `pandas.read_csv`.

de2020 has 401 areas, about 160,000 flows and a year of cases. The data here are synthetic, and each size is read in a
process of its own: by `load` from long tables, and by `import_dataset` with the cases in a column for each date.
Other multiples may be given as arguments.
"""

import multiprocessing
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import regions
from experiments.shared.common import peak_megabytes

AREAS, FLOWS, DAYS = 401, 160_000, 365


def write(folder, multiple):
    rng, size = np.random.default_rng(0), AREAS * multiple
    ids = np.array([f"A{k:05}" for k in range(size)])
    origin, destination = np.divmod(rng.choice(size**2, FLOWS * multiple, replace=False), size)
    pd.DataFrame({"id": ids, "population": rng.integers(10**5, 10**6, size)}).to_csv(folder / "areas.csv", index=False)
    # Counts that all differ are the reader's worst case.
    flows = {"origin": ids[origin], "destination": ids[destination], "count": rng.lognormal(2, 1, len(origin))}
    pd.DataFrame(flows).to_csv(folder / "flows.csv", index=False)
    dates = pd.date_range("2020-01-01", periods=DAYS).strftime("%Y-%m-%d")
    cases = pd.DataFrame(rng.poisson(12, (size, DAYS)).cumsum(axis=1), pd.Index(ids, name="id"), dates.rename("date"))
    cases.to_csv(folder / "wide.csv")
    cases.stack().rename("cumulative_cases").to_csv(folder / "cases.csv")


def measure(folder, route):
    load, import_dataset = regions.load, regions.import_dataset
    before, start = peak_megabytes(), time.process_time()
    if route == "load":
        load(folder)
    else:
        import_dataset(folder / "areas.csv", folder / "flows.csv", cases=folder / "wide.csv", case_counts="cumulative")
    memory, middle = peak_megabytes() - before, time.process_time()
    for name in ("flows.csv", "cases.csv"):
        pd.read_csv(folder / name)
    return middle - start, memory, time.process_time() - middle


if __name__ == "__main__":
    print("| size | route | seconds | MB | s per de2020 | MB per de2020 | against read_csv |\n" + "|---" * 7 + "|")
    for multiple in map(int, sys.argv[1:] or (1, 3, 10)):
        with (
            tempfile.TemporaryDirectory() as name,
            multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool,
        ):
            pool.apply(write, (Path(name), multiple))
            for route in ("load", "import"):
                seconds, memory, bare = pool.apply(measure, (Path(name), route))
                each = f"{seconds / multiple:.2f} | {memory / multiple:.0f}"
                print(f"| {multiple}× | {route} | {seconds:.1f} | {memory:.0f} | {each} | {seconds / bare:.1f}× |")
