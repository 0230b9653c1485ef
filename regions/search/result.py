"""What `optimise` and `propose` return."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from regions.epidemic.assumptions import as_json
from regions.network.burden import Burden
from regions.network.division import Division
from regions.network.moved import Move, moved_areas
from regions.network.network import Network
from regions.results import Mapped, Recorded
from regions.search.constraints import Constraints
from regions.search.evaluation import PLAIN, Evaluation
from regions.search.problem import Problem
from regions.wording import counted

if TYPE_CHECKING:
    import pandas as pd

    from regions.search.update import Update


def _area_table(network: Network, division: Division) -> "pd.DataFrame":
    import pandas as pd

    names = network.region_names(division)
    columns = {"id": network.ids, "region": list(division.to_dict().values()), "name": network.names}
    people = {"population": network.population} if network.has_population else {}
    return pd.DataFrame({**columns, "region_name": [names[label] for label in division.labels], **people})


@dataclass(frozen=True, repr=False)
class Result(Mapped, Recorded):
    """The division that `optimise` found, with its figures under the problem's own parameters.

    Parameters
    ----------
    division : Division
        The answer.
    movements : float
        The trips that go on, as in an `Evaluation`.
    infections : float
        The new infections, as in an `Evaluation`.
    reproduction_number : float
        R under the division.
    gamma : float
        The γ that was asked for or, for a goal, the front's slope there.
    gamma_star : float or None
        γ*; None when travel causes no infections.
    objective : float
        Movements − γ·infections.
    gain : float
        The objective above that of closing everything, as a share of all movements.
    method : str
        The one that was used.
    proven : bool
        Whether it is certain that no better division meets the constraints.
    stopped : str or None
        `time limit` or `interrupt`, if the search was cut short.
    constraints : Constraints
        Those in force.
    unconstrained : Result or None
        The answer without constraints, if that was asked for.
    problem : Problem
        The one that was solved.
    previous : Division or None
        The division that `moves` count from.
    update : Update or None
        After a search from a previous division: its `advice` is `keep` or `change`, and `gain` what changing gains.
    given_constraints : Constraints or None
        Those that a later update takes over. In them, `like` is not yet turned into limits.
    plain_movements : float or None
        In a problem with weights, the movements without them.
    plain_infections : float or None
        In a problem with weights, the infections without them.
    arguments : mapping
        Those of the call.

    Examples
    --------
    >>> problem = regions.Problem(regions.example(), regions.Outbreak.even(1000))
    >>> best = regions.optimise(problem, keep_travel=0.8, constraints=regions.Constraints(units="province"))
    >>> best.proven, list(best.to_frame())
    (True, ['id', 'region', 'name', 'region_name', 'population'])
    """

    division: Division
    movements: float
    infections: float
    reproduction_number: float
    gamma: float
    gamma_star: float | None
    objective: float
    gain: float
    method: str
    proven: bool
    stopped: str | None
    constraints: Constraints
    unconstrained: "Result | None" = None
    problem: Problem = field(default=None, kw_only=True, compare=False)  # type: ignore[assignment]
    previous: Division | None = field(default=None, kw_only=True)
    update: "Update | None" = field(default=None, kw_only=True, compare=False)
    given_constraints: Constraints | None = field(default=None, kw_only=True, compare=False)
    plain_movements: float | None = field(default=None, kw_only=True)
    plain_infections: float | None = field(default=None, kw_only=True)

    @property
    def regions(self) -> int:
        """The number of regions."""
        return len(self.division)

    @cached_property
    def _burden(self) -> Burden:
        return self.problem.network.burden(self.division)

    @property
    def border_km(self) -> float | None:
        return self._burden.border_km

    @property
    def least_region_travel(self) -> float:
        return self._burden.least_region_travel

    @property
    def people_cut_off(self) -> float:
        return self._burden.people_cut_off

    @property
    def least_roundness(self) -> float | None:
        return self._burden.least_roundness

    @property
    def moves(self) -> tuple[Move, ...]:
        """The areas that change region, if the search was an update of a `previous` division."""
        return () if self.previous is None else moved_areas(self.previous, self.division)

    def evaluation(self, name: str = "optimised") -> Evaluation:
        """The division's figures, as `Problem.evaluate` gives them.

        Parameters
        ----------
        name : str, default="optimised"
            What tables call the division.
        """
        figures = {key: getattr(self, key) for key in ("movements", "infections", "reproduction_number", *PLAIN)}
        return Evaluation(name, self.division, **figures, **vars(self._burden), problem=self.problem)

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with `--json`."""
        return {
            **self.evaluation().to_dict(),
            **{
                name: getattr(self, name)
                for name in ["gamma", "gamma_star", "objective", "gain", "method", "proven", "stopped"]
            },
            "constraints": self.constraints.describe(),
            "unconstrained": self.unconstrained and self.unconstrained.to_dict(),
            **({} if self.previous is None else {"moves": [move._asdict() for move in self.moves]}),
            **({} if self.update is None else {"update": self.update.to_dict()}),
            **as_json(self.problem.assumptions, self.problem.implied_cases),
        }

    def to_frame(self) -> "pd.DataFrame":
        """A row for each area, with its region."""
        return _area_table(self.problem.network, self.division)

    def save(self, folder: str | Path, *, format: str = "png") -> None:
        """Write the division, the map and the summary of `regions optimise`.

        Parameters
        ----------
        folder : str or path
            Where to write, whole or not at all. An earlier result there moves to its subfolder `previous`.
        format : {"png", "svg", "pdf"}, default="png"
            The format of the pictures. In an SVG or a PDF their text can be edited.

        Examples
        --------
        >>> towns = regions.Network("abc", [900, 400, 700], [[0, 25, 5], [5, 0, 9], [30, 2, 0]])
        >>> problem = regions.Problem(towns, regions.Outbreak.concentrated("a", 5))
        >>> regions.optimise(problem, "1x").save("optimised", format="svg")
        """
        from regions.studies.division.files import save

        save(self, folder, format)

    def _gist(self) -> str:
        share = self.movements / self.problem.open.movements if self.movements else 0.0
        return f"{counted(self.regions, 'region')}, {share:.1%} of travel, {counted(self.infections, 'infection')}"


