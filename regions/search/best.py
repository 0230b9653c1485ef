"""The best division for one γ or one goal."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from regions.errors import RegionsError, check_number
from regions.network.division import Division, numbered
from regions.network.geography.adjacency import Adjacency, within
from regions.network.geography.borders import neighbour_pairs
from regions.network.given import DivisionLike
from regions.network.moved import moved_areas, named_after
from regions.running import Progress
from regions.search.constraints import Constraints
from regions.search.engine.answers import answer, answer_nearby, ranking
from regions.search.engine.budget import Budget
from regions.search.engine.exact.optimum import check_size
from regions.search.engine.exempt import answer_with_exempt, gamma_for, matching
from regions.search.engine.goals import Goal
from regions.search.engine.improving.tidy import tidy
from regions.search.engine.setup.impossible import NoDivisionError, NotFoundError
from regions.search.engine.setup.prepare import prepare
from regions.search.engine.solver import Solver
from regions.search.evaluation import PLAIN
from regions.search.hot_spots import close_hot_spots
from regions.search.problem import Problem, as_problem
from regions.search.result import Result
from regions.search.update import (
    Earlier,
    Update,
    lasting,
    mean_infections,
    take_over,
    warn_of_lapsed_terms,
    with_travel,
)
from regions.wording import option


def best_division(
    problem: Problem,
    gamma: float | str | None,
    *,
    keep_travel: float | None,
    max_infections: float | None,
    given: Constraints,
    method: str,
    effort: float,
    time_limit: float | None,
    seed: int,
    threads: int | None,
    compare_unconstrained: bool,
    draws: Sequence[Problem],
    previous: DivisionLike | None,
    earlier: Earlier | None,
    counts_moves: bool,
    border_cost: float,
    max_moves: int | None,
    progress: Progress | None,
) -> Result:
    """The search behind `regions.optimise`, which documents the arguments that the two share.

    The `given` constraints are joined by those of the `earlier` result. If it `counts_moves`, the answer's regions are
    named after those of `previous`, and the result lists the areas that moved.
    """
    draws = [as_problem(draw).with_leaks(problem.compliance, problem.substitution) for draw in draws]
    network = problem.network
    aims = sum(value is not None for value in (gamma, keep_travel, max_infections))
    # A `like` that is taken over sets limits, but only one that is given now sets the travel.
    like_sets_travel = given.like is not None and max_moves is None
    handover = None
    if earlier is not None:
        warn_of_lapsed_terms(earlier.name, earlier.terms, problem)
        given, handover = take_over(earlier, given, network)
        handover = with_travel(
            handover, problem.rates.kept_share(network.division(earlier.division)), not aims and not like_sets_travel
        )
    constraints = given.resolved(network)
    previous = None if previous is None else network.division(previous)
    if max_moves is not None:
        _check_moves(max_moves, previous, method, border_cost)
    kept = constraints.like if like_sets_travel else previous
    if not aims and kept is not None:
        keep_travel = problem.rates.kept_share(network.division(kept))
    elif aims != 1:
        raise RegionsError(
            f"Give exactly one of {option('gamma')}, {option('keep_travel')} and {option('max_infections')}, or "
            f"none of them with {option('like')} or {option('previous', flag='from')}."
        )
    _check_draws(problem, draws)
    if border_cost and (previous is None or gamma is None):
        raise RegionsError("A cost for changing borders needs a previous division and a gamma.")
    if problem.compliance < 1 and max_moves is not None and max_infections is not None:
        raise RegionsError(
            f"With {option('compliance')} below 1, {option('max_moves')} needs {option('gamma')} or "
            f"{option('keep_travel')} in place of {option('max_infections')}."
        )
    if method == "exact" and not constraints.together:  # before anything has to be compiled
        check_size(len(constraints.blocks(network)))
    aim = _goal(problem, keep_travel, max_infections) if gamma is None else problem.gamma(gamma)
    bonus = _border_bonus(problem, previous, border_cost) if previous is not None and border_cost else None
    method = method if max_moves is None else "heuristic"
    budget = Budget(threads, time_limit, progress)

    def solve(constraints: Constraints, method: str, effort: float, start: Division | None) -> Result:
        try:
            return search(constraints, method, effort, start)
        except NotFoundError as failure:
            if constraints.contiguous or not network.has_adjacency or budget.spent:
                raise
            # Without contiguity areas move along flows, and so can miss a division that limits on its shape leave.
            try:
                found = search(replace(constraints, contiguous=True), method, effort, start)
            except NoDivisionError:
                raise failure from None
            return replace(found, constraints=constraints, proven=False)

    def search(constraints: Constraints, method: str, effort: float, start: Division | None) -> Result:
        instance = prepare([one.enforced for one in draws or [problem]], constraints, bonus)
        starts = [] if start is None else [start]
        solver = Solver(problem.enforced, instance, constraints, method, effort, seed, budget, starts)
        try:
            division, gamma = best(solver)
        except NoDivisionError:
            if (rule := hot_spots(solver)) is None:
                raise
            return _result(problem, solver, rule, problem.gamma_star if problem.has_trade_off else 0.0)
        # Compared only now: as one of the search's starts, the rule would also change the answers that beat it.
        rule = hot_spots(solver)
        if rule is not None and _infects_fewer(problem, draws, rule, division):
            division = rule
        return _result(problem, solver, division, gamma)

    def best(solver: Solver) -> tuple[Division, float]:
        if previous is not None and max_moves is not None:
            solution, gamma = answer_nearby(solver, matching(problem, aim), previous, max_moves)
            return numbered(network.ids, solution.labels), gamma_for(problem, aim, gamma)
        if problem.compliance < 1:
            solution, gamma = answer_with_exempt(solver, problem, aim)
            return solver.division(solution), gamma
        solution, gamma = answer(solver, aim)
        if solver.method == "heuristic" and bonus is None:
            solution = tidy(solver.instance, solution, ranking(aim, gamma), budget, solver.known)
        return solver.division(solution), gamma

    def hot_spots(solver: Solver) -> Division | None:
        """The hot-spot rule's division for a goal on travel, if it may be the answer. The baselines stay plain."""
        if keep_travel is None or solver.method in ("louvain", "paper"):
            return None
        (rule,) = close_hot_spots(problem, [keep_travel])
        if previous is not None and max_moves is not None and len(moved_areas(previous, rule)) > max_moves:
            return None
        return None if solver.constraints.broken_by(network, rule) else rule

    compare = compare_unconstrained and bool(constraints.describe())
    with budget.interruptible(), budget.part(0, 0.7 if compare else 1):
        result = solve(constraints, method, effort, previous)
    if compare and not budget.spent:
        with budget.interruptible(), budget.part(0.7, 1):
            free = solve(
                Constraints(contiguous=False), "auto" if method == "exact" else method, effort / 2, result.division
            )
        result = replace(result, stopped=free.stopped, unconstrained=None if free.stopped else free)
    if previous is not None:
        if counts_moves:
            result = replace(result, division=named_after(previous, result.division), previous=previous)
        update = Update(problem, previous, result.division, constraints, aim, draws, seed, handover)
        result = replace(result, update=update)
    return replace(result, given_constraints=lasting(given, network))


