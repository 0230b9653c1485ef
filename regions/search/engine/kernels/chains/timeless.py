"""A model without time, in which each unit's two series are two numbers. Equations: docs/search.md."""

from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy import sparse

from regions.network.arrays import reciprocal
from regions.network.geography.adjacency import within
from regions.search.engine.kernels.bundles import Array, Level, Links
from regions.search.engine.kernels.groups.anneal import temperatures
from regions.search.engine.kernels.groups.local_model import Series
from regions.search.engine.kernels.native.buffers import bundle
from regions.search.engine.kernels.native.compiler import inner
from regions.search.engine.kernels.native.lanes import load_four, splat_four, store

# Columns of a unit's figures: its spread and sensitivity, how much it passes on of what it gets, and 1.
SPREAD, SENSITIVITY, PASSES = range(3)
# Columns of a sum over flows: their weights times the figures at their other ends.
CONTACTS, PRICE, ECHO, REWARD = range(4)
FACTORS = 0.7, 1.5  # the range of the fitted factor on all paths


@bundle
class Timeless(NamedTuple):
    flows: Links  # weights, in float32: coupling, coupling, its square, and reward
    alone: Array  # each unit's figures when it is alone
    scale: Array  # its own unit of temperature


@bundle
class Figures(NamedTuple):
    """The model as it follows one division."""

    model: Timeless
    now: Array
    masks: Array  # per label: four ones for the source of the move at hand, and four for its target
    sums: Array  # of that move: into the source, and into the target


def _weights(flows: Links) -> Links:
    coupling, reward = flows.weights.T
    return flows._replace(weights=np.column_stack([coupling, coupling, coupling**2, reward]).astype("f4", order="C"))


def _paths(mixing: sparse.csr_array, spread: Array, sensitivity: Array, passes: Array) -> Array:
    """The infections along paths of each length, at a rate of 1."""
    paths, reached = np.zeros(30), spread
    for length in range(len(paths)):
        reached = mixing @ reached
        paths[length] = sensitivity @ reached
        reached = reached * passes
    return paths


def fit(units: Level, alone: Series, preventable: float, labels: Array, caused: float) -> Timeless:
    """From the series of units that are `alone`.

    It gives `preventable` infections more without borders, and `caused` more within the regions of `labels`.
    """
    size, flows = len(units.population), units.flows
    days = alone.values.reshape(size, len(alone.rates), 2, -1).astype(float)
    spreads, sensitivities = (days[:, :, k].reshape(size, -1) for k in range(2))
    mixing = sparse.csr_array((flows.weights[:, 0], flows.neighbours, flows.pointers), shape=(size, size))
    ties = mixing.sum(axis=1)
    usual_spread, usual_sensitivity = ties @ spreads, ties @ sensitivities / (ties.sum() or 1.0)
    spread = spreads @ usual_sensitivity / len(alone.rates)
    sensitivity = sensitivities @ usual_spread / (usual_spread @ usual_sensitivity or 1.0)
    passes = sensitivity * reciprocal(units.population)

    paths, local = (_paths(matrix, spread, sensitivity, passes) for matrix in (mixing, within(mixing, labels)))
    # Nearer to the rate at which the sum over all paths has no limit, the figures would hardly settle.
    rates = np.linspace(0, 0.8 * paths[-2] / paths[-1] if paths[-1] > 1e-250 else 0.0, 200)
    totals, factor = polyval(rates, paths), 1.0
    # One rate for every further journey gives too many long paths and too few short ones. A factor on all paths,
    # with the lower rate that goes with it, evens that out.
    for _ in range(12):
        if (modelled := polyval(np.interp(preventable, factor * totals, rates), local)) > 0:
            factor = float(np.clip(caused / modelled, *FACTORS))
    spread, passes = spread * factor, passes * np.interp(preventable, factor * totals, rates)
    figures = np.column_stack([spread + 1e-15 * spread.max(), sensitivity, passes, np.ones(size)])
    return Timeless(_weights(flows), figures.astype("f4", order="C"), temperatures(alone.reward))


def on_flows(model: Timeless, flows: Links) -> Timeless:
    return model._replace(flows=_weights(flows))


def unsettled(model: Timeless) -> Figures:
    """Renewing every unit a few times settles them."""
    return Figures(model, model.alone.copy(), np.zeros((len(model.alone) + 1, 8), "f4"), np.zeros((2, 4), "f4"))


@inner
def adopt(figures: Figures, unit: int, side: int) -> None:
    """Give the unit the figures that it has in the source (0) or the target (1) of the move at hand."""
    for column in range(2):
        figures.now[unit, column] = (
            figures.model.alone[unit, column] + figures.now[unit, PASSES] * figures.sums[side, column]
        )


@inner
def renew(figures: Figures, labels: Array, unit: int, target: int) -> float:
    """Sum the unit's flows for a move, and bring its figures up to date. Returns the infections that this reveals."""
    flows, now, masks, source = figures.model.flows, figures.now, figures.masks, labels[unit]
    store(masks, 8 * source, splat_four(1.0))
    store(masks, 8 * target + 4, splat_four(1.0))
    here = there = splat_four(0.0)
    for entry in range(flows.pointers[unit], flows.pointers[unit + 1]):
        other = flows.neighbours[entry]
        parts = load_four(flows.weights, 4 * entry) * load_four(now, 4 * other)
        here = here + parts * load_four(masks, 8 * labels[other])
        there = there + parts * load_four(masks, 8 * labels[other] + 4)
    store(masks, 8 * source, splat_four(0.0))
    store(masks, 8 * target + 4, splat_four(0.0))
    store(figures.sums, 0, here)
    store(figures.sums, 4, there)
    spread, sensitivity = np.float64(now[unit, SPREAD]), np.float64(now[unit, SENSITIVITY])
    adopt(figures, unit, np.int64(0))
    return (now[unit, SPREAD] - spread) * (now[unit, SENSITIVITY] - sensitivity) / (now[unit, PASSES] + 1e-30)


@inner
def weigh(figures: Figures, labels: Array, unit: int, target: int) -> tuple[float, float, float]:
    """What a move adds to the reward, to the infections at the others' present figures, and by their response."""
    infections, echo, alone, sums = renew(figures, labels, unit, target), 0.0, figures.model.alone, figures.sums
    for side in range(2):
        contacts, price = np.float64(sums[side, CONTACTS]), np.float64(sums[side, PRICE])
        spread = alone[unit, SPREAD] + alone[unit, PASSES] * contacts
        sensitivity = alone[unit, SENSITIVITY] + alone[unit, PASSES] * price
        infections += (2 * side - 1) * (alone[unit, SPREAD] * price + sensitivity * contacts)
        # The neighbours that it joins will have more infections, and those that it leaves count some twice.
        echo += spread * sensitivity * sums[side, ECHO]
    return np.float64(sums[1, REWARD]) - sums[0, REWARD], infections, echo
