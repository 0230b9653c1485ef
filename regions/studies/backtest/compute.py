"""Repeat the decision on past dates, and set each claimed saving beside the realised one."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, fields, replace
from functools import partial
from itertools import count
from math import ceil
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from regions.epidemic.estimate.forecast import NoCasesError
from regions.epidemic.outbreak import DEFAULT_DELAY, Outbreak
from regions.epidemic.parameters import Parameters, as_parameters
from regions.errors import RegionsError, RegionsWarning, listing, warn
from regions.io.summary import provenance
from regions.iso_dates import Date
from regions.network.arrays import Floats
from regions.network.burden import NEARLY_CUT_OFF, Burden, people_losing
from regions.network.given import DivisionLike, name_of
from regions.network.network import Network
from regions.results import Recorded, recorded
from regions.running import Progress, part_of
from regions.search.constraints import Constraints
from regions.search.problem import Evaluation, Problem
from regions.search.rivals import RivalPoint, trace_rivals
from regions.studies.backtest.decision import FORECASTS, Claim, Decision, decide
from regions.studies.backtest.decision_dates import decision_dates
from regions.studies.repeat import optimise_fully
from regions.wording import counted, option, percent

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Backtest(Recorded):
    """What `backtest` found on a `network`: its `decisions`, in the order of their dates.

    Each keeps the travel of the division called `against`. `delay`, `parameters`, `horizon` and `constraints` are those
    that all decisions share.

    >>> units = regions.Constraints(units="province", max_regions=2)
    >>> day = "2030-03-12"
    >>> test = regions.backtest(regions.example(), "province", day, day, constraints=units, rival=False, effort=0.01)
    >>> len(test.decisions), test.against
    (1, 'province')
    """

    network: Network
    against: str
    delay: int
    parameters: Parameters
    horizon: int
    constraints: Constraints
    decisions: tuple[Decision, ...]

    @property
    def scored(self) -> list[Decision]:
        """The decisions whose later reports have no flaws."""
        return [decision for decision in self.decisions if not decision.flaws]

    def summary(self) -> dict[str, Any]:
        """Means over the `scored` decisions, for the `estimate`, the `raw` counts and the `forecasts`.

        A mean of nothing is None, and so is `raw` without such decisions.
        Each of the `rivals` has its means too, and our `lead` over it with that lead's standard error (None for one
        decision). `best_rival` names the one that realised most; its lead stands beside it.
        """
        rows = self.scored
        # The margin is for rounding, where a decision keeps the existing division.
        held = [row.low - 1e-6 <= row.estimate.realised <= row.high + 1e-6 for row in rows]
        raw = [row.raw for row in rows if row.raw]
        travel, people = self.network.travel, self.network.population
        losing = [people_losing(travel, people, row.estimate.figures.division.labels, NEARLY_CUT_OFF) for row in rows]
        names = dict.fromkeys(name for row in rows for name in row.rivals)
        rivals = {name: _rival_means(self.network, name, [row for row in rows if name in row.rivals]) for name in names}
        best = max(rivals, key=lambda name: rivals[name]["realised"], default=None)
        return {
            "estimate": _means([row.estimate for row in rows])
            | {"coverage": _mean(held), "people_losing_over_80": _mean(losing)},
            "raw": _means(raw) if raw else None,
            "left_out": [str(row.date) for row in self.decisions if row.flaws],
            "from_snapshots": sum(row.snapshot for row in self.decisions),
            "rivals": rivals,
            "best_rival": best,
            "lead": None if best is None else rivals[best]["lead"],
            "lead_standard_error": None if best is None else rivals[best]["lead_standard_error"],
            "forecasts": {
                name: {
                    "misplaced": _mean([row.misplaced[name] for row in rows]),
                    "log_score": _mean([row.log_score[name] for row in rows]),
                }
                for name in FORECASTS
            },
        }

    def to_dict(self) -> dict[str, Any]:
        return provenance("backtest", self.arguments, self.network) | {
            "against": self.against,
            "delay": int(self.delay),
            "horizon": int(self.horizon),
            "parameters": asdict(self.parameters),
            "constraints": self.constraints.describe(),
            **self.summary(),
            "decisions": [decision.row() for decision in self.decisions],
        }

    def to_frame(self, table: str = "decisions") -> "pd.DataFrame":
        """A row for each of the `decisions`, or for each date and each of the `forecasts`."""
        import pandas as pd

        if table == "decisions":
            types = {"raw_claimed": float, "raw_realised": float, "raw_regions": "Int64", "border_km": float}
            types["least_roundness"] = float
            frame = pd.DataFrame([decision.row() for decision in self.decisions]).astype(types)
        elif table == "forecasts":
            frame = pd.DataFrame([row for decision in self.decisions for row in decision.scores()])
        else:
            raise RegionsError(f"A backtest has no table {table!r}; give decisions or forecasts.")
        return frame.assign(date=pd.to_datetime(frame["date"]))

    def plot(self, ax: "Axes | None" = None) -> "Axes | Figure":
        """Claimed and realised savings by date, beside the rivals' and the raw counts'; on `ax`, the estimate's."""
        from regions.studies.backtest.plots import plot

        return plot(self, ax)

    def save(self, folder: str | Path) -> None:
        """Write the command's files to `folder`, whole or not at all."""
        from regions.studies.backtest.files import save

        save(self, folder)

    def _gist(self) -> str:
        if not self.scored:
            return f"{counted(len(self.decisions), 'decision')}, none with sound later reports"
        mean = self.summary()["estimate"]
        savings = f"{percent(mean['claimed'])} claimed, {percent(mean['realised'])} realised"
        return f"{counted(len(self.scored), 'decision')}, {savings}"


