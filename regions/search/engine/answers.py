"""From a solver to the one division that was asked for, or to the reason why there is none."""

from dataclasses import replace

from regions.errors import listing, warn
from regions.network.division import Division, numbered
from regions.search.constraints import Constraints
from regions.search.engine.archive import Archive
from regions.search.engine.goals import Goal
from regions.search.engine.heuristic.nearby import Nearby
from regions.search.engine.kernels.bundles import Aim
from regions.search.engine.setup.impossible import NoDivisionError, NotFoundError
from regions.search.engine.setup.instance import Solution
from regions.search.engine.setup.prepare import in_pieces
from regions.search.engine.solver import Solver
from regions.wording import counted, option

IN_PIECES = "No contiguous division was found to match the given one, so that is the answer; it has a region in pieces."


def answer(solver: Solver, aim: Goal | float) -> tuple[Solution, float]:
    """The best division and its γ. One that must be `like` another may be that other, even if it lies in pieces."""
    fallback = given_in_pieces(solver, aim)
    try:
        best, gamma = _meet(solver, aim) if isinstance(aim, Goal) else (solver.at(aim), aim)
    except NoDivisionError:
        if fallback is None:
            raise
        gamma = solver.usual_gamma if isinstance(aim, Goal) else aim
    else:
        order = ranking(aim, gamma)
        if fallback is None or best.rank(order) >= fallback.rank(order):
            return best, gamma
    warn(IN_PIECES)
    return fallback, gamma


def given_in_pieces(solver: Solver, aim: Goal | float) -> Solution | None:
    """The division that the answer must be `like`, if only contiguity keeps it from being an answer itself."""
    constraints = solver.constraints
    network = solver.problem.network
    if constraints.like is None or not constraints.contiguous:
        return None
    like = network.division(constraints.like)
    if not constraints.broken_by(network, like) or replace(constraints, contiguous=False).broken_by(network, like):
        return None
    solution = solver.instance.solution(like.labels)
    return None if isinstance(aim, Goal) and not aim.is_met(solution) else solution


def _meet(solver: Solver, goal: Goal) -> tuple[Solution, float]:
    """The best division that meets the goal, and its γ. Raises `NoDivisionError` if none is found."""
    if not solver.problem.has_trade_off:
        gamma = 0.0
        solution = solver.at(gamma)
        best = solution if goal.is_met(solution) else None
    else:
        best, gamma = solver.steered(goal)
        if best is None:
            with solver.budget.part(0, 0):
                solver.find_ends()
            best, gamma = solver.towards(goal)
    if best is not None:
        return best, gamma
    raise unmet(goal, solver.archive, solver.instance.total)


def unmet(goal: Goal, archive: Archive, all_movements: float) -> NoDivisionError:
    """The error for a goal that no point of the `archive` meets. It says how near they come."""
    first = archive.points[0]
    last = archive.points[-1]
    if goal.is_on_travel:
        return NoDivisionError(
            f"The most travel found within the constraints is {last.movements / all_movements:.2%}; "
            f"lower {option('keep_travel')} or relax a constraint."
        )
    how = "within the constraints" if first.regions < len(first.labels) else "with every border closed"
    return NoDivisionError(
        f"The fewest infections {how} are {first.infections:,.1f}; raise {option('max_infections')} above that."
    )


def answer_nearby(solver: Solver, aim: Goal | float, previous: Division, most: int) -> tuple[Solution, float]:
    """The best division within `most` moved areas of `previous`, and its γ."""
    network = solver.problem.network
    constraints = solver.constraints
    cut = constraints.contiguous and Constraints(True, units=constraints.blocks(network)).broken_by(network, previous)
    if cut and (split := in_pieces(network, previous)):
        warn(f"These regions lie in several pieces, and may stay so: {listing(split)}.")
    search = Nearby(solver, previous.labels.copy(), most)
    best, gamma = search.best(aim)
    too_far = search.moves(best) > most
    if too_far or best.breach:
        division = numbered(network.ids, previous.labels if too_far else best.labels)
        broken = "; ".join(replace(constraints, contiguous=False).broken_by(network, division))
        failure = f"meets all constraints; the nearest fails on: {broken}"
    elif isinstance(aim, Goal) and not aim.is_met(best):
        share = best.movements / solver.instance.total
        failure = f"meets the goal; the nearest keeps {share:.2%} of travel, with {best.infections:,.1f} infections"
    else:
        return best, gamma
    raise NotFoundError(
        f"No division was found within {counted(most, 'move')} that {failure}. Raise {option('max_moves')}, or ask "
        "for less."
    )


def ranking(aim: Goal | float, gamma: float) -> Aim:
    """The `Aim` by which divisions are ranked for a goal or a γ."""
    if isinstance(aim, Goal):
        return Aim(gamma or 1.0, min_movements=aim.min_movements, max_infections=aim.max_infections)
    return Aim(gamma)
