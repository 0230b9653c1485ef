"""SEI2R2 with Poisson rounding: appendix A.2 of Gösgens et al. (2021)."""

import numpy as np

from regions.epidemic.models.sei2r2.equations import Rates
from regions.epidemic.models.sei2r2.model import OneDay, stochastic_version
from regions.network.arrays import Ints


def _stepper(rates: Rates) -> OneDay:
    parameters = rates.parameters
    leaving = np.empty((4, 1))
    leaving[1], leaving[2:] = 1 / parameters.latent_days, 1 / parameters.infectious_days

    def step(people: Ints, rng: np.random.Generator) -> None:
        shares = np.repeat(leaving, len(rates.population), axis=1)
        shares[0] = rates.force(people)
        moving = np.minimum(rng.poisson(people[:4] * shares), people[:4])
        # Splitting one Poisson draw gives the two independent ones into tested and untested, under a common cap.
        tested = rng.binomial(moving[1], parameters.tested_fraction)
        people[:4] -= moving
        people[1:] += np.array([moving[0], tested, moving[1] - tested, moving[2], moving[3]])

    return step


MODEL = stochastic_version("sei2r2-stochastic", "SEI2R2 on whole people, with random daily steps", _stepper)