def _mean(values: Sequence[float] | Floats) -> float | None:
    return float(np.mean(values)) if len(values) else None


def _means(claims: list[Claim]) -> dict[str, Any]:
    claimed, realised, regions = np.reshape([(c.claimed, c.realised, c.figures.regions) for c in claims], (-1, 3)).T
    columns = {"claimed": claimed, "realised": realised, "bias": claimed - realised}
    columns |= {"absolute_error": np.abs(claimed - realised), "regions": regions}
    means = {name: _mean(values) for name, values in columns.items()}
    return {"decisions": len(claims)} | means | _mean_burden([claim.figures for claim in claims])


def _rival_means(network: Network, name: str, decisions: list[Decision]) -> dict[str, Any]:
    claims = [decision.rivals[name] for decision in decisions]
    leads = np.array([decision.estimate.realised - decision.rivals[name].realised for decision in decisions])
    return {
        "realised": float(np.mean([claim.realised for claim in claims])),
        "lead": float(leads.mean()),
        "lead_standard_error": float(leads.std(ddof=1) / np.sqrt(len(leads))) if len(leads) > 1 else None,
        "regions": float(np.mean([claim.point.regions for claim in claims])),
        **_mean_burden([claim.point for claim in claims]),
        "people_losing_over_80": float(
            np.mean([claim.point.people_losing(network, NEARLY_CUT_OFF) for claim in claims])
        ),
    }


def _mean_burden(figures: Sequence[Evaluation | RivalPoint]) -> dict[str, Any]:
    columns = {entry.name: [getattr(one, entry.name) for one in figures] for entry in fields(Burden)}
    return {name: None if None in values else _mean(values) for name, values in columns.items()}


