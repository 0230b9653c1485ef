"""The deterministic SEI2R2 model of Gösgens et al. (2021), doi:10.1098/rsif.2020.0936. Equations: docs/model.md."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import eigsh

from regions.epidemic.models.sei2r2 import step
from regions.epidemic.parameters import Parameters
from regions.errors import RegionsError
from regions.network.arrays import Floats, reciprocal
from regions.network.network import Network


@dataclass(frozen=True)
class Rates:
    """`local` (β_loc) and `mobile` (β_mob), with the ε and the parameters that they came from."""

    parameters: Parameters
    transmission_probability: float
    local: float
    mobile: float


def calibrate(network: Network, parameters: Parameters) -> Rates:
    """Rates for which the unrestricted next-generation matrix has the parameters' reproduction number."""
    travellers = network.travel.sum()
    local = parameters.local_fraction * parameters.contacts
    mobile = (parameters.contacts - local) * network.population.sum() / (2 * travellers) if travellers else 0.0
    epsilon = parameters.transmission_probability
    if epsilon is None:
        certain = reproduction_number(network, Rates(parameters, 1.0, local, mobile), network.mixing)
        if parameters.reproduction_number > certain:
            raise RegionsError(
                f"reproduction_number {parameters.reproduction_number:g} is impossible: even if every contact "
                f"infected, it would be {certain:.3g}. Lower it, or raise contacts, infectious_days or local_fraction."
            )
        epsilon = parameters.reproduction_number / certain if certain else 0.0
    return Rates(parameters, epsilon, epsilon * local, float(epsilon * mobile))


def reproduction_number(network: Network, rates: Rates, mixing: sparse.csr_array) -> float:
    """The dominant eigenvalue of the next-generation matrix under `mixing` (W)."""
    # W/N has the eigenvalues of the symmetric W/sqrt(N·Nᵀ).
    scale = sparse.diags_array(np.sqrt(reciprocal(network.population)))
    symmetric = scale @ mixing @ scale
    if not symmetric.count_nonzero():
        largest = 0.0
    elif len(network) <= 64:
        largest = np.linalg.eigvalsh(symmetric.toarray())[-1]
    else:
        largest = eigsh(symmetric, k=1, which="LA", v0=np.ones(len(network)), return_eigenvectors=False)[0]
    parameters = rates.parameters
    return float(parameters.infectious_days * (rates.local + rates.mobile * (1 - parameters.tested_fraction) * largest))


def steps(
    network: Network, rates: Rates, mixing: sparse.csr_array, people: Floats, days: int
) -> Iterator[tuple[Floats, Floats]]:
    """For each day after the start: `people[compartment, area]`, and that day's new infections per area."""
    per_head = reciprocal(network.population)
    for _ in range(days):
        people, new = step.day(
            people, step.force(rates.local, rates.mobile, people, mixing, per_head), rates.parameters
        )
        yield people, new


def trajectory(network: Network, rates: Rates, mixing: sparse.csr_array, people: Floats, days: int) -> Floats:
    """`people[day, compartment, area]` for day 0 to `days`."""
    return np.array([people, *(today for today, _ in steps(network, rates, mixing, people, days))])
