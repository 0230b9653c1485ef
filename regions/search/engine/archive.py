"""The non-dominated divisions met so far."""

from bisect import bisect_left
from collections.abc import Iterable

from regions.search.engine.instance import Solution
from regions.search.front import hull

_TIE = 1e-11  # figures closer than this, relatively, differ only by the order of their sums


class Archive:
    """`points` meet the constraints, and rise in both movements and infections. Of two equal ones the first stays."""

    def __init__(self, solutions: Iterable[Solution] = ()):
        self.points: list[Solution] = []
        self.extend(solutions)

    def extend(self, solutions: Iterable[Solution]) -> None:
        for new in solutions:
            if not new.breach and not any(_covers(old, new) for old in self.points):
                self.points = [old for old in self.points if not _covers(new, old)]
                self.points.insert(self.position(new.movements), new)

    def position(self, movements: float) -> int:
        """That of the first point with at least these movements."""
        return bisect_left(self.points, movements, key=lambda point: point.movements)

    def corners(self) -> list[Solution]:
        """The points that some γ picks."""
        return [self.points[k] for k in hull([(point.movements, point.infections) for point in self.points])]


def _covers(first: Solution, second: Solution) -> bool:
    return first.movements >= second.movements * (1 - _TIE) and first.infections <= second.infections * (1 + _TIE)


def slope(low: Solution, high: Solution) -> float:
    """The γ at which two points score alike."""
    return (high.movements - low.movements) / (high.infections - low.infections)
