"""From expected reports to the people in each compartment."""

import numpy as np

from regions.epidemic.estimate.forecast import Forecast
from regions.epidemic.parameters import Parameters
from regions.errors import RegionsError, listing, warn
from regions.network.arrays import Floats, reciprocal
from regions.network.network import Network
from regions.network.reporting.cleaning import WEEK
from regions.network.reporting.known import remedy
from regions.wording import counted, option

MOST_INFECTED = 0.8  # of an area's inhabitants
DOUBTFUL = 0.6
_FEW = 20  # cases


def infected_from_forecast(forecast: Forecast, parameters: Parameters, delay: int) -> Floats:
    """Every compartment but the susceptible one, `delay` days after the last report."""
    tested, recovered = parameters.tested_fraction, delay - parameters.infectious_days
    if tested == 0:
        raise RegionsError("With tested_fraction 0, reported cases say nothing about infections; set it above 0.")
    exposed = forecast.expected(delay, delay + parameters.latent_days) / tested
    infectious = forecast.expected(recovered, delay)
    removed = forecast.reported(recovered)
    unseen = (1 - tested) / tested
    return np.array([exposed, infectious, unseen * infectious, removed, unseen * removed])


def draw_infected(
    forecast: Forecast, parameters: Parameters, delay: int, count: int, rng: np.random.Generator, *, counted: bool
) -> Floats:
    """`count` draws of `infected_from_forecast`: what may be true or, if `counted`, what later reports may imply."""
    infected = np.tile(infected_from_forecast(forecast, parameters, delay), (count, 1, 1))
    window = delay - parameters.infectious_days, delay + parameters.latent_days
    infected[:, :3] *= forecast.factors(*window, count, rng, counted=counted)[:, None]
    return infected


def with_susceptible(infected: Floats, population: Floats) -> Floats:
    """`people[..., compartment, area]`, of whom at most `MOST_INFECTED` of any area is or was infected.

    The untested recovered give way first, since they rest on the tested fraction of long ago.
    """
    infected, room = infected.copy(), MOST_INFECTED * population
    infected[..., -1, :] = np.clip(room - infected[..., :-1, :].sum(axis=-2), 0, infected[..., -1, :])
    total = infected.sum(axis=-2, keepdims=True)
    infected *= np.divide(room, total, out=np.ones_like(total), where=total > room)
    return np.concatenate([population - np.minimum(total, room), infected], axis=-2)


def warn_of_doubts(network: Network, forecast: Forecast, infected: Floats, tested: float) -> None:
    """Say where the estimate rests on little, or on a tested fraction that cannot be right."""
    cases = forecast.known.cases
    if (recent := float((forecast.reported(0) - forecast.reported(-2 * WEEK)).sum())) < _FEW:
        warn(
            f"The two weeks up to {cases.last} have only {counted(max(recent, 0), 'reported case')}, so the estimated "
            "start mostly follows the population and is very uncertain."
        )
    if gaps := forecast.gaps:
        warn(forecast.known.filled_in(gaps) + remedy(gaps))
    if doubt := forecast.known.doubt():
        warn(doubt)
    share = infected.sum(axis=0) * reciprocal(network.population)
    if len(over := np.flatnonzero(share > DOUBTFUL)) and tested < 1:
        worst = listing(map(network.label, over[np.argsort(-share[over])]), 2)
        held = f" (the start holds them at {MOST_INFECTED:.0%})" if share.max() > MOST_INFECTED else ""
        enough = min(1.0, float(np.ceil(250 * tested * share.max()) / 100))
        warn(
            f"With tested_fraction {tested:.3g}, the reports stand for over {DOUBTFUL:.0%} of the inhabitants of "
            f"{worst}{held}, which leaves few to infect there. More cases were probably found: try "
            f"{option('parameters', {'tested_fraction': enough}, flag='set')}."
        )
