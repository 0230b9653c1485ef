"""A Pareto front of divisions, and what it offers beside the benchmarks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from regions.network.borders import link_notes
from regions.search.constraints import Constraints
from regions.search.problem import Evaluation, Problem


@dataclass(frozen=True)
class Offer:
    """The front's best answers to one benchmark; None where it has no division that is at least as good."""

    benchmark: Evaluation
    same_travel: Evaluation | None
    same_infections: Evaluation | None

    @property
    def fewer_infections(self) -> float | None:
        """The share of the benchmark's infections that `same_travel` prevents."""
        if self.same_travel is None or not self.benchmark.infections:
            return None
        return 1 - self.same_travel.infections / self.benchmark.infections

    @property
    def more_travel(self) -> float | None:
        """The share by which `same_infections` exceeds the benchmark's movements."""
        if self.same_infections is None or not self.benchmark.movements:
            return None
        return self.same_infections.movements / self.benchmark.movements - 1

    def __str__(self) -> str:
        parts = [
            text.format(share)
            for text, share in [
                ("the same travel with {:.1%} fewer infections", self.fewer_infections),
                ("the same infections with {:.1%} more travel", self.more_travel),
            ]
            if share is not None and share >= 0.0005
        ]
        if parts:
            return ", or ".join(parts)
        return "nothing better" if self.same_travel else "nothing as good"


@dataclass(frozen=True, eq=False)
class Front:
    """`points` are the non-dominated divisions, from least to most travel; `benchmarks` are those to compare with.

    `proven` says that every point is known to be Pareto optimal; `stopped` is `time limit` or `interrupt` if the
    search was cut short. `constraint_cost` is the gain at γ* that the constraints take away. `like` maps an existing
    division's name to the best one found that keeps its travel and is no heavier in regions, border and
    worst-off region.
    """

    problem: Problem
    points: tuple[Evaluation, ...]
    benchmarks: tuple[Evaluation, ...]
    constraints: Constraints | None = None
    proven: bool = False
    stopped: str | None = None
    constraint_cost: float | None = None
    like: Mapping[str, Evaluation] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.points)

    @property
    def complete(self) -> bool:
        return self.stopped is None

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader should know about the constraints, in sentences."""
        notes = []
        if self.constraint_cost is not None:
            notes.append(
                "At γ*, where open and closed borders score alike, the constraints cost as much as "
                f"{self.constraint_cost:.2%} of all travel."
            )
        if self.constraints and self.constraints.contiguous:
            notes += link_notes(self.problem.network)
        return tuple(notes)

    @cached_property
    def gamma_ranges(self) -> dict[str, tuple[float, float]]:
        """For each point that some γ picks, by name: the lowest and the highest such γ."""
        corners = [self.points[k] for k in hull([(p.movements, p.infections) for p in self.points])]
        slopes = [(b.movements - a.movements) / (b.infections - a.infections) for a, b in pairwise(corners)]
        bounds = [float("inf"), *slopes, 0.0]
        return {point.name: (bounds[k + 1], bounds[k]) for k, point in enumerate(corners)}

    def best(self, gamma: float | str) -> Evaluation:
        """The point with the highest objective at γ (a number, or a multiple of γ* such as `1x`)."""
        value = self.problem.gamma(gamma)
        return max(self.points, key=lambda point: point.objective(value))

    def offer(self, benchmark: Evaluation) -> Offer:
        better = [
            point
            for point in self.points
            if point.movements >= benchmark.movements * (1 - 1e-12)
            and point.infections <= benchmark.infections * (1 + 1e-12)
        ]
        return Offer(benchmark, better[0], better[-1]) if better else Offer(benchmark, None, None)


def hull(points: Sequence[tuple[float, float]]) -> list[int]:
    """Among non-dominated (movements, infections) in rising order, the positions of those that some γ picks."""
    corners: list[int] = []
    for k, (movements, infections) in enumerate(points):
        while len(corners) > 1:
            (m0, i0), (m1, i1) = points[corners[-2]], points[corners[-1]]
            if (m1 - m0) * (infections - i1) > (movements - m1) * (i1 - i0):
                break
            corners.pop()
        corners.append(k)
    return corners
