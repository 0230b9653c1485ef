"""The front as a curve on the plot: places along it, its slopes, and the points worth keeping."""

from collections.abc import Iterable

import numpy as np

from regions.search.engine.archive import Archive
from regions.search.engine.setup.instance import Solution

SPACING = 0.01  # between the points that are kept, on a plot whose axes run from 0 to 1


class Curve:
    """The archive's points, two or more, as they are now. `along` is each one's distance from the first."""

    def __init__(self, archive: Archive):
        self.points = list(archive.points)
        self.movements = np.array([point.movements for point in self.points])
        self.infections = np.array([point.infections for point in self.points])
        self.corners = np.searchsorted(self.movements, [corner.movements for corner in archive.corners()])
        self.gaps = np.hypot(*(np.diff(axis) / (axis[-1] - axis[0]) for axis in (self.movements, self.infections)))
        self.along = np.append(0, np.cumsum(self.gaps))

    def best(self, gamma: float, pin: float = 0.0, stiffness: float = 0.0) -> Solution:
        """The point with the most worth under the `Aim` of this γ and spring."""
        spring = stiffness / 2 * (self.movements - pin) ** 2
        return self.points[int((self.movements - gamma * self.infections - spring).argmax())]

    def place(self, movements: float) -> float:
        """The distance along the curve at which it has these movements."""
        return float(np.interp(movements, self.movements, self.along))

    def movements_at(self, place: float) -> float:
        return float(np.interp(place, self.along, self.movements))

    def edge(self, movements: float) -> tuple[Solution, Solution]:
        """The neighbouring corners of the hull on either side of these movements."""
        k = int(np.searchsorted(self.movements[self.corners], movements).clip(1, len(self.corners) - 1))
        return self.points[self.corners[k - 1]], self.points[self.corners[k]]

    def sound(self, tolerance: float) -> list[Solution]:
        """The points that keep at most `tolerance` fewer movements than the hull does at their infections."""
        hull = np.interp(self.infections, self.infections[self.corners], self.movements[self.corners])
        return [self.points[k] for k in np.flatnonzero(hull - self.movements <= tolerance)]

    def thinned(self, wanted: Iterable[Solution | None]) -> list[Solution]:
        """The points to keep: the ends, those `wanted`, both sides of each gap, and the best of each `SPACING`."""
        if len(self.points) <= self.along[-1] / SPACING:
            return self.points
        corners = self.corners
        depth = self.infections - np.interp(self.movements, self.movements[corners], self.infections[corners])
        stretch = (self.along // SPACING).astype(int)
        order = np.lexsort((depth, stretch))
        best_of_stretches = order[np.unique(stretch[order], return_index=True)[1]]
        before_gaps = np.flatnonzero(self.gaps > SPACING)
        kept = {0, len(self.points) - 1, *best_of_stretches, *before_gaps, *(before_gaps + 1)}
        named = set(wanted)
        return [point for k, point in enumerate(self.points) if k in kept or point in named]
