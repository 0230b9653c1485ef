"""Fit the model without time to the simulated epidemic. Equations: docs/search.md."""

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy import sparse

from regions.network.arrays import Floats, Ints, reciprocal
from regions.network.geography.adjacency import within
from regions.search.engine.kernels.bundles import COUPLING, Level, Links
from regions.search.engine.kernels.chains.timeless import Timeless
from regions.search.engine.kernels.groups.anneal import temperatures
from regions.search.engine.kernels.groups.local_model import Series
from regions.search.engine.tuning import Setup

LONGEST_PATH = 30  # journeys; at the fitted rates, longer paths of infection add next to nothing


def fit_timeless(
    units: Level, alone: Series, without_borders: float, labels: Ints, within_labels: float, tuning: Setup
) -> Timeless:
    """Fit the model without time, from the series of units that are each `alone`.

    It is fitted to two simulated figures, both counted above the infections with every border closed: those
    `without_borders`, and those `within_labels`, a division (per unit) that keeps a good part of the travel.
    """
    size = len(units.population)
    draws = len(alone.rates)
    flows = units.flows
    mixing = sparse.csr_array((flows.weights[:, COUPLING], flows.neighbours, flows.pointers), shape=(size, size))

    # Each series becomes one number, by projecting it on the country's usual series of the other kind.
    days = alone.values.reshape(size, draws, 2, -1).astype(float)
    spreads = days[:, :, 0].reshape(size, -1)
    sensitivities = days[:, :, 1].reshape(size, -1)
    ties = mixing.sum(axis=1)
    usual_spread = ties @ spreads
    usual_sensitivity = ties @ sensitivities / (ties.sum() or 1.0)
    spread = spreads @ usual_sensitivity / draws
    sensitivity = sensitivities @ usual_spread / (usual_spread @ usual_sensitivity or 1.0)
    passes = sensitivity * reciprocal(units.population)

    all_paths = _paths(mixing, spread, sensitivity, passes)
    kept_paths = _paths(within(mixing, labels), spread, sensitivity, passes)
    highest = tuning.stable * all_paths[-2] / all_paths[-1] if all_paths[-1] > 1e-250 else 0.0
    rates = np.linspace(0, highest, 200)
    totals = polyval(rates, all_paths)
    # One rate for every further journey gives too many long paths and too few short ones. A factor on all paths,
    # with the lower rate that goes with it, evens that out.
    factor = 1.0
    for _ in range(tuning.fitting_rounds):
        modelled = polyval(np.interp(without_borders, factor * totals, rates), kept_paths)
        if modelled > 0:
            factor = float(np.clip(within_labels / modelled, *tuning.path_factors))
    spread = spread * factor
    passes = passes * np.interp(without_borders, factor * totals, rates)

    # The tiny addition keeps float32 out of its slow subnormal range, far from the outbreak.
    figures = np.column_stack([spread + 1e-15 * spread.max(), sensitivity, passes, np.ones(size)])
    return Timeless(_in_four_columns(flows), figures.astype(np.float32, order="C"), temperatures(alone.reward))


def on_flows(model: Timeless, flows: Links) -> Timeless:
    """The same model on other flows between the same units."""
    return model._replace(flows=_in_four_columns(flows))


def _in_four_columns(flows: Links) -> Links:
    coupling, reward = flows.weights.T
    weights = np.column_stack([coupling, coupling, coupling**2, reward])
    return flows._replace(weights=weights.astype(np.float32, order="C"))


def _paths(mixing: sparse.csr_array, spread: Floats, sensitivity: Floats, passes: Floats) -> Floats:
    """The infections along paths of each length, at a rate of 1."""
    paths = np.zeros(LONGEST_PATH)
    reached = spread
    for length in range(LONGEST_PATH):
        reached = mixing @ reached
        paths[length] = sensitivity @ reached
        reached = reached * passes
    return paths
