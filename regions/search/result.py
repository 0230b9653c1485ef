"""What `optimise` and `propose` return."""

from dataclasses import dataclass, field

from regions.network.division import Division
from regions.network.network import Network
from regions.search.constraints import Constraints
from regions.search.problem import Problem


@dataclass(frozen=True)
class Result:
    """A division with its figures under the problem's own parameters, in float64.

    For a goal, `gamma` is the front's slope there. `gamma_star` is None when travel causes no infections. `stopped` is
    `time limit` or `interrupt` if the search was cut short. `unconstrained` is the answer without constraints.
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
    problem: Problem = field(kw_only=True, compare=False)

    @property
    def regions(self) -> int:
        return len(self.division)

    def to_dict(self) -> dict[str, object]:
        names = "regions movements infections reproduction_number gamma gamma_star objective gain method proven stopped"
        return {
            "division": "optimised",
            **{name: getattr(self, name) for name in names.split()},
            "constraints": self.constraints.describe(),
            "unconstrained": self.unconstrained and self.unconstrained.to_dict(),
        }


@dataclass(frozen=True)
class Proposal:
    """`score` is the division's modularity or adaptive modularity at `resolution`."""

    division: Division
    method: str
    resolution: float
    score: float
    subject: Network | Problem = field(kw_only=True, compare=False)
