"""What a government could do without the optimiser. Definitions: docs/backtest.md."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, NamedTuple

import numpy as np

from regions.network.arrays import Floats
from regions.network.burden import CUT_OFF, Burden, loses_over, trips
from regions.network.division import Division
from regions.network.network import Network
from regions.search.constraints import Constraints
from regions.search.engine.budget import Budget
from regions.search.engine.exempt import enforced_movements
from regions.search.engine.front.resolutions import over_resolutions
from regions.search.engine.front.units import from_whole_units
from regions.search.evaluation import PLAIN
from regions.search.hot_spots import close_hot_spots
from regions.search.problem import Problem
from regions.search.uncertainty.savings import infections, plain_counts

UNIFORM, HOT_SPOTS, MOBILITY, ADAPTIVE, UNITS = "uniform", "hot_spots", "mobility", "adaptive", "units:"
_SHARES = np.linspace(0, 1, 21).tolist()  # the shares of travel on the curves of the first two rivals


class Part(NamedTuple):
    """A division, and its weight in a rival's figures. A uniform cut stops the share `compliance` of its crossings."""

    weight: float
    division: Division
    compliance: float | None = None


@dataclass(frozen=True)
class RivalPoint:
    """One point on the curve of a `rival`: `uniform`, `hot_spots`, `mobility`, `adaptive` or `units:COLUMN`.

    `against` names the existing division at whose travel it stands, if any. A point between two divisions has the
    regions and the burden of the nearer one. A point that was read from a folder has no `parts`.
    Only a problem with weights has the plain counts.
    """

    rival: str
    movements: float
    infections: float
    against: str | None
    regions: int
    border_km: float | None
    least_region_travel: float
    people_cut_off: float
    least_roundness: float | None
    parts: tuple[Part, ...] = field(default=(), compare=False, repr=False)
    plain_movements: float | None = None
    plain_infections: float | None = None

    def to_dict(self) -> dict[str, Any]:
        left_out = ("parts", *PLAIN) if self.plain_infections is None else ("parts",)
        return {entry.name: getattr(self, entry.name) for entry in fields(self) if entry.name not in left_out}

    @property
    def is_one_division(self) -> bool:
        """Whether these are the figures of one division with closed borders."""
        return len(self.parts) == 1 and self.parts[0].compliance in (None, 1)

    def people_losing(self, network: Network, share: float) -> float:
        """The people in areas that lose over this share of their trips."""
        part = max(self.parts, key=lambda part: part.weight)
        kept, made = trips(network.travel, part.division.labels)
        if part.compliance is not None:
            kept += (1 - part.compliance) * (made - kept)
        return float(network.population[loses_over(share, kept, made)].sum())

    def infections_from(self, problem: Problem, starts: Floats) -> Floats:
        """The point's infections from each of `starts[draw, compartment, area]`."""
        return np.sum([weight * infections(problem, division, starts, u) for weight, division, u in self.parts], axis=0)


def trace_rivals(
    problem: Problem,
    travels: Mapping[str, float],
    columns: Sequence[str],
    *,
    whole: bool,
    contiguous: bool,
    effort: float = 1.0,
    seed: int = 0,
    budget: Budget | None = None,
) -> tuple[RivalPoint, ...]:
    """Each rival's point at each of the `travels`, which are movements by name; with `whole`, its curve too.

    `columns` are the administrative divisions whose whole units are rivals.
    """
    how: dict[str, Any] = {"contiguous": contiguous, "effort": effort, "budget": budget}
    units = from_units(problem, travels, columns, whole=whole, seed=seed, **how)
    return from_rules(problem, travels, whole=whole, seed=seed) + units


def from_rules(problem: Problem, travels: Mapping[str, float], *, whole: bool, seed: int) -> tuple[RivalPoint, ...]:
    """The part of `trace_rivals` that needs no search."""
    if not problem.has_trade_off:
        return ()
    targets = [movements / problem.open.movements for movements in travels.values()]
    shares = [*targets, *_SHARES] if whole else targets
    names = [*travels, *[None] * (len(shares) - len(targets))]

    def uniform() -> list[RivalPoint]:
        return [_uniform(problem, share, name) for share, name in zip(shares, names, strict=True)]

    def hot_spots() -> list[RivalPoint]:
        closed = zip(close_hot_spots(problem, shares), names, strict=True)
        return [replace(_of_division(problem, HOT_SPOTS, division), against=name) for division, name in closed]

    def heuristic(rival: str, method: str) -> list[RivalPoint]:
        found = [
            problem.closed.division,
            problem.open.division,
            *over_resolutions(problem, method, targets, whole, seed),
        ]
        curve = _in_order(_of_division(problem, rival, division) for division in dict.fromkeys(found))
        points = [_between(curve, movements, name) for name, movements in travels.items()]
        return [*points, *curve] if whole else points

    points = [*uniform(), *hot_spots(), *heuristic(MOBILITY, "modularity")]
    if problem.state.infectious.any():
        points += heuristic(ADAPTIVE, "adaptive")
    return _with_plain_counts(problem, points)


