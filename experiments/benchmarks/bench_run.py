"""The whole command `regions run` beside commit 724fd10, which had the paper's model. Arguments: data sets."""

import sys
import tempfile

import numpy as np

from experiments.shared.common import ROOT, checkout, dataset, run_python, timed
from experiments.shared.table import header, row

TURNS = 3


def seconds(tree, name, **environment):
    with tempfile.TemporaryDirectory() as folder:
        return timed(run_python, tree, "-m", "regions", "run", dataset(name), "--out", folder, **environment)[1]


trees = [ROOT, checkout("724fd10")]
header("data set", "seconds", "724fd10", "ratio")
for name in sys.argv[1:] or ["nl2018"]:
    # The first turn compiles.
    turns = [[seconds(tree, name) for tree in trees] for _ in range(1 + TURNS)][1:]
    now, before = np.median(turns, axis=0)
    row(name, f"{now:.1f}", f"{before:.1f}", f"{now / before:.2f}")
with tempfile.TemporaryDirectory() as cache:
    print(f"A first run on nl2018, which compiles, takes {seconds(ROOT, 'nl2018', NUMBA_CACHE_DIR=cache):.0f} s.")
