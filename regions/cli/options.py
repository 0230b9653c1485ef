"""The options that commands share, singly and in groups. Each stands here once."""

from dataclasses import dataclass
from inspect import Parameter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from regions.cli.signature import Amount, Group, People

if TYPE_CHECKING:
    from regions.epidemic.outbreak import Outbreak
    from regions.network.network import Network
    from regions.search.constraints import Constraints
    from regions.search.problem import Problem


def flag(name: str, metavar: str, text: str, **more: Any) -> Any:
    return Option(f"--{name}", metavar=metavar, help=text, **more)


DIVISIONS = "open, closed, a column of areas.csv, isolate:AREA_OR_REGION or a file"

Dataset = Annotated[Path, Argument(metavar="DATASET", help="A data set folder.", show_default=False)]
Out = Annotated[Path, flag("out", "DIR", "The folder to write to.")]
MaybeOut = Annotated[Path | None, flag("out", "DIR", "The folder to write to.")]
Json = Annotated[bool, Option("--json", help="Print the result as JSON alone.")]
Format = Annotated[str, flag("format", "F", "Of the pictures: png, or svg or pdf with editable text.")]
Delay = Annotated[int | None, flag("delay", "DAYS", "Days from the last report until borders take effect (5).")]
Horizon = Annotated[int, flag("horizon", "DAYS", "How long the division is in force.")]
Settings = Annotated[list[str] | None, flag("set", "NAME=VALUE", "A model parameter. Repeatable.")]
Fit = Annotated[Path | None, flag("fit", "FILE", "Take SEI2R2's parameters from the fit.json of `regions fit`.")]
Seed = Annotated[int, flag("seed", "N", "The same seed gives the same result.", min=0)]
Threads = Annotated[int | None, flag("threads", "N", "Cores to use (all). The result does not depend on it.", min=1)]
Compliance = Annotated[float, flag("compliance", "U", "The share of travel between regions that stops, from 0 to 1.")]
Substitution = Annotated[float, flag("substitution", "S", "The share of blocked contacts made at home instead.")]
Tiers = Annotated[
    str | None, flag("tiers", "FILE", "Also cut contacts: a file with id and cut, or a rule such as state:50=30%.")
]
Levels = Annotated[
    str | None, flag("levels", "20%,40%", "The shares of their contacts that a place's residents can cut.")
]
TimeLimit = Annotated[float | None, flag("time-limit", "SECONDS", "Stop searching then, and keep the best so far.")]
Ranges = Annotated[list[str] | None, flag("range", "NAME=LOW:HIGH", "A parameter's range in the draws. Repeatable.")]
Runs = Annotated[int, flag("runs", "N", "How often to run a stochastic model.")]


@dataclass(frozen=True)
class Reports(Group):
    """What the user knows about the reported cases."""

    missing: Annotated[
        list[str] | None,
        flag(
            "missing", "PLACE:FIRST[:LAST]", "These days' reports of an area, a region or all are missing. Repeatable."
        ),
    ] = None
    zeros_are_real: Annotated[
        bool | None, Option("--zeros-are-real", help="Take no other day without cases for a missing report.")
    ] = None
    drop_last: Annotated[
        int | None, flag("drop-last", "DAYS", "Leave out the last days' reports; 0 says that they are complete.")
    ] = None
    jumps_are_real: Annotated[
        bool | None, Option("--jumps-are-real", help="Take a sudden jump for new cases, and for no backlog.")
    ] = None

    def on(self, network: "Network") -> "Network":
        from regions.io.notation import with_reporting

        return with_reporting(network, vars(self))


@dataclass(frozen=True)
class Start(Group):
    as_of: Annotated[
        str | None, flag("as-of", "DATE", "Use the cases reported up to YYYY-MM-DD (default: the last day).")
    ] = None
    delay: Delay = None
    outbreak: Annotated[
        list[str] | None, flag("outbreak", "AREA[:COUNT]", "Start from people exposed (1000) in an area. Repeatable.")
    ] = None
    even: Annotated[
        float | None, flag("even", "COUNT", "Start from people exposed, spread by population.", parser=People)
    ] = None
    cases_on: Annotated[
        str | None, flag("cases-on", "DATE", "Start as the paper does, using the next days' reports too.")
    ] = None
    state: Annotated[Path | None, flag("state", "FILE", "Start from a state file.")] = None
    warm_up: Annotated[
        int | None, flag("warm-up", "DAYS", "Unrestricted days after --outbreak or --even (SEI2R2: 10, others: 0).")
    ] = None

    def on(self, network: "Network") -> "Outbreak":
        from regions.io.notation import parse_start

        return parse_start(network, **vars(self))


