"""The four kinds of start: concentrated, even, from reported cases, and a given state."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from regions.epidemic.hindsight import infected_from_cases
from regions.epidemic.models.sei2r2.equations import Rates, steps
from regions.epidemic.parameters import Parameters
from regions.epidemic.state import COMPARTMENTS, State
from regions.errors import RegionsError, check_number, listing
from regions.limits import MAX_DAYS
from regions.network.network import Network

DEFAULT_COUNT = 1000.0
DEFAULT_WARM_UP = 10


@dataclass(frozen=True)
class Outbreak:
    """How an epidemic starts, apart from any network or model. Build one with the class methods.

    `warm_up` is the number of unrestricted days before the start; None means 10 for SEI2R2 and 0 for other models.
    """

    seeds: tuple[tuple[str, float], ...] = ()
    spread: float | None = None
    date: datetime.date | None = None
    given: State | None = None
    warm_up: int | None = None

    def __post_init__(self) -> None:
        if sum([bool(self.seeds), self.spread is not None, self.date is not None, self.given is not None]) != 1:
            raise RegionsError("An outbreak needs exactly one start: areas, an even count, a date or a state.")
        for area, count in self.seeds:
            check_number(f"The outbreak's count in {area}", count)
        if self.spread is not None:
            check_number("The even outbreak's count", self.spread)
        if self.warm_up is not None:
            check_number("The warm-up", self.warm_up, 0, MAX_DAYS, whole=True)

    @classmethod
    def concentrated(
        cls, areas: str | Mapping[str, float], count: float = DEFAULT_COUNT, *, warm_up: int | None = None
    ) -> "Outbreak":
        """`count` exposed people in one area (id or name), or a mapping from areas to counts."""
        return cls(seeds=((areas, count),) if isinstance(areas, str) else tuple(areas.items()), warm_up=warm_up)

    @classmethod
    def even(cls, count: float = DEFAULT_COUNT, *, warm_up: int | None = None) -> "Outbreak":
        """`count` exposed people, spread over the areas by population."""
        return cls(spread=count, warm_up=warm_up)

    @classmethod
    def from_cases(cls, date: str | datetime.date) -> "Outbreak":
        """The state on `date` that the network's reported cases imply."""
        try:
            day = datetime.date.fromisoformat(date.strip()) if isinstance(date, str) else date
        except ValueError:
            raise RegionsError(f"{date!r} is not a date; write it as YYYY-MM-DD.") from None
        return cls(date=datetime.date(day.year, day.month, day.day))

    @classmethod
    def from_state(cls, state: State) -> "Outbreak":
        return cls(given=state)

    @property
    def is_seeded(self) -> bool:
        """Whether this is a number of newly infected people, to which a warm-up applies."""
        return self.date is None and self.given is None

    def describe(self, network: Network) -> str:
        """A phrase for titles, such as `1,000 exposed in Uden`."""
        if self.seeds:
            return listing((f"{n:,.10g} exposed in {network.names[network.index(a)]}" for a, n in self.seeds), 3)
        if self.spread is not None:
            return f"{self.spread:,.10g} exposed, spread evenly"
        return f"reported cases on {self.date}" if self.date else "a given starting state"

    def initial(self, network: Network, parameters: Parameters) -> State:
        """The state before any warm-up."""
        if self.given is not None:
            return self.given.check(network)
        people = np.zeros((len(COMPARTMENTS), len(network)))
        if self.date is not None:
            people[1:] = infected_from_cases(network, parameters, self.date)
        elif self.spread is not None:
            people[1] = self.spread * network.population / network.population.sum()
        for area, count in self.seeds:
            people[1, network.index(area)] += count
        people[0] = np.maximum(network.population - people.sum(axis=0), 0)
        try:
            return State(network.ids, people).check(network)
        except RegionsError as error:
            if self.date is None:
                raise
            raise RegionsError(
                f"{error} The count is the reported cases around {self.date} divided by tested_fraction "
                f"({parameters.tested_fraction:.3g}), which may be too low."
            ) from None

    def state(self, network: Network, rates: Rates) -> State:
        """The state on day 0 of SEI2R2, after the warm-up."""
        people = self.initial(network, rates.parameters).people
        if self.is_seeded:
            days = DEFAULT_WARM_UP if self.warm_up is None else self.warm_up
            for today, _ in steps(network, rates, network.mixing, people, days):
                people = today
        return State(network.ids, people)
