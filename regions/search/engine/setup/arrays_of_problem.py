"""A problem's epidemic and travel, as the arrays that the kernels take."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from regions.network.arrays import reciprocal
from regions.search.engine.kernels.bundles import Country
from regions.search.engine.setup.matrices import as_links

if TYPE_CHECKING:
    from regions.search.problem import Problem


def country_of(draws: Sequence["Problem"], bonus: sparse.csr_array | None = None) -> Country:
    """The `Country` of these `draws` of a problem, which share a network, a horizon, weights and leaks.

    `bonus` adds to the reward of pairs of areas.
    """
    network = draws[0].network
    horizon = draws[0].horizon
    shared = draws[0].rates
    reward = horizon * shared.movements
    contacts = [draw.rates.contacts for draw in draws]
    if all(matrix is contacts[0] or not (matrix != contacts[0]).nnz for matrix in contacts):
        contacts = contacts[:1]
    pairs = as_links(reward if bonus is None else sparse.csr_array(reward + bonus), *contacts)
    starts = []
    rates = []
    for draw in draws:
        susceptible, exposed, _, untested = draw.state.people[:4]
        starts.append(np.column_stack([susceptible, exposed, draw.state.infectious, untested]))
        onset = 1 / draw.parameters.latent_days
        recovery = 1 / draw.parameters.infectious_days
        rates.append([draw.rates.mobile, onset, recovery, 1 - draw.parameters.tested_fraction])
    return Country(
        pointers=pairs.pointers,
        neighbours=pairs.neighbours,
        coupling=pairs.weights[:, 1:].T.copy(),
        reward=pairs.weights[:, 0].copy(),
        population=network.population.copy(),
        weighted=network.population * shared.infection_weights,
        start=np.array(starts) * reciprocal(network.population)[:, None],
        local=np.array([draw.rates.local_rates for draw in draws]),
        rates=np.array(rates, dtype=float),
        horizon=int(horizon),
        substitution=float(shared.substitution),
    )
