"""Goals in an analyst's terms: keep this much travel, or stay under this many infections."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from regions.search.engine.archive import Archive, slope
from regions.search.engine.kernels.bundles import Aim
from regions.search.engine.setup.instance import Instance, Solution

STIFFNESS = 10.0  # missing the pin by 1% of all movements changes the worth of a movement by this many percent


@dataclass(frozen=True)
class Goal:
    """At least `min_movements`, or at most `max_infections`; the other is −1."""

    min_movements: float = -1.0
    max_infections: float = -1.0

    def is_met(self, point: Solution) -> bool:
        if self.min_movements >= 0:
            return point.movements >= self.min_movements
        return point.infections <= self.max_infections

    def best(self, archive: Archive) -> Solution | None:
        meeting = [point for point in archive.points if self.is_met(point)]
        return meeting[0 if self.min_movements >= 0 else -1] if meeting else None

    def bracket(self, archive: Archive) -> tuple[Solution, Solution] | None:
        """The neighbouring corners of the front of which one meets the goal."""
        return next(((a, b) for a, b in pairwise(archive.corners()) if self.is_met(a) != self.is_met(b)), None)

    def narrow(self, archive: Archive, solve: Callable[[float], Solution], steps: int) -> None:
        """Close in on the γ at which the front passes the goal."""
        for _ in range(steps):
            if (bracket := self.bracket(archive)) is None:
                return
            archive.extend([solve(slope(*bracket))])
            if self.bracket(archive) == bracket:
                return

    def aim(self, instance: Instance, archive: Archive, gamma: float) -> Aim:
        pin = self.min_movements
        if pin < 0:
            points = archive.points
            pin = float(np.interp(self.max_infections, [p.infections for p in points], [p.movements for p in points]))
        return self.pinned(instance, gamma, pin)

    def pinned(self, instance: Instance, gamma: float, pin: float) -> Aim:
        return Aim(gamma, pin, STIFFNESS / (instance.total or 1.0), self.min_movements, self.max_infections)
