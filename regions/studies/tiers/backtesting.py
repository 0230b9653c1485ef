"""Repeat the choice of tiers on past dates, and score it on the reports that followed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from regions.epidemic.caveats import data_caveats
from regions.epidemic.outbreak import DEFAULT_DELAY
from regions.epidemic.parameters import Parameters
from regions.io.summary import provenance
from regions.iso_dates import Date
from regions.network.given import DivisionLike
from regions.network.network import Network
from regions.network.recording import recorded
from regions.results import Recorded
from regions.running import Progress
from regions.search.problem import Problem
from regions.search.tiers.result import EVEN, PLAN, Tiers
from regions.search.tiers.scoring import scored
from regions.search.uncertainty.savings import bounds, drawn_savings
from regions.studies.backtest.forecasting import standard_error
from regions.studies.backtest.judges import CHOSEN, REFERENCE, judges
from regions.studies.backtest.past import past_of
from regions.studies.backtest.scoring_days import flaws
from regions.studies.tiers.compute import tiers
from regions.wording import counted, percent

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class TierDecision:
    """The tiers that were `found` on one date, with the 90% interval of the saving that they claimed.

    `judged` has each judge's realised saving of the plan and of each rule. `flaws` is as in a backtest of borders.
    """

    date: str
    found: Tiers
    low: float
    high: float
    judged: dict[str, dict[str, float]]
    flaws: str

    def row(self) -> dict[str, Any]:
        plan = self.found.plan
        row = {"date": self.date, "claimed": plan.saving, "claimed_low": self.low, "claimed_high": self.high}
        row |= {"realised": self.judged[CHOSEN][PLAN], "patches": plan.patches}
        for judge, savings in self.judged.items():
            for name, saving in savings.items():
                parts = ["" if judge == CHOSEN else judge, "" if name == PLAN else name.replace(":", "_"), "realised"]
                row["_".join(filter(None, parts))] = saving
        return row | {"left_out": bool(self.flaws), "flaws": self.flaws}


@dataclass(frozen=True, eq=False, repr=False)
class TiersBacktest(Recorded):
    """What `backtest_tiers` found.

    Every saving is the share of infections prevented, compared with an even cut of as many contacts.

    Parameters
    ----------
    network : Network
        The network on whose reports it decided.
    decisions : tuple of TierDecision
        In the order of their dates.
    arguments : mapping, optional
        The arguments of the call or command that made this result, for its summary.

    Examples
    --------
    >>> test = regions.backtest_tiers(regions.example(), 0.1, "2030-03-12", "2030-03-12")
    >>> len(test.decisions), test.summary()["judges"]["reference"]["plan"]["realised"] > 0
    (1, True)
    """

    network: Network
    decisions: tuple[TierDecision, ...]

    @property
    def scored(self) -> list[TierDecision]:
        """The decisions whose later reports have no flaws."""
        return [decision for decision in self.decisions if not decision.flaws]

    def summary(self) -> dict[str, Any]:
        """Means over the `scored` decisions.

        Returns
        -------
        dict
            For each of the `judges`, the `plan` and every rule have what they `realised`, the plan's `lead` over that
            with its standard error, and their number of `patches`.

        Examples
        --------
        >>> cases = regions.Cases("2021-03-01", [[20 * day, 5 * day, day] for day in range(20)])
        >>> towns = Network("abc", [9e4, 4e4, 7e4], [[0, 900, 50], [500, 0, 90], [300, 20, 0]], cases=cases)
        >>> backtest_tiers(towns, 0.1, "2021-03-10", units="areas", horizon=5).summary()["scored"]
        1
        """
        rows = self.scored
        if not rows:
            return {"scored": 0, "claimed": None, "coverage": None, "judges": {}}

        def means(judge: str, name: str) -> dict[str, float | None]:
            ours, theirs = np.transpose([(row.judged[judge][PLAN], row.judged[judge][name]) for row in rows])
            patches = [row.found.rivals.get(name, row.found.plan).patches for row in rows]
            return {
                "realised": float(theirs.mean()),
                "lead": float((ours - theirs).mean()),
                "lead_standard_error": standard_error(ours - theirs),
                "patches": None if None in patches else float(np.mean(np.array(patches))),
            }

        return {
            "scored": len(rows),
            "claimed": float(np.mean([row.found.plan.saving for row in rows])),
            "coverage": float(np.mean([row.low <= row.judged[CHOSEN][PLAN] <= row.high for row in rows])),
            "judges": {judge: {name: means(judge, name) for name in names} for judge, names in rows[0].judged.items()},
        }

    def to_dict(self) -> dict[str, Any]:
        """What `regions backtest --json` prints for tiers.

        Returns
        -------
        dict
            The settings, the `summary` and a row for each decision.

        Examples
        --------
        >>> cases = regions.Cases("2021-03-01", [[20 * day, 5 * day, day] for day in range(20)])
        >>> towns = Network("abc", [9e4, 4e4, 7e4], [[0, 900, 50], [500, 0, 90], [300, 20, 0]], cases=cases)
        >>> backtest_tiers(towns, 0.1, "2021-03-10", units="areas", horizon=5).to_dict()["decisions"][0]["date"]
        '2021-03-10'
        """
        last = self.decisions[-1].found
        return provenance("backtest", self.arguments, self.network) | {
            "caveats": list(data_caveats(self.network, last.problem.parameters)),
            "assumptions": last.problem.assumptions.to_dict(),
            "against": last.against,
            **self.summary(),
            "decisions": [decision.row() for decision in self.decisions],
        }

    def to_frame(self) -> "pd.DataFrame":
        """The decisions as a table.

        Returns
        -------
        DataFrame
            A row for each, with its `date`.

        Examples
        --------
        >>> cases = regions.Cases("2021-03-01", [[20 * day, 5 * day, day] for day in range(20)])
        >>> towns = Network("abc", [9e4, 4e4, 7e4], [[0, 900, 50], [500, 0, 90], [300, 20, 0]], cases=cases)
        >>> len(backtest_tiers(towns, 0.1, "2021-03-10", units="areas", horizon=5).to_frame())
        1
        """
        import pandas as pd

        frame = pd.DataFrame([decision.row() for decision in self.decisions])
        return frame.assign(date=pd.to_datetime(frame["date"]))

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the claimed and the realised savings by date, beside the threshold rules'.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, default=None
            The axes to draw on, in the current style and without title or small print. By default the command's picture
            is drawn on a new pyplot figure.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that hold the plot.

        Examples
        --------
        >>> import matplotlib.pyplot as plt
        >>> test = regions.backtest_tiers(regions.example(), 0.1, "2030-03-12", "2030-03-12", units="province")
        >>> test.plot(ax=plt.figure().add_subplot()).get_ylabel()
        'Fewer infections than an even cut'
        """
        from regions.studies.tiers.backtest_output import plot

        return plot(self, ax)

    def save(self, folder: str | Path, *, format: str = "png") -> None:
        """Write the table and the picture of `regions backtest` for tiers.

        Parameters
        ----------
        folder : str or path
            Where to write, whole or not at all. An earlier result there moves to its subfolder `previous`.
        format : {"png", "svg", "pdf"}, default="png"
            The format of the pictures. In an SVG or a PDF their text can be edited.

        Examples
        --------
        >>> test = regions.backtest_tiers(regions.example(), 0.1, "2030-03-12", "2030-03-12", units="province")
        >>> test.save("tested", format="svg")
        """
        from regions.studies.tiers.backtest_output import save

        save(self, folder, format)

    def _gist(self) -> str:
        if not self.scored:
            return f"{counted(len(self.decisions), 'decision')}, none with sound later reports"
        realised = self.summary()["judges"][CHOSEN][PLAN]["realised"]
        return f"{counted(len(self.scored), 'decision')}, {percent(realised)} realised over an even cut"


