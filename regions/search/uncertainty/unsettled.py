"""Draws of the values that an estimated start chose itself, and that the cases cannot settle.

Method: docs/robustness.md.
"""

from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from regions.epidemic.estimate.compartments import draw_infected, with_susceptible
from regions.epidemic.estimate.forecast import forecast
from regions.epidemic.estimate.from_reports import DAMPING, least_tested_fraction, probability_for_growth
from regions.epidemic.models.sei2r2.equations import Rates, calibrate, rates_at
from regions.errors import RegionsError
from regions.network.arrays import Floats
from regions.search.problem import Problem

# Within these ranges the forecast test hardly tells values apart; see experiments/studies/model_defaults.py.
LOCAL_FRACTIONS = 0.5, 0.9
MOST_FOLLOWING = 0.25
TESTED_FACTORS = 2 / 3, 2.0  # times the problem's tested fraction, as far as the totals allow
MOST_TESTED = 0.9
GROWTH_SPREAD = 0.035  # a day: the standard deviation of the growth that followed, about the damped one
VERSIONS = 20


def draw_versions(problem: Problem, count: int, seed: int) -> list[tuple[Rates, Floats]]:
    """Versions of the problem's rates, each with some `starts[draw, compartment, area]`: about `count` in all."""
    network, own, delay = problem.network, problem.parameters, problem.outbreak.delay
    assert delay is not None
    rng, unsettled = np.random.default_rng([seed, 3]), problem.assumptions.unsettled
    found = forecast(network, problem.outbreak.report_date(network))

    def strata() -> Floats:
        """One side of a Latin hypercube, so that few versions span each range."""
        return (rng.permutation(VERSIONS) + rng.random(VERSIONS)) / VERSIONS

    fewest, most = (factor * own.tested_fraction for factor in TESTED_FACTORS)
    fewest = least_tested_fraction(network, found, delay + own.latent_days, fewest)
    ranges = {
        "local_fraction": LOCAL_FRACTIONS,
        "contacts_follow_travel": (0.0, MOST_FOLLOWING),
        "tested_fraction": (fewest, min(most, MOST_TESTED)),
    }
    # Half of the versions lie on either side of the problem's own value.
    columns = {
        name: np.interp(strata(), [0, 0.5, 1], [low, getattr(own, name), high])
        for name, (low, high) in ranges.items()
        if name in unsettled
    }
    versions = []
    for k, growth in enumerate(DAMPING * found.growth + GROWTH_SPREAD * ndtri(strata().clip(1e-3, 1 - 1e-3))):
        parameters = replace(own, **{name: float(column[k]) for name, column in columns.items()})
        certain = rates_at(network, parameters, 1.0)
        if "reproduction_number" in unsettled:
            varying = certain.with_transmission(problem.weights.transmission)
            rates = rates_at(network, parameters, probability_for_growth(varying, found, delay, growth))
        else:
            try:
                rates = calibrate(network, parameters)
            except RegionsError:  # the given R is out of reach; the nearest is that every contact infects
                rates = certain
        infected = draw_infected(found, parameters, delay, -(-count // VERSIONS), rng, counted=True)
        versions.append((problem._own_rates(rates), with_susceptible(infected, network.population)))
    return versions
