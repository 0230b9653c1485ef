"""The divisions behind the rivals in the report's tables, for the reader to map and download."""

from dataclasses import dataclass, replace
from math import isclose
from weakref import WeakKeyDictionary

from regions.report.comparison import comparisons
from regions.report.phrases import rival_label
from regions.search.evaluation import Evaluation
from regions.search.front import Front
from regions.search.rivals import UNIFORM, RivalPoint


@dataclass(frozen=True)
class RivalDivision:
    """A division behind a rival's `point` at the travel of the `existing` one. A point between two has both."""

    point: RivalPoint
    existing: Evaluation
    evaluation: Evaluation
    label: str


# The page knows an evaluation by its identity, so each is made once.
_made: "WeakKeyDictionary[Front, tuple[RivalDivision, ...]]" = WeakKeyDictionary()


def rival_divisions(front: Front) -> tuple[RivalDivision, ...]:
    """The rivals' divisions, in the order of the tables. The uniform cut has no borders, and so no division."""
    if front not in _made:
        _made[front] = _gathered(front)
    return _made[front]


def _gathered(front: Front) -> tuple[RivalDivision, ...]:
    listed = [(found, point) for found in comparisons(front) for point in found.rivals if point.rival != UNIFORM]
    # A front that was read from a folder has only its rivals' figures.
    traced = front.rivals if all(point.parts for _, point in listed) else replace(front, traced_rivals=None).rivals
    gathered = []
    for compared, point in listed:
        parts = next((other.parts for other in traced if _is_same(other, point)), ())
        divisions = [part.division for part in parts if part.weight > 1e-9]
        sides = ["below", "above"] if len(divisions) > 1 else ["for"] * len(divisions)
        for side, division in zip(sides, divisions, strict=True):
            name = f"{point.rival}-{side}-{compared.benchmark.name}"
            label = f"{rival_label(point.rival)} ({side} the travel of {compared.label})"
            evaluation = front.problem.evaluate(division, name=name)
            gathered.append(RivalDivision(point, compared.benchmark, evaluation, label))
    return tuple(gathered)


def _is_same(one: RivalPoint, other: RivalPoint) -> bool:
    return (
        (one.rival, one.against) == (other.rival, other.against)
        and isclose(one.movements, other.movements)
        and isclose(one.infections, other.infections)
    )
