"""From expected reports to the people in each compartment."""

import numpy as np

from regions.epidemic.estimate.forecast import Forecast
from regions.epidemic.parameters import Parameters
from regions.errors import RegionsError, listing, warn
from regions.network.arrays import Floats, reciprocal
from regions.network.network import Network
from regions.wording import option

MOST_INFECTED = 0.8  # of an area's inhabitants


def infected_from_forecast(forecast: Forecast, parameters: Parameters, delay: int) -> Floats:
    """Every compartment but the susceptible one, `delay` days after the last report."""
    tested, recovered = parameters.tested_fraction, delay - parameters.infectious_days
    if tested == 0:
        raise RegionsError("With tested_fraction 0, reported cases say nothing about infections; set it above 0.")
    exposed = forecast.expected(delay, delay + parameters.latent_days) / tested
    infectious = forecast.expected(recovered, delay)
    days = np.arange(1 - len(forecast.reported), 1)
    removed = np.clip(recovered - days + 1, 0, 1) @ forecast.reported + forecast.expected(0, max(recovered, 0))
    unseen = (1 - tested) / tested
    return np.array([exposed, infectious, unseen * infectious, removed, unseen * removed])


def capped(infected: Floats, population: Floats) -> Floats:
    """`infected[..., compartment, area]`, with at most `MOST_INFECTED` of any area's inhabitants.

    The untested recovered give way first, since they rest on the tested fraction of long ago.
    """
    infected, room = infected.copy(), MOST_INFECTED * population
    infected[..., -1, :] = np.clip(room - infected[..., :-1, :].sum(axis=-2), 0, infected[..., -1, :])
    total = infected.sum(axis=-2, keepdims=True)
    return infected * np.where(total > room, room * reciprocal(total), 1)


def warn_if_crowded(network: Network, infected: Floats, tested: float) -> None:
    share = infected.sum(axis=0) * reciprocal(network.population)
    if len(over := np.flatnonzero(share > MOST_INFECTED)):
        worst = listing(map(network.label, over[np.argsort(-share[over])]), 2)
        enough = min(1.0, float(np.ceil(200 * tested * share.max()) / 100))
        warn(
            f"With tested_fraction {tested:.3g}, the reports stand for over {MOST_INFECTED:.0%} of the inhabitants of "
            f"{worst}. The start holds them at {MOST_INFECTED:.0%}, which leaves few people to infect there. More "
            f"cases were probably found: try {option('parameters', {'tested_fraction': enough}, flag='set')}."
        )
