"""Stochastic SEIHR with fixed delays and locally triggered measures. Equations and source: docs/models.md."""

from dataclasses import dataclass, fields
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from regions.epidemic.leaks import restricted
from regions.epidemic.model import Model, Run, Runner, Scenario
from regions.epidemic.models.seihr.parameters import PRESETS, SeihrParameters
from regions.epidemic.next_generation import NextGeneration
from regions.epidemic.parameters import Parameters
from regions.epidemic.whole import whole_people
from regions.errors import RegionsError, listing, suggestion, warn
from regions.network.arrays import Floats, Ints, reciprocal
from regions.network.network import Network

COMPARTMENTS = ("susceptible", "exposed", "infectious", "hospitalised", "recovered")


@dataclass(frozen=True, eq=False)
class Visits:
    """One day's travel: the `chance` that a resident of `home` visits `away`, and each area's `outflow`."""

    home: Ints
    away: Ints
    chance: Floats
    outflow: Floats

    @classmethod
    def of(cls, flows: sparse.csr_array, population: Floats) -> "Visits":
        pairs = flows.tocoo()
        kept = (pairs.row != pairs.col) & (pairs.data > 0)
        home, away, count = pairs.row[kept].astype(np.intp), pairs.col[kept].astype(np.intp), pairs.data[kept]
        chance = np.minimum(count * reciprocal(population)[home], 1.0)
        return cls(home, away, chance, np.bincount(home, count, len(population)).astype(float))


def new_infections(
    parameters: SeihrParameters,
    visits: Visits,
    population: Floats,
    susceptible: Ints,
    infectious: Ints,
    stage: Ints,
    rng: np.random.Generator,
) -> Ints:
    """One day's infections by the three routes (algorithms 5 to 9), each count of uniform draws as one binomial."""
    size, per_head = len(population), reciprocal(population)
    transmission, travel = np.array(parameters.transmission), np.array(parameters.travel)[stage]
    chance, contacts = parameters.visit_probability, parameters.visit_contacts

    def share(people: Ints) -> Floats:
        return np.minimum(people * per_head, 1.0)

    # Infectious visitors infect their hosts. Visitors who come from the same stage can share one draw.
    pairs = np.flatnonzero(infectious[visits.home])
    home, away = visits.home[pairs], visits.away[pairs]
    visitors = rng.binomial(infectious[home], visits.chance[pairs] * travel[home])
    visitors = np.bincount(stage[home] * size + away, visitors, 3 * size).reshape(3, size).astype(np.int64)
    hosts = rng.binomial(visitors * contacts, chance * transmission[:, None] * share(susceptible)).sum(axis=0)
    left = np.maximum(susceptible - hosts, 0)

    # Susceptible visitors are infected by their hosts.
    pairs = np.flatnonzero(infectious[visits.away])
    home, away = visits.home[pairs], visits.away[pairs]
    visitors = rng.binomial(left[home], visits.chance[pairs] * travel[away])
    guests = rng.binomial(visitors * contacts, (chance * transmission[stage] * share(infectious))[away])
    left = np.maximum(left - np.bincount(home, guests, size).astype(np.int64), 0)

    met = np.rint(travel * infectious * parameters.home_contacts).astype(np.int64)
    neighbours = rng.binomial(met, parameters.home_probability * transmission[stage] * share(left))
    return susceptible - np.maximum(left - neighbours, 0)


class Triggers:
    """Algorithms 3 and 4: the stage of measures in each area. All areas of a group take its highest stage."""

    def __init__(self, parameters: SeihrParameters, groups: Ints) -> None:
        self.parameters, self.groups = parameters, groups
        self.thresholds = np.array([[parameters.stage1_threshold], [parameters.stage2_threshold]])
        self.days_above = np.zeros((2, len(groups)), np.int64)
        self.days_left = np.zeros((2, len(groups)), np.int64)

    def stage(self, infectious_share: Floats) -> Ints:
        """Today's stages. Call it once for each day."""
        self.days_above = (self.days_above + 1) * (infectious_share > self.thresholds)
        triggered = self.days_above >= self.parameters.trigger_days
        self.days_left = np.where(triggered, self.parameters.measure_days, self.days_left - 1)
        highest = np.zeros(len(self.groups), np.int64)
        np.maximum.at(highest, self.groups, (self.days_left > 0).sum(axis=0))
        return highest[self.groups]