def _infects_fewer(problem: Problem, draws: Sequence[Problem], one: Division, other: Division) -> bool:
    """Whether `one` has fewer infections than `other` by more than rounding, so that a tie keeps the answer."""
    return mean_infections(problem, draws, one) < mean_infections(problem, draws, other) * (1 - 1e-9)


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


def _goal(problem: Problem, keep_travel: float | None, max_infections: float | None) -> Goal:
    # The margin is for rounding, so that a division meets its own figures.
    if keep_travel is not None:
        check_number("The share of travel to keep", keep_travel, 0, 1)
        return Goal(min_movements=keep_travel * problem.open.movements * (1 - 1e-13))
    check_number("max_infections", max_infections)
    return Goal(max_infections=float(max_infections or 0) * (1 + 1e-13))


def _border_bonus(problem: Problem, previous: Division, cost: float) -> sparse.csr_array:
    """The reward of adjacent areas for sharing a region: `cost` if they did in `previous`, and otherwise −`cost`."""
    check_number("The border cost", cost)
    network = problem.network
    touching = Adjacency.from_pairs(len(network), *neighbour_pairs(network).T).matrix
    cost /= problem.compliance or 1  # the exempt take the rest of every reward, but not of this one
    return sparse.csr_array(cost * (2 * within(touching, previous.labels) - touching))


def _result(problem: Problem, solver: Solver, division: Division, gamma: float) -> Result:
    figures = problem.evaluate(division)
    return Result(
        figures.division,
        figures.movements,
        figures.infections,
        figures.reproduction_number,
        gamma,
        problem.gamma_star if problem.has_trade_off else None,
        figures.objective(gamma),
        problem.gain(figures, gamma),
        solver.method,
        solver.proven and problem.compliance == 1,
        solver.budget.stopped,
        solver.constraints,
        problem=problem,
        **{name: getattr(figures, name) for name in PLAIN},
    )