@recorded
def backtest(
    network: Network,
    against: DivisionLike,
    first: Date | None = None,
    last: Date | None = None,
    every: int | None = None,
    *,
    delay: int = DEFAULT_DELAY,
    parameters: Parameters | Mapping[str, float] | None = None,
    horizon: int = 30,
    constraints: Constraints | None = None,
    rival: bool = True,
    snapshots: bool = True,
    name: str | None = None,
    effort: float = 1.0,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Backtest:
    """Decide on past dates as if no later report were known, and score each decision on those later reports.

    On each date, from `first` to `last` and `every` days apart, the search finds the division with the fewest
    infections that keeps the travel of `against`, for the start `Outbreak.as_of(date, delay)`. The claimed saving is
    simulated from that start, and the realised one from the paper's start `delay` days after the date. What a
    government could do instead is scored on the same dates. With `rival`, the search also decides from the raw counts.
    A date that has one of the network's `snapshots` is decided from it. By default the dates are those of the
    snapshots, or else whole weeks apart from the 100th case on; at most 13 either way. `name` is what a `Division` is
    called in the output. `parameters` and `horizon` are as for `Problem`, and `constraints`, `effort`, `seed`,
    `threads` and `progress` as for `optimise`. Method and results: docs/backtest.md.

    >>> districts = regions.Constraints(units="district")
    >>> test = regions.backtest(regions.example(), "province", "2030-03-12", constraints=districts, effort=0.1)
    >>> list(test.to_frame())[:6]
    ['date', 'claimed', 'claimed_low', 'claimed_high', 'realised', 'regions']
    """
    if network.cases is None:
        raise RegionsError("A backtest needs reported cases; add cases.csv to the data set.")
    name = name or name_of(against) or "the given division"
    parameters = as_parameters(parameters)
    existing = network.division(against)
    kept = network.kept_travel(existing) / (network.travel.sum() or 1)
    if not 0 < kept < 1 - 1e-12:
        raise RegionsError(
            f"No division can save infections at the travel of {name}, which keeps {kept:.0%}; give "
            f"{option('against')} a division between open and closed."
        )
    Outbreak.as_of(delay=delay)  # refuses a wrong delay
    days_after = delay + ceil(parameters.latent_days)
    dates = decision_dates(network.cases, first, last, every, days_after, network.snapshots)
    if network.snapshots and not snapshots:
        network = replace(network, snapshots={})
    constraints, searches = (constraints or Constraints()).resolved(network), len(dates) * (1 + rival)

    def choose(steps: "count[int]", problem: Problem) -> Evaluation:
        done = next(steps)
        part = part_of(progress, done / searches, (done + 1) / searches)
        how = {"constraints": constraints, "effort": effort, "seed": seed, "threads": threads, "progress": part}
        return optimise_fully(problem, None, keep_travel=kept, **how).evaluation()

    def rivals(problem: Problem) -> Sequence[RivalPoint]:
        # The whole units of the division to beat would only be that division again.
        columns = [column for column, division in network.divisions.items() if division != existing]
        travel, contiguous = {name: kept * problem.open.movements}, bool(constraints.contiguous)
        return trace_rivals(problem, travel, columns, whole=False, contiguous=contiguous, effort=effort, seed=seed)

    decisions, doubts = [], []
    for k, date in enumerate(dates):
        try:
            with warnings.catch_warnings(record=True, action="always", category=RegionsWarning) as caught:
                problem = Problem(network, Outbreak.as_of(date, delay), parameters, horizon)
        except NoCasesError:
            continue
        doubts += [(date, str(warning.message)) for warning in caught or []]
        if decision := decide(problem, existing, partial(choose, count(k * (1 + rival))), rivals, rival, seed):
            decisions.append(decision)
    if skipped := sorted(set(dates) - {decision.date for decision in decisions}):
        text = f"No case is reported before, or none in the days after, {listing(skipped, 3)}"
        if not decisions:
            raise RegionsError(f"{text}, so there is nothing to test. Choose other dates.")
        warn(f"{text}; those dates are left out.")
    if doubts:
        days = list(dict.fromkeys(day for day, _ in doubts))
        notes = " ".join(text for day, text in doubts if day == days[-1])
        warn(f"The estimate is in doubt on {listing(days, 3)}. On the last: {notes}")
    return Backtest(network, name, delay, parameters, horizon, constraints, tuple(decisions))