def from_units(
    problem: Problem,
    travels: Mapping[str, float],
    columns: Sequence[str],
    *,
    whole: bool,
    contiguous: bool,
    effort: float,
    seed: int,
    budget: Budget | None,
) -> tuple[RivalPoint, ...]:
    """The part of `trace_rivals` that searches among the whole units of `columns`."""
    if not problem.has_trade_off:
        return ()
    network, enforced = problem.network, problem.enforced
    goals = [enforced_movements(problem, movements) for movements in travels.values()]
    points: list[RivalPoint] = []
    for column in columns:
        if not 1 < len(network.divisions[column]) < len(network):
            continue
        constraints = Constraints(contiguous, units=column)
        searched = from_whole_units(enforced, constraints, goals, whole, effort, seed, budget or Budget(1))
        found = {division: caused if enforced is problem else None for division, caused in searched}
        found[problem.open.division] = problem.open.infections
        curve = _in_order(_of_division(problem, UNITS + column, *pair) for pair in found.items())
        points += [replace(best_keeping(curve, movements), against=name) for name, movements in travels.items()]
        if whole:
            points += curve
    return _with_plain_counts(problem, points)


def _with_plain_counts(problem: Problem, points: Sequence[RivalPoint]) -> tuple[RivalPoint, ...]:
    if not problem.weights.change_counts:
        return tuple(points)
    found = []
    for point in points:
        parts = [(weight, plain_counts(problem, division, stopped)) for weight, division, stopped in point.parts]
        counts: dict[str, Any] = {name: sum(weight * part[name] for weight, part in parts) for name in PLAIN}
        found.append(replace(point, **counts))
    return tuple(found)


def curves(points: Sequence[RivalPoint]) -> dict[str, list[RivalPoint]]:
    """Each rival's points, from least to most travel."""
    found: dict[str, list[RivalPoint]] = {point.rival: [] for point in points}
    for point in _in_order(points):
        found[point.rival].append(point)
    return found


def best_keeping(curve: Sequence[RivalPoint], movements: float) -> RivalPoint:
    """The point with the fewest infections among those that keep at least these movements."""
    return min((point for point in curve if point.movements >= movements * (1 - 1e-12)), key=lambda p: p.infections)


def _uniform(problem: Problem, share: float, against: str | None) -> RivalPoint:
    """The point of the uniform cut that keeps this `share` of every flow, as if the rest met closed borders."""
    network = problem.network
    part = Part(1.0, problem.closed.division, max(0.0, 1 - share))
    caused = float(infections(problem, part.division, problem.state.people[None], part.compliance)[0])
    made = network.travel.sum(axis=1)
    cut_off = float(network.population[loses_over(CUT_OFF, share * made, made)].sum())
    burden = Burden(problem.open.border_km, share, cut_off, problem.open.least_roundness)
    return RivalPoint(UNIFORM, share * problem.open.movements, caused, against, 1, **vars(burden), parts=(part,))


def _of_division(problem: Problem, rival: str, division: Division, caused: float | None = None) -> RivalPoint:
    """The rival's point for one division. `caused` are its infections, if they are known."""
    network = problem.network
    movements = problem.horizon * problem.rates.kept_trips(division)
    if caused is None:
        caused = float(infections(problem, division, problem.state.people[None])[0])
    burden = vars(network.burden(division))
    return RivalPoint(rival, movements, caused, None, len(division), **burden, parts=(Part(1.0, division),))


def _in_order(points: Iterable[RivalPoint]) -> list[RivalPoint]:
    return sorted(points, key=lambda point: point.movements)


def _between(curve: Sequence[RivalPoint], movements: float, against: str) -> RivalPoint:
    """The point with these movements, on the line between the two nearest of a curve from no travel to all."""
    above = next((k for k, point in enumerate(curve) if point.movements > movements), len(curve) - 1)
    low, high = curve[above - 1], curve[above]
    weight = (movements - low.movements) / ((high.movements - low.movements) or 1)
    return replace(
        high if weight >= 0.5 else low,
        movements=movements,
        infections=(1 - weight) * low.infections + weight * high.infections,
        against=against,
        parts=(Part(1 - weight, low.parts[0].division), Part(weight, high.parts[0].division)),
    )
