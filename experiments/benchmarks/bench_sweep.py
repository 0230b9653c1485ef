"""A sweep on two workers against one, locally and on Dask. Times are of the whole command, start-up included."""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from distributed import LocalCluster

from experiments.shared.common import dataset, dutch, timed, warm_up

SWEEP = """
datasets = [{dataset}]
starts = [{{outbreak = "Uden"}}, {{cases_on = 2020-03-10}}]
gammas = ["0.5x", "1x", "2x"]
seeds = {seeds}
effort = {effort}
"""


def sweep(file, *flags):
    out = Path(tempfile.mkdtemp(dir=file.parent))
    command = [sys.executable, "-m", "regions", "sweep", file, "--out", out, *flags]
    _, seconds = timed(subprocess.run, command, check=True, capture_output=True)
    return seconds, (out / "results.csv").read_bytes()


def on_dask(file, workers):
    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with LocalCluster(n_workers=workers, threads_per_worker=1, **options) as cluster:
        return sweep(file, "--scheduler", cluster.scheduler_address)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=8, help="each seed adds six tasks")
    parser.add_argument("--effort", type=float, default=1.0)
    arguments = parser.parse_args()
    warm_up(dutch("even"))
    with tempfile.TemporaryDirectory() as folder:
        file, country = Path(folder) / "sweep.toml", json.dumps(str(dataset("nl2018")))
        file.write_text(SWEEP.format(dataset=country, seeds=list(range(arguments.seeds)), effort=arguments.effort))
        tables = set()
        for name, run in [("local", lambda n: sweep(file, "--workers", str(n))), ("Dask", lambda n: on_dask(file, n))]:
            (one, first), (two, second) = run(1), run(2)
            tables |= {first, second}
            print(f"{name}: one worker {one:.1f} s, two {two:.1f} s; ratio {one / two:.2f} (target: at least 1.7)")
    if len(tables) > 1:
        sys.exit("The results differ between runs.")
    print(f"All four runs of {6 * arguments.seeds} tasks gave the same results.")
