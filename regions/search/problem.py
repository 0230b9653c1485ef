"""The objective: what a division keeps and what it costs."""

from collections.abc import Mapping
from dataclasses import InitVar, asdict, dataclass, field, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any

from regions.epidemic.assumptions import Assumptions, ImpliedCases, assume
from regions.epidemic.caveats import data_caveats, gap_caveats, start_caveats
from regions.epidemic.contact_cuts import TiersLike, area_cuts
from regions.epidemic.models.sei2r2 import equations
from regions.epidemic.outbreak import Outbreak
from regions.epidemic.parameters import Parameters
from regions.epidemic.state import State
from regions.errors import RegionsError, check_number, check_thousands
from regions.limits import MAX_DAYS
from regions.network.arrays import Floats
from regions.network.burden import Burden
from regions.network.division import Division
from regions.network.given import DivisionLike, name_of
from regions.network.network import Network
from regions.results import Mapped
from regions.wording import option


@dataclass(frozen=True)
class Evaluation(Mapped):
    """A division's figures over the horizon, in float64, and its burden.

    `name` is what tables call the `division`, and `problem` is the one that it was evaluated in.
    `movements` are the trips that stay within a region, `infections` the new ones, and `reproduction_number` is R under
    the division. `least_region_travel` is the share of its residents' trips that the worst-off region keeps, and
    `people_cut_off` counts those in areas that lose over 90% of their trips. `least_roundness` is 1 if all regions but
    the most populous are discs, and near 0 if one is a corridor. It and `border_km` are None without polygons.
    With tiers, `contacts_cut` is the share of all contacts that those take; otherwise it is None.

    >>> problem = regions.Problem(regions.example(), regions.Outbreak.even())
    >>> closed = problem.evaluate("closed")
    >>> closed.regions, closed.movements, closed.least_region_travel
    (380, 0.0, 0.0)
    """

    name: str
    division: Division
    movements: float
    infections: float
    reproduction_number: float
    border_km: float | None = None
    least_region_travel: float | None = None
    people_cut_off: float | None = None
    least_roundness: float | None = None
    # No fields, so that `asdict` and a DataFrame of evaluations hold the figures that every division has.
    problem: InitVar["Problem | None"] = None
    contacts_cut: InitVar[float | None] = None

    def __post_init__(self, problem: "Problem | None", contacts_cut: float | None) -> None:
        vars(self).update(problem=problem, contacts_cut=contacts_cut)

    def __getstate__(self) -> dict[str, Any]:
        """A pickle leaves out the problem, whose network is thousands of times larger."""
        return vars(self) | {"problem": None}

    @property
    def regions(self) -> int:
        """The number of regions."""
        return len(self.division)

    def objective(self, gamma: float) -> float:
        """Movements − γ·infections."""
        return self.movements - gamma * self.infections

    def to_dict(self) -> dict[str, object]:
        """The figures, as `regions evaluate --json` prints them."""
        cut = vars(self).get("contacts_cut")
        return {
            "division": self.name,
            "regions": self.regions,
            "movements": self.movements,
            "infections": self.infections,
            "reproduction_number": self.reproduction_number,
            **{entry.name: getattr(self, entry.name) for entry in fields(Burden)},
            **({} if cut is None else {"contacts_cut": cut}),
        }


