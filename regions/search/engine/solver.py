"""One interface to the four methods, for a γ or a goal."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np

from regions.errors import RegionsError, check_number
from regions.network.arrays import Ints
from regions.network.division import Division, numbered
from regions.search.constraints import Constraints
from regions.search.engine.archive import Archive, slope
from regions.search.engine.budget import Budget
from regions.search.engine.exact.optimum import Exact, StoppedError, is_quick
from regions.search.engine.goals import Goal
from regions.search.engine.heuristic import population as heuristic
from regions.search.engine.heuristic.variation import Variation
from regions.search.engine.kernels import graphs
from regions.search.engine.kernels.bundles import Aim
from regions.search.engine.kernels.limits.books import TRAVEL
from regions.search.engine.louvain import louvain
from regions.search.engine.setup.impossible import NotFoundError
from regions.search.engine.setup.instance import Instance, Solution
from regions.search.problem import Problem
from regions.search.proposals import coarse_starts
from regions.wording import option

METHODS = ("auto", "heuristic", "exact", "louvain", "paper")
STEEP = 1e4  # the multiple of γ* that stands for "infections come first"


class Solver:
    """Solves one problem under one set of constraints. `archive` collects what it meets."""

    def __init__(
        self,
        problem: Problem,
        instance: Instance,
        constraints: Constraints,
        method: str,
        effort: float,
        seed: int,
        budget: Budget,
        starts: Sequence[Division] = (),
    ):
        if method not in METHODS:
            raise RegionsError(f"Unknown method {method!r}; give one of {', '.join(METHODS)}.")
        check_number(option("effort"), effort, 0.001, 1e4)
        check_number(option("seed"), seed, whole=True)
        self.problem, self.instance, self.constraints = problem, instance, constraints
        self.effort, self.seed, self.budget = effort, seed, budget
        self.method = ("exact" if is_quick(instance) else "heuristic") if method == "auto" else method
        self._calls = 0
        network = problem.network
        given = [network.division("open"), network.division("closed"), *starts]
        if constraints.like is not None:
            given.append(network.division(constraints.like))
        if self.method in ("heuristic", "exact"):
            given += network.divisions.values()
        self.known = [instance.solution(instance.fitted(network.check(d).labels)) for d in given]
        self.archive = Archive(self.known)
        self.exact: Exact | None = None
        if self.method == "exact":
            with suppress(StoppedError):
                self.exact = Exact(instance, budget)

    @property
    def proven(self) -> bool:
        return self.exact is not None and self.exact.proven and not self.budget.stopped

    @cached_property
    def _blocks(self) -> list[Ints]:
        """What plain Louvain moves, in each of its runs."""
        if self.method == "louvain":
            return [self.instance.units.block_of]
        return [division.labels for division in coarse_starts(self.problem, self.seed)]

    def next_seed(self) -> list[int]:
        self._calls += 1
        return [self.seed, self._calls]

    def at(self, gamma: float, share: float = 1.0) -> Solution:
        """The best division at γ, with `share` of the effort."""
        if self.exact is not None:
            with suppress(StoppedError):
                self.archive.extend([best := self.exact.optimum(gamma)])
                return best
        if self.method in ("heuristic", "exact"):
            return self._search(Aim(gamma), share)
        seed, blocks = self.next_seed(), self._blocks

        def run(k: int) -> Solution:
            solution = louvain(self.instance, blocks[k], gamma, self.budget, [*seed, k])
            self.budget.report((k + 1) / len(blocks))
            return solution

        found = self.budget.map(run, range(len(blocks)))
        self.archive.extend(found)
        return self._valid(max(found + self.known, key=lambda solution: solution.rank(Aim(gamma))))

    def _search(self, aim: Aim, share: float) -> Solution:
        def run(aim: Aim, effort: float) -> Solution:
            starts = self.known + self.archive.points
            return heuristic.search(self.instance, aim, self.budget, self.next_seed(), effort, self.archive, starts)

        solution = run(aim, self.effort * share)
        # Tight constraints can defeat a short search, or one at an extreme γ: find any valid division first.
        for multiple in (1.0, 0.3, 3.0):
            if solution.breach and not self.budget.spent:
                with self.budget.part(1, 1):
                    gamma = multiple * self.problem.gamma_star if self.problem.has_trade_off else 0.0
                    if not run(Aim(gamma), max(self.effort, 1.0)).breach:
                        solution = run(aim, self.effort * share)
        return self._valid(solution)

    def _valid(self, solution: Solution) -> Solution:
        if not solution.breach:
            return solution
        network = self.problem.network
        broken = self.constraints.broken_by(network, Division.from_labels(network.ids, solution.labels))
        more = f"try {option('method', 'auto')} with a higher {option('effort')}"
        advice = "allow more time" if self.budget.stopped else more
        raise NotFoundError(
            f"The search found no division that meets all constraints; the nearest fails on: {'; '.join(broken)}. "
            f"Relax that or another constraint, or {advice}."
        )

    def find_ends(self) -> None:
        """The divisions with the most travel and with the fewest infections, if open and closed are ruled out."""
        opened, closed = self.known[:2]
        if opened.breach:
            self.at(0.0 if self.exact else self.problem.gamma_star / STEEP, 0.25)
        if closed.breach:
            self.at(self.problem.gamma_star * STEEP, 0.25)

    def steered(self, goal: Goal) -> tuple[Solution | None, float]:
        """As `towards`, but only for a share of travel under limits, where tracing the front would cost most of the
        time: a few walks find γ, since each steers the worth of a movement until it just meets the goal."""
        instance, gamma = self.instance, self.problem.gamma_star
        if self.method != "heuristic" or not instance.has_limits or not 0 < goal.min_movements < 0.99 * instance.total:
            return None, gamma

        def worth(seed: list[int]) -> float:
            aim = goal.aim(instance, self.archive, gamma)
            variation = Variation(instance, aim, self.budget, np.random.default_rng(seed), length=0.4)
            variation.fresh()
            return float(variation.prices[len(instance.rules.limits) + TRAVEL])

        for _ in range(2):
            gamma /= float(np.clip(np.median(self.budget.map(worth, [self.next_seed() for _ in range(4)])), 0.1, 10))
        aim, starts = goal.aim(instance, self.archive, gamma), self.known + self.archive.points
        heuristic.search(instance, aim, self.budget, self.next_seed(), self.effort, self.archive, starts)
        return goal.best(self.archive), gamma

    def towards(self, goal: Goal) -> tuple[Solution | None, float]:
        """The best division that meets the goal, if any, and the γ at which the front passes it."""
        archive, exact = self.archive, self.exact
        with self.budget.part(0, 0):
            goal.narrow(archive, lambda gamma: self.at(gamma, 0.04), 100 if exact else 6)
        corners, bracket = archive.corners(), goal.bracket(archive)
        if bracket is None and len(corners) > 1:
            passed_at_start = goal.is_met(corners[0]) == (goal.min_movements >= 0)
            bracket = (corners[0], corners[1]) if passed_at_start else (corners[-2], corners[-1])
        gamma = self.problem.gamma_star if bracket is None else slope(*bracket)
        known = goal.best(archive)
        if exact is not None and known is not None:
            with suppress(StoppedError):
                archive.extend([exact.within(gamma, known, goal.min_movements, goal.max_infections)])
        elif self.method == "heuristic":
            self._search(goal.aim(self.instance, archive, gamma), 0.7)
        return goal.best(archive), gamma

    def division(self, solution: Solution) -> Division:
        """With each unit that has no travel at all put in a bordering region, where the constraints allow that."""
        instance, units = self.instance, self.instance.units
        for unit in np.flatnonzero((np.diff(units.flows.pointers) == 0) & (np.diff(units.borders.pointers) > 0)):
            inside = units.block_of == unit
            labels = solution.labels.copy()
            if (labels == labels[inside][0]).sum() == inside.sum():
                labels[inside] = labels[units.block_of == units.borders.neighbours[units.borders.pointers[unit]]][0]
                joined = instance.assemble(graphs.renumber(labels)[0], solution.values)
                solution = solution if joined.breach else joined
        return numbered(self.problem.network.ids, solution.labels)