class Cohorts:
    """Algorithm 2: people move on after fixed delays, so all their moves are booked when they are infected."""

    def __init__(self, parameters: SeihrParameters, people: Ints, rng: np.random.Generator) -> None:
        self.parameters, self.people, self.rng, self.day = parameters, people, rng, 0
        stay = max(parameters.infectious_days, parameters.admission_days + parameters.hospital_days)
        self.booked = np.zeros((parameters.latent_days + stay + 1, *people.shape), np.int64)

    def book(self, count: Ints, onset: int) -> None:
        """The course of `count` people who become infectious in `onset` days; those who are already have it below 1."""
        parameters = self.parameters
        admission = onset + parameters.admission_days
        if admission < 1:
            admitted = np.zeros_like(count)
        elif parameters.admissions == "binomial":
            admitted = self.rng.binomial(count, parameters.hospital_fraction)
        else:
            admitted = (parameters.hospital_fraction * count + 1e-9).astype(np.int64)
        if onset >= 1:
            self._move(onset, 1, 2, count)
        self._move(admission, 2, 3, admitted)
        self._move(admission + parameters.hospital_days, 3, 4, admitted)
        self._move(onset + parameters.infectious_days, 2, 4, count - admitted)

    def _move(self, days: int, source: int, target: int, count: Ints) -> None:
        change = self.booked[(self.day + days) % len(self.booked)]
        change[source] -= count
        change[target] += count

    def advance(self, new: Ints) -> None:
        self.day += 1
        change = self.booked[self.day % len(self.booked)]
        change[0] -= new
        change[1] += new
        self.people += change
        change[:] = 0
        if new.any():
            self.book(new, self.parameters.latent_days)


@dataclass(frozen=True, eq=False)
class _Setup:
    scenario: Scenario
    parameters: SeihrParameters
    start: Floats
    groups: Ints
    free: list[Visits]
    limited: list[Visits]
    reproduction_number: float


def _first_cohorts(setup: _Setup, rng: np.random.Generator) -> Cohorts:
    parameters = setup.parameters
    cohorts = Cohorts(parameters, whole_people(setup.scenario.network.population, setup.start, rng), rng)
    exposed, infectious = cohorts.people[1:3]
    if setup.scenario.outbreak.is_seeded:
        cohorts.book(exposed, parameters.latent_days)
        return cohorts
    # A state does not say how long people have been in a compartment; every day is as likely.
    for count, onsets in (
        (exposed, range(1, parameters.latent_days + 1)),
        (infectious, range(0, -parameters.infectious_days, -1)),
    ):
        for onset, part in zip(onsets, rng.multinomial(count, [1 / len(onsets)] * len(onsets)).T, strict=True):
            cohorts.book(part, onset)
    return cohorts


def _run(setup: _Setup, rng: np.random.Generator) -> Run:
    scenario, parameters = setup.scenario, setup.parameters
    population, days = scenario.network.population, scenario.days
    cohorts, triggers = _first_cohorts(setup, rng), Triggers(parameters, setup.groups)
    today, per_head, travel = cohorts.people, reciprocal(population), np.array(parameters.travel)
    people, stages = np.empty((days + 1, *today.shape)), np.zeros((days + 1, len(population)))
    movements, none = 0.0, np.zeros(len(population), np.int64)
    for day in range(-(scenario.outbreak.warm_up or 0) * scenario.outbreak.is_seeded, days + 1):
        stage = triggers.stage(today[2] * per_head) if parameters.has_measures else none
        if day < 0:
            visits, stage = setup.free[day % len(setup.free)], none
        else:
            visits = setup.limited[day % len(setup.limited)]
            people[day], stages[day] = today, stage
            if day == days:
                break
            movements += float((visits.outflow * travel[stage]).sum())
        new = new_infections(parameters, visits, population, today[0], today[2], stage, rng) if today[2].any() else none
        cohorts.advance(new)
    hospital, measure_days = people[:, 3], (stages[:-1] > 0).sum(axis=0)
    daily: dict[str, Any] = {}
    per_area: dict[str, Any] = {"hospital_peak": hospital.max(axis=0)}
    figures: dict[str, Any] = {}
    figures["hospital_peak"], figures["hospital_peak_day"] = hospital.sum(axis=1).max(), hospital.sum(axis=1).argmax()
    if parameters.has_measures:
        daily["stage"], per_area["days_under_measures"] = stages, measure_days
        figures["days_under_measures"] = np.average(measure_days, weights=population)
    return Run(people, people[0, 0] - people[-1, 0], movements, setup.reproduction_number, daily, per_area, figures)


