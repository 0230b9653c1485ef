"""Our answers and the rivals beside the existing divisions, and those divisions beside each other."""

from collections.abc import Sequence
from dataclasses import fields
from typing import TYPE_CHECKING, Any

import numpy as np

from regions.network.burden import Burden, people_keeping_less
from regions.search.problem import Evaluation
from regions.search.rivals import UNIFORM, UNITS, RivalPoint, best_keeping, curves

if TYPE_CHECKING:
    from regions.search.front import Front

AS_GOOD = 0.005  # savings that differ by less than this cannot be told apart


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


def keeping_less(front: "Front", existing: Evaluation, found: Evaluation) -> float:
    """The people in areas that keep fewer trips under `found` than under `existing`."""
    network = front.problem.network
    return people_keeping_less(network.travel, network.population, existing.division.labels, found.division.labels)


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
    uniform = np.array([(point.movements, point.infections) for point in traced[UNIFORM]]).T
    built = {mark.name: traced[UNITS + mark.name] for mark in front.existing if UNITS + mark.name in traced}
    least = max((curve[0].movements for curve in built.values()), default=0.0)
    travels = np.linspace(least, front.problem.open.movements, 50)

    def as_units(curve: Sequence[RivalPoint]) -> float:
        infections = np.array([best_keeping(curve, movements).infections for movements in travels])
        return float(np.mean(1 - infections / np.interp(travels, *uniform)))

    return [
        {
            "division": mark.name,
            "closed_whole": float(1 - mark.infections / np.interp(mark.movements, *uniform)),
            "as_units": as_units(built[mark.name]) if mark.name in built else None,
        }
        for mark in front.existing
    ]
