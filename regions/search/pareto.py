"""Trace the Pareto front."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from regions.network.given import DivisionLike, Divisions
from regions.network.recording import recorded
from regions.running import Progress, Threads
from regions.search.brief.facts import brief_of
from regions.search.brief.plans import PlanSearch, division_to_answer
from regions.search.constraints import Constraints, as_constraints
from regions.search.engine.archive import Archive
from regions.search.engine.budget import Budget
from regions.search.engine.front.benchmarks import (
    add_benchmark,
    check_series_names,
    existing_among,
    kind_of,
    split_comparisons,
)
from regions.search.engine.front.cost import constraint_cost
from regions.search.engine.front.curve import Curve
from regions.search.engine.front.evaluator import Evaluator
from regions.search.engine.front.explorer import FOCI
from regions.search.engine.front.like import like_names, search_likes
from regions.search.engine.front.offers import Found, offer
from regions.search.engine.front.proof import prove
from regions.search.engine.front.tracer import Tracer
from regions.search.engine.goals import Goal
from regions.search.engine.improving.islands import with_islands_joined
from regions.search.engine.setup.instance import Solution
from regions.search.engine.setup.prepare import prepare
from regions.search.engine.solver import Solver
from regions.search.evaluation import PLAIN, Evaluation
from regions.search.front import Front
from regions.search.partitions.proposals import benchmarks
from regions.search.problem import Problem, as_problem
from regions.search.rivals import RivalPoint, from_rules, from_units


@recorded
def pareto_front(
    problem: Problem,
    *,
    constraints: Constraints | None = None,
    compare: Divisions | Mapping[str, DivisionLike | Iterable[DivisionLike]] | None = None,
    effort: float = 1.0,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress | None = None,
    like: bool = False,
    against: DivisionLike | None = None,
    compliance: float | None = None,
    substitution: float | None = None,
) -> Front:
    """The divisions that no other beats on both travel and infections, beside the benchmarks.

    The benchmarks are open and closed borders, the administrative divisions and, for a local outbreak, the isolation of
    its centre. The trade-off is that of Gösgens et al. (2021), doi:10.1098/rsif.2020.0936, and docs/search.md says how
    it is traced.

    Parameters
    ----------
    problem : Problem
        The network, the outbreak and any weights.
    constraints : Constraints, optional
        By default, regions are contiguous if the network has boundaries.
    compare : division, or a list or a mapping of them, optional
        Further benchmarks. A list of divisions as a value of that mapping is a series, such as the mobility regions
        over η: it goes to `Front.series`, and gets no answers.
    effort : float, default=1.0
        Scales the search's work.
    time_limit : float, optional
        Seconds, after which the best so far is returned, as it is after Ctrl-C.
    seed : int, default=0
        Without a time limit, the same seed and effort give the same result.
    threads : int, optional
        The cores to use; by default all. The result does not depend on it.
    progress : callable, optional
        Is called with the share of the work that is done.
    like : bool, default=False
        Also give `Front.like`, for each existing division, the best one found that keeps its travel under its own five
        limits on burden, or seven if the `constraints` are `strict`.
    against : any form of a division, optional
        The existing division that `Front.brief` answers, as for `brief`.
    compliance : float, optional
        The share of the travel between regions that stops; by default the problem's own. Below 1, nothing is proven.
    substitution : float, optional
        The share of the blocked contacts that is made at home instead; by default the problem's own.

    Returns
    -------
    Front

    Examples
    --------
    >>> problem = regions.Problem(regions.example(), regions.Outbreak.even())
    >>> front = regions.pareto_front(problem, effort=0.05)
    >>> provinces = problem.evaluate("province")
    >>> answer = front.offer("province").same_travel
    >>> answer.movements >= provinces.movements and answer.infections < provinces.infections
    True
    """
    problem = as_problem(problem).with_leaks(compliance, substitution)
    if problem.enforced is not problem:
        _ = problem.gamma_star  # refuses a problem in which travel causes no infections
        how: dict[str, Any] = {"effort": effort, "time_limit": time_limit, "seed": seed, "threads": threads}
        how |= {"constraints": constraints, "compare": compare, "like": like, "against": against}
        return _ranked_again(pareto_front(problem.enforced, progress=progress, **how), problem)
    network = problem.network
    constraints = as_constraints(constraints).resolved(network)
    budget = Budget(threads, time_limit, progress)
    foci = [multiple * problem.gamma_star for multiple in FOCI]
    singles, series = split_comparisons(network, compare)
    named = benchmarks(problem)
    compared = {add_benchmark(named, name, division): division for name, division in singles}
    own = {name: division for name, division in compared.items() if kind_of(network, name, division) == "existing"}
    answered = division_to_answer(network, against, own)
    answered_name = None if answered is None else add_benchmark(named, *answered)
    check_series_names(series, list(named))
    marks = tuple(problem.evaluate(division, name=name) for name, division in named.items())
    kinds = {name: kind_of(network, name, division) for name, division in named.items()}
    existing = [mark for mark in marks if kinds[mark.name] == "existing"]
    asked = existing + [mark for mark in marks if kinds[mark.name] == "isolation"]
    goals = [Goal(mark.movements) for mark in asked] + [Goal(max_infections=mark.infections) for mark in asked]
    # Places on the progress bar.
    planned = 0.12 if like else 0.03
    roughed, matched = (0.2, 0.5) if like and existing else (0.25, 0.25)

    travels = {mark.name: mark.movements for mark in existing_among(network, marks)}

    def rule_rivals() -> tuple[RivalPoint, ...]:
        return () if budget.spent else from_rules(problem, travels, whole=True, seed=seed)

    def unit_rivals() -> tuple[RivalPoint, ...]:
        if budget.spent:
            return ()
        how: dict[str, Any] = {"contiguous": constraints.contiguous, "effort": effort, "seed": seed}
        return from_units(problem, travels, list(network.divisions), whole=True, budget=budget.aside(), **how)

    with budget.interruptible(), Threads(1) as beside:
        with budget.part(0, 0.03):
            # Here `strict` may be meant for the like-for-like answers alone.
            instance = prepare([problem], replace(constraints, strict=None) if like else constraints)
            starts = [*named.values(), *(division for members in series.values() for division in members)]
            solver = Solver(problem, instance, constraints, "auto", effort, seed, budget, starts)

        def begun(task: Callable[[], tuple[RivalPoint, ...]]) -> Callable[[], tuple[RivalPoint, ...]]:
            """Start `task` on a core that the search leaves idle, and return a function that gives its result.

            With one thread, the task only runs when that function is called.
            """
            return beside.submit(task).result if budget.threads > 1 else task

        # Not sooner, or the refusal of impossible constraints would wait for them.
        traced = [begun(rule_rivals)] if like else []
        with budget.part(0.03, 0.03):
            solver.find_ends()
        # The plan comes first, so that a time limit spares it.
        with budget.part(0.03, planned):
            to_answer = next((mark for mark in marks if mark.name == answered_name), None)
            plans = PlanSearch(problem, to_answer, constraints, effort, seed, budget) if like else None
        tracer = Tracer(solver, goals)
        with budget.part(planned, roughed):
            if solver.exact is None:
                tracer.rough()
            else:
                prove(solver, solver.exact, goals)
        with budget.part(roughed, matched):
            likes = search_likes(solver, existing if like else [])
        if like:  # only now, since most idle time comes at the end
            traced.append(begun(unit_rivals))
        with budget.part(matched, 0.9):
            if solver.exact is None:
                tracer.refine()
        with budget.part(0.9, 0.95):
            cost = constraint_cost(solver) if constraints.describe() and not budget.spent else None
        rivals = tuple(point for part in traced for point in part())
        if plans is not None:
            _share_finds(solver, [one.solver for one in likes.values()], plans, rivals)
        answers = {name: answer for name, one in likes.items() if (answer := one.answer())}
        proven = solver.proven
        stopped = budget.stopped
        found = solver.archive.points
        if not proven and len(found) > 1:
            found = _kept(solver, foci, goals)
        evaluator = Evaluator(problem, marks)
        digits = max(3, len(str(len(found))))
        points = budget.map(lambda k: evaluator.of(solver, found[k], f"d{k + 1:0{digits}}"), range(len(found)))
        names = like_names(answers, named)
        equals = {name: evaluator.of(likes[name].solver, answer, names[name]) for name, answer in answers.items()}
    brief = None if plans is None else brief_of(problem, plans, existing_among(network, marks), seed)
    budget.report(1)
    known = rivals if like and not budget.stopped else None
    arguments = {"compare": compared or None}  # by name, whatever form they came in
    front = Front(
        problem, tuple(points), marks, constraints, proven, stopped, cost, equals, known, brief, arguments=arguments
    )
    return replace(front, series={name: tuple(map(problem.evaluate, members)) for name, members in series.items()})


def _ranked_again(front: Front, problem: Problem) -> Front:
    """A `front` that was traced with no traveller exempt, with the figures of a `problem` in which some are."""

    def again(old: Evaluation) -> Evaluation:
        new = problem.evaluate(old.division)
        changed = ("movements", "infections", "reproduction_number", *PLAIN)
        return replace(old, **{name: getattr(new, name) for name in changed})

    # Their order by travel stays as it was.
    points: list[Evaluation] = []
    for point in map(again, reversed(front.points)):
        if not points or point.infections < points[0].infections:
            points.insert(0, point)
    return replace(
        front,
        problem=problem,
        points=tuple(points),
        benchmarks=tuple(map(again, front.benchmarks)),
        like={name: again(answer) for name, answer in front.like.items()},
        series={name: tuple(map(again, members)) for name, members in front.series.items()},
        proven=False,
        constraint_cost=None,
        traced_rivals=None,
        known_brief=None,
        arguments={"compare": front.arguments["compare"]},
    )


def _share_finds(front: Solver, likes: list[Solver], plans: PlanSearch, rivals: Sequence[RivalPoint]) -> None:
    """Offer the rivals' divisions and the plans to the searches, so that no answer is worse than one it allows."""
    divisions = [point for point in rivals if point.is_one_division]
    found = [Found(point.parts[0].division, point.movements, point.infections) for point in divisions]
    plans.offer(found)
    found += [candidate.found for candidate in plans.candidates()]
    # A proven front has the best at each existing division's travel already, and takes nothing unproven.
    for solver in likes if front.exact is not None else [front, *likes]:
        offer(solver, found)


def _kept(solver: Solver, foci: list[float], goals: list[Goal]) -> list[Solution]:
    """The points of the archive that are worth keeping, with no island cut off for nothing."""
    closed, *others = solver.archive.points
    archive = Archive([closed, *solver.budget.map(partial(with_islands_joined, solver.instance), others)])
    if len(archive.points) < 2:
        return archive.points
    curve = Curve(archive)
    return curve.thinned([*map(curve.best, foci), *(goal.best(archive) for goal in goals)])
