"""The parameters of an estimated start: what the reports say, and defaults that passed the forecast test.

Method: docs/as-of.md. experiments/studies/model_defaults.py chooses the defaults and the damping.
"""

from collections.abc import Mapping
from dataclasses import replace
from math import ceil

import numpy as np

from regions.epidemic.estimate.compartments import infected_from_forecast, with_susceptible
from regions.epidemic.estimate.forecast import Forecast
from regions.epidemic.models.sei2r2.equations import Rates, rates_at
from regions.epidemic.parameters import Parameters
from regions.network.arrays import Floats, reciprocal
from regions.network.network import Network

DEFAULTS = Parameters(tested_fraction=0.2, local_fraction=0.75, contacts_follow_travel=0.0)
DAMPING = 0.25  # the share of the last week's growth that goes on
SETS_GROWTH = frozenset({"reproduction_number", "transmission_probability"})

_MOST_INFECTED = 0.5  # of an area's inhabitants, by the start
_MOST_TESTED = 0.8  # the tested do not travel, so near 1 no border could matter
# A prison or a wrong count can give a small area any number of cases a head.
_OUTLIERS = 0.01  # of all people
_MOST_BY_OUTLIERS = 3  # they raise the tested fraction to at most so many times what the others need


def estimated_parameters(
    network: Network, found: Forecast, delay: int, given: Mapping[str, float], transmission: Floats | None = None
) -> Parameters:
    """The `given` values, and the others for a start `delay` days after the forecast's last report.

    With factors on `transmission`, R is that without them, at which the model with them has the reports' growth.
    """
    parameters = DEFAULTS.updated(given)
    if "tested_fraction" not in given:
        least = least_tested_fraction(network, found, delay + parameters.latent_days, DEFAULTS.tested_fraction)
        parameters = replace(parameters, tested_fraction=least)
    if SETS_GROWTH & set(given):
        return parameters
    certain = rates_at(network, parameters, 1.0)
    highest = certain.reproduction_number()
    varying = certain.with_transmission(transmission)
    number = highest * probability_for_growth(varying, found, delay, DAMPING * found.growth)
    # Rounded, so that the value that is printed gives the same result when it is set.
    # Large factors on transmission leave a number so small that two decimals would not hold it.
    rounded = round(number, 2) if transmission is None else float(f"{number:.3g}")
    return replace(parameters, reproduction_number=min(rounded, highest))


def least_tested_fraction(network: Network, found: Forecast, until: float, usual: float) -> float:
    """`usual`, or more if the reports by day `until` would then stand for most of an area's inhabitants."""
    needed = found.reported(until) * reciprocal(network.population) / _MOST_INFECTED
    order = np.argsort(-needed, kind="stable")
    people_so_far = np.cumsum(network.population[order])
    first_ordinary = order[np.searchsorted(people_so_far, _OUTLIERS * people_so_far[-1])]
    ordinary = max(usual, needed[first_ordinary])
    least = min(max(ordinary, needed.max()), _MOST_BY_OUTLIERS * ordinary, _MOST_TESTED)
    return usual if least <= usual else ceil(100 * least) / 100


def probability_for_growth(certain: Rates, found: Forecast, delay: int, growth: float) -> float:
    """The ε at which the start's infections grow by `growth` a day. `certain` are the rates at an ε of 1.

    It allows for where the infections are, and for those who are no longer susceptible there.
    """
    parameters = certain.parameters
    people = with_susceptible(infected_from_forecast(found, parameters, delay), certain.population)
    infectious = people[2:4].sum()
    # If every contact infects, the force could reach its cap. That of a small share of the people cannot.
    few = 1e-9
    caused = people[0] @ certain.force(few * people) / few
    if not caused:
        return 0.0
    rate = np.expm1(growth)
    # The infections by each infected person that keep up this growth, in the model's daily steps.
    needed = max(1 + rate * parameters.latent_days, 0.1) * max(1 + rate * parameters.infectious_days, 0.1)
    return min(float(needed / parameters.infectious_days * infectious / caused), 1.0)
