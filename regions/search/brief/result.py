"""What `brief` returns."""

from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from regions.network.division import Division
from regions.results import Mapped, Recorded
from regions.search.evaluation import PLAIN
from regions.search.problem import Problem
from regions.search.standings import AS_GOOD
from regions.search.tiers.result import Scored
from regions.wording import counted, percent

if TYPE_CHECKING:
    import pandas as pd

AS_HEAVY = 1.05  # numbers of people that differ by less than this factor read as the same


@dataclass(frozen=True)
class Option:
    """One thing that a government could do: a plan, an existing division or a simple rule, under its `name`.

    `travel_stopped` is a share of all trips, and `prevented` one of the infections without restrictions.
    `people_losing_over_80` live in areas that lose over 80% of their trips. A uniform cut has no `division`.
    Only a problem with weights has the plain counts.
    """

    name: str
    division: Division | None
    regions: int
    movements: float
    infections: float
    travel_stopped: float
    prevented: float
    people_losing_over_80: float
    plain_movements: float | None = None
    plain_infections: float | None = None


@dataclass(frozen=True)
class Doubts:
    """How sure an option's `prevented` share is, and its `lead`, which is that share minus the existing division's.

    Each `low` and `high` bound a 90% interval. `if_contacts_move_home` is the share prevented if all blocked contacts
    are made at home, and `after_six_months` that of 180 days' infections if the borders stay closed.
    """

    low: float
    high: float
    lead: float
    lead_low: float
    lead_high: float
    if_contacts_move_home: float
    after_six_months: float


class Region(NamedTuple):
    """One region of the plan, with the names of its `largest` areas.

    `cases_per_100k` are last week's or, for a start without reports, the people infected at the start.
    `border_prevents` is the rise in infections if only this region's border were open, as a share of those without
    restrictions. It is None for the rest of the country, whose border is that of the others.
    """

    name: str
    areas: int
    largest: list[str]
    population: float
    cases_per_100k: float
    travel_stopped: float
    border_prevents: float | None


class Payer(NamedTuple):
    """An area, its residents' daily trips that the plan stops, and their share under the plan and the existing one."""

    id: str
    name: str
    trips_stopped: float
    share: float
    existing_share: float


@dataclass(frozen=True, eq=False, repr=False)
class Brief(Mapped, Recorded):
    """One plan, beside the existing division that it answers.

    Parameters
    ----------
    problem : Problem
        The one that was solved.
    plan : Option
        It is named after its blocks: `zones`, a column, or `areas`.
    alternative : Option or None
        The best plan from the other kind of block.
    existing : Option or None
        The division that the plan answers.
    rules : tuple of Option
        The simple rules at the same travel, the best first.
    doubts : dict
        How sure each option is, under the keys `plan`, `alternative` and `existing`.
    ranking : tuple
        Every existing division, with the share that it prevents of a uniform cut's infections.
    regions : tuple of Region
        The plan's, the most useful border first.
    payers : tuple of Payer
        The areas that lose the most trips.
    cases_per_100k : float
        The country's figure, as a region has it.
    has_reports : bool
        Whether those are reported cases.
    constraints : dict
        Those that the plan meets, as keyword arguments.
    stopped : str or None
        `time limit` or `interrupt`, if the search for the plan was cut short.
    tiers : Scored or None
        The best tiers on commuting zones that cut as many contacts as the plan's borders, if any cut so few.
    arguments : mapping
        Those of the call.

    Examples
    --------
    >>> found = regions.brief(regions.Problem(regions.example(), regions.Outbreak.as_of()))
    >>> found.existing.name, found.plan.prevented > found.existing.prevented, list(found.to_frame())
    ('province', True, ['id', 'name', 'region'])
    """

    problem: Problem
    plan: Option
    alternative: Option | None
    existing: Option | None
    rules: tuple[Option, ...]
    doubts: dict[str, Doubts]
    ranking: tuple[tuple[Option, float], ...]
    regions: tuple[Region, ...]
    payers: tuple[Payer, ...]
    cases_per_100k: float
    has_reports: bool
    constraints: dict[str, Any] = field(default_factory=dict)
    stopped: str | None = None
    tiers: Scored | None = None

    @property
    def division(self) -> Division:
        """The plan's division, with its regions' names."""
        assert self.plan.division is not None
        return self.plan.division

    @property
    def rule_as_good(self) -> Option | None:
        """A simple rule that does as well as the plan, with at most 5% more people who lose over 80% of their trips."""
        plan = self.plan
        for rule in self.rules:
            is_as_good = rule.prevented > plan.prevented - AS_GOOD and rule.movements >= plan.movements * (1 - AS_GOOD)
            if is_as_good and rule.people_losing_over_80 <= AS_HEAVY * plan.people_losing_over_80:
                return rule
        return None

    @property
    def verdict(self) -> str:
        """`better`, or why the plan is not: `keep_existing`, `limited`, `no_clear_gain` or `rule_as_good`.

        It is `limited` if the user's constraints cost it travel, or more infections than the existing division has.
        """
        plan, existing, doubts = self.plan, self.existing, self.doubts["plan"]
        if existing is not None and plan.division == existing.division:
            return "keep_existing"
        if existing is not None and (plan.movements < existing.movements * (1 - 1e-9) or doubts.lead < 0):
            return "limited"
        if doubts.lead_low < AS_GOOD:  # which the page prints as a lead of 0
            return "no_clear_gain"
        return "rule_as_good" if self.rule_as_good else "better"

    def to_dict(self) -> dict[str, Any]:
        """What summary.json has under `brief`."""
        options = {"plan": self.plan, "alternative": self.alternative, "existing": self.existing}
        return {
            "verdict": self.verdict,
            **{key: one and _figures(one) | asdict(self.doubts[key]) for key, one in options.items()},
            "constraints": self.constraints,
            "rules": [_figures(rule) for rule in self.rules],
            "ranking": [_figures(one) | {"beyond_uniform": share} for one, share in self.ranking],
            "regions": [region._asdict() for region in self.regions],
            "payers": [payer._asdict() for payer in self.payers],
            "cases_per_100k": self.cases_per_100k,
            "has_reports": self.has_reports,
            "stopped": self.stopped,
            "tiers": self.tiers and self.tiers.to_dict(),
        }

    def to_frame(self) -> "pd.DataFrame":
        """A row for each area, with its region in the plan."""
        import pandas as pd

        regions = list(self.division.to_dict().values())
        return pd.DataFrame({"id": self.division.ids, "name": self.problem.network.names, "region": regions})

    def save(self, folder: str | Path) -> None:
        """Write brief.pdf, brief.csv and summary.json.

        Parameters
        ----------
        folder : str or path
            Where to write, whole or not at all. An earlier result there moves to its subfolder `previous`.

        Examples
        --------
        >>> towns = regions.Network("abc", [900, 400, 700], [[0, 25, 5], [5, 0, 9], [30, 2, 0]])
        >>> problem = regions.Problem(towns, regions.Outbreak.concentrated("a", 5))
        >>> regions.brief(problem).save("briefed")
        """
        from regions.studies.run.brief_files import save

        save(self, folder)

    def _gist(self) -> str:
        stopped, prevented = percent(self.plan.travel_stopped), percent(self.plan.prevented)
        return (
            f"{counted(self.plan.regions, 'region')}, {stopped} of trips stopped, {prevented} of infections prevented"
        )


def _figures(option: Option) -> dict[str, Any]:
    left_out = ("division", *PLAIN) if option.plain_infections is None else ("division",)
    return {entry.name: getattr(option, entry.name) for entry in fields(option) if entry.name not in left_out}
