"""The kinds of start: concentrated, even, estimated from reports, the paper's from reports, and a given state."""

import datetime
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from regions.epidemic.estimate.compartments import infected_from_forecast, warn_of_doubts, with_susceptible
from regions.epidemic.estimate.forecast import forecast
from regions.epidemic.hindsight import infected_from_cases
from regions.epidemic.models.sei2r2.equations import Rates
from regions.epidemic.parameters import Parameters
from regions.epidemic.state import COMPARTMENTS, State
from regions.errors import RegionsError, check_number, listing
from regions.iso_dates import as_date
from regions.limits import MAX_DAYS
from regions.network.arrays import Floats
from regions.network.intake.ids import as_text
from regions.network.network import Network
from regions.network.reporting.cleaning import WEEK
from regions.wording import option

DEFAULT_COUNT = 1000.0
DEFAULT_WARM_UP = 10
DEFAULT_DELAY = 5
MAX_DELAY = 28


@dataclass(frozen=True)
class Outbreak:
    """How an epidemic starts, apart from any network or model. Build one with the class methods.

    It has exactly one kind of start: seeds, a number to spread, reported cases or a given state.

    Parameters
    ----------
    seeds : tuple of (str, float), default=()
        Areas, each with its exposed people.
    spread : float, default=None
        A number of exposed people, to be spread by population.
    date : date, default=None
        The day of a start from reported cases. For an estimate it is that of the last report that it sees.
    given : State, default=None
        A state to start from.
    warm_up : int, default=None
        The unrestricted days before a start from `seeds` or `spread`; by default 10 for SEI2R2 and 0 for other models.
    delay : int, default=None
        The days from `date` until day 0. Only an estimate has one.

    Examples
    --------
    >>> regions.Outbreak.even(500).describe(regions.example())
    '500 exposed, spread evenly'
    """

    seeds: tuple[tuple[str, float], ...] = ()
    spread: float | None = None
    date: datetime.date | None = None
    given: State | None = None
    warm_up: int | None = None
    delay: int | None = None

    def __post_init__(self) -> None:
        if sum([bool(self.seeds), self.spread is not None, self.uses_cases, self.given is not None]) != 1:
            raise RegionsError("An outbreak needs exactly one start: areas, an even count, a date or a state.")
        for area, count in self.seeds:
            check_number(f"The outbreak's count in {area}", count)
        if self.spread is not None:
            check_number("The even outbreak's count", self.spread)
        if self.warm_up is not None:
            check_number("The warm-up", self.warm_up, 0, MAX_DAYS, whole=True)
        if self.delay is not None:
            check_number(option("delay"), self.delay, 0, MAX_DELAY, whole=True)

    @classmethod
    def concentrated(
        cls, areas: Hashable | Mapping[Any, float], count: float = DEFAULT_COUNT, *, warm_up: int | None = None
    ) -> "Outbreak":
        """Exposed people in one area, or in several.

        Parameters
        ----------
        areas : hashable, mapping or Series
            One area, by id, name or node, or several with the count for each.
        count : float, default=1000.0
            The exposed people, if `areas` is one area.
        warm_up : int, default=None
            The unrestricted days before the start; by default 10 for SEI2R2 and 0 for other models.

        Returns
        -------
        Outbreak
            The start.

        Examples
        --------
        >>> Outbreak.concentrated({"Ashby": 20, "Brill": 5}).seeds
        (('Ashby', 20), ('Brill', 5))
        """
        # A tuple of numbers is one node of a grid, while a tuple of texts is more likely several areas.
        is_node = isinstance(areas, tuple | frozenset) and not all(isinstance(part, str) for part in areas)
        if isinstance(areas, Iterable) and not isinstance(areas, str) and not is_node and not hasattr(areas, "items"):
            raise RegionsError("An outbreak in several areas needs a count for each; give {area: count, ...}.")
        pairs = areas.items() if hasattr(areas, "items") else [(areas, count)]
        return cls(seeds=tuple((as_text(area), people) for area, people in pairs), warm_up=warm_up)

    @classmethod
    def even(cls, count: float = DEFAULT_COUNT, *, warm_up: int | None = None) -> "Outbreak":
        """Exposed people who are spread over the areas by population.

        Parameters
        ----------
        count : float, default=1000.0
            Their number in the whole country.
        warm_up : int, default=None
            The unrestricted days before the start; by default 10 for SEI2R2 and 0 for other models.

        Returns
        -------
        Outbreak
            The start.

        Examples
        --------
        >>> Outbreak.even(500).spread
        500
        """
        return cls(spread=count, warm_up=warm_up)

    @classmethod
    def as_of(cls, date: str | datetime.date | None = None, delay: int = DEFAULT_DELAY) -> "Outbreak":
        """An estimate of the state some days after a report, when borders could take effect.

        Small counts are pooled over travel partners and earlier weeks, after the endemic-epidemic model of Held, Höhle
        and Hofmann (2005) and empirical-Bayes disease mapping. Method: docs/as-of.md.

        Parameters
        ----------
        date : str or date, default=None
            No later report is used. By default it is the last day of the data.
        delay : int, default=5
            The days from `date` until day 0, at most 28.

        Returns
        -------
        Outbreak
            The start.

        Examples
        --------
        >>> problem = regions.Problem(regions.example(), regions.Outbreak.as_of(delay=3))
        >>> (problem.outbreak.start_date(problem.network) - problem.network.cases.last).days
        3
        """
        return cls(date=None if date is None else as_date(date), delay=DEFAULT_DELAY if delay is None else delay)

    @classmethod
    def from_cases(cls, date: str | datetime.date) -> "Outbreak":
        """The paper's state on a date, from the counts as reported. It uses hindsight: the next days' reports.

        Parameters
        ----------
        date : str or date
            The date of day 0.

        Returns
        -------
        Outbreak
            The start.

        Examples
        --------
        >>> Outbreak.from_cases("2030-03-12").describe(regions.example())
        'reported cases on 2030-03-12, with hindsight'
        """
        return cls(date=as_date(date))

    @classmethod
    def from_state(cls, state: State) -> "Outbreak":
        """A start from a given state, without a warm-up.

        Parameters
        ----------
        state : State
            The people in each compartment on day 0.

        Returns
        -------
        Outbreak
            The start.

        Examples
        --------
        >>> Outbreak.from_state(State("a", [[90], [10], [0], [0], [0], [0]])).is_seeded
        False
        """
        return cls(given=state)

    @property
    def is_estimated(self) -> bool:
        """Whether `as_of` made this."""
        return self.delay is not None

    @property
    def uses_cases(self) -> bool:
        return self.date is not None or self.is_estimated

    @property
    def is_seeded(self) -> bool:
        """Whether this is a number of newly infected people, to which a warm-up applies."""
        return not self.uses_cases and self.given is None

    def report_date(self, network: Network) -> datetime.date:
        """The day of the reports that a start goes by.

        Parameters
        ----------
        network : Network
            A network that has cases.

        Returns
        -------
        date
            `date`, or else the last day of the network's cases.

        Examples
        --------
        >>> print(Outbreak.as_of("2030-03-12").report_date(regions.example()))
        2030-03-12
        """
        if network.cases is None:
            raise RegionsError("This start needs reported cases: add cases.csv, or choose another kind of start.")
        return self.date or network.cases.last

    def start_date(self, network: Network) -> datetime.date | None:
        """The date of day 0.

        Parameters
        ----------
        network : Network
            The network in which the outbreak starts.

        Returns
        -------
        date or None
            None unless the start is from cases.

        Examples
        --------
        >>> print(Outbreak.as_of("2030-03-12", delay=5).start_date(regions.example()))
        2030-03-17
        """
        return self.report_date(network) + datetime.timedelta(int(self.delay or 0)) if self.uses_cases else None

    def describe(self, network: Network) -> str:
        """The start in words, for titles.

        Parameters
        ----------
        network : Network
            The network in which the outbreak starts.

        Returns
        -------
        str
            A phrase.

        Examples
        --------
        >>> Outbreak.concentrated("a").describe(Network("a", [9000], [[0]], names=["Uden"]))
        '1,000 exposed in Uden'
        """
        if self.seeds:
            return listing((f"{n:,.10g} exposed in {network.names[network.index(a)]}" for a, n in self.seeds), 3)
        if self.spread is not None:
            return f"{self.spread:,.10g} exposed, spread evenly"
        if self.is_estimated:
            date = self.report_date(network)
            known = ", as known then" if date in network.snapshots else ""
            return f"estimate for {self.start_date(network)} from the reports up to {date}{known}"
        return f"reported cases on {self.date}, with hindsight" if self.date else "a given starting state"

    def incidence(self, network: Network) -> tuple[Floats, Floats] | None:
        """For an estimate, each area's new cases a day.

        Parameters
        ----------
        network : Network
            The network in which the outbreak starts.

        Returns
        -------
        tuple of ndarray, or None
            Those reported in the last week, and those expected around day 0. None for any other start.

        Examples
        --------
        >>> reported, expected = Outbreak.as_of().incidence(regions.example())
        >>> reported.shape, expected.shape
        ((380,), (380,))
        """
        if self.delay is None:
            return None
        found = forecast(network, self.report_date(network))
        totals = found.known.cases.cumulative
        week = totals[-1] - (totals[-WEEK - 1] if len(totals) > WEEK else 0)
        return np.maximum(week, 0) / min(len(totals), WEEK), found.expected(self.delay - 4, self.delay + 3) / WEEK

    def initial(self, network: Network, parameters: Parameters) -> State:
        """The state before any warm-up.

        Parameters
        ----------
        network : Network
            The network in which the outbreak starts.
        parameters : Parameters
            The values with which a start from cases turns reports into infections.

        Returns
        -------
        State
            On the network's areas.

        Examples
        --------
        >>> towns = Network("ab", [900, 100], np.ones((2, 2)))
        >>> Outbreak.even(10).initial(towns, Parameters()).active.tolist()
        [9.0, 1.0]
        """
        if self.given is not None:
            return self.given.check(network)
        if self.delay is not None:
            found = forecast(network, self.report_date(network))
            infected = infected_from_forecast(found, parameters, self.delay)
            warn_of_doubts(network, found, infected, parameters.tested_fraction)
            return State(network.ids, with_susceptible(infected, network.population))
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
        """The state on day 0 of SEI2R2, after the warm-up.

        Parameters
        ----------
        network : Network
            The network in which the outbreak starts.
        rates : Rates
            The model's rates without restrictions, as in `Problem.rates`.

        Returns
        -------
        State
            On the network's areas.

        Examples
        --------
        >>> problem = regions.Problem(Network("ab", [900, 100], np.ones((2, 2))), Outbreak.even(10))
        >>> bool(problem.outbreak.state(problem.network, problem.rates).infectious.all())
        True
        """
        people = self.initial(network, rates.parameters).people
        if self.is_seeded:
            days = DEFAULT_WARM_UP if self.warm_up is None else self.warm_up
            for today, _ in rates.steps(people, days):
                people = today
        return State(network.ids, people)
