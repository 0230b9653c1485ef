"""Repeat the decision on past dates, and set each claimed saving beside the realised one."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any

from regions.epidemic.caveats import data_caveats
from regions.epidemic.outbreak import DEFAULT_DELAY
from regions.epidemic.parameters import Parameters
from regions.errors import RegionsError
from regions.io.summary import provenance
from regions.iso_dates import Date
from regions.network.given import DivisionLike, name_of
from regions.network.network import Network
from regions.results import Recorded, recorded
from regions.running import Progress, part_of
from regions.search.brief.compute import plan_alone
from regions.search.constraints import Constraints
from regions.search.problem import Evaluation, Problem
from regions.search.rivals import RivalPoint, trace_rivals
from regions.studies.backtest.decision import Decision, decide
from regions.studies.backtest.means import summarise
from regions.studies.backtest.past import past_of
from regions.studies.repeat import optimise_fully
from regions.wording import counted, option, percent

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Backtest(Recorded):
    """What `backtest` found on a `network`: its `decisions`, in the order of their dates.

    Each keeps the travel of the division called `against`. `delay`, `horizon` and `constraints` are those that all
    decisions share. `parameters` are the last decision's; estimated values differ from date to date.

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

    @property
    def caveats(self) -> tuple[str, ...]:
        """Sentences on the data that belong beside every figure."""
        return data_caveats(self.network, self.parameters)

    def summary(self) -> dict[str, Any]:
        """Means over the `scored` decisions, for the `estimate`, the `raw` counts and the `forecasts`.

        A mean of nothing is None, and so is `raw` without such decisions.
        Each of the `rivals` has its means too, and our `lead` over it with that lead's standard error (None for one
        decision). `best_rival` names the one that realised most; its lead stands beside it.
        `judges` has the savings and leads under the `chosen` model, the `paper`'s and the `reference` model.
        `forecast_test` has the means of that test, or None if no decision has 30 days of later reports.
        """
        return summarise(self.network, self.decisions)

    def to_dict(self) -> dict[str, Any]:
        last = self.decisions[-1].assumptions
        return provenance("backtest", self.arguments, self.network) | {
            "caveats": list(self.caveats),
            "assumptions": last and last.to_dict(),
            "against": self.against,
            "delay": int(self.delay),
            "horizon": int(self.horizon),
            "parameters": asdict(self.parameters),
            "constraints": self.constraints.describe(),
            **self.summary(),
            "decisions": [decision.row() for decision in self.decisions],
        }

    def to_frame(self, table: str = "decisions") -> "pd.DataFrame":
        """A row for each of the `decisions`, for each date and each of the `forecasts`, or for each `forecast_test`."""
        import pandas as pd

        if table == "decisions":
            types = {"raw_claimed": float, "raw_realised": float, "raw_regions": "Int64", "border_km": float}
            types["least_roundness"] = float
            frame = pd.DataFrame([decision.row() for decision in self.decisions]).astype(types)
        elif table == "forecasts":
            frame = pd.DataFrame([row for decision in self.decisions for row in decision.scores()])
        elif table == "forecast_test":
            rows = [{"date": str(row.date), **row.forecast.row()} for row in self.decisions if row.forecast]
            frame = pd.DataFrame(rows or {"date": []})
        else:
            raise RegionsError(f"A backtest has no table {table!r}; give decisions, forecasts or forecast_test.")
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
    preset: str | None = None,
    horizon: int = 30,
    constraints: Constraints | None = None,
    rival: bool = True,
    snapshots: bool = True,
    name: str | None = None,
    brief: bool = False,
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
    With `brief`, each decision is the plan that `regions.brief` would have given, which is made of whole blocks.
    A date that has one of the network's `snapshots` is decided from it. By default the dates are those of the
    snapshots, or else whole weeks apart from the 100th case on; at most 13 either way. `name` is what a `Division` is
    called in the output. `parameters`, `preset` and `horizon` are as for `Problem`, and `constraints`, `effort`,
    `seed`, `threads` and `progress` as for `optimise`.

    The model is tested too: by its forecast of the next 30 days, and by scoring every decision again under the paper's
    model and under a fixed reference model. Method and results: docs/backtest.md.

    >>> districts = regions.Constraints(units="district")
    >>> test = regions.backtest(regions.example(), "province", "2030-03-12", constraints=districts, effort=0.1)
    >>> list(test.to_frame())[:6]
    ['date', 'claimed', 'claimed_low', 'claimed_high', 'realised', 'regions']
    """
    past = past_of(network, (first, last, every), delay, parameters, horizon, preset, snapshots)
    network = past.network
    name = name or name_of(against) or "the given division"
    existing = network.division(against)
    kept = network.kept_travel(existing) / (network.travel.sum() or 1)
    if not 0 < kept < 1 - 1e-12:
        raise RegionsError(
            f"No division can save infections at the travel of {name}, which keeps {kept:.0%}; give "
            f"{option('against')} a division between open and closed."
        )
    constraints, searches = (constraints or Constraints()).resolved(network), len(past.dates) * (1 + rival)

    def choose(steps: "count[int]", problem: Problem) -> Evaluation:
        done = next(steps)
        part = part_of(progress, done / searches, (done + 1) / searches)
        if brief:
            return problem.evaluate(plan_alone(problem, existing, constraints, effort, seed, threads, part))
        how = {"constraints": constraints, "effort": effort, "seed": seed, "threads": threads, "progress": part}
        return optimise_fully(problem, None, keep_travel=kept, **how).evaluation()

    def rivals(problem: Problem) -> Sequence[RivalPoint]:
        # The whole units of the division to beat would only be that division again.
        columns = [column for column, division in network.divisions.items() if division != existing]
        travel, contiguous = {name: kept * problem.open.movements}, bool(constraints.contiguous)
        return trace_rivals(problem, travel, columns, whole=False, contiguous=contiguous, effort=effort, seed=seed)

    def decided(k: int, problem: Problem) -> Decision | None:
        return decide(problem, existing, partial(choose, count(k * (1 + rival))), rivals, rival, seed)

    decisions = past.decisions(decided)
    assert decisions[-1].assumptions is not None
    return Backtest(network, name, delay, decisions[-1].assumptions.parameters, horizon, constraints, tuple(decisions))