@recorded
def backtest_tiers(
    network: Network,
    cut: float | str,
    first: Date | None = None,
    last: Date | None = None,
    every: int | None = None,
    *,
    levels: Sequence[float | str] | str | None = None,
    units: DivisionLike | None = None,
    zones: int | None = None,
    against: DivisionLike | None = None,
    delay: int = DEFAULT_DELAY,
    parameters: Parameters | Mapping[str, float] | None = None,
    preset: str | None = None,
    horizon: int = 30,
    snapshots: bool = True,
    seed: int = 0,
    progress: Progress | None = None,
) -> TiersBacktest:
    """Choose tiers on past dates, and score them and the threshold rules on the later reports.

    The judges are the model that chose the tiers and the reference model.

    Parameters
    ----------
    network : Network
        The areas, their travel and their reported cases.
    cut : float or str
        The share of all contacts that may be cut, as `0.1` or `"10%"`.
    first : str or date, default=None
        The first date of decision; by default the day of the 100th case, but not before the seventh day of the data.
    last : str or date, default=None
        The latest date of decision; by default the last that later reports can score.
    every : int, default=None
        The days between decisions. By default the dates are those of the network's snapshots, or else whole weeks
        apart; at most 13 either way.
    levels : sequence or str, default=None
        The shares of its residents' contacts that a unit can cut; by default 20% and 40%.
    units : division, default=None
        What gets a level: `"zones"`, the default, `"areas"` or the regions of any division.
    zones : int, default=None
        The number of commuting zones, if those are the units.
    against : division, default=None
        The existing division whose threshold rule is scored too; by default the coarsest column with more than three
        regions.
    delay : int, default=5
        The days from a decision until it takes effect.
    parameters : Parameters or mapping, default=None
        The model's values. Those that a mapping leaves open are chosen anew from each date's reports.
    preset : "paper", default=None
        Take the paper's values for those that `parameters` leaves open.
    horizon : int, default=30
        The days over which each decision is simulated.
    snapshots : bool, default=True
        Whether a date that has one of the network's snapshots is decided from it, rather than from the final reports up
        to that date.
    seed : int, default=0
        Sets the search's random choices and the draws for the claimed interval.
    progress : callable, default=None
        Is called with the share of the work that is done.

    Returns
    -------
    TiersBacktest
        The decisions, with what each claimed and realised.

    Examples
    --------
    >>> test = regions.backtest_tiers(regions.example(), "10%", "2030-03-12", "2030-03-12", units="district")
    >>> list(test.to_frame())[:5]
    ['date', 'claimed', 'claimed_low', 'claimed_high', 'realised']
    """
    past = past_of(network, (first, last, every), delay, parameters, horizon, preset, snapshots)

    def decide(k: int, problem: Problem) -> TierDecision | None:
        effective = problem.outbreak.start_date(past.network)
        assert effective is not None
        judging = {name: judge for name, judge in judges(problem, effective).items() if name in (CHOSEN, REFERENCE)}
        if not judging[CHOSEN].open.infections:
            return None
        found = tiers(problem, cut, levels=levels, units=units, zones=zones, against=against, seed=seed)
        options = [one for one in (found.plan, *found.rivals.values()) if one.name != EVEN]
        judged = {
            name: {one.name: scored(judge, one.name, one.cuts).saving for one in options}
            for name, judge in judging.items()
        }
        draws = drawn_savings(problem, [(found.rivals[EVEN].cuts, found.cuts)], seed)[0]
        if progress:
            progress((k + 1) / len(past.dates))
        spoilt = flaws(past.network, problem.parameters, effective)
        return TierDecision(str(past.dates[k]), found, *bounds(draws, found.plan.saving), judged, spoilt)

    return TiersBacktest(past.network, tuple(past.decisions(decide)))
