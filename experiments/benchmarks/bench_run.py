"""The whole command `regions run` beside commit 724fd10, and `regions tiers` beside it. Arguments: data sets."""

import sys
import tempfile

import numpy as np

from experiments.shared.common import ROOT, checkout, dataset, run_python, timed
from experiments.shared.table import header, row

TURNS = 3


def seconds(tree, name, command=("run",), **environment):
    with tempfile.TemporaryDirectory() as folder:
        return timed(run_python, tree, "-m", "regions", *command, dataset(name), "--out", folder, **environment)[1]


earlier = checkout("724fd10")
for tree in (ROOT, earlier):
    seconds(tree, "nl2018")  # which compiles
header("data set", "seconds", "724fd10", "ratio", "tiers, seconds", "tiers / run")
for name in sys.argv[1:] or ["nl2018"]:
    commands = [(ROOT, name), (earlier, name), (ROOT, name, ("tiers", "--cut", "10%"))]
    now, before, tiers = np.median([[seconds(*command) for command in commands] for _ in range(TURNS)], axis=0)
    row(name, f"{now:.1f}", f"{before:.1f}", f"{now / before:.2f}", f"{tiers:.1f}", f"{tiers / now:.2f}")
with tempfile.TemporaryDirectory() as cache:
    print(f"A first run on nl2018, which compiles, takes {seconds(ROOT, 'nl2018', NUMBA_CACHE_DIR=cache):.0f} s.")
