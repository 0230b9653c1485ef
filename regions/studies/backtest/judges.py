"""The models that score a past decision on the later reports. A search can only exploit the one that it used."""

import datetime
from dataclasses import replace

import numpy as np

from regions.epidemic.estimate.compartments import MOST_INFECTED, with_susceptible
from regions.epidemic.hindsight import infected_from_cases
from regions.epidemic.outbreak import Outbreak
from regions.epidemic.parameters import Parameters
from regions.epidemic.state import State
from regions.errors import holding_notes
from regions.network.arrays import Floats, reciprocal
from regions.network.network import Network
from regions.search.problem import Problem

CHOSEN, PAPER, REFERENCE = "chosen", "paper", "reference"
# The reference model passes the forecast test, and stays as it is when the defaults change.
_FIXED = {
    PAPER: Parameters(),
    REFERENCE: Parameters(tested_fraction=0.25, local_fraction=0.7, contacts_follow_travel=0.0),
}


def fixed_model(name: str, own: Parameters) -> Parameters:
    """The paper's model or the reference model, for a disease with the latent and infectious days of `own`."""
    return replace(_FIXED[name], latent_days=own.latent_days, infectious_days=own.infectious_days)


def judges(problem: Problem, date: datetime.date) -> dict[str, Problem]:
    """The problem's own model and the two fixed ones, each from the paper's start on `date`."""
    network, own = problem.network, problem.parameters
    paper, reference = fixed_model(PAPER, own), fixed_model(REFERENCE, own)
    starts = {
        CHOSEN: (own, papers_start(network, own, date)),
        PAPER: (paper, papers_start(network, paper, date)),
        REFERENCE: (reference, _scaled_start(network, reference, date)),
    }
    return {
        name: Problem(network, Outbreak.from_state(state), parameters, problem.horizon)
        for name, (parameters, state) in starts.items()
    }


def papers_start(network: Network, parameters: Parameters, date: datetime.date) -> State:
    """The state of `Outbreak.from_cases`.

    Where that would refuse too many infected, they are capped as estimates are.
    """
    infected = _infected(network, parameters, date)
    left = network.population - infected.sum(axis=0)
    fits = left.min() >= 0
    return State(network.ids, np.vstack([left, infected]) if fits else with_susceptible(infected, network.population))


def _scaled_start(network: Network, parameters: Parameters, date: datetime.date) -> State:
    """The paper's start, scaled down in any area that would be over 80% infected."""
    infected = _infected(network, parameters, date)
    infected *= np.minimum(1, MOST_INFECTED * network.population * reciprocal(infected.sum(axis=0)))
    return State(network.ids, np.vstack([network.population - infected.sum(axis=0), infected]))


def _infected(network: Network, parameters: Parameters, date: datetime.date) -> Floats:
    with holding_notes():
        return infected_from_cases(network, parameters, date)
