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
from regions.network.recording import recorded
from regions.results import Recorded
from regions.running import Progress, part_of
from regions.search.brief.compute import plan_alone
from regions.search.constraints import Constraints, as_constraints
from regions.search.evaluation import Evaluation
from regions.search.problem import Problem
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
    """What `backtest` found.

    Parameters
    ----------
    network : Network
        The network on whose reports it decided.
    against : str
        The name of the division whose travel each decision keeps.
    delay : int
        The days from a decision until it takes effect.
    parameters : Parameters
        Those of the last decision; estimated values differ from date to date.
    horizon : int
        The days over which each decision was simulated.
    constraints : Constraints
        What all decisions meet.
    decisions : tuple of Decision
        In the order of their dates.
    arguments : mapping, optional
        The arguments of the call or command that made this result, for its summary.

    Examples
    --------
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

        Returns
        -------
        dict
            A mean of nothing is None, and so is `raw` without such decisions. Each of the `rivals` has its means too,
            and our `lead` over it with that lead's standard error (None for one decision). `best_rival` names the one
            that realised most; its lead stands beside it. `judges` has the savings and leads under the `chosen` model,
            the `paper`'s and the `reference` model. `forecast_test` has the means of that test, or None if no decision
            has 30 days of later reports.

        Examples
        --------
        >>> cases = regions.Cases("2021-03-01", [[20 * day, 5 * day, day] for day in range(20)])
        >>> towns = Network("abc", [9e4, 4e4, 7e4], [[0, 900, 50], [500, 0, 90], [300, 20, 0]], cases=cases)
        >>> test = backtest(towns, "isolate:a", "2021-03-10", horizon=5, rival=False, effort=0.01)
        >>> test.summary()["raw"] is None
        True
        """
        return summarise(self.network, self.decisions)

    def to_dict(self) -> dict[str, Any]:
        """What `regions backtest --json` prints.

        Returns
        -------
        dict
            The settings, the `summary` and a row for each decision.

        Examples
        --------
        >>> cases = regions.Cases("2021-03-01", [[20 * day, 5 * day, day] for day in range(20)])
        >>> towns = Network("abc", [9e4, 4e4, 7e4], [[0, 900, 50], [500, 0, 90], [300, 20, 0]], cases=cases)
        >>> test = backtest(towns, "isolate:a", "2021-03-10", horizon=5, rival=False, effort=0.01)
        >>> test.to_dict()["against"]
        'isolate:a'
        """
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
        """The decisions, or the tests of their forecasts, as a table.

        Parameters
        ----------
        table : {"decisions", "forecasts", "forecast_test"}, default="decisions"
            A row for each decision, for each date and forecast, or for each date that has a test of the model's
            forecast.

        Returns
        -------
        DataFrame
            With the `date` of each row.

        Examples
        --------
        >>> cases = regions.Cases("2021-03-01", [[20 * day, 5 * day, day] for day in range(20)])
        >>> towns = Network("abc", [9e4, 4e4, 7e4], [[0, 900, 50], [500, 0, 90], [300, 20, 0]], cases=cases)
        >>> test = backtest(towns, "isolate:a", "2021-03-10", horizon=5, rival=False, effort=0.01)
        >>> len(test.to_frame())
        1
        """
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
        """Draw the claimed and the realised savings by date, beside the rivals' and the raw counts'.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, default=None
            The axes to draw the estimate's savings alone on, in the current style and without title or small print. By
            default the command's picture is drawn on a new pyplot figure.

        Returns
        -------
        matplotlib.axes.Axes or matplotlib.figure.Figure
            `ax` if it is given, and otherwise the new figure.

        Examples
        --------
        >>> import matplotlib.pyplot as plt
        >>> units, day = regions.Constraints(units="province", max_regions=2), "2030-03-12"
        >>> test = regions.backtest(regions.example(), "province", day, day, constraints=units, rival=False)
        >>> test.plot(ax=plt.figure().add_subplot()).get_ylabel()
        'Infections saved'
        """
        from regions.studies.backtest.plots import plot

        return plot(self, ax)

    def save(self, folder: str | Path, *, format: str = "png") -> None:
        """Write the tables, divisions and pictures of `regions backtest`.

        Parameters
        ----------
        folder : str or path
            Where to write, whole or not at all. An earlier result there moves to its subfolder `previous`.
        format : {"png", "svg", "pdf"}, default="png"
            The format of the pictures. In an SVG or a PDF their text can be edited.

        Examples
        --------
        >>> units, day = regions.Constraints(units="province", max_regions=2), "2030-03-12"
        >>> test = regions.backtest(regions.example(), "province", day, day, constraints=units, rival=False)
        >>> test.save("tested", format="svg")
        """
        from regions.studies.backtest.files import save

        save(self, folder, format)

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

    On each date the search finds the division with the fewest infections that keeps the travel of `against`, for the
    start `Outbreak.as_of(date, delay)`. The claimed saving is simulated from that start, and the realised one from the
    paper's start `delay` days after the date. What a government could do instead is scored on the same dates.

    The model is tested too: by its forecast of the next 30 days, and by scoring every decision again under the paper's
    model and under a fixed reference model. Method and results: docs/backtest.md.

    Parameters
    ----------
    network : Network
        The areas, their travel and their reported cases.
    against : division
        The existing division to beat, in any form that `Network.division` takes.
    first : str or date, default=None
        The first date of decision; by default the day of the 100th case, but not before the seventh day of the data.
    last : str or date, default=None
        The latest date of decision; by default the last that later reports can score.
    every : int, default=None
        The days between decisions. By default the dates are those of the network's snapshots, or else whole weeks
        apart; at most 13 either way.
    delay : int, default=5
        The days from a decision until it takes effect.
    parameters : Parameters or mapping, default=None
        The model's values. Those that a mapping leaves open are chosen anew from each date's reports.
    preset : "paper", default=None
        Take the paper's values for those that `parameters` leaves open.
    horizon : int, default=30
        The days over which each decision is simulated.
    constraints : Constraints, default=None
        What every division that is searched for must meet, as for `optimise`.
    rival : bool, default=True
        Whether the search also decides from the raw counts, for comparison.
    snapshots : bool, default=True
        Whether a date that has one of the network's snapshots is decided from it, rather than from the final reports up
        to that date.
    name : str, default=None
        What the output calls `against`; by default its own name, if it has one.
    brief : bool, default=False
        Whether each decision is the plan that `regions.brief` would have given, which is made of whole blocks.
    effort : float, default=1.0
        Scales the work of each search, as for `optimise`.
    seed : int, default=0
        Sets the search's random choices and the draws for the claimed interval.
    threads : int, default=None
        The number of threads; by default one for each core. It does not change the result.
    progress : callable, default=None
        Is called with the share of the work that is done.

    Returns
    -------
    Backtest
        The decisions, with what each claimed and realised.

    Examples
    --------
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
    constraints, searches = as_constraints(constraints).resolved(network), len(past.dates) * (1 + rival)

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
