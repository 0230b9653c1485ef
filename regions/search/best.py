"""The best division for one γ or one goal."""

import os
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from regions import hooks
from regions.errors import RegionsError, check_number
from regions.network.division import Division, numbered
from regions.network.geography.adjacency import Adjacency, within
from regions.network.geography.borders import neighbour_pairs
from regions.network.given import DivisionLike
from regions.network.moved import moved_areas, named_after
from regions.network.named import means_file
from regions.network.network import Network
from regions.network.recording import recorded
from regions.running import Progress
from regions.search.constraints import Constraints, as_constraints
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
    stated,
    take_over,
    warn_of_lapsed_terms,
    warn_of_lapses,
    with_travel,
)
from regions.wording import option


@recorded
def optimise(
    problem: Problem,
    gamma: float | str | None = None,
    *,
    keep_travel: float | None = None,
    max_infections: float | None = None,
    constraints: Constraints | None = None,
    method: str = "auto",
    effort: float = 1.0,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    compare_unconstrained: bool = False,
    draws: Sequence[Problem] = (),
    previous: DivisionLike | None = None,
    border_cost: float = 0.0,
    max_moves: int | None = None,
    progress: Progress | None = None,
    compliance: float | None = None,
    substitution: float | None = None,
) -> Result:
    """Maximise movements − γ·infections, or meet a goal as cheaply as possible.

    Give one of `gamma`, `keep_travel` and `max_infections`. With none of them, it keeps the travel of `previous` or,
    without `max_moves`, of a division that the `constraints` are `like`.

    Parameters
    ----------
    problem : Problem
        The network, the outbreak and any weights.
    gamma : float or str, optional
        The movements that one infection is worth, or a multiple of γ* such as `1x`.
    keep_travel : float, optional
        Find the fewest infections with this share of all travel, from 0 to 1. Only `louvain` and `paper` can then be
        worse than closing hot spots, where that meets the constraints.
    max_infections : float, optional
        Find the most travel with at most this many infections.
    constraints : Constraints, optional
        By default, regions are contiguous if the network has boundaries.
    method : {"auto", "heuristic", "exact", "louvain", "paper"}, default="auto"
        `auto` is exact where that is quick. `paper` is that of Gösgens et al. (2021), section 2.4.
    effort : float, default=1.0
        Scales the search's work.
    time_limit : float, optional
        Seconds, after which the best so far is returned, as it is after Ctrl-C.
    seed : int, default=0
        Without a time limit, the same seed and effort give the same result.
    threads : int, optional
        The cores to use; by default all. The result does not depend on it.
    compare_unconstrained : bool, default=False
        Also find the answer without constraints.
    draws : sequence of Problem, optional
        Variants of the problem, whose mean infections take the place of its own.
    previous : Result, folder, or any form of a division, optional
        A division to start from; the result's `update` says whether changing is worth it. A saved result's folder hands
        over its constraints, except for the kinds that `constraints` state. So does a `Result`, unless an aim,
        `max_moves` or `like` is given: then a warning names the constraints that lapse.
    border_cost : float, default=0.0
        The movements that each border between adjacent areas costs if it differs from `previous`.
    max_moves : int, optional
        The most areas that may leave their region in `previous`.
    progress : callable, optional
        Is called with the share of the work that is done.
    compliance : float, optional
        The share of the travel between regions that stops; by default the problem's own. Below 1, nothing is proven.
    substitution : float, optional
        The share of the blocked contacts that is made at home instead; by default the problem's own.

    Returns
    -------
    Result

    Examples
    --------
    >>> problem = regions.Problem(regions.example(), regions.Outbreak.even(1000))
    >>> provinces = problem.evaluate("province")
    >>> best = optimise(problem, previous="province", max_moves=2, effort=0.1)
    >>> best.movements >= provinces.movements, best.infections <= provinces.infections
    (True, True)
    >>> first = optimise(problem, keep_travel=0.8, constraints=regions.Constraints(units="province", max_regions=3))
    >>> second = optimise(problem, previous=first)
    >>> second.constraints.max_regions, second.update.advice
    (3, 'keep')
    """
    problem = as_problem(problem).with_leaks(compliance, substitution)
    draws = [as_problem(draw).with_leaks(problem.compliance, problem.substitution) for draw in draws]
    network = problem.network
    given = as_constraints(constraints)
    aims = sum(value is not None for value in (gamma, keep_travel, max_infections))
    is_bare = not aims and max_moves is None and given.like is None
    # A `like` that is taken over sets limits, but only one that is given now sets the travel.
    like_sets_travel = given.like is not None and max_moves is None
    handover = None
    if earlier := _earlier(previous, given, network, is_bare):
        previous = earlier.division
        warn_of_lapsed_terms(earlier.name, earlier.terms, problem)
        given, handover = take_over(earlier, given, network)
        handover = with_travel(
            handover, problem.rates.kept_share(network.division(previous)), not aims and not like_sets_travel
        )
    constraints = given.resolved(network)
    previous = None if previous is None else network.division(previous)
    # Otherwise `previous` is no more than the search's first guess.
    counts_moves = is_bare or earlier is not None or max_moves is not None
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


def _earlier(previous: DivisionLike | None, given: Constraints, network: Network, is_bare: bool) -> Earlier | None:
    """The result whose constraints the search takes over, if any. A warning names those that it leaves behind."""
    if isinstance(previous, Result):
        constraints = stated(previous.given_constraints or previous.constraints)
        earlier = Earlier("the previous result", network.division(previous), constraints, terms=previous.problem._terms)
        if is_bare:
            return earlier
        # Scripts have long passed a result for its division alone, and must get the answers that they got.
        warn_of_lapses(earlier, given, network, "To keep them, give constraints=previous.given_constraints.")
    elif isinstance(previous, str | os.PathLike):
        if _means_folder(network, previous):
            return hooks.read_earlier(previous, network)
        is_file = not isinstance(previous, str) or means_file(network.divisions, previous)
        if is_file and (owner := hooks.read_owner(previous, network)):
            earlier, remedy = owner
            warn_of_lapses(earlier, given, network, remedy)
    return None


def _means_folder(network: Network, given: str | os.PathLike[str]) -> bool:
    """Whether `given` names a folder. A column of the same name goes first, as it does before a file."""
    names = {name.casefold() for name in ("open", "closed", *network.divisions)}
    return os.path.isdir(given) and not (isinstance(given, str) and given.casefold() in names)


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
