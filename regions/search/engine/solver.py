"""The way into the engine: a `Solver` finds the best division for a γ or a goal, by any of the methods.

The methods stand in heuristic/, exact/ and louvain.py. front/ uses a solver to trace the whole trade-off.
"""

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
from regions.search.engine.heuristic import population
from regions.search.engine.heuristic.fresh import fresh
from regions.search.engine.heuristic.variation import Variation
from regions.search.engine.kernels import graphs
from regions.search.engine.kernels.bundles import Aim
from regions.search.engine.kernels.limits.prices import TRAVEL
from regions.search.engine.louvain import louvain
from regions.search.engine.setup.impossible import NotFoundError
from regions.search.engine.setup.instance import Instance, Solution, best_of
from regions.search.partitions.proposals import coarse_starts
from regions.search.problem import Problem
from regions.wording import option

METHODS = ("auto", "heuristic", "exact", "louvain", "paper")
STEEP = 1e4  # the multiple of γ* that stands for "infections come first"
EXACT_NARROWINGS = 100


def check_method(method: str) -> None:
    if method not in METHODS:
        raise RegionsError(f"Unknown method {method!r}; give one of {', '.join(METHODS)}.")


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
        check_method(method)
        check_number(option("effort"), effort, 0.001, 1e4)
        check_number(option("seed"), seed, whole=True)
        self.problem = problem
        self.instance = instance
        self.tuning = instance.tuning.solver
        self.constraints = constraints
        self.effort = effort
        self.seed = seed
        self.budget = budget
        if method == "auto":
            method = "exact" if is_quick(instance) else "heuristic"
        self.method = method
        self._calls = 0

        # No answer is worse than these divisions, where they meet the constraints.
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

    @property
    def usual_gamma(self) -> float:
        """γ*, or 0 where travel causes no infections."""
        return self.problem.gamma_star if self.problem.has_trade_off else 0.0

    @cached_property
    def _blocks(self) -> list[Ints]:
        """The blocks that plain Louvain moves, as labels per area, for each of its runs."""
        if self.method == "louvain":
            return [self.instance.units.block_of]
        return [division.labels for division in coarse_starts(self.problem, self.seed)]

    def next_seed(self) -> list[int]:
        self._calls += 1
        return [self.seed, self._calls]

    def variation(self, aim: Aim, length: float = 1.0) -> Variation:
        """The means for one more try, with the next random numbers. `length` scales its annealing."""
        return Variation(self.instance, aim, self.budget, np.random.default_rng(self.next_seed()), length)

    def breed(self, aim: Aim, effort: float) -> Solution:
        """One run of the heuristic, which starts from all that is known. The result may break the constraints."""
        starts = self.known + self.archive.points
        return population.search(self.instance, aim, self.budget, self.next_seed(), effort, self.archive, starts)

    def at(self, gamma: float, share: float = 1.0) -> Solution:
        """The best division at γ, with `share` of the effort."""
        if self.exact is not None:
            with suppress(StoppedError):
                best = self.exact.optimum(gamma)
                self.archive.extend([best])
                return best
        if self.method in ("heuristic", "exact"):
            return self._search(Aim(gamma), share)
        seed = self.next_seed()
        blocks = self._blocks

        def run(k: int) -> Solution:
            solution = louvain(self.instance, blocks[k], gamma, self.budget, [*seed, k])
            self.budget.report((k + 1) / len(blocks))
            return solution

        found = self.budget.map(run, range(len(blocks)))
        self.archive.extend(found)
        return self._valid(best_of(Aim(gamma), *found, *self.known))

    def _search(self, aim: Aim, share: float) -> Solution:
        solution = self.breed(aim, self.effort * share)
        # Tight constraints can defeat a short search, or one at an extreme γ: find any valid division first.
        for multiple in self.tuning.rescue_multiples:
            if solution.breach and not self.budget.spent:
                with self.budget.part(1, 1):
                    if not self.breed(Aim(multiple * self.usual_gamma), max(self.effort, 1.0)).breach:
                        solution = self.breed(aim, self.effort * share)
        return self._valid(solution)

    def _valid(self, solution: Solution) -> Solution:
        """`solution`, if it meets the constraints. Otherwise it raises a `NotFoundError` that names those it breaks."""
        if not solution.breach:
            return solution
        network = self.problem.network
        broken = self.constraints.broken_by(network, numbered(network.ids, solution.labels))
        more = f"try {option('method', 'auto')} with a higher {option('effort')}"
        advice = "allow more time" if self.budget.stopped else more
        raise NotFoundError(
            f"The search found no division that meets all constraints; the nearest fails on: {'; '.join(broken)}. "
            f"Relax that or another constraint, or {advice}."
        )

    def find_ends(self) -> None:
        """Add to the archive the ends of the front, where the constraints rule out open or closed borders."""
        opened, closed = self.known[:2]
        if opened.breach:
            self.at(0.0 if self.exact else self.problem.gamma_star / STEEP, self.tuning.end_effort)
        if closed.breach:
            self.at(self.problem.gamma_star * STEEP, self.tuning.end_effort)

    def steered(self, goal: Goal) -> tuple[Solution | None, float]:
        """The best division that keeps a share of travel under limits, and its γ. For other goals the division is None.

        Under limits, closing in on γ as `towards` does would cost most of the time. A few short walks find it instead,
        since each steers the worth of a movement until it just meets the goal.
        """
        instance = self.instance
        gamma = self.problem.gamma_star
        can_steer = instance.has_limits and 0 < goal.min_movements < self.tuning.nearly_all * instance.total
        if self.method != "heuristic" or not can_steer:
            return None, gamma

        def worth_of_travel(variation: Variation) -> float:
            fresh(variation)
            return float(variation.prices[TRAVEL])

        for _ in range(self.tuning.steering_rounds):
            aim = goal.aim(instance, self.archive, gamma)
            walks = [self.variation(aim, self.tuning.steering_length) for _ in range(self.tuning.steering_walks)]
            gamma /= float(np.clip(np.median(self.budget.map(worth_of_travel, walks)), *self.tuning.correction))
        self.breed(goal.aim(instance, self.archive, gamma), self.effort)
        return goal.best(self.archive), gamma

    def towards(self, goal: Goal) -> tuple[Solution | None, float]:
        """The best division that meets the goal, if any, and the γ at which the front passes it."""
        archive = self.archive
        exact = self.exact
        steps = EXACT_NARROWINGS if exact else self.tuning.narrowings
        with self.budget.part(0, 0):
            goal.narrow(archive, lambda gamma: self.at(gamma, self.tuning.narrowing_effort), steps)
        corners = archive.corners()
        bracket = goal.bracket(archive)
        if bracket is None and len(corners) > 1:  # the goal lies beyond an end of the front, so take the slope there
            lies_before = goal.is_met(corners[0]) == goal.is_on_travel
            bracket = (corners[0], corners[1]) if lies_before else (corners[-2], corners[-1])
        gamma = self.problem.gamma_star if bracket is None else slope(*bracket)
        known = goal.best(archive)
        if exact is not None and known is not None:
            with suppress(StoppedError):
                archive.extend([exact.within(gamma, known, goal.min_movements, goal.max_infections)])
        elif self.method == "heuristic":
            self._search(goal.aim(self.instance, archive, gamma), self.tuning.goal_effort)
        return goal.best(archive), gamma

    def division(self, solution: Solution) -> Division:
        """The solution as a `Division`. A lone unit without travel joins a bordering region, if the limits allow."""
        units = self.instance.units
        has_no_travel = np.diff(units.flows.pointers) == 0
        has_neighbours = np.diff(units.borders.pointers) > 0
        for unit in np.flatnonzero(has_no_travel & has_neighbours):
            inside = units.block_of == unit
            labels = solution.labels.copy()
            is_alone = (labels == labels[inside][0]).sum() == inside.sum()
            if is_alone:
                neighbour = units.borders.neighbours[units.borders.pointers[unit]]
                labels[inside] = labels[units.block_of == neighbour][0]
                joined = self.instance.assemble(graphs.renumber(labels)[0], solution.values)
                if not joined.breach:
                    solution = joined
        return numbered(self.problem.network.ids, solution.labels)
