"""The brief by itself, without the front."""

from regions.network.division import Division
from regions.network.given import DivisionLike
from regions.network.recording import recorded
from regions.running import Progress
from regions.search.brief.facts import brief_of
from regions.search.brief.plans import PlanSearch, division_to_answer
from regions.search.brief.result import Brief
from regions.search.constraints import Constraints, as_constraints
from regions.search.engine.budget import Budget
from regions.search.engine.front.benchmarks import existing_among
from regions.search.problem import Problem, as_problem


@recorded
def brief(
    problem: Problem,
    against: DivisionLike | None = None,
    *,
    constraints: Constraints | None = None,
    effort: float = 1.0,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Brief:
    """One plan for a `problem` that a government could carry out, with what it buys, who pays and how sure that is.

    The plan keeps at least the travel of an existing division, in at most as many contiguous regions. It is built from
    whole commuting zones or from a finer column's regions. Method: docs/brief.md.

    Parameters
    ----------
    problem : Problem
        The network, the outbreak and any weights.
    against : any form of a division, optional
        The existing division; by default the coarsest column with more than three regions. Without any, the plan keeps
        80% of all travel in at most 12 regions.
    constraints : Constraints, optional
        Further limits on the plan, or other units to build it from.
    effort : float, default=1.0
        Scales the search's work.
    seed : int, default=0
        The same seed and effort give the same result.
    threads : int, optional
        The cores to use; by default all. The result does not depend on it.
    progress : callable, optional
        Is called with the share of the work that is done.

    Returns
    -------
    Brief

    Examples
    --------
    >>> found = regions.brief(regions.Problem(regions.example(), regions.Outbreak.as_of()), "province")
    >>> found.plan.movements >= found.existing.movements, found.plan.regions <= found.existing.regions
    (True, True)
    """
    search = _search(problem, against, constraints, effort, seed, Budget(threads, progress=progress))
    ranked = {name: problem.evaluate(name) for name in problem.network.divisions}
    if search.existing is not None:
        ranked[search.existing.name] = search.existing
    return brief_of(problem, search, existing_among(problem.network, ranked.values()), seed)


def plan_alone(
    problem: Problem,
    against: DivisionLike,
    constraints: Constraints,
    effort: float,
    seed: int,
    threads: int | None,
    progress: Progress | None,
) -> Division:
    """The plan's division as `brief` finds it, without figures. If travel causes no infections, it is `against`."""
    if not problem.has_trade_off:
        return problem.network.division(against)
    plan, _ = _search(problem, against, constraints, effort, seed, Budget(threads, progress=progress)).choose()
    return plan.found.division


def _search(
    problem: Problem,
    against: DivisionLike | None,
    constraints: Constraints | None,
    effort: float,
    seed: int,
    budget: Budget,
) -> PlanSearch:
    network = as_problem(problem).network
    _ = problem.gamma_star  # refuses a problem in which travel causes no infections
    answered = division_to_answer(network, against, {})
    existing = None if answered is None else problem.evaluate(answered[1], name=answered[0])
    return PlanSearch(problem, existing, as_constraints(constraints).resolved(network), effort, seed, budget)
