"""Search when some travellers are exempt, so that closed borders stop only a share of the crossings.

The exempt tie the regions together, and the engine needs regions that it can simulate apart. So it searches as if every
crossing stopped. What it finds is then ranked again, and improved, with the whole country simulated as one.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from regions.search.engine.answers import answer, ranking, unmet
from regions.search.engine.archive import Archive
from regions.search.engine.exact.optimum import StoppedError
from regions.search.engine.goals import Goal
from regions.search.engine.improving.polish import rough_moves
from regions.search.engine.kernels.bundles import Aim
from regions.search.engine.kernels.changes.moves import after_moves, judge
from regions.search.engine.kernels.coarsening import on_blocks
from regions.search.engine.scorer import score
from regions.search.engine.setup.instance import Solution, best_of
from regions.search.engine.solver import STEEP, Solver
from regions.search.problem import Problem


def enforced_movements(problem: Problem, movements: float) -> float:
    """The movements in `problem.enforced` of a division that has these in `problem`; a hair less, for rounding."""
    if problem.compliance == 1:
        return movements
    beyond_exempt = movements - problem.closed.movements - 1e-13 * problem.open.movements
    return max(0.0, beyond_exempt) / (problem.compliance or 1)


def matching(problem: Problem, aim: Goal | float) -> Goal | float:
    """The aim for `problem.enforced` that comes nearest to `aim`. For a goal on travel it is exact."""
    enforced = problem.enforced
    if enforced is problem:
        return aim
    if not problem.has_trade_off or not enforced.has_trade_off:
        return Goal(0.0) if isinstance(aim, Goal) else aim
    if not isinstance(aim, Goal):
        return aim * enforced.gamma_star / problem.gamma_star
    if aim.is_on_travel:
        return Goal(enforced_movements(problem, aim.min_movements))
    own, theirs = ([one.closed.infections, one.open.infections] for one in (problem, enforced))
    return Goal(max_infections=float(np.interp(aim.max_infections, own, theirs)) * (1 + 1e-12))


def answer_with_exempt(solver: Solver, problem: Problem, aim: Goal | float) -> tuple[Solution, float]:
    """The best division for `problem`, and its γ, from a `solver` of `problem.enforced`."""
    near = matching(problem, aim)
    with solver.budget.part(0, 0.7):
        first, gamma = answer(solver, near)
    with solver.budget.part(0.7, 0.7):
        _find_more(solver, problem, aim, near)
    own_gamma = gamma_for(problem, aim, gamma)
    order = ranking(aim, own_gamma)
    different = {one.labels.tobytes(): one for one in [first, *solver.archive.points, *solver.known]}
    candidates = _scored(solver, problem, list(different.values()))
    # Also with a mild price on missing a goal: a division that just misses it may be a move from the best.
    starts = [*_leading(solver, candidates, order), *_leading(solver, candidates, order._replace(under=order.over))]
    best = best_of(order, *(_climbed(solver, problem, start, order, Aim(gamma)) for start in dict.fromkeys(starts)))
    if isinstance(aim, Goal) and not aim.is_met(best):
        raise unmet(aim, Archive([best, *candidates]), problem.open.movements)
    return best, own_gamma


def _find_more(solver: Solver, problem: Problem, aim: Goal | float, near: Goal | float) -> None:
    """Add candidates to the archive. The best for `problem` need not be the answer to the `near` aim."""
    tuning = solver.instance.tuning.exempt
    if not problem.has_trade_off or not solver.problem.has_trade_off:
        return
    if solver.exact is not None:
        with suppress(StoppedError):
            solver.exact.trace(solver.archive, STEEP * solver.usual_gamma)
    elif not isinstance(near, Goal):
        for multiple in tuning.other_gammas:
            solver.at(multiple * near, tuning.other_effort)
    elif isinstance(aim, Goal) and not aim.is_on_travel:
        # The cap was matched from the two ends of the front, and the points in between now place it better.
        points = solver.archive.points
        infections = np.maximum.accumulate([point.infections for point in _scored(solver, problem, points)])
        cap = np.interp(aim.max_infections, infections, [point.infections for point in points])
        solver.towards(Goal(max_infections=float(cap)))


def _leading(solver: Solver, candidates: list[Solution], order: Aim) -> list[Solution]:
    ranked = sorted(candidates, key=lambda candidate: candidate.rank(order), reverse=True)
    return ranked[: solver.instance.tuning.exempt.starts]


def gamma_for(problem: Problem, aim: Goal | float, enforced_gamma: float) -> float:
    """The γ to report: the one that was asked for or, for a goal, that which matches the search's own."""
    if not isinstance(aim, Goal):
        return aim
    if problem.enforced is problem:
        return enforced_gamma
    if not problem.has_trade_off or not problem.enforced.has_trade_off:
        return 0.0
    return enforced_gamma * problem.gamma_star / problem.enforced.gamma_star


def _scored(solver: Solver, problem: Problem, solutions: list[Solution]) -> list[Solution]:
    """The `solutions` with their totals simulated for `problem`.

    Their regions' values stay those without the exempt.
    """
    labels = np.array([solution.labels for solution in solutions])
    totals = score(solver.instance.country, labels, problem.compliance, solver.budget.threads).tolist()
    pairs = zip(solutions, totals, strict=True)
    return [replace(one, movements=movements, infections=infections) for one, (movements, infections) in pairs]


def _climbed(solver: Solver, problem: Problem, best: Solution, order: Aim, rough: Aim) -> Solution:
    """`best`, improved by moves of single units. Only the moves that do best under the `rough` aim are simulated."""
    tuning = solver.instance.tuning.exempt
    instance = solver.instance
    units = instance.units
    for _ in range(tuning.most_rounds):
        if solver.budget.spent:
            break
        enforced = instance.assemble(best.labels, best.values)
        labels = on_blocks(units, best.labels)
        moves, effects = rough_moves(instance, enforced, rough)
        gain, breach = judge(units, instance.rules, rough, labels, enforced.totals, moves, effects)
        allowed = np.flatnonzero(breach <= 0)
        tried = []
        for k in allowed[np.argsort(-gain[allowed], kind="stable")[: tuning.tried_moves]]:
            # Given as a sure gain, so that the move is made unless it breaks a constraint.
            moved = after_moves(
                units, instance.rules, Aim(0.0), labels, enforced.totals, moves[[k]], np.ones((1, 2)), 1
            )
            tried.append(instance.solution(moved[units.block_of], enforced))
        better = best_of(order, best, *_scored(solver, problem, tried)) if tried else best
        if better.worth(order) - best.worth(order) <= 1e-12 * instance.total:
            break
        best = better
    return best
