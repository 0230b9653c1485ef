"""What `optimise` is asked, and the refusal of arguments that do not go together."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from regions.errors import RegionsError, check_number
from regions.network.division import Division
from regions.search.constraints import Constraints
from regions.search.engine.exact.optimum import check_size
from regions.search.engine.goals import Goal
from regions.search.problem import Problem
from regions.wording import option


@dataclass(frozen=True)
class Question:
    """The arguments of `regions.optimise` that say which division is wanted, with the `constraints` resolved."""

    problem: Problem
    gamma: float | str | None
    keep_travel: float | None
    max_infections: float | None
    constraints: Constraints
    method: str
    draws: Sequence[Problem]
    previous: Division | None
    border_cost: float
    max_moves: int | None

    def __post_init__(self) -> None:
        if self.max_moves is not None:
            _check_moves(self.max_moves, self.previous, self.method, self.border_cost)
        if sum(value is not None for value in (self.gamma, self.keep_travel, self.max_infections)) != 1:
            raise RegionsError(
                f"Give exactly one of {option('gamma')}, {option('keep_travel')} and {option('max_infections')}, or "
                f"none of them with {option('like')} or {option('previous', flag='from')}."
            )
        _check_draws(self.problem, self.draws)
        if self.border_cost and (self.previous is None or self.gamma is None):
            raise RegionsError("A cost for changing borders needs a previous division and a gamma.")
        if self.problem.compliance < 1 and self.max_moves is not None and self.max_infections is not None:
            raise RegionsError(
                f"With {option('compliance')} below 1, {option('max_moves')} needs {option('gamma')} or "
                f"{option('keep_travel')} in place of {option('max_infections')}."
            )
        if self.method == "exact" and not self.constraints.together:  # before anything has to be compiled
            check_size(len(self.constraints.blocks(self.problem.network)))

    @property
    def aim(self) -> Goal | float:
        """The goal, or γ as a number. A goal has a margin for rounding, so that a division meets its own figures."""
        if self.gamma is not None:
            return self.problem.gamma(self.gamma)
        if self.keep_travel is not None:
            check_number("The share of travel to keep", self.keep_travel, 0, 1)
            return Goal(min_movements=self.keep_travel * self.problem.open.movements * (1 - 1e-13))
        check_number("max_infections", self.max_infections)
        return Goal(max_infections=float(self.max_infections or 0) * (1 + 1e-13))


def _check_draws(problem: Problem, draws: Sequence[Problem]) -> None:
    """Refuse a draw with another network, horizon or weights: the search holds one set of them for all draws."""
    own = problem.network
    for number, draw in enumerate(draws, 1):
        other = draw.network
        if other.ids != own.ids:
            differs = "other areas"
        elif draw.horizon != problem.horizon:
            differs = "another horizon"
        elif not np.array_equal(other.population, own.population):
            differs = "other populations"
        elif other is not own and (other.travel != own.travel).nnz:
            differs = "other flows"
        elif not _count_alike(draw, problem):
            differs = "other weights"
        else:
            continue
        raise RegionsError(
            f"Draw {number} has {differs}. Every draw must have the problem's network, horizon and weights, and may "
            "differ only in its parameters and its outbreak."
        )


def _count_alike(one: Problem, other: Problem) -> bool:
    if not np.array_equal(one.rates.infection_weights, other.rates.infection_weights):
        return False
    return one.rates.trips is other.rates.trips or not (one.rates.trips != other.rates.trips).nnz


def _check_moves(most: int, previous: Division | None, method: str, border_cost: float) -> None:
    check_number(option("max_moves"), most, whole=True)
    if previous is None:
        raise RegionsError(f"{option('max_moves')} counts from a division; give {option('previous', flag='from')}.")
    if method not in ("auto", "heuristic"):
        raise RegionsError(f"Only the heuristic takes {option('max_moves')}; drop {option('method', method)}.")
    if border_cost:
        raise RegionsError(f"Give either {option('max_moves')} or {option('border_cost')}, not both.")
