"""Re-planning: a new division for each period, from the state that the last one left."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from regions.epidemic.outbreak import Outbreak
from regions.epidemic.state import State
from regions.errors import RegionsError, check_number
from regions.limits import MAX_DAYS
from regions.network.arrays import Floats
from regions.network.borders import neighbour_pairs, separates
from regions.network.division import Division
from regions.running import Progress
from regions.search.constraints import Constraints
from regions.search.engine.budget import Budget
from regions.search.problem import Evaluation, Problem
from regions.studies.repeat import optimise_fully


@dataclass(frozen=True, eq=False)
class Period:
    """`problem` starts where the period does. `active` counts the exposed and infectious, daily from there."""

    problem: Problem
    figures: Evaluation
    changed_borders: int
    active: Floats

    @property
    def division(self) -> Division:
        return self.figures.division


@dataclass(frozen=True, eq=False)
class Plan:
    """`strategies` are `replanned`, `keep_first`, `open` and `closed`. `border_cost` is in movements."""

    problem: Problem
    gamma: float
    border_cost: float
    constraints: Constraints
    strategies: Mapping[str, tuple[Period, ...]]

    @property
    def periods(self) -> tuple[Period, ...]:
        return self.strategies["replanned"]

    @property
    def advantage(self) -> float:
        """The gain of re-planning over keeping the first division, after border costs. It can be negative."""
        return self.total("replanned")["gain"] - self.total("keep_first")["gain"]

    def total(self, strategy: str) -> dict[str, Any]:
        """A strategy's figures over all periods. The objective and the gain are net of border costs."""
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
    """Optimise `periods` of `problem.horizon` days one after another, and compare that with keeping the first division.

    A `gamma` such as `1x` refers to the first period's γ*, and then stays the same number. Each border between
    neighbours that opens or closes after the first period costs `border_cost`: a number of movements, or a share of
    one period's normal travel such as `0.01%`. Each division is chosen as if it were to stay for `look_ahead` more
    days, up to the plan's end; looking all the way there, re-planning is never worse than keeping the first.
    """
    network = problem.network
    check_number(
        f"The number of periods of {problem.horizon} days", periods, 1, MAX_DAYS // problem.horizon, whole=True
    )
    check_number("The look-ahead", look_ahead, whole=True)
    constraints = (constraints or Constraints()).resolved(network)
    value, cost = problem.gamma(gamma), _movements(problem, border_cost)
    budget, pairs = Budget(threads, None, progress), neighbour_pairs(network)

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
        with budget.part(number / periods, (number + 1) / periods):
            return optimise_fully(
                replace(now, horizon=days),
                value,
                constraints=constraints,
                effort=effort,
                seed=seed,
                threads=threads,
                previous=previous,
                border_cost=cost if number else 0.0,
                progress=budget.report,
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
    return number / 100 * problem.open.movements if text.endswith("%") else number
