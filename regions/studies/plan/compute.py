"""Re-planning: a new division for each period, from the state that the last one left."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from regions.epidemic.outbreak import Outbreak
from regions.epidemic.state import State
from regions.errors import RegionsError, check_number, check_thousands
from regions.io.summary import provenance
from regions.limits import MAX_DAYS
from regions.network.arrays import Floats
from regions.network.division import Division
from regions.network.geography.borders import neighbour_pairs, separates
from regions.network.recording import recorded
from regions.results import Recorded
from regions.running import Progress, part_of
from regions.search.constraints import Constraints, as_constraints
from regions.search.evaluation import Evaluation
from regions.search.problem import Problem, as_problem
from regions.studies.repeat import optimise_fully
from regions.wording import counted

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class Period:
    """One period: the `problem` that starts with it, and its division's `figures`.

    `active` counts the exposed and infectious, daily from its start.
    """

    problem: Problem
    figures: Evaluation
    changed_borders: int
    active: Floats

    @property
    def division(self) -> Division:
        return self.figures.division


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Recorded):
    """What `plan` found.

    Parameters
    ----------
    problem : Problem
        The first period's problem.
    gamma : float
        The movements that one infection is worth, in every period.
    border_cost : float
        The movements that each changed border costs.
    constraints : Constraints
        What the divisions that were searched for meet.
    strategies : mapping of str to tuple of Period
        The periods of `replanned`, `keep_first`, `open` and `closed`.
    arguments : mapping, optional
        The arguments of the call or command that made this result, for its summary.

    Examples
    --------
    >>> towns = regions.Network("abc", [900, 400, 700], [[0, 25, 5], [5, 0, 9], [30, 2, 0]])
    >>> problem = regions.Problem(towns, regions.Outbreak.concentrated("a", 5))
    >>> list(regions.plan(problem, periods=2).strategies)
    ['replanned', 'keep_first', 'open', 'closed']
    """

    problem: Problem
    gamma: float
    border_cost: float
    constraints: Constraints
    strategies: Mapping[str, tuple[Period, ...]]

    @property
    def periods(self) -> tuple[Period, ...]:
        """The periods of `replanned`."""
        return self.strategies["replanned"]

    @property
    def advantage(self) -> float:
        """The gain of re-planning over keeping the first division, after border costs. It can be negative."""
        return self.total("replanned")["gain"] - self.total("keep_first")["gain"]

    def total(self, strategy: str) -> dict[str, Any]:
        """A strategy's figures over all periods.

        Parameters
        ----------
        strategy : {"replanned", "keep_first", "open", "closed"}
            One of `strategies`.

        Returns
        -------
        dict
            Its movements, infections, changed borders, active infections at the end, objective and gain. The last two
            are net of border costs.

        Examples
        --------
        >>> problem = Problem(regions.Network("ab", [900, 400], [[0, 25], [5, 0]]), Outbreak.concentrated("a", 5))
        >>> plan(problem, periods=2).total("closed")["movements"]
        0.0
        """
        periods = self.strategies[strategy]
        changes = sum(period.changed_borders for period in periods)
        objective = sum(period.figures.objective(self.gamma) for period in periods) - self.border_cost * changes
        closed = sum(period.figures.objective(self.gamma) for period in self.strategies["closed"])
        travel = len(periods) * self.problem.open.movements
        return {
            "strategy": strategy,
            "movements": sum(period.figures.movements for period in periods),
            "infections": sum(period.figures.infections for period in periods),
            "changed_borders": changes,
            "active_at_end": float(periods[-1].active[-1]),
            "objective": objective,
            "gain": (objective - closed) / travel if travel else 0.0,
        }

    def _rows(self) -> list[dict[str, Any]]:
        days = self.problem.horizon
        return [
            {
                "strategy": strategy,
                "period": k + 1,
                "first_day": k * days + 1,
                "last_day": (k + 1) * days,
                **{key: value for key, value in period.figures.to_dict().items() if key != "division"},
                "changed_borders": period.changed_borders,
                "active_at_end": float(period.active[-1]),
            }
            for strategy, periods in self.strategies.items()
            for k, period in enumerate(periods)
        ]

    def to_dict(self) -> dict[str, Any]:
        """What `regions plan --json` prints.

        Returns
        -------
        dict
            The settings, each strategy's `totals`, and its `periods`.

        Examples
        --------
        >>> problem = Problem(regions.Network("ab", [900, 400], [[0, 25], [5, 0]]), Outbreak.concentrated("a", 5))
        >>> len(plan(problem, periods=2).to_dict()["totals"])
        4
        """
        return provenance("plan", self.arguments, self.problem) | {
            "gamma": self.gamma,
            "gamma_star": self.problem.gamma_star if self.problem.has_trade_off else None,
            "border_cost": self.border_cost,
            "constraints": self.constraints.describe(),
            "advantage": self.advantage,
            "totals": [self.total(strategy) for strategy in self.strategies],
            "periods": self._rows(),
        }

    def to_frame(self) -> "pd.DataFrame":
        """The periods as a table.

        Returns
        -------
        DataFrame
            A row for each strategy and period.

        Examples
        --------
        >>> problem = Problem(regions.Network("ab", [900, 400], [[0, 25], [5, 0]]), Outbreak.concentrated("a", 5))
        >>> len(plan(problem, periods=2).to_frame())
        8
        """
        import pandas as pd

        return pd.DataFrame(self._rows())

    def plot(self, ax: "Axes | None" = None) -> "Axes | Figure":
        """Draw maps of the periods, above each strategy's epidemic and travel.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, default=None
            The axes to draw the epidemic alone on, in the current style and without title or small print. By default
            the command's picture is drawn on a new pyplot figure.

        Returns
        -------
        matplotlib.axes.Axes or matplotlib.figure.Figure
            `ax` if it is given, and otherwise the new figure.

        Examples
        --------
        >>> import matplotlib.pyplot as plt
        >>> towns = regions.Network("abc", [900, 400, 700], [[0, 25, 5], [5, 0, 9], [30, 2, 0]])
        >>> problem = regions.Problem(towns, regions.Outbreak.concentrated("a", 5))
        >>> regions.plan(problem, periods=2).plot(ax=plt.figure().add_subplot()).get_ylabel()
        'Exposed or infectious people'
        """
        from regions.studies.plan.plots import plot

        return plot(self, ax)

    def save(self, folder: str | Path, *, format: str = "png") -> None:
        """Write the table, divisions and picture of `regions plan`.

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
        >>> regions.plan(problem, periods=2).save("planned", format="svg")
        """
        from regions.studies.plan.files import save

        save(self, folder, format)

    def _gist(self) -> str:
        return f"{counted(len(self.periods), 'period')}, advantage {self.advantage:+.4f}"


@recorded
def plan(
    problem: Problem,
    gamma: float | str = "1x",
    periods: int = 3,
    *,
    border_cost: float | str = 0.0,
    look_ahead: int = 0,
    constraints: Constraints | None = None,
    effort: float = 1.0,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Plan:
    """Optimise several periods one after another, and compare that with keeping the first division.

    Parameters
    ----------
    problem : Problem
        The first period. Every period lasts its horizon, and starts from the state in which the one before ended.
    gamma : float or str, default="1x"
        The movements that one infection is worth. A multiple such as `1x` refers to the first period's γ*, and then
        stays the same number.
    periods : int, default=3
        Their number.
    border_cost : float or str, default=0.0
        The cost of each border between neighbours that opens or closes after the first period: a number of movements,
        or a share of one period's normal travel such as `0.01%`.
    look_ahead : int, default=0
        Each division is chosen as if it were to stay for this many more days, up to the plan's end. Looking all the way
        there, re-planning is never worse than keeping the first.
    constraints : Constraints, default=None
        What every division that is searched for must meet, as for `optimise`.
    effort : float, default=1.0
        Scales the work of each search, as for `optimise`.
    seed : int, default=0
        Sets the searches' random choices.
    threads : int, default=None
        The number of threads; by default one for each core. It does not change the result.
    progress : callable, default=None
        Is called with the share of the work that is done.

    Returns
    -------
    Plan
        The periods of each strategy.

    Examples
    --------
    >>> problem = regions.Problem(regions.example(), regions.Outbreak.even(1000), horizon=14)
    >>> plan = regions.plan(problem, "1x", 2, look_ahead=14, constraints=regions.Constraints(units="province"))
    >>> len(plan.periods), plan.advantage >= 0
    (2, True)
    """
    network = as_problem(problem).network
    check_number(
        f"The number of periods of {problem.horizon} days", periods, 1, MAX_DAYS // problem.horizon, whole=True
    )
    check_number("The look-ahead", look_ahead, whole=True)
    constraints = as_constraints(constraints).resolved(network)
    value, cost = problem.gamma(gamma), _movements(problem, border_cost)
    pairs = neighbour_pairs(network)

    def follow(choose: Callable[[int, Problem, Division | None], Division]) -> tuple[Period, ...]:
        now, previous, lived = problem, None, []
        for number in range(periods):
            division = choose(number, now, previous)
            changed = (separates(division, pairs) != separates(previous or division, pairs)).sum()
            people = now.trajectory(division)
            figures = now.evaluate(division, name=f"period-{number + 1}")
            lived.append(Period(now, figures, int(changed), people[:, 1:4].sum(axis=(1, 2))))
            now, previous = replace(now, outbreak=Outbreak.from_state(State(network.ids, people[-1]))), division
        return tuple(lived)

    def anew(number: int, now: Problem, previous: Division | None) -> Division:
        days = min(problem.horizon + look_ahead, (periods - number) * problem.horizon)
        return optimise_fully(
            replace(now, horizon=days),
            value,
            constraints=constraints,
            effort=effort,
            seed=seed,
            threads=threads,
            previous=previous,
            border_cost=cost if number else 0.0,
            progress=part_of(progress, number / periods, (number + 1) / periods),
        ).division

    replanned = follow(anew)
    strategies = {
        "replanned": replanned,
        "keep_first": follow(lambda *_: replanned[0].division),
        "open": follow(lambda *_: problem.open.division),
        "closed": follow(lambda *_: problem.closed.division),
    }
    return Plan(problem, value, cost, constraints, strategies)


def _movements(problem: Problem, cost: float | str) -> float:
    text = str(cost).strip()
    try:
        number = float(text.removesuffix("%"))
    except ValueError:
        raise RegionsError(
            f"The border cost is {cost!r}; give a number of movements, or a share such as 0.01%."
        ) from None
    check_number("The border cost", number, 0, 1e18)
    if isinstance(cost, str):
        check_thousands("The border cost", text, people=False)
    return number / 100 * problem.open.movements if text.endswith("%") else number
