"""The two ways to debug kernels that docs/search.md describes. Numba reads them at import, so each needs a process."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[4]
# Unoptimised code compiles much sooner.
CHECKED = {"NUMBA_BOUNDSCHECK": "1", "NUMBA_OPT": "0"}
PLAIN = {"NUMBA_DISABLE_JIT": "1"}
WRONG_INDICES = """
import numpy as np
from regions.search.engine.kernels.native.compiler import inner, kernel
from regions.search.engine.kernels.native.lanes import load, store

@inner
def read(table, row, column):
    return table[row, column]

@kernel
def touch(table, row, column, written, offset):
    table[written, 0] = read(table, row, column)
    store(table, 0, load(table, offset))

for indices in [(2, 7, 2, 8), (3, 0, 0, 0), (0, 8, 0, 0), (-1, 0, 0, 0), (0, 0, 3, 0), (0, 0, 0, 9), (0, 0, 0, -1)]:
    try:
        touch(np.zeros((3, 8), np.float32), *indices)
        print("fine")
    except IndexError as error:
        print(error)
"""


def python(mode, *arguments):
    done = subprocess.run([sys.executable, *arguments], cwd=ROOT, env=os.environ | mode, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_checked_mode_names_the_function_with_a_wrong_index(tmp_path):
    (tmp_path / "wrong.py").write_text(WRONG_INDICES)
    said = python(CHECKED | {"PYTHONPATH": str(ROOT)}, tmp_path / "wrong.py").splitlines()
    assert said[0] == "fine"
    assert [line.split(" in ")[1][:4] for line in said[1:]] == ["read"] * 3 + ["touc"] * 3


def test_a_sample_of_searches_keeps_within_its_arrays():
    assert python(CHECKED, "-m", "tests.search.sample", "all") == "14\n"


def test_the_kernels_run_as_plain_python():
    assert python(PLAIN, "-m", "tests.search.sample", "few") == "4\n"
