"""What a later layer may ask of the engine before a search begins."""

from regions.search.constraints import Constraints
from regions.search.engine.ahead import compiling_ahead
from regions.search.engine.setup.prepare import prepare
from regions.search.engine.solver import check_method
from regions.search.problem import Problem

__all__ = ["check_constraints", "check_method", "compiling_ahead"]


def check_constraints(problem: Problem, constraints: Constraints) -> None:
    """Refuse constraints that plainly no division can meet."""
    prepare([problem], constraints)
