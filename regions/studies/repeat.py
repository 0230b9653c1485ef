"""Optimising as one step of a longer job."""

from typing import Any

from regions.search.problem import Problem
from regions.search.result import Result
from regions.studies.division.compute import optimise


def optimise_fully(problem: Problem, gamma: float | None, **options: Any) -> Result:
    """Run `optimise`, but let Ctrl-C end the whole job: a search cut short would spoil a comparison unnoticed."""
    result = optimise(problem, gamma, **options)
    if result.stopped:
        raise KeyboardInterrupt
    return result