@dataclass(frozen=True, eq=False)
class Problem:
    """A `network` and an `outbreak` under SEI2R2 with these `parameters`, for `horizon` days (H).

    A division's objective is movements − γ·infections, after Gösgens et al. (2021), doi:10.1098/rsif.2020.0936.
    `parameters` may also be a mapping of some values. An `Outbreak.as_of` start then chooses the others from its
    reports, unless `preset` is `"paper"`; any other start takes the paper's. The problem's own `parameters` hold all
    values, and `assumptions` says which were given, estimated or assumed.
    `state` is day 0, and `rates` are calibrated to the parameters' reproduction number.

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
    assumptions: Assumptions = field(init=False, repr=False)
    rates: equations.Rates = field(init=False, repr=False)
    state: State = field(init=False, repr=False)

    if TYPE_CHECKING:  # it takes more kinds of `parameters` than it keeps

        def __init__(
            self,
            network: Network,
            outbreak: Outbreak,
            parameters: Parameters | Mapping[str, float] | None = None,
            horizon: int = 30,
            preset: str | None = None,
        ) -> None: ...

    def __post_init__(self) -> None:
        check_number("The horizon", self.horizon, 1, MAX_DAYS, whole=True)
        object.__setattr__(self, "assumptions", assume(self.network, self.outbreak, self.parameters, self.preset))
        object.__setattr__(self, "parameters", self.assumptions.parameters)
        object.__setattr__(self, "rates", equations.calibrate(self.network, self.parameters))
        object.__setattr__(self, "state", self.outbreak.state(self.network, self.rates))

    def evaluate(
        self,
        division: DivisionLike,
        *,
        name: str | None = None,
        compliance: float = 1.0,
        substitution: float = 0.0,
        tiers: TiersLike | None = None,
    ) -> Evaluation:
        """Simulate `division`, in any form that `Network.division` takes. `name` is what the evaluation calls it.

        `compliance` is the share of travel between regions that stops, and `substitution` the share of the blocked
        contacts that is made in the home area instead. `tiers` cut contacts on top of that. They are a result of
        `regions.tiers`, a file, a mapping from areas or regions to their cuts, or a rule such as `"state:50=30%"`.
        """
        network, found = self.network, self.network.division(division)
        rates = self.rates.under(found, compliance, substitution)
        cuts = None if tiers is None else area_cuts(network, self.outbreak, tiers)
        if cuts is not None:
            rates = rates.with_tiers(cuts)
        days = rates.steps(self.state.people, self.horizon)
        return Evaluation(
            name or name_of(division) or "division",
            found,
            self.horizon * float(rates.movements.sum()) / 2,
            # The sum of new infections is the fall in S, without the cancellation.
            float(sum((new * rates.infection_weights).sum() for _, new in days)),
            rates.reproduction_number(),
            **asdict(network.burden(found)),
            problem=self,
            contacts_cut=None if cuts is None else self.rates.contacts_cut(cuts),
        )

    def trajectory(self, division: DivisionLike = "open", *, compliance: float = 1.0) -> Floats:
        """`people[day, compartment, area]` for day 0 to the horizon, compartments as in a state file."""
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
        return data_caveats(self.network, self.parameters) + gaps + (doubts if self.outbreak.uses_cases else ())

    @cached_property
    def implied_cases(self) -> ImpliedCases | None:
        """For an estimated start: the reported cases that the infections without restrictions imply."""
        return ImpliedCases.of(self.network, self.outbreak, self.parameters, self.open.infections, self.horizon)

    @property
    def has_trade_off(self) -> bool:
        """Whether travel causes any infections."""
        return self.open.infections - self.closed.infections > 1e-9 * self.open.infections

    @property
    def gamma_star(self) -> float:
        """The γ at which no restrictions and full restrictions score alike."""
        if self.has_trade_off:
            return self.open.movements / (self.open.infections - self.closed.infections)
        if not self.open.movements:
            reason = "there is only one area" if len(self.network) == 1 else "there is no travel between areas"
            remedy = "Give flows between two or more areas"
        elif not self.state.active.any():
            reason, remedy = "nobody is exposed or infectious at the start", "Choose a start with infections"
        else:
            reason = f"closing every border prevents no infections in {self.horizon} days"
            remedy = "Check the horizon, local_fraction, tested_fraction and the outbreak's areas"
        raise RegionsError(f"There is no trade-off between travel and infections: {reason}. {remedy}.")

    def gamma(self, value: float | str) -> float:
        """A number, or a multiple of γ* written as `0.5x`."""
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

    def gain(self, evaluation: DivisionLike, gamma: float) -> float:
        """The objective at `gamma` above that of closing everything, as a share of all movements.

        A division that is no `Evaluation` yet is evaluated first.
        """
        if not isinstance(evaluation, Evaluation):
            evaluation = self.evaluate(evaluation)
        above = evaluation.objective(gamma) - self.closed.objective(gamma)
        return above / self.open.movements if self.open.movements else 0.0
