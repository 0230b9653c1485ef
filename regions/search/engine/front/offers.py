"""Divisions that were found elsewhere, such as a rival's, offered to a search so that it never answers with worse."""

from collections.abc import Iterable
from typing import NamedTuple

from regions.network.division import Division
from regions.search.engine.solver import Solver


class Found(NamedTuple):
    division: Division
    movements: float
    infections: float


def offer(solver: Solver, others: Iterable[Found]) -> None:
    """Add to the solver's archive those of `others` that meet its constraints and improve on it."""
    network = solver.problem.network
    instance = solver.instance
    for division, movements, infections in others:
        is_beaten = any(p.movements >= movements and p.infections <= infections for p in solver.archive.points)
        if is_beaten or instance.breach(instance.fitted(division.labels)):  # which is much quicker than the whole check
            continue
        if not solver.constraints.broken_by(network, division):
            solver.archive.extend([instance.solution(division.labels)])
