"""The metapopulation SIDARE model of Venema (2021), with vaccination. Equations: docs/models.md."""

from dataclasses import dataclass, fields

import numpy as np
from scipy import sparse

from regions.epidemic.leaks import restricted
from regions.epidemic.model import Model, Run, Runner, Scenario, Settings, check_word
from regions.epidemic.parameters import Parameters
from regions.epidemic.presence import presence
from regions.errors import RegionsError, check_number, warn
from regions.network.arrays import Floats
from regions.network.network import Network

COMPARTMENTS = ("susceptible", "undetected", "detected", "acute", "recovered", "dead", "vaccinated")
ALLOCATIONS = ("population", "uniform", "priority")
# The constants of the thesis's program, from which its printed results come.
PRESETS: dict[str, Settings] = {
    "thesis": {"acute_rate": 0.0053, "death_rate": 0.0085, "beds_per_area": 0.0481 / 12, "vaccination_day": 316}
}


@dataclass(frozen=True)
class Sidare:
    """The parameters of SIDARE, with rates per day.

    In the thesis's symbols the first seven are β, ν, ξ, 1/γ twice, μ and the ratio of μ̂ to μ.
    """

    infection_rate: float = 0.2
    detection_rate: float = 0.05
    acute_rate: float = 0.005
    recovery_days: float = 14.0
    acute_days: float = 12.1
    death_rate: float = 0.0062
    overflow_factor: float = 5.0
    beds_per_100k: float = 337.0
    beds_per_area: float | None = None
    travel_share: float = 0.9 * 5 / 7
    vaccinations_per_day: float = 0.0
    vaccination_day: float = 0.0
    allocation: str = "population"
    priority_area: float | str | None = None

    def __post_init__(self) -> None:
        for name in ("detection_rate", "acute_rate", "death_rate", "travel_share"):
            check_number(name, getattr(self, name), 0, 1)
        for name in ("recovery_days", "acute_days", "overflow_factor"):
            check_number(name, getattr(self, name), 1, 1e6)
        for name in ("infection_rate", "beds_per_100k", "vaccinations_per_day", "vaccination_day"):
            check_number(name, getattr(self, name), 0, 1e10)
        if self.beds_per_area is not None:
            check_number("beds_per_area", self.beds_per_area)
        for rate, terms in (
            (self.leaving_rate, "detection_rate + acute_rate + 1/recovery_days"),
            (self.overflow_factor * self.death_rate + 1 / self.acute_days, "overflow_factor·death_rate + 1/acute_days"),
        ):
            if rate > 1:
                raise RegionsError(
                    f"{terms} is {rate:.3g}, so a daily step would move more people than there are. Keep it within 1."
                )
        check_word("allocation", self.allocation, ALLOCATIONS)
        if (self.allocation == "priority") != (self.priority_area is not None):
            raise RegionsError("allocation=priority and priority_area=AREA go together; set both or neither.")

    @classmethod
    def of(cls, settings: Settings, preset: str | None = None) -> "Sidare":
        """The preset's values, overruled by `settings`."""
        for name in settings:
            check_word("A setting of sidare", name, _SETTINGS)
        if preset is not None:
            check_word("The preset", preset, tuple(PRESETS))
        if {"beds_per_100k", "beds_per_area"} <= set(settings):
            raise RegionsError("beds_per_100k and beds_per_area both give the hospital capacity; set only one.")
        values = {**PRESETS.get(preset or "", {}), **settings}
        if "beds_per_100k" in settings:
            values.pop("beds_per_area", None)
        return cls(**values)  # type: ignore[arg-type]

    @property
    def leaving_rate(self) -> float:
        """The daily share of undetected people who stop infecting others."""
        return self.detection_rate + self.acute_rate + 1 / self.recovery_days

    def beds(self, network: Network) -> Floats:
        if self.beds_per_area is None:
            return network.population * self.beds_per_100k / 1e5
        return np.full(len(network), self.beds_per_area)

    def doses(self, network: Network) -> Floats:
        """Each area's daily vaccinations."""
        weights = np.array(network.population if self.allocation == "population" else network.population > 0, float)
        if (area := self.priority_area) is not None:
            weights[network.index(area) if isinstance(area, str) else _numbered(network, area)] *= 2
        return self.vaccinations_per_day * weights / weights.sum()


