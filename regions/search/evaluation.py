"""What one division keeps, what it costs and whom it burdens."""

from dataclasses import InitVar, dataclass, fields
from typing import TYPE_CHECKING, Any

from regions.errors import RegionsError
from regions.network.burden import Burden
from regions.network.division import Division
from regions.results import Mapped

if TYPE_CHECKING:
    from regions.search.problem import Problem

PLAIN = ("plain_movements", "plain_infections")
OCCASIONAL = ("contacts_cut", *PLAIN)  # the figures that only some evaluations have


@dataclass(frozen=True)
class Evaluation(Mapped):
    """A division's figures over the horizon, in float64, and its burden.

    Parameters
    ----------
    name : str
        What tables call the division.
    division : Division
        The division itself.
    movements : float
        The trips that go on, weighted if the problem has `trip_weights`.
    infections : float
        The new infections, weighted if the problem has `infection_weights`.
    reproduction_number : float
        R under the division.
    border_km : float or None
        The length of all borders between regions; None without polygons.
    least_region_travel : float
        The share of its residents' trips that the worst-off region keeps.
    people_cut_off : float
        The people in areas that lose over 90% of their trips.
    least_roundness : float or None
        1 if all regions but the most populous are discs, and near 0 if one is a corridor; None without polygons.
    problem : Problem
        The problem that it was evaluated in.
    contacts_cut : float or None
        With tiers, the share of all contacts that those take.
    plain_movements : float or None
        In a problem with weights, the movements without them.
    plain_infections : float or None
        In a problem with weights, the infections without them.

    Examples
    --------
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
    if TYPE_CHECKING:  # they are attributes all the same
        contacts_cut: float | None = None
        plain_movements: float | None = None
        plain_infections: float | None = None
    else:
        contacts_cut: InitVar[float | None] = None
        plain_movements: InitVar[float | None] = None
        plain_infections: InitVar[float | None] = None

    def __post_init__(self, problem: "Problem | None", *occasional: float | None) -> None:
        vars(self).update(zip(OCCASIONAL, occasional, strict=True), problem=problem)

    def __getstate__(self) -> dict[str, Any]:
        """The state for a pickle, without the problem, whose network is thousands of times larger."""
        return vars(self) | {"problem": None}

    @property
    def regions(self) -> int:
        """The number of regions."""
        return len(self.division)

    def objective(self, gamma: float) -> float:
        """Movements − γ·infections.

        Parameters
        ----------
        gamma : float
            The movements that one infection is worth.
        """
        if isinstance(gamma, str):
            raise RegionsError(f"gamma is {gamma!r}; give a number here, such as problem.gamma({gamma!r}).")
        return self.movements - gamma * self.infections

    def to_dict(self) -> dict[str, object]:
        """The figures, as `regions evaluate --json` prints them."""
        return {
            "division": self.name,
            "regions": self.regions,
            "movements": self.movements,
            "infections": self.infections,
            "reproduction_number": self.reproduction_number,
            **{entry.name: getattr(self, entry.name) for entry in fields(Burden)},
            **{name: value for name in OCCASIONAL if (value := vars(self).get(name)) is not None},
        }