@dataclass(frozen=True, repr=False)
class Proposal(Mapped, Recorded):
    """The division that `propose` found.

    Parameters
    ----------
    division : Division
        The proposed regions.
    method : str
        `modularity`, `adaptive` or `hot-spots`.
    resolution : float or None
        η or ζ; None for hot spots.
    score : float or None
        The modularity or adaptive modularity at that resolution; None for hot spots.
    subject : Network or Problem
        The one that was given.
    arguments : mapping
        Those of the call.

    Examples
    --------
    >>> regions.propose(regions.example(), regions=5)
    Proposal(5 regions, by modularity)
    """

    division: Division
    method: str
    resolution: float | None
    score: float | None
    subject: Network | Problem = field(kw_only=True, compare=False)

    @property
    def network(self) -> Network:
        return self.subject.network if isinstance(self.subject, Problem) else self.subject

    @property
    def problem(self) -> Problem | None:
        return self.subject if isinstance(self.subject, Problem) else None

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with `--json`."""
        network = self.network
        return {
            "division": "proposed",
            "regions": len(self.division),
            "method": self.method,
            "resolution": self.resolution,
            "score": self.score,
            "travel_kept": network.kept_travel(self.division) / float(network.travel.sum()),
            **(vars(network.burden(self.division)) if network.has_population else {}),
            **(self.problem.evaluate(self.division, name="proposed").to_dict() if self.problem else {}),
            **(as_json(self.problem.assumptions, self.problem.implied_cases) if self.problem else {}),
        }

    def to_frame(self) -> "pd.DataFrame":
        """A row for each area, with its region."""
        return _area_table(self.network, self.division)

    def save(self, folder: str | Path, *, format: str = "png") -> None:
        """Write the division, the map and the summary of `regions propose`.

        Parameters
        ----------
        folder : str or path
            Where to write, whole or not at all. An earlier result there moves to its subfolder `previous`.
        format : {"png", "svg", "pdf"}, default="png"
            The format of the pictures. In an SVG or a PDF their text can be edited.

        Examples
        --------
        >>> towns = regions.Network("abc", [900, 400, 700], [[0, 25, 5], [5, 0, 9], [30, 2, 0]])
        >>> regions.propose(towns, regions=2).save("proposed", format="svg")
        """
        from regions.studies.division.files import save

        save(self, folder, format)

    def _gist(self) -> str:
        return f"{counted(len(self.division), 'region')}, by {self.method}"
