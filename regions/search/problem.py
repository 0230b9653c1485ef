"""The question that a search answers, and its objective."""

import textwrap
from collections.abc import Mapping
from copy import copy, deepcopy
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from regions.epidemic.assumptions import Assumptions, ImpliedCases, assume
from regions.epidemic.caveats import data_caveats, gap_caveats, leak_caveats, start_caveats, weight_caveats
from regions.epidemic.contact_cuts import TiersLike, area_cuts
from regions.epidemic.models.sei2r2 import equations
from regions.epidemic.outbreak import Outbreak
from regions.epidemic.parameters import Parameters
from regions.epidemic.state import State
from regions.errors import RegionsError, check_number, check_thousands
from regions.limits import MAX_DAYS
from regions.network.arrays import Floats
from regions.network.given import DivisionLike, Divisions, label_rows, name_of
from regions.network.network import Network
from regions.network.weights import NAMES, Weights, WeightsLike, read_weights
from regions.running import thread_count
from regions.search.evaluation import PLAIN, Evaluation
from regions.wording import counted, option

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """A network and an outbreak under SEI2R2: the question that a search answers.

    A division's objective is movements − γ·infections, after Gösgens et al. (2021), doi:10.1098/rsif.2020.0936.
    docs/weights.md defines the last five parameters.

    Parameters
    ----------
    network : Network
        The areas and their travel.
    outbreak : Outbreak
        The start.
    parameters : Parameters or mapping, optional
        The model's values, or some of them. An `Outbreak.as_of` start chooses the others from its reports, and any
        other start takes the paper's. The problem's own `parameters` hold all values.
    horizon : int, default=30
        The days for which a division is in force (H).
    preset : {"paper"}, optional
        Gives an `Outbreak.as_of` start the paper's values too.
    infection_weights : str, mapping or Series, optional
        What one infection counts for in each area: a numeric column's name, or values by label.
    trip_weights : str, mapping, Series or DataFrame, optional
        What one trip counts for: a column's name or values by label for the traveller's home, or values for each pair
        of origin and destination. It does not change the epidemic.
    transmission : str, mapping or Series, optional
        A factor on how readily each area's contacts infect. The parameters' R is that without these factors.
    compliance : float, default=1.0
        The share of the travel between regions that stops. The other travellers are exempt.
    substitution : float, default=0.0
        The share of the blocked contacts that is made in the home area instead.

    Attributes
    ----------
    assumptions : Assumptions
        Which parameters were given, estimated or assumed.
    state : State
        Day 0.
    rates : Rates
        The model's arrays, calibrated to the parameters' reproduction number.

    Examples
    --------
    >>> problem = regions.Problem(regions.example(), regions.Outbreak.even(), horizon=14)
    >>> round(problem.open.reproduction_number, 6)
    1.25
    >>> problem.closed.infections < problem.evaluate("province").infections < problem.open.infections
    True
    """

    network: Network
    outbreak: Outbreak
    parameters: Parameters = field(default_factory=dict)  # type: ignore[assignment]
    horizon: int = 30
    preset: str | None = None
    infection_weights: WeightsLike | None = field(default=None, kw_only=True)
    trip_weights: WeightsLike | None = field(default=None, kw_only=True)
    transmission: WeightsLike | None = field(default=None, kw_only=True)
    compliance: float = field(default=1.0, kw_only=True)
    substitution: float = field(default=0.0, kw_only=True)
    weights: Weights = field(init=False, default=Weights())
    assumptions: Assumptions = field(init=False)
    rates: equations.Rates = field(init=False)
    state: State = field(init=False)

    if TYPE_CHECKING:  # it takes more kinds of `parameters` than it keeps

        def __init__(
            self,
            network: Network,
            outbreak: Outbreak,
            parameters: Parameters | Mapping[str, float] | None = None,
            horizon: int = 30,
            preset: str | None = None,
            *,
            infection_weights: WeightsLike | None = None,
            trip_weights: WeightsLike | None = None,
            transmission: WeightsLike | None = None,
            compliance: float = 1.0,
            substitution: float = 0.0,
        ) -> None: ...

    def __post_init__(self) -> None:
        _check_type("network", self.network, Network, "regions.load or regions.from_networkx makes one")
        _check_type("outbreak", self.outbreak, Outbreak, "regions.Outbreak.even() is one")
        check_number("The horizon", self.horizon, 1, MAX_DAYS, whole=True)
        _check_leaks(self.compliance, self.substitution)
        own = vars(self)
        # Variants of the problem read these again, by when the caller may have changed them.
        own.update({name: deepcopy(own[name]) for name in NAMES})
        own["weights"] = read_weights(self.network, self.infection_weights, self.trip_weights, self.transmission)
        own["assumptions"] = assume(
            self.network, self.outbreak, self.parameters, self.preset, self.weights.transmission
        )
        own["parameters"] = self.assumptions.parameters
        own["rates"] = self._own_rates(equations.calibrate(self.network, self.parameters))
        own["state"] = self.outbreak.state(self.network, self.rates)

    def __repr__(self) -> str:
        parts = [counted(len(self.network), "area"), textwrap.shorten(self.outbreak.describe(self.network), 80)]
        parts += [counted(self.horizon, "day"), *self.weights.arguments]
        parts += [f"{name}={value:g}" for name, value in self._leaks.items()]
        return f"{type(self).__name__}({', '.join(parts)})"

    def _own_rates(self, calibrated: equations.Rates) -> equations.Rates:
        """Any rates for this network, with the problem's weights, compliance and substitution."""
        return replace(calibrated.weighted(self.weights), compliance=self.compliance, substitution=self.substitution)

    @property
    def _leaks(self) -> dict[str, float]:
        """The compliance and the substitution by name, where they are not the paper's."""
        leaks = {"compliance": self.compliance, "substitution": self.substitution}
        return {name: float(value) for name, value in leaks.items() if value != getattr(Problem, name)}

    @property
    def _terms(self) -> dict[str, Any]:
        """The keyword arguments that give another problem these weights and leaks, as JSON can hold them."""
        return {**self.weights.arguments, **self._leaks}

    def _changed(self, **changes: Any) -> "Problem":
        """A copy with other fields. Unlike `replace`, it keeps the start and what was estimated as they are."""
        other = copy(self)
        cached = [name for name in vars(other) if isinstance(getattr(Problem, name, None), cached_property)]
        for name in cached:
            del vars(other)[name]
        vars(other).update(changes)
        return other

    def with_leaks(self, compliance: float | None = None, substitution: float | None = None) -> "Problem":
        """The same problem with another compliance or substitution.

        Parameters
        ----------
        compliance : float, optional
            The share of the travel between regions that stops; by default the problem's own.
        substitution : float, optional
            The share of the blocked contacts that is made at home instead; by default the problem's own.
        """
        compliance = self.compliance if compliance is None else compliance
        substitution = self.substitution if substitution is None else substitution
        _check_leaks(compliance, substitution)
        if (compliance, substitution) == (self.compliance, self.substitution):
            return self
        rates = replace(self.rates, compliance=compliance, substitution=substitution)
        return self._changed(compliance=compliance, substitution=substitution, rates=rates)

    @cached_property
    def enforced(self) -> "Problem":
        """The same problem with no traveller exempt."""
        return self.with_leaks(compliance=1.0)

    @cached_property
    def plain(self) -> "Problem":
        """The same epidemic, with every infection and every trip counted as one."""
        if not self.weights.change_counts:
            return self
        weights = read_weights(self.network, transmission=self.transmission)
        plain = self._changed(infection_weights=None, trip_weights=None, weights=weights)
        vars(plain)["rates"] = plain._own_rates(equations.calibrate(self.network, self.parameters))
        return plain

    def evaluate(
        self,
        division: DivisionLike,
        *,
        name: str | None = None,
        compliance: float | None = None,
        substitution: float | None = None,
        tiers: TiersLike | None = None,
    ) -> Evaluation:
        """Simulate one division. For many of them, `scores` is far quicker.

        Parameters
        ----------
        division : Division or any form of one
            See `Network.division`.
        name : str, optional
            What the evaluation calls it.
        compliance : float, optional
            The share of the travel between regions that stops; by default the problem's own.
        substitution : float, optional
            The share of the blocked contacts that is made at home instead; by default the problem's own.
        tiers : Tiers, path, mapping or str, optional
            Cuts of contacts on top of the borders: a result of `regions.tiers`, a file, a mapping from areas or
            regions to their cuts, or a rule such as `"state:50=30%"`.

        Returns
        -------
        Evaluation
        """
        network, found = self.network, self.network.division(division)
        rates = self.rates.under(found, compliance, substitution)
        cuts = None if tiers is None else area_cuts(network, self.outbreak, tiers)
        if cuts is not None:
            rates = rates.with_tiers(cuts)
        # The sum of new infections is the fall in S, without the cancellation.
        days = [new for _, new in rates.steps(self.state.people, self.horizon)]
        plain = {}
        if self.weights.change_counts:
            trips = self.plain.with_leaks(compliance).rates.kept_trips(found)
            plain = {"plain_movements": self.horizon * trips, "plain_infections": float(sum(map(np.sum, days)))}
        return Evaluation(
            name or name_of(division) or "division",
            found,
            self.horizon * float(rates.movements.sum()) / 2,
            float(sum((new * rates.infection_weights).sum() for new in days)),
            rates.reproduction_number(),
            **asdict(network.burden(found)),
            problem=self,
            contacts_cut=None if cuts is None else self.rates.contacts_cut(cuts),
            **plain,
        )

    def scores(self, divisions: Divisions, *, threads: int | None = None) -> "pd.DataFrame":
        """The movements and infections of many divisions, as `evaluate` gives them, on compiled code.

        Parameters
        ----------
        divisions : iterable, mapping, DataFrame or 2-D array
            Divisions in any form, or a mapping from names to those. Quickest is a DataFrame of whole numbers, with a
            row for each division and a column for each area. A bare array is in the order of `network.ids`, and is
            refused if you gave the areas in another.
        threads : int, optional
            The cores to use; by default all.

        Returns
        -------
        DataFrame
            A row for each division, in order, with `movements` and `infections`. With weights, `plain_movements` and
            `plain_infections` follow. Any keys or index of `divisions` are its index.

        Examples
        --------
        >>> problem = regions.Problem(regions.example(), regions.Outbreak.even())
        >>> table = problem.scores(["open", "province", "closed"])
        >>> table.movements.is_monotonic_decreasing, list(table)
        (True, ['movements', 'infections'])
        """
        import pandas as pd

        from regions.search.engine.scorer import score
        from regions.search.engine.setup.arrays_of_problem import country_of

        counted_by = {("movements", "infections"): as_problem(self)}
        if self.weights.change_counts:
            counted_by[PLAIN] = self.plain
        names, labels = label_rows(self.network, divisions)
        columns: dict[str, Floats] = {}
        for heads, problem in counted_by.items():
            values = score(country_of([problem]), labels, self.compliance, thread_count(threads))
            columns.update(zip(heads, values.T, strict=True))
        return pd.DataFrame(columns, index=names)

    def trajectory(self, division: DivisionLike = "open", *, compliance: float | None = None) -> Floats:
        """The people in each compartment, day by day.

        Parameters
        ----------
        division : Division or any form of one, default="open"
            See `Network.division`.
        compliance : float, optional
            The share of the travel between regions that stops; by default the problem's own.

        Returns
        -------
        ndarray
            `people[day, compartment, area]` for day 0 to the horizon, with the compartments of a state file.
        """
        rates = self.rates.under(self.network.division(division), compliance)
        return rates.trajectory(self.state.people, self.horizon)

    @cached_property
    def open(self) -> Evaluation:
        """The figures without restrictions."""
        return self.evaluate("open")

    @cached_property
    def closed(self) -> Evaluation:
        """The figures with every area closed."""
        return self.evaluate("closed")

    @property
    def concentration(self) -> float:
        """How concentrated the outbreak is on day 0; see `State.concentration`."""
        return self.state.concentration(self.network.population)

    @cached_property
    def caveats(self) -> tuple[str, ...]:
        """Sentences on the data and the start that belong beside every figure, such as that flows are modelled."""
        doubts = start_caveats(self.network, self.state, self.parameters.tested_fraction)
        gaps = gap_caveats(self.network, self.outbreak)
        number = self.open.reproduction_number if self.transmission is not None else None
        question = weight_caveats(self.weights, number) + leak_caveats(self.compliance, self.substitution)
        data = data_caveats(self.network, self.parameters)
        return question + data + gaps + (doubts if self.outbreak.uses_cases else ())

    @cached_property
    def implied_cases(self) -> ImpliedCases | None:
        """For an estimated start: the reported cases that the infections without restrictions imply."""
        return ImpliedCases.of(self.network, self.outbreak, self.parameters, self.plain.open.infections, self.horizon)

    @property
    def has_trade_off(self) -> bool:
        """Whether travel causes any infections."""
        return self.open.infections - self.closed.infections > 1e-9 * self.open.infections

    @property
    def gamma_star(self) -> float:
        """The γ at which no restrictions and full restrictions score alike."""
        if self.has_trade_off:
            return (self.open.movements - self.closed.movements) / (self.open.infections - self.closed.infections)
        if not self.open.movements:
            reason = "there is only one area" if len(self.network) == 1 else "there is no travel between areas"
            remedy = "Give flows between two or more areas"
        elif not self.state.active.any():
            reason, remedy = "nobody is exposed or infectious at the start", "Choose a start with infections"
        else:
            reason = f"closing every border prevents no infections in {self.horizon} days"
            own = "".join(f"{option(name)}, " for name in (*self._leaks, *self.weights.arguments))
            remedy = f"Check {own}the horizon, local_fraction, tested_fraction and the outbreak's areas"
        raise RegionsError(f"There is no trade-off between travel and infections: {reason}. {remedy}.")

    def gamma(self, value: float | str) -> float:
        """γ as a number.

        Parameters
        ----------
        value : float or str
            A number, or a multiple of γ* written as `0.5x`.
        """
        text = str(value).strip().lower()
        try:
            number = float(text.removesuffix("x"))
        except ValueError:
            remedy = "give a number, or a multiple of γ* such as 1x or 0.5x"
            raise RegionsError(f"{option('gamma')} is {value!r}; {remedy}.") from None
        check_number(option("gamma"), number, 0, 1e18)
        if text.endswith("x"):
            return number * self.gamma_star
        if isinstance(value, str):
            check_thousands(option("gamma"), text, people=False)
        return number

    def gain(self, evaluation: DivisionLike, gamma: float | str) -> float:
        """The objective above that of closing everything, as a share of all movements.

        Parameters
        ----------
        evaluation : Evaluation, or any form of a division
            A division is evaluated first.
        gamma : float or str
            A number, or a multiple of γ* such as `1x`.
        """
        if not isinstance(evaluation, Evaluation):
            evaluation = self.evaluate(evaluation)
        value = self.gamma(gamma) if isinstance(gamma, str) else gamma
        above = evaluation.objective(value) - self.closed.objective(value)
        return above / self.open.movements if self.open.movements else 0.0


def as_problem(given: object) -> Problem:
    """The `problem` argument of a search, checked. A search never calls `evaluate`, so an override is refused."""
    _check_type("problem", given, Problem, "regions.Problem(network, outbreak) makes one")
    assert isinstance(given, Problem)
    if type(given).evaluate is not Problem.evaluate:
        raise RegionsError(
            f"{type(given).__name__} overrides evaluate, which a search does not call: it would solve the plain "
            "problem and report your figures for that answer. Give Problem infection_weights, trip_weights or "
            "transmission instead, or run an optimiser of your own on the scores of a plain Problem."
        )
    return given


def _check_type(name: str, given: object, wanted: type, remedy: str) -> None:
    if not isinstance(given, wanted):
        raise RegionsError(f"{name} is of type {type(given).__name__}, not {wanted.__name__}; {remedy}.")


def _check_leaks(compliance: float, substitution: float) -> None:
    check_number(option("compliance"), compliance, 0, 1)
    check_number(option("substitution"), substitution, 0, 1)
