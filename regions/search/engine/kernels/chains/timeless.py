"""The model without time, which scores a step from the unit's own flows. Equations: docs/search.md.

Each unit has two numbers: its spread, which stands for its infectious travellers over the whole horizon, and its
sensitivity, which stands for the infections that one more contact with such a traveller causes. Both follow the
division as it changes. timeless_fit.py makes the model.
"""

from typing import NamedTuple

import numpy as np

from regions.search.engine.kernels.bundles import Array, Links
from regions.search.engine.kernels.native.buffers import bundle
from regions.search.engine.kernels.native.compiler import inner, int64
from regions.search.engine.kernels.native.lanes import load_four, splat_four, store

# Columns of a unit's figures: its spread, its sensitivity, and how much it passes on of what it gets. A fourth holds 1.
SPREAD, SENSITIVITY, PASSES = range(3)
# Columns of `Figures.sums`. Each adds up a column of the flows' weights times that of the figures at their other ends.
CONTACTS, PRICE, ECHO, MOVEMENTS = range(4)
# Rows of `Figures.sums`.
SOURCE = int64(0)
TARGET = int64(1)
MOST_RETURNED = 0.9  # the largest share of a unit's spread that its contacts at home return; at 1 it would diverge


@bundle
class Timeless(NamedTuple):
    """The part of the model that no division changes. It is in float32, so that four columns take one instruction."""

    flows: Links  # weights: the coupling, the coupling again, its square, and the reward
    alone: Array  # each unit's figures when it is a region of its own
    scale: Array  # each unit's own scale of temperature
    substitution: float = 0.0  # as in `Country`; the figures `alone` are those without it


@bundle
class Figures(NamedTuple):
    """Each unit's spread and sensitivity in one division, with room for weighing a move."""

    model: Timeless
    now: Array  # each unit's figures
    masks: Array  # per label: four ones if it is the source of the move at hand, and then four if it is the target
    sums: Array  # over that move's flows into its source, and into its target
    spared: Array  # for that source and target: the infections that substitution takes off the unit's cost there


def unsettled(model: Timeless) -> Figures:
    """The figures of units that are each alone. Renewing every unit a few times settles them in a division."""
    masks = np.zeros((len(model.alone) + 1, 8), np.float32)
    return Figures(model, model.alone.copy(), masks, np.zeros((2, 4), np.float32), np.zeros(2))


@inner
def adopt(figures: Figures, unit: int, side: int) -> None:
    """Give the unit the figures that it has in the SOURCE or the TARGET of the move at hand."""
    alone = figures.model.alone
    passes = figures.now[unit, PASSES]
    figures.now[unit, SPREAD] = alone[unit, SPREAD] + passes * figures.sums[side, CONTACTS]
    figures.now[unit, SENSITIVITY] = alone[unit, SENSITIVITY] + passes * figures.sums[side, PRICE]


@inner
def _substitute(figures: Figures, labels: Array, unit: int, side: int, label: int) -> None:
    """Add to one side's sums the blocked contacts that the unit makes at home, as if with a copy of itself."""
    model = figures.model
    flows = model.flows
    now = figures.now
    blocked = 0.0
    spared = 0.0  # because its neighbours in this region make fewer contacts at home
    for entry in range(flows.pointers[unit], flows.pointers[unit + 1]):
        other = flows.neighbours[entry]
        coupling = model.substitution * flows.weights[entry, CONTACTS]
        if labels[other] == label:
            spared += coupling * now[other, SPREAD] * now[other, SENSITIVITY]
        else:
            blocked += coupling
    passes = model.alone[unit, PASSES]
    at_home = min(blocked, MOST_RETURNED / (passes + 1e-30))
    spread = (model.alone[unit, SPREAD] + passes * figures.sums[side, CONTACTS]) / (1 - passes * at_home)
    sensitivity = (model.alone[unit, SENSITIVITY] + passes * figures.sums[side, PRICE]) / (1 - passes * at_home)
    figures.sums[side, CONTACTS] += at_home * spread
    figures.sums[side, PRICE] += at_home * sensitivity
    figures.sums[side, ECHO] *= (1 - model.substitution) ** 2  # as in the local model
    # Both sums now hold the contacts at home, which cost only once.
    figures.spared[side] = spared + at_home * spread * sensitivity


@inner
def renew_figures(figures: Figures, labels: Array, unit: int, target: int) -> float:
    """Bring the unit's spread and sensitivity up to date with its neighbours' in its region.

    Returns the infections that the old figures missed. It leaves in `figures.sums` the sums over the unit's flows into
    its own region and into `target`, from which a move there is weighed.
    """
    flows = figures.model.flows
    now = figures.now
    masks = figures.masks
    source = labels[unit]
    # Masks pick out the flows into the two regions, since the processor would often guess an `if` wrong.
    store(masks, 8 * source, splat_four(1.0))
    store(masks, 8 * target + 4, splat_four(1.0))
    into_source = splat_four(0.0)
    into_target = splat_four(0.0)
    for entry in range(flows.pointers[unit], flows.pointers[unit + 1]):
        other = flows.neighbours[entry]
        parts = load_four(flows.weights, 4 * entry) * load_four(now, 4 * other)
        into_source = into_source + parts * load_four(masks, 8 * labels[other])
        into_target = into_target + parts * load_four(masks, 8 * labels[other] + 4)
    store(masks, 8 * source, splat_four(0.0))
    store(masks, 8 * target + 4, splat_four(0.0))
    store(figures.sums, 4 * SOURCE, into_source)
    store(figures.sums, 4 * TARGET, into_target)
    if figures.model.substitution > 0:
        _substitute(figures, labels, unit, SOURCE, source)
        _substitute(figures, labels, unit, TARGET, target)

    old_spread = np.float64(now[unit, SPREAD])
    old_sensitivity = np.float64(now[unit, SENSITIVITY])
    adopt(figures, unit, SOURCE)
    return (now[unit, SPREAD] - old_spread) * (now[unit, SENSITIVITY] - old_sensitivity) / (now[unit, PASSES] + 1e-30)


@inner
def weigh_infections(figures: Figures, labels: Array, unit: int, target: int) -> tuple[float, float, float]:
    """What a move adds: movements, infections at the neighbours' present figures, and those by their response."""
    alone = figures.model.alone
    sums = figures.sums
    infections = renew_figures(figures, labels, unit, target)
    echo = 0.0
    for side in range(2):
        contacts = np.float64(sums[side, CONTACTS])
        price = np.float64(sums[side, PRICE])
        spread = alone[unit, SPREAD] + alone[unit, PASSES] * contacts
        sensitivity = alone[unit, SENSITIVITY] + alone[unit, PASSES] * price
        cost = alone[unit, SPREAD] * price + sensitivity * contacts - figures.spared[side]
        infections += cost if side == TARGET else -cost
        # The neighbours that it joins will have more infections, and those that it leaves count some twice.
        echo += spread * sensitivity * sums[side, ECHO]
    return np.float64(sums[TARGET, MOVEMENTS]) - sums[SOURCE, MOVEMENTS], infections, echo