def _prepare(scenario: Scenario) -> Runner:
    network, outbreak = scenario.network, scenario.outbreak
    parameters = SeihrParameters(**{**PRESETS[scenario.preset or "M0"], **scenario.settings})  # type: ignore[arg-type]
    timing = Parameters(
        parameters.tested_fraction, latent_days=parameters.latent_days, infectious_days=parameters.infectious_days
    )
    state = outbreak.initial(network, timing)
    nobody = np.zeros(len(network))
    start = np.array([*state.people[:2], state.infectious, nobody, state.people[4:].sum(axis=0)])
    if not outbreak.is_seeded:
        warn("This start says nothing of hospitals, so seihr begins with none in hospital and no measures in force.")
    flows = _flows_by_day(scenario)
    free = [Visits.of(matrix, network.population) for matrix in flows]
    limit = partial(restricted, division=scenario.division, compliance=scenario.compliance)
    limited = [Visits.of(limit(matrix), network.population) for matrix in flows]
    if len(over := np.flatnonzero(np.max([visits.outflow for visits in free], axis=0) > network.population)):
        warn(
            f"More people leave {listing(map(network.label, over))} in a day than live there. seihr reads a flow as "
            "a chance per resident, and caps it at 1 for each destination; check the flows' unit."
        )
    number = _reproduction_number(network, parameters, limit(network.mixing))
    return partial(_run, _Setup(scenario, parameters, start, _groups(scenario, parameters), free, limited, number))


def _flows_by_day(scenario: Scenario) -> list[sparse.csr_array]:
    """The flows from day 0 on, to be repeated."""
    network, date = scenario.network, scenario.outbreak.start_date(scenario.network)
    if not network.daily_flows:
        return [network.flows]
    dates, flows = list(network.daily_flows), list(network.daily_flows.values())
    if (dates[-1] - dates[0]).days >= len(dates):
        warn(f"The flows' dates from {dates[0]} to {dates[-1]} have gaps; seihr takes them as consecutive days.")
    first = 0 if date is None else dates.index(date) if date in dates else (date - dates[0]).days % len(dates)
    return flows[first:] + flows[:first]


def _groups(scenario: Scenario, parameters: SeihrParameters) -> Ints:
    network = scenario.network
    choices = {"area": network.division("closed"), "division": scenario.division, "country": network.division("open")}
    choices |= {name: division for name, division in network.divisions.items() if name != "area"}
    if parameters.measures_by not in choices:
        word = str(parameters.measures_by)
        raise RegionsError(f"measures_by is {word!r}.{suggestion(word, choices)} Give one of {', '.join(choices)}.")
    if parameters.measures_by != "area" and not parameters.has_measures:
        warn("measures_by changes nothing without measures; choose the preset M1, M2 or M12.")
    return choices[parameters.measures_by].labels


def _reproduction_number(network: Network, parameters: SeihrParameters, mixing: sparse.csr_array) -> float:
    """Before any measure. The next-generation matrix has SEI2R2's form, with nobody tested."""
    days = parameters.infectious_days
    days_at_large = days - parameters.hospital_fraction * (days - parameters.admission_days)
    local = parameters.home_probability * parameters.home_contacts
    mobile = parameters.visit_probability * parameters.visit_contacts
    matrix = NextGeneration.of(network.population, np.full(len(network), local), mixing, mobile, days_at_large)
    return matrix.reproduction_number()


MODEL = Model(
    "seihr",
    "Stochastic, with measures that each area triggers itself",
    _prepare,
    COMPARTMENTS,
    infectious=("infectious",),
    active=("exposed", "infectious"),
    settings=tuple(field.name for field in fields(SeihrParameters)),
    presets=tuple(PRESETS),
    stochastic=True,
)
