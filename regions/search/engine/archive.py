"""The front so far: the divisions met that no other beats on both movements and infections."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable

from regions.search.engine.hull import hull
from regions.search.engine.setup.instance import Solution

_TIE = 1e-11  # figures closer than this, relatively, differ only by the order of their sums


class Archive:
    """The divisions met that no other beats on both movements and infections.

    Its `points` meet the constraints, and rise in both figures. Of two equal ones the first stays.
    """

    def __init__(self, solutions: Iterable[Solution] = ()):
        self.points: list[Solution] = []
        self._cornered: set[Solution] = set()  # the corners so far, and the points that have come since
        self.extend(solutions)

    def extend(self, solutions: Iterable[Solution]) -> None:
        for new in solutions:
            if new.breach:
                continue
            points = self.points
            rival = self.position(new.movements * (1 - _TIE))
            if rival < len(points) and points[rival].infections <= new.infections * (1 + _TIE):
                continue
            # The new one replaces those from `first` to `end`, which have no more movements and no fewer infections.
            end = bisect_right(points, new.movements * (1 + _TIE), key=lambda point: point.movements)
            first = end
            while first > 0 and new.infections <= points[first - 1].infections * (1 + _TIE):
                first -= 1
            self.points = [*points[:first], new, *points[end:]]
            self._cornered.difference_update(points[first:end])
            self._cornered.add(new)

    def position(self, movements: float) -> int:
        """The index of the first point with at least these movements."""
        return bisect_left(self.points, movements, key=lambda point: point.movements)

    def corners(self) -> list[Solution]:
        """The points that some γ picks."""
        points = [point for point in self.points if point in self._cornered]
        corners = [points[k] for k in hull([(point.movements, point.infections) for point in points])]
        self._cornered = set(corners)
        return corners


def slope(low: Solution, high: Solution) -> float:
    """The γ at which two points score alike."""
    return (high.movements - low.movements) / (high.infections - low.infections)
