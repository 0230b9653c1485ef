"""The search behind `regions.optimise`."""

from dataclasses import replace

from scipy import sparse

from regions.errors import check_number
from regions.network.division import Division, numbered
from regions.network.geography.adjacency import Adjacency, within
from regions.network.geography.borders import neighbour_pairs
from regions.network.moved import moved_areas
from regions.running import Progress
from regions.search.best.question import Question
from regions.search.constraints import Constraints
from regions.search.engine.answers import answer, answer_nearby, ranking
from regions.search.engine.budget import Budget
from regions.search.engine.exempt import answer_with_exempt, gamma_for, matching
from regions.search.engine.improving.tidy import tidy
from regions.search.engine.setup.impossible import NoDivisionError, NotFoundError
from regions.search.engine.setup.prepare import prepare
from regions.search.engine.solver import Solver
from regions.search.evaluation import PLAIN
from regions.search.hot_spots import close_hot_spots
from regions.search.problem import Problem
from regions.search.result import Result
from regions.search.update import mean_infections


def best_division(
    question: Question,
    effort: float,
    time_limit: float | None,
    seed: int,
    threads: int | None,
    progress: Progress | None,
    compare_unconstrained: bool,
) -> Result:
    """The answer to the `question`. `regions.optimise` documents the other arguments."""
    budget = Budget(threads, time_limit, progress)
    search = _Search(question, seed, budget)
    method = question.method if question.max_moves is None else "heuristic"
    compare = compare_unconstrained and bool(question.constraints.describe())
    with budget.interruptible(), budget.part(0, 0.7 if compare else 1):
        result = search.solve(question.constraints, method, effort, question.previous)
    if not compare or budget.spent:
        return result
    method = "auto" if method == "exact" else method
    with budget.interruptible(), budget.part(0.7, 1):
        free = search.solve(Constraints(contiguous=False), method, effort / 2, result.division)
    return replace(result, stopped=free.stopped, unconstrained=None if free.stopped else free)


class _Search:
    """Answers one question, under its own constraints or under others."""

    def __init__(self, question: Question, seed: int, budget: Budget):
        self.question = question
        self.problem = question.problem
        self.aim = question.aim
        self.seed = seed
        self.budget = budget
        self.bonus = None
        if question.previous is not None and question.border_cost:
            self.bonus = _border_bonus(self.problem, question.previous, question.border_cost)

    def solve(self, constraints: Constraints, method: str, effort: float, start: Division | None) -> Result:
        try:
            return self._once(constraints, method, effort, start)
        except NotFoundError as failure:
            if constraints.contiguous or not self.problem.network.has_adjacency or self.budget.spent:
                raise
            # Without contiguity areas move along flows, and so can miss a division that limits on its shape leave.
            try:
                found = self._once(replace(constraints, contiguous=True), method, effort, start)
            except NoDivisionError:
                raise failure from None
            return replace(found, constraints=constraints, proven=False)

    def _once(self, constraints: Constraints, method: str, effort: float, start: Division | None) -> Result:
        problem = self.problem
        instance = prepare([one.enforced for one in self.question.draws or [problem]], constraints, self.bonus)
        starts = [] if start is None else [start]
        solver = Solver(problem.enforced, instance, constraints, method, effort, self.seed, self.budget, starts)
        try:
            division, gamma = self._best(solver)
        except NoDivisionError:
            if (rule := self._hot_spots(solver)) is None:
                raise
            return _result(problem, solver, rule, problem.gamma_star if problem.has_trade_off else 0.0)
        # Compared only now: as one of the search's starts, the rule would also change the answers that beat it.
        rule = self._hot_spots(solver)
        if rule is not None and self._infects_fewer(rule, division):
            division = rule
        return _result(problem, solver, division, gamma)

    def _best(self, solver: Solver) -> tuple[Division, float]:
        problem, aim = self.problem, self.aim
        previous, max_moves = self.question.previous, self.question.max_moves
        if previous is not None and max_moves is not None:
            solution, gamma = answer_nearby(solver, matching(problem, aim), previous, max_moves)
            return numbered(problem.network.ids, solution.labels), gamma_for(problem, aim, gamma)
        if problem.compliance < 1:
            solution, gamma = answer_with_exempt(solver, problem, aim)
            return solver.division(solution), gamma
        solution, gamma = answer(solver, aim)
        if solver.method == "heuristic" and self.bonus is None:
            solution = tidy(solver.instance, solution, ranking(aim, gamma), self.budget, solver.known)
        return solver.division(solution), gamma

    def _hot_spots(self, solver: Solver) -> Division | None:
        """The hot-spot rule's division for a goal on travel, if it may be the answer. The baselines stay plain."""
        if self.question.keep_travel is None or solver.method in ("louvain", "paper"):
            return None
        (rule,) = close_hot_spots(self.problem, [self.question.keep_travel])
        previous, max_moves = self.question.previous, self.question.max_moves
        if previous is not None and max_moves is not None and len(moved_areas(previous, rule)) > max_moves:
            return None
        return None if solver.constraints.broken_by(self.problem.network, rule) else rule

    def _infects_fewer(self, one: Division, other: Division) -> bool:
        """Whether `one` has fewer infections than `other` by more than rounding, so that a tie keeps the answer."""
        problem, draws = self.problem, self.question.draws
        return mean_infections(problem, draws, one) < mean_infections(problem, draws, other) * (1 - 1e-9)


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
