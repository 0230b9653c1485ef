"""What a caller chooses for one walk: its stages and its leash."""

from typing import NamedTuple

import numpy as np

from regions.search.engine.kernels.bundles import Array
from regions.search.engine.kernels.native.buffers import bundle


@bundle
class Stage(NamedTuple):
    """A stretch of a walk over which the temperature falls."""

    first_heat: float
    last_heat: float
    work: float  # its length, in weighings of a move
    broken: float  # the share of the time in which each limit should be broken
    hardens: bool  # whether the limits harden meanwhile; otherwise their prices are steered


@bundle
class Leash(NamedTuple):
    """The limit of `max_moves`: at `most` this many areas may have another label than their unit's `home`."""

    home: Array  # per unit; empty if there is no such limit
    areas: Array  # per unit: how many it has
    most: float
    price: Array  # one number: the price of one area too many, which the walk steers


UNLEASHED = Leash(np.zeros(0, np.int32), np.zeros(0), 0.0, np.zeros(1))
