"""`optimise`: the best division, from scratch or as an update of an earlier result."""

import os
from collections.abc import Sequence
from dataclasses import replace

from regions.network.given import DivisionLike
from regions.network.moved import named_after
from regions.network.named import means_file
from regions.network.network import Network
from regions.network.recording import recorded
from regions.running import Progress
from regions.search.best.finding import best_division
from regions.search.best.question import Question
from regions.search.constraints import Constraints, as_constraints
from regions.search.problem import Problem, as_problem
from regions.search.result import Result
from regions.search.update import (
    Earlier,
    Update,
    lasting,
    stated,
    take_over,
    warn_of_lapsed_terms,
    warn_of_lapses,
    with_travel,
)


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
    has_aim = any(value is not None for value in (gamma, keep_travel, max_infections))
    is_bare = not has_aim and max_moves is None and given.like is None
    # A `like` that is taken over sets limits, but only one that is given now sets the travel.
    like_sets_travel = given.like is not None and max_moves is None
    handover = None
    if earlier := _earlier(previous, given, network, is_bare):
        warn_of_lapsed_terms(earlier.name, earlier.terms, problem)
        previous = network.division(earlier.division)
        given, handover = take_over(earlier, given, network)
        handover = with_travel(handover, problem.rates.kept_share(previous), not has_aim and not like_sets_travel)
    in_force = given.resolved(network)
    start = None if previous is None else network.division(previous)
    kept = in_force.like if like_sets_travel else start
    if not has_aim and kept is not None:
        keep_travel = problem.rates.kept_share(network.division(kept))
    question = Question(
        problem, gamma, keep_travel, max_infections, in_force, method, draws, start, border_cost, max_moves
    )
    result = best_division(question, effort, time_limit, seed, threads, progress, compare_unconstrained)
    if start is not None:
        if is_bare or earlier or max_moves is not None:  # otherwise it was no more than the search's first guess
            result = replace(result, division=named_after(start, result.division), previous=start)
        update = Update(problem, start, result.division, in_force, question.aim, draws, seed, handover)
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
        from regions.studies.division.reading import read_earlier, read_owner  # slow to import, and seldom needed

        if _means_folder(network, previous):
            return read_earlier(os.fspath(previous), network)
        is_file = not isinstance(previous, str) or means_file(network.divisions, previous)
        if is_file and (owner := read_owner(os.fspath(previous), network)):
            earlier, remedy = owner
            warn_of_lapses(earlier, given, network, remedy)
    return None


def _means_folder(network: Network, given: str | os.PathLike[str]) -> bool:
    """Whether `given` names a folder. A column of the same name goes first, as it does before a file."""
    names = {name.casefold() for name in ("open", "closed", *network.divisions)}
    return os.path.isdir(given) and not (isinstance(given, str) and given.casefold() in names)