_SETTINGS = tuple(field.name for field in fields(Sidare))


def _numbered(network: Network, number: float) -> int:
    """The position of the area whose id is this `number`. An id such as 01001 arrives without its leading zero."""
    found = [area for area in network.ids if area.isdecimal() and int(area) == number]
    return network.index(found[0] if len(found) == 1 else f"{number:.15g}")


def trajectory(
    network: Network, rates: Sidare, travel: sparse.csr_array, start: Floats, days: int, doses: Floats | float = 0.0
) -> tuple[Floats, Floats]:
    """`people[day, compartment, area]` for day 0 to `days`, and the infections per area."""
    visits = presence(network, travel, rates.travel_share)
    visitors, beds = visits.T.tocsr(), rates.beds(network)
    people, infections = np.empty((days + 1, *start.shape)), np.zeros(len(network))
    people[0] = start
    for day in range(days):
        susceptible, undetected, detected, acute, recovered, dead, vaccinated = people[day]
        present = visitors @ (susceptible + undetected + recovered + vaccinated)
        met = np.divide(visitors @ undetected, present, out=np.zeros(len(network)), where=present > 0)
        new = susceptible * np.minimum(rates.infection_rate * (visits @ met), 1)
        given = np.minimum(doses if day >= rates.vaccination_day else 0.0, susceptible - new)
        deaths = rates.death_rate * (acute + (rates.overflow_factor - 1) * np.maximum(acute - beds, 0))
        mild, discharged = undetected + detected, acute / rates.acute_days
        people[day + 1] = (
            susceptible - new - given,
            undetected * (1 - rates.leaving_rate) + new,
            detected * (1 - rates.acute_rate - 1 / rates.recovery_days) + rates.detection_rate * undetected,
            np.maximum(acute - discharged - deaths, 0) + rates.acute_rate * mild,
            recovered + mild / rates.recovery_days + discharged,
            dead + deaths,
            vaccinated + given,
        )
        infections += new
    return people, infections


def _prepare(scenario: Scenario) -> Runner:
    network, outbreak, settings = scenario.network, scenario.outbreak, dict(scenario.settings)
    tested = settings.pop("tested_fraction", Parameters.tested_fraction)
    rates = Sidare.of(settings, scenario.preset)
    doses = rates.doses(network)
    if rates.vaccinations_per_day and rates.vaccination_day >= scenario.days:
        warn(f"Vaccination starts on day {rates.vaccination_day:g}, after the last step; lower vaccination_day.")
    if not rates.vaccinations_per_day and {"allocation", "vaccination_day"} & set(settings):
        warn("Nobody is vaccinated, since vaccinations_per_day is 0.")
    state = outbreak.initial(network, Parameters(tested_fraction=tested)).people  # type: ignore[arg-type]
    start = np.zeros((len(COMPARTMENTS), len(network)))
    start[[0, 1, 2, 4]] = state[0], state[1] + state[3], state[2], state[4] + state[5]
    if outbreak.is_seeded and outbreak.warm_up:
        start = trajectory(network, rates, network.travel, start, outbreak.warm_up)[0][-1]
    travel = restricted(network.travel, scenario.division, scenario.compliance)

    def run(_: np.random.Generator) -> Run:
        people, infections = trajectory(network, rates, travel, start, scenario.days, doses)
        acute, beds = people[:, 3], rates.beds(network)
        return Run(
            people,
            infections,
            # Travel changes whom people meet but not how many, so no division changes this number.
            reproduction_number=rates.infection_rate / rates.leaving_rate,
            per_area={"beds": beds, "days_over_capacity": (acute[1:] > beds).sum(axis=0).astype(float)},
            figures={"peak_acute": float(acute.sum(axis=1).max()), "vaccinated": float(people[-1, 6].sum())},
        )

    return run


MODEL = Model(
    "sidare",
    "Hospital load, deaths and vaccination; blocked travellers mix at home",
    _prepare,
    COMPARTMENTS,
    infectious=("undetected",),
    active=("undetected",),
    dead="dead",
    settings=(*_SETTINGS, "tested_fraction"),
    presets=tuple(PRESETS),
)
