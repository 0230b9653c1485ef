"""The whole command `regions tiers` beside `regions run`. Arguments: data sets."""

import sys
import tempfile

import numpy as np

from experiments.shared.common import ROOT, dataset, run_python, timed
from experiments.shared.table import header, row

TURNS = 3


def seconds(name, command, *more):
    with tempfile.TemporaryDirectory() as folder:
        return timed(run_python, ROOT, "-m", "regions", command, dataset(name), *more, "--out", folder)[1]


header("data set", "tiers, seconds", "run", "ratio")
for name in sys.argv[1:] or ["nl2018"]:
    # A first turn may have to compile, which the median leaves out.
    tiers, run = np.median(
        [[seconds(name, "tiers", "--cut", "10%"), seconds(name, "run")] for _ in range(TURNS)], axis=0
    )
    row(name, f"{tiers:.1f}", f"{run:.1f}", f"{tiers / run:.2f}")