@dataclass(frozen=True)
class Weights(Group):
    """The options for weights, each of which names a numeric column of areas.csv."""

    infection_weights: Annotated[
        str | None, flag("infection-weights", "COLUMN", "What one infection counts for in each area.")
    ] = None
    trip_weights: Annotated[
        str | None, flag("trip-weights", "COLUMN", "What one trip by each area's residents counts for.")
    ] = None
    transmission: Annotated[
        str | None, flag("transmission", "COLUMN", "A factor on how readily each area's contacts infect.")
    ] = None


@dataclass(frozen=True)
class Model(Group):
    """SEI2R2 as the search uses it."""

    horizon: Horizon = 30
    settings: Settings = None
    fit: Fit = None
    preset: Annotated[
        str | None, flag("preset", "paper", "Take the paper's values for unset parameters, not those from the cases.")
    ] = None

    def parameters(self) -> dict[str, float]:
        """The parameter values that the user gives, by name."""
        from regions.epidemic.assumptions import check_preset
        from regions.studies.request import parse_parameters

        check_preset(self.preset)
        return parse_parameters(self.settings, self.fit)

    def problem(self, network: "Network", start: Start, weights: Weights) -> "Problem":
        from regions.search.problem import Problem

        return Problem(network, start.on(network), self.parameters(), self.horizon, self.preset, **vars(weights))


class Rules(Group):
    """A flag for each kind of constraint, and the adjacency by which contiguity is judged."""

    def __init__(self, adjacency: Path | None, **given: Any):
        self.adjacency, self.given = adjacency, given

    @classmethod
    def options(cls) -> list[Parameter]:
        from regions.search.constraints import KINDS

        found = {name: _constraint_option(name.replace("_", "-"), kind) for name, kind in KINDS.items()}
        text = "Which areas touch (id, neighbour), in place of polygons."
        found["adjacency"] = Annotated[Path | None, flag("adjacency", "FILE", text)]
        return [Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=a) for name, a in found.items()]

    def load(self, dataset: Path) -> "Network":
        from regions.studies.request import load_with

        return load_with(dataset, self.adjacency)

    def on(self, network: "Network") -> "Constraints":
        from regions.studies.request import parse_constraints

        return parse_constraints(network, **self.given)


def _constraint_option(name: str, kind: Any) -> Any:
    if kind.form == "switch":
        return Annotated[bool | None, Option(f"--{name}/--no-{name}", help=kind.help, show_default=False)]
    if kind.form == "number":
        parser = People if name.endswith("population") else Amount
        return Annotated[float | None, flag(name, kind.metavar, kind.help, parser=parser)]
    if kind.form in ("groups", "amounts", "caps"):
        return Annotated[list[str] | None, flag(name, kind.metavar, f"{kind.help} Repeatable.")]
    option = flag(name, kind.metavar, kind.help)
    return Annotated[int | None, option] if kind.form == "count" else Annotated[str | None, option]


@dataclass(frozen=True)
class Effort(Group):
    effort: Annotated[float, flag("effort", "X", "Search X times as long; the result stays repeatable.")] = 1.0
    seed: Seed = 0
    threads: Threads = None


@dataclass(frozen=True)
class Search(Group):
    """All that a command needs to search for divisions."""

    start: Start
    reports: Reports
    rules: Rules
    model: Model
    weights: Weights
    effort: Effort

    def prepare(self, dataset: Path) -> tuple["Problem", dict[str, Any]]:
        """The problem, and the keyword arguments that every search takes."""
        return self.pose(self.load(dataset))

    def load(self, dataset: Path) -> "Network":
        return self.reports.on(self.rules.load(dataset))

    def pose(self, network: "Network") -> tuple["Problem", dict[str, Any]]:
        """The problem and the search's keyword arguments, as `prepare` gives them, for a network that is loaded."""
        problem = self.model.problem(network, self.start, self.weights)
        return problem, {"constraints": self.rules.on(network), **vars(self.effort)}


def list_models() -> str:
    """The closing text of `--help` for the commands that take `--model`."""
    from regions.epidemic.registry import all_models

    lines = [
        f"  {name:19}{model.help}" + (f" (presets: {', '.join(model.presets)})" if model.presets else "")
        for name, model in all_models().items()
    ]
    return "\n".join(["\b", "Models:", *lines])
