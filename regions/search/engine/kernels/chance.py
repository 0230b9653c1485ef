"""Random numbers for kernels. Each task has its own state, so threads cannot affect each other's numbers."""

import numpy as np

from regions.search.engine.kernels.bundles import Array
from regions.search.engine.kernels.native.compiler import inner


@inner
def uniform(random: Array) -> float:
    """The next number in (0, 1) of Knuth's 64-bit linear congruential generator, whose state is `random[0]`."""
    random[0] = np.uint64(random[0]) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    top_bits = (random[0] >> 33) & 0x7FFFFFFF
    return (top_bits + 0.5) / 2147483648.0


@inner
def happens(random: Array, chance: float) -> bool:
    """True with this chance, and always from 1 up."""
    return uniform(random) < chance
