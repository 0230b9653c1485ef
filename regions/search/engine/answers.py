"""From a solver to the one division that was asked for, or to the reason why there is none."""

from dataclasses import replace

from regions.errors import listing, warn
from regions.network.division import Division
from regions.search.constraints import Constraints
from regions.search.engine.goals import Goal
from regions.search.engine.heuristic.nearby import Nearby
from regions.search.engine.kernels.bundles import Aim
from regions.search.engine.setup.impossible import NoDivisionError, NotFoundError
from regions.search.engine.setup.instance import Solution
from regions.search.engine.setup.prepare import in_pieces
from regions.search.engine.solver import Solver
from regions.wording import counted, option


def answer(solver: Solver, aim: Goal | float) -> tuple[Solution, float]:
    """The best division and its γ. One that must be `like` another may be that other, even if it lies in pieces."""
    problem, constraints = solver.problem, solver.constraints
    itself = None
    if constraints.like is not None and constraints.contiguous:
        network = problem.network
        like = network.division(constraints.like)
        if constraints.broken_by(network, like) and not replace(constraints, contiguous=False).broken_by(network, like):
            itself = solver.instance.solution(like.labels)
            itself = itself if not isinstance(aim, Goal) or aim.is_met(itself) else None
    try:
        best, gamma = _meet(solver, aim) if isinstance(aim, Goal) else (solver.at(aim), aim)
    except NoDivisionError:
        if itself is None:
            raise
        best, gamma = itself, (problem.gamma_star if problem.has_trade_off else 0.0) if isinstance(aim, Goal) else aim
    if itself is None:
        return best, gamma
    order = ranking(aim, gamma)
    if best is not itself and best.rank(order) >= itself.rank(order):
        return best, gamma
    warn("No contiguous division was found to match the given one, so that is the answer; it has a region in pieces.")
    return itself, gamma


def _meet(solver: Solver, goal: Goal) -> tuple[Solution, float]:
    if not solver.problem.has_trade_off:
        solution, gamma = solver.at(0.0), 0.0
        best = solution if goal.is_met(solution) else None
    else:
        best, gamma = solver.steered(goal)
        if best is None:
            with solver.budget.part(0, 0):
                solver.find_ends()
            best, gamma = solver.towards(goal)
    if best is not None:
        return best, gamma
    first, last = solver.archive.points[0], solver.archive.points[-1]
    if goal.min_movements >= 0:
        raise NoDivisionError(
            f"The most travel found within the constraints is {last.movements / solver.instance.total:.2%}; "
            f"lower {option('keep_travel')} or relax a constraint."
        )
    how = "within the constraints" if len(first.values) < len(first.labels) else "with every border closed"
    raise NoDivisionError(
        f"The fewest infections {how} are {first.infections:,.1f}; raise {option('max_infections')} above that."
    )


def answer_nearby(solver: Solver, aim: Goal | float, previous: Division, most: int) -> tuple[Solution, float]:
    """The best division within `most` moved areas of `previous`, and its γ."""
    network, constraints = solver.problem.network, solver.constraints
    cut = constraints.contiguous and Constraints(True, units=constraints.units).broken_by(network, previous)
    if cut and (split := in_pieces(network, previous)):
        warn(f"These regions lie in several pieces, and may stay so: {listing(split)}.")
    search = Nearby(solver, previous.labels.copy(), most)
    best, gamma = search.best(aim)
    if (too_far := search.moves(best) > most) or best.breach:
        division = Division.from_labels(network.ids, previous.labels if too_far else best.labels)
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
    """What ranks divisions for this aim."""
    return Aim(gamma or 1.0, 0, 0, aim.min_movements, aim.max_infections) if isinstance(aim, Goal) else Aim(gamma)
