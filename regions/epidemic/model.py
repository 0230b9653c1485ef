"""The one interface behind which every epidemic model stands.

A module in `models/` defines `MODEL = Model(...)`, and nothing else need name it. Its `prepare` takes a `Scenario`,
checks what the model needs (RegionsError for a missing input, `warn` for a strained assumption), and returns a function
from a random generator to one `Run`. `simulation.simulate` does the rest: it checks the names of settings and presets,
repeats and averages the runs, and finds the peak.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from regions.epidemic.outbreak import Outbreak
from regions.errors import RegionsError, check_number, suggestion
from regions.limits import MAX_DAYS
from regions.network.arrays import Floats
from regions.network.division import Division
from regions.network.network import Network
from regions.network.weights import Weights

Settings = Mapping[str, float | str]


@dataclass(frozen=True, eq=False)
class Scenario:
    """What to simulate. From day 0, the share `compliance` of travel between the division's regions stops.

    `settings` holds only names from `Model.settings`: a float where the user wrote a number, else the text.
    `preset` is None or one of `Model.presets`. The model itself runs the outbreak's unrestricted `warm_up` days.
    With tiers, which only SEI2R2 takes, `cuts` has the share of its contacts that each area cuts.
    Of the `weights`, a model need only heed the factors on transmission, and only SEI2R2 gets any.
    """

    network: Network
    outbreak: Outbreak
    division: Division
    days: int
    compliance: float = 1.0
    preset: str | None = None
    settings: Settings = field(default_factory=dict)
    substitution: float = 0.0
    cuts: Floats | None = None
    weights: Weights = field(default_factory=Weights)

    def __post_init__(self) -> None:
        object.__setattr__(self, "division", self.network.check(self.division))
        check_number("The horizon in days", self.days, 1, MAX_DAYS, whole=True)
        check_number("compliance", self.compliance, 0, 1)
        check_number("substitution", self.substitution, 0, 1)


@dataclass(frozen=True, eq=False)
class Run:
    """One course of an epidemic.

    `people[day, compartment, area]` covers day 0 to `days`; an area's compartments add up to the same every day.
    `infections[area]` counts the infections after day 0. `movements` is the travel between areas over all days; None
    means all that the division allows. The rest is optional, and goes into the output under its keys: `daily` holds
    further `[day, area]` series, `per_area` further `[area]` columns, and `figures` further national numbers.
    """

    people: Floats
    infections: Floats
    movements: float | None = None
    reproduction_number: float | None = None
    daily: Mapping[str, Floats] = field(default_factory=dict)
    per_area: Mapping[str, Floats] = field(default_factory=dict)
    figures: Mapping[str, float] = field(default_factory=dict)


Runner = Callable[[np.random.Generator], Run]


@dataclass(frozen=True)
class Model:
    """An epidemic model: its compartments, its settings, and how to `prepare` a run of it.

    `infectious` names the compartments whose sum makes the peak, `active` all those of people who are or may yet become
    infectious, and `dead` the one that counts deaths. The first compartment is the susceptible one.

    `help` is its line in `--help`, and `substitutes` says that it heeds the scenario's `substitution`.
    `is_sei2r2` says that it takes `Parameters`, which a fit or an estimated start can give.
    A stochastic model's runner is called from several threads at once; any other is called once.
    """

    name: str
    help: str
    prepare: Callable[[Scenario], Runner]
    compartments: tuple[str, ...]
    infectious: tuple[str, ...]
    active: tuple[str, ...]
    dead: str | None = None
    settings: tuple[str, ...] = ()
    presets: tuple[str, ...] = ()
    stochastic: bool = False
    substitutes: bool = False
    is_sei2r2: bool = False

    def total(self, people: Floats, compartments: tuple[str, ...]) -> Floats:
        """The sum over some compartments, which lie along the second axis."""
        return people[:, [self.compartments.index(name) for name in compartments]].sum(axis=1)


def check_word(name: str, value: object, words: tuple[str, ...]) -> None:
    """Refuse a setting that is none of `words`."""
    if value not in words:
        raise RegionsError(f"{name} is {value!r}.{suggestion(str(value), words)} Give one of {', '.join(words)}.")
