"""Trace the Pareto front."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from typing import Any

from regions.network.given import Divisions, named_divisions
from regions.results import recorded
from regions.running import Progress
from regions.search.constraints import Constraints
from regions.search.engine.archive import Archive
from regions.search.engine.budget import Budget
from regions.search.engine.front.cost import constraint_cost
from regions.search.engine.front.curve import Curve
from regions.search.engine.front.explorer import FOCI
from regions.search.engine.front.figures import Figures
from regions.search.engine.front.like import like_names, search_likes
from regions.search.engine.front.proof import prove
from regions.search.engine.front.tracer import Tracer
from regions.search.engine.goals import Goal
from regions.search.engine.improving.islands import with_islands_joined
from regions.search.engine.setup.instance import Solution
from regions.search.engine.setup.prepare import prepare
from regions.search.engine.solver import Solver
from regions.search.front import Front
from regions.search.problem import Problem
from regions.search.proposals import benchmarks
from regions.search.rivals import RivalPoint, existing_among, from_rules, from_units


@recorded
def pareto_front(
    problem: Problem,
    *,
    constraints: Constraints | None = None,
    compare: Divisions | None = None,
    effort: float = 1.0,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress | None = None,
    like: bool = False,
) -> Front:
    """The divisions that no other beats on both travel and infections, beside the benchmarks and those in `compare`.

    The benchmarks are open and closed borders, the administrative divisions and, for a local outbreak, the isolation of
    its centre. With `like`, `Front.like` also gets for each administrative or compared division the best one found that
    keeps its travel under its own five limits on burden, or seven if the `constraints` are `strict`, unless those
    leave none. `Front.rivals` has what a government could do instead.

    `compare` is one division, or a list or a mapping of them. `problem`, `effort`, `time_limit`, `seed`, `threads` and
    `progress` are as for `optimise`; the time limit and Ctrl-C return the front so far. The trade-off is that
    of Gösgens et al. (2021), doi:10.1098/rsif.2020.0936, and docs/search.md says how it is traced.

    >>> problem = regions.Problem(regions.example(), regions.Outbreak.even())
    >>> front = regions.pareto_front(problem, effort=0.05)
    >>> provinces = problem.evaluate("province")
    >>> answer = front.offer("province").same_travel
    >>> answer.movements >= provinces.movements and answer.infections < provinces.infections
    True
    """
    network = problem.network
    constraints = (constraints or Constraints()).resolved(network)
    budget = Budget(threads, time_limit, progress)
    foci = [multiple * problem.gamma_star for multiple in FOCI]
    compared = {} if compare is None else dict(named_divisions(network, compare, "compare"))
    named = benchmarks(problem) | compared
    marks = tuple(problem.evaluate(division, name=name) for name, division in named.items())
    existing = [mark for mark in marks[2:] if not mark.name.startswith("isolate:")]
    asked = existing + [mark for mark in marks if mark.name.startswith("isolate:")]
    goals = [Goal(mark.movements) for mark in asked] + [Goal(max_infections=mark.infections) for mark in asked]
    sketched, answered = (0.12, 0.5) if like and existing else (0.22, 0.22)  # places on the progress bar

    travels = {mark.name: mark.movements for mark in existing_among(network, marks)}
    # The search leaves a core idle now and then, and whoever asks for `like` will want the rivals too.
    with_rivals = like and budget.threads > 1

    def unit_rivals() -> tuple[RivalPoint, ...]:
        how: dict[str, Any] = {"contiguous": constraints.contiguous, "effort": effort, "seed": seed}
        return from_units(problem, travels, list(network.divisions), whole=True, budget=budget.aside(), **how)

    with budget.interruptible(), ThreadPoolExecutor(1) as beside:
        with budget.part(0, 0.03):
            # Here `strict` may be meant for the like-for-like answers alone.
            instance = prepare([problem], replace(constraints, strict=None) if like else constraints)
            solver = Solver(problem, instance, constraints, "auto", effort, seed, budget, [*named.values()])
        # Not sooner, or the refusal of impossible constraints would wait for them.
        traced = [beside.submit(from_rules, problem, travels, whole=True, seed=seed)] if with_rivals else []
        with budget.part(0.03, 0.03):
            solver.find_ends()
        tracer = Tracer(solver, goals)
        with budget.part(0.03, sketched):
            if solver.exact is None:
                tracer.sketch()
            else:
                prove(solver, solver.exact, goals)
        with budget.part(sketched, answered):
            likes = search_likes(solver, existing if like else [])
        if with_rivals:  # only now, since most idle time comes at the end
            traced.append(beside.submit(unit_rivals))
        with budget.part(answered, 0.9):
            if solver.exact is None:
                tracer.refine()
        with budget.part(0.9, 0.95):
            cost = constraint_cost(solver) if constraints.describe() and not budget.spent else None
        answers = {name: answer for name, one in likes.items() if (answer := one.answer())}
        proven = solver.proven
        stopped = budget.stopped
        found = solver.archive.points
        if not proven and len(found) > 1:
            found = _kept(solver, foci, goals)
        figures = Figures(problem, marks)
        digits = max(3, len(str(len(found))))
        points = budget.map(lambda k: figures.evaluation(solver, found[k], f"d{k + 1:0{digits}}"), range(len(found)))
        names = like_names(answers, named)
        equals = {name: figures.evaluation(likes[name].solver, answer, names[name]) for name, answer in answers.items()}
        known = tuple(point for part in traced for point in part.result()) if with_rivals else None
    budget.report(1)
    known = None if budget.stopped else known
    arguments = {"compare": compared or None}  # by name, whatever form they came in
    return Front(problem, tuple(points), marks, constraints, proven, stopped, cost, equals, known, arguments=arguments)


def _kept(solver: Solver, foci: list[float], goals: list[Goal]) -> list[Solution]:
    """The points of the archive that are worth keeping, with no island cut off for nothing."""
    closed, *others = solver.archive.points
    archive = Archive([closed, *solver.budget.map(partial(with_islands_joined, solver.instance), others)])
    if len(archive.points) < 2:
        return archive.points
    curve = Curve(archive)
    return curve.thinned([*map(curve.best, foci), *(goal.best(archive) for goal in goals)])
