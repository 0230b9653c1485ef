"""Our answers and the rivals beside the existing divisions, and those divisions beside each other."""

from collections.abc import Sequence
from dataclasses import fields, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from regions.network.arrays import Floats
from regions.network.burden import NEARLY_CUT_OFF, Burden, people_keeping_less, people_losing
from regions.network.division import Division
from regions.network.network import Network
from regions.search.evaluation import Evaluation
from regions.search.rivals import UNIFORM, UNITS, RivalPoint, best_keeping, curves

if TYPE_CHECKING:
    from regions.search.front import Front

AS_GOOD = 0.005  # savings that differ by less than this cannot be told apart
WHO_PAYS = ("people_keeping_less", "people_losing_over_80", "existing_losing_over_80")
NECKS = ("necks", "existing_necks")


def saving(found: Evaluation | RivalPoint, existing: Evaluation | RivalPoint) -> float:
    """The share of the infections under `existing` that `found` prevents."""
    return 1 - found.infections / existing.infections if existing.infections else 0.0


def rivals_at(front: "Front", existing: Evaluation) -> list[RivalPoint]:
    """The rivals at an existing division's travel, the fewest infections first.

    The whole units of that division are left out where they are only that division again.
    """
    found = [point for point in front.rivals if point.against == existing.name]
    own = UNITS + existing.name
    found = [point for point in found if point.rival != own or abs(saving(point, existing)) > 1e-9]
    return sorted(found, key=lambda point: point.infections)


def over_uniform(front: "Front", points: Sequence[Evaluation | RivalPoint]) -> tuple[Floats, Floats]:
    """Each point's share of travel, and the share of the uniform cut's infections that it saves at that travel."""
    uniform = np.array([(point.movements, point.infections) for point in curves(front.rivals)[UNIFORM]]).T
    movements, infections = np.array([(point.movements, point.infections) for point in points]).T
    return movements / front.problem.open.movements, 1 - infections / np.interp(movements, *uniform)


def who_pays(network: Network, existing: Division, found: Division) -> dict[str, float]:
    """The people who keep fewer trips under `found`, and what each division has of the two things that only `strict`
    holds: the people who lose over 80% of their trips and, if it is known which areas touch, the necks."""
    travel, people = network.travel, network.population
    figures = {
        "people_keeping_less": people_keeping_less(travel, people, existing.labels, found.labels),
        "people_losing_over_80": people_losing(travel, people, found.labels, NEARLY_CUT_OFF),
        "existing_losing_over_80": people_losing(travel, people, existing.labels, NEARLY_CUT_OFF),
    }
    if network.has_adjacency:
        figures["necks"] = len(network.adjacency.necks(found.labels))
        figures["existing_necks"] = len(network.adjacency.necks(existing.labels))
    return figures


def same_travel_rows(front: "Front") -> list[dict[str, Any]]:
    """For each existing division: itself, its like-for-like answer, the front's, and every rival."""
    rows = []
    for existing in front.existing:
        ours = {"existing": existing, "like": front.like.get(existing.name), "front": front.offer(existing).same_travel}
        options: list[tuple[str, Evaluation | RivalPoint]] = [(name, one) for name, one in ours.items() if one]
        for option, found in [*options, *((point.rival, point) for point in rivals_at(front, existing))]:
            row = {"against": existing.name, "option": option, "movements": found.movements}
            row |= {"infections": found.infections, "fewer_infections": saving(found, existing)}
            rows.append(row | {"regions": found.regions} | {f.name: getattr(found, f.name) for f in fields(Burden)})
    return rows


def existing_rows(front: "Front") -> list[dict[str, Any]]:
    """For each existing division, the share of the uniform cut's infections that it saves at the same travel.

    `closed_whole` is that at its own travel. `as_units` is the mean for the best divisions from its whole regions, over
    the travel that such divisions of every existing one can keep; it is None for a division that is no column.
    """
    traced = curves(front.rivals)
    if UNIFORM not in traced:
        return []
    built = {mark.name: traced[UNITS + mark.name] for mark in front.existing if UNITS + mark.name in traced}
    least = max((curve[0].movements for curve in built.values()), default=0.0)
    travels = np.linspace(least, front.problem.open.movements, 50)

    def as_units(curve: Sequence[RivalPoint]) -> float:
        # Travel beyond what is asked earns nothing.
        best = [replace(best_keeping(curve, movements), movements=movements) for movements in travels]
        return float(over_uniform(front, best)[1].mean())

    return [
        {
            "division": mark.name,
            "closed_whole": float(over_uniform(front, [mark])[1][0]),
            "as_units": as_units(built[mark.name]) if mark.name in built else None,
        }
        for mark in front.existing
    ]
