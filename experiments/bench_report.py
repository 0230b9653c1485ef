"""What the figures and the report add to a run on nl2018, beside the search for its front."""

import os
import tempfile
import time
from pathlib import Path

import regions
import regions.report

network = regions.load(Path(os.environ["REGIONS_DATA"]) / "nl2018")
problem = regions.Problem(network, regions.Outbreak.from_cases("2020-03-10"))
regions.optimise(problem, gamma="1x", effort=0.1)  # compiles the kernels
began = time.perf_counter()
front = regions.pareto_front(problem)
search = time.perf_counter() - began
print(f"Front of {len(front)} divisions: {search:.2f} s")

with tempfile.TemporaryDirectory() as folder:
    for name, function in {
        "pareto.png": "plot_front",
        "map.png": "plot_choices",
        "report.html": "write_report",
    }.items():
        began = time.perf_counter()
        # Looked up here, so that the first one pays for importing matplotlib, as in a run.
        getattr(regions.report, function)(front, path := Path(folder) / name)
        spent = time.perf_counter() - began
        print(f"{name:12}{spent:5.2f} s, {spent / search:4.0%} of the search, {path.stat().st_size / 1e6:.2f} MB")
