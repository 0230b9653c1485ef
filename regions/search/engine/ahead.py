"""On a first run, let another core compile the kernels that a search needs last.

Numba compiles on one thread, so that takes a process. The search finds its work in the cache, and never waits for it.
"""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

import numpy as np

from regions.epidemic.outbreak import Outbreak
from regions.network.network import Network
from regions.search.constraints import Constraints
from regions.search.engine.budget import Budget
from regions.search.engine.improving.differences import differences, splice
from regions.search.engine.improving.polish import polish
from regions.search.engine.kernels.bundles import Aim
from regions.search.engine.kernels.native.compiler import on_compilation
from regions.search.engine.kernels.simulation import spectrum
from regions.search.engine.setup.prepare import prepare
from regions.search.problem import Problem


@contextmanager
def compiling_ahead() -> Iterator[None]:
    """Start the compiling process if a kernel has to be compiled within the block, and end it with the block."""

    def start() -> None:
        command = [sys.executable, "-P", "-m", __name__]
        paths = {"PYTHONPATH": os.pathsep.join(sys.path)}
        with suppress(OSError):  # the search then compiles them itself
            quiet = subprocess.DEVNULL
            process = subprocess.Popen(command, env=os.environ | paths, stdin=quiet, stdout=quiet, stderr=quiet)
            stack.callback(process.wait)
            stack.callback(process.kill)

    with ExitStack() as stack, on_compilation(start):
        yield


def use_late_kernels() -> None:
    """Compile the late kernels by running them on four areas, in the order in which a search needs them."""
    areas = np.arange(4, dtype=np.int32)
    network = Network(tuple("abcd"), np.full(4, 1e4), 100 * (1 - np.eye(4)))
    instance = prepare([Problem(network, Outbreak.even())], Constraints(False))
    pairs = instance.solution(areas // 2)
    closed = instance.solution(areas)
    aim = Aim(0.0)
    changes = differences(instance, closed, pairs)
    changes.feasible(np.arange(len(changes.effects)))
    splice(instance, closed, pairs, aim)
    polish(instance, instance.units, pairs, aim, Budget(1))
    spectrum.upper_bounds(instance.units.flows, np.zeros_like(areas), 1)


if __name__ == "__main__":
    use_late_kernels()
