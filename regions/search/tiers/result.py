"""What `tiers` returns."""

from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from regions.epidemic.assumptions import as_json
from regions.errors import RegionsError
from regions.network.arrays import Floats
from regions.network.division import Division
from regions.network.network import Network
from regions.results import Mapped, Recorded
from regions.search.problem import Problem
from regions.search.standings import AS_GOOD
from regions.wording import percent

if TYPE_CHECKING:
    import pandas as pd

PLAN, EVEN, THRESHOLDS, CLOSEST, OWN = "plan", "even", "thresholds:", "closest_rule", "own"


def levels_table(network: Network, units: Division, cuts: Floats) -> "pd.DataFrame":
    """tiers.csv as a table."""
    import pandas as pd

    return pd.DataFrame(levels_rows(network, units, cuts))


def levels_rows(network: Network, units: Division, cuts: Floats) -> list[dict[str, Any]]:
    """Each area's row of tiers.csv."""
    names = network.region_names(units)
    areas = zip(network.ids, network.names, units.labels, cuts.tolist(), strict=True)
    return [{"id": area, "name": name, "unit": names[unit], "cut": cut} for area, name, unit, cut in areas]


@dataclass(frozen=True, eq=False)
class Scored:
    """Tiers under their `name`, with the share of its contacts that each area `cuts`, and that share of all contacts.

    `prevented` is a share of the infections without measures, and `saving` one of those under an even cut of as many
    contacts. `patches` counts the separate pieces of land that have a level; it is None without an adjacency.
    A rule has its `thresholds`, in cases per 100,000. Only a problem with weights has the plain counts.
    """

    name: str
    cuts: Floats = field(repr=False)
    contacts_cut: float
    infections: float
    prevented: float
    saving: float
    patches: int | None
    thresholds: list[float] | None = None
    plain_contacts_cut: float | None = None
    plain_infections: float | None = None

    def to_dict(self) -> dict[str, Any]:
        left_out = ("cuts", "plain_contacts_cut", "plain_infections") if self.plain_infections is None else ("cuts",)
        return {entry.name: getattr(self, entry.name) for entry in fields(self) if entry.name not in left_out}


class Sureness(NamedTuple):
    """90% intervals for the share that a plan prevents and for its `lead` over an even cut, which is the difference.

    The last three are the shares prevented if every level cuts only half as much, and in 180 days of the plan and of
    the even cut.
    """

    low: float
    high: float
    lead: float
    lead_low: float
    lead_high: float
    at_half_strength: float
    after_six_months: float
    even_after_six_months: float


class Change(NamedTuple):
    """The `people` whose level differs from an earlier plan's, and the share of its infections that this prevents.

    `is_kept` says that the best change was not worth it, so that the plan is the earlier one; the figures are then that
    change's.
    """

    people: float
    gain: float
    gain_low: float
    gain_high: float
    is_kept: bool


@dataclass(frozen=True, eq=False, repr=False)
class Tiers(Mapped, Recorded):
    """The plan that gives each unit a level of measures, or no cut.

    Parameters
    ----------
    problem : Problem
        The one that was solved.
    units : Division
        What gets a level.
    units_name : str
        `zones`, `areas` or a division's name.
    levels : tuple of float
        The shares of its contacts that a unit can cut.
    against : str or None
        The name of the existing division.
    plan : Scored
        The plan's cuts and figures.
    rivals : dict
        Those that cut as many contacts: `even`, and `thresholds:` with each division, `zones` and `areas`.
        `closest_rule` has the thresholds on the plan's units that come nearest to it, and `own` the tiers to compare.
    trade_off : list of dict
        The `contacts_cut`, `infections` and `even_infections` of each of a range of plans.
    sureness : Sureness
        How sure the plan is.
    change : Change or None
        How it differs from an earlier one.
    arguments : mapping
        Those of the call.

    Examples
    --------
    >>> found = regions.tiers(regions.Problem(regions.example(), regions.Outbreak.as_of()), 0.1)
    >>> found.plan.saving > 0, sorted(set(found.cuts.tolist())), list(found.to_frame())
    (True, [0.0, 0.2, 0.4], ['id', 'name', 'unit', 'cut'])
    """

    problem: Problem
    units: Division
    units_name: str
    levels: tuple[float, ...]
    against: str | None
    plan: Scored
    rivals: dict[str, Scored]
    trade_off: list[dict[str, float]]
    sureness: Sureness
    change: Change | None = None

    @property
    def cuts(self) -> Floats:
        """The share of its contacts that each area cuts, in the order of the network's areas."""
        return self.plan.cuts

    @property
    def existing_rule(self) -> Scored | None:
        """The threshold rule on the existing division."""
        return self.rivals.get(f"{THRESHOLDS}{self.against}")

    @property
    def verdict(self) -> str:
        """`better`, or why the plan is not: `no_clear_gain` over an even cut, or `rule_as_good`.

        That rule is the threshold rule on the existing division.
        """
        if self.sureness.lead_low < AS_GOOD:
            return "no_clear_gain"
        rule = self.existing_rule
        return "rule_as_good" if rule is not None and rule.prevented > self.plan.prevented - AS_GOOD else "better"

    def people_by_level(self) -> dict[float, float]:
        """The people under each cut that any area has, from the highest cut down."""
        population = self.problem.network.population
        return {float(cut): float(population[self.cuts == cut].sum()) for cut in np.unique(self.cuts)[::-1]}

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with `--json`."""
        plan = self.plan.to_dict()
        return {
            "verdict": self.verdict,
            "units": self.units_name,
            "levels": list(self.levels),
            "against": self.against,
            **{key: value for key, value in plan.items() if key not in ("name", "thresholds")},
            **self.sureness._asdict(),
            "people": [{"cut": cut, "people": people} for cut, people in self.people_by_level().items()],
            "change": self.change and self.change._asdict(),
            "rivals": [rival.to_dict() for rival in self.rivals.values()],
            "trade_off": self.trade_off,
            **as_json(self.problem.assumptions, self.problem.implied_cases),
        }

    def to_frame(self, table: str = "areas") -> "pd.DataFrame":
        """One of the result's tables.

        Parameters
        ----------
        table : {"areas", "rivals", "trade_off"}, default="areas"
            A row for each area, for the plan and each of its rivals, or for each plan of the trade-off.
        """
        import pandas as pd

        if table == "areas":
            return levels_table(self.problem.network, self.units, self.cuts)
        if table == "rivals":
            return pd.DataFrame([one.to_dict() for one in (self.plan, *self.rivals.values())])
        if table == "trade_off":
            return pd.DataFrame(self.trade_off)
        raise RegionsError(f"Tiers have no table {table!r}; give areas, rivals or trade_off.")

    def save(self, folder: str | Path, *, format: str = "png") -> None:
        """Write the tables, the pictures and brief.pdf of `regions tiers`.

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
        >>> regions.tiers(problem, 0.1).save("levels", format="svg")
        """
        from regions.studies.tiers.files import save

        save(self, folder, format)

    def _gist(self) -> str:
        plan = self.plan
        return f"{percent(plan.contacts_cut)} of contacts cut, {percent(plan.prevented)} of infections prevented"
