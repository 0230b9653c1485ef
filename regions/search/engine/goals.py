"""Goals in an analyst's terms: keep this much travel, or stay under this many infections."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from regions.search.engine.archive import Archive, slope
from regions.search.engine.kernels.bundles import Aim
from regions.search.engine.setup.instance import Instance, Solution


@dataclass(frozen=True)
class Goal:
    """A demand for at least `min_movements`, or for at most `max_infections`. The other is −1."""

    min_movements: float = -1.0
    max_infections: float = -1.0

    @property
    def is_on_travel(self) -> bool:
        return self.min_movements >= 0

    def is_met(self, point: Solution) -> bool:
        if self.is_on_travel:
            return point.movements >= self.min_movements
        return point.infections <= self.max_infections

    def lies_between(self, low: Solution, high: Solution) -> bool:
        return self.is_met(low) != self.is_met(high)

    def best(self, archive: Archive) -> Solution | None:
        """The point that meets the goal and is best on the other figure."""
        meeting = [point for point in archive.points if self.is_met(point)]
        if not meeting:
            return None
        return meeting[0] if self.is_on_travel else meeting[-1]

    def bracket(self, archive: Archive) -> tuple[Solution, Solution] | None:
        """The neighbouring corners of the front between which the goal lies."""
        return next((pair for pair in pairwise(archive.corners()) if self.lies_between(*pair)), None)

    def narrow(self, archive: Archive, solve: Callable[[float], Solution], steps: int) -> None:
        """Close in on the γ at which the front passes the goal."""
        for _ in range(steps):
            if (bracket := self.bracket(archive)) is None:
                return
            archive.extend([solve(slope(*bracket))])
            if self.bracket(archive) == bracket:
                return

    def pin(self, archive: Archive) -> float:
        """The movements at which the front meets the goal."""
        if self.is_on_travel:
            return self.min_movements
        movements, infections = np.transpose([point.totals for point in archive.points])
        return float(np.interp(self.max_infections, infections, movements))

    def aim(self, instance: Instance, archive: Archive, gamma: float) -> Aim:
        """The aim at this γ, with a spring that holds annealing near the goal."""
        return self.pinned(instance, gamma, self.pin(archive))

    def pinned(self, instance: Instance, gamma: float, pin: float) -> Aim:
        stiffness = instance.tuning.solver.stiffness / (instance.total or 1.0)
        return Aim(gamma, pin, stiffness, self.min_movements, self.max_infections)
