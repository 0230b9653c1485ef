"""What a caller can choose about a walk: its stages, its leash, and how often it tries each kind of move.

These are passed to the kernel as data, so that trying other values needs no compilation.
"""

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
    """`max_moves`: at `most` this many areas may have another label than their unit's `home`."""

    home: Array  # per unit; empty if there is no such limit
    areas: Array  # per unit: how many it has
    most: float
    price: Array  # one number: the price of one area too many, which the walk steers


UNLEASHED = Leash(np.zeros(0, np.int32), np.zeros(0), 0.0, np.zeros(1))


@bundle
class Chances(NamedTuple):
    """Chosen on the nl2018 rows of experiments/shared/reference.py. A value of 0 switches that kind of move off."""

    alone: float = 0.15  # that a unit tries being alone, if the neighbour that it looks at is in its own region
    patient: float = 0.35  # that a chain may go on after a loss
    further_loss: float = 2.0  # the largest such loss, in the first unit's scale of temperature
    onward: float = 0.9  # that such a chain takes another step
    detour: float = 0.25  # that a unit which would gain by leaving, but holds its region together, is bypassed
    # Moving many units costs time, so it is always tried up to these sizes, and ever more rarely beyond.
    piece_size: float = 20.0  # units that a move cuts off
    merger_size: float = 2.5  # units of a region that joins another


CHANCES = Chances()
