"""SEI2R2 behind the model interface, and what its stochastic versions share with it."""

from collections.abc import Callable
from dataclasses import fields, replace

import numpy as np

from regions.epidemic.assumptions import PAPER, Assumptions, assume
from regions.epidemic.model import Model, Run, Runner, Scenario
from regions.epidemic.models.sei2r2.equations import Rates, calibrate
from regions.epidemic.outbreak import DEFAULT_WARM_UP
from regions.epidemic.parameters import Parameters
from regions.epidemic.state import COMPARTMENTS
from regions.epidemic.whole import whole_people
from regions.network.arrays import Ints

OneDay = Callable[[Ints, np.random.Generator], None]
"""Moves `people[compartment, area]` on by one day, in place."""


def assumptions_of(scenario: Scenario) -> Assumptions:
    return assume(
        scenario.network, scenario.outbreak, scenario.settings, scenario.preset, scenario.weights.transmission
    )


def calibrated(scenario: Scenario) -> tuple[Rates, Rates]:
    """The rates without restrictions, and those that the division and any tiers leave."""
    rates = calibrate(scenario.network, assumptions_of(scenario).parameters).weighted(scenario.weights)
    left = rates.under(scenario.division, scenario.compliance, scenario.substitution)
    return rates, left if scenario.cuts is None else left.with_tiers(scenario.cuts)


def _figures(scenario: Scenario, rates: Rates) -> dict[str, float]:
    return {} if scenario.cuts is None else {"contacts_cut": rates.contacts_cut(scenario.cuts)}


def _prepare(scenario: Scenario) -> Runner:
    network = scenario.network
    free, limited = calibrated(scenario)
    people = np.empty((scenario.days + 1, len(COMPARTMENTS), len(network)))
    people[0] = scenario.outbreak.state(network, free).people
    infections = np.zeros(len(network))
    for day, (today, new) in enumerate(limited.steps(people[0], scenario.days), 1):
        people[day] = today
        infections += new
    run = Run(people, infections, reproduction_number=limited.reproduction_number(), figures=_figures(scenario, free))
    return lambda _: run


MODEL = Model(
    "sei2r2",
    "The model that the search uses: tested people stay at home",
    _prepare,
    COMPARTMENTS,
    infectious=COMPARTMENTS[2:4],
    active=COMPARTMENTS[1:4],
    settings=tuple(field.name for field in fields(Parameters)),
    presets=(PAPER,),
    substitutes=True,
    is_sei2r2=True,
)


def stochastic_version(name: str, help: str, stepper: Callable[[Rates], OneDay]) -> Model:
    """SEI2R2 on whole people, with a random daily step. The warm-up is random too."""

    def prepare(scenario: Scenario) -> Runner:
        network, outbreak = scenario.network, scenario.outbreak
        rates, left = calibrated(scenario)
        start = outbreak.initial(network, rates.parameters).people
        warm_up = DEFAULT_WARM_UP if outbreak.warm_up is None else outbreak.warm_up
        free, limited = stepper(rates), stepper(left)
        number, figures = left.reproduction_number(), _figures(scenario, rates)

        def run(rng: np.random.Generator) -> Run:
            today = whole_people(network.population, start, rng)
            for _ in range(warm_up if outbreak.is_seeded else 0):
                free(today, rng)
            people = np.empty((scenario.days + 1, *today.shape))
            for day in range(scenario.days + 1):
                if day and today[1:4].any():
                    limited(today, rng)
                people[day] = today
            return Run(people, people[0, 0] - people[-1, 0], reproduction_number=number, figures=figures)

        return run

    return replace(MODEL, name=name, help=help, prepare=prepare, stochastic=True)
