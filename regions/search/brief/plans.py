"""Search for the plan and its alternative: whole blocks, with an existing division's travel and number of regions."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from regions.errors import RegionsError
from regions.network.division import Division
from regions.network.given import DivisionLike, name_of
from regions.network.named import AREAS, STAND_IN_TRAVEL, ZONES, main_column
from regions.network.network import Network
from regions.search.brief.shapes import has_corridor, with_neighbours, without_idle_borders
from regions.search.constraints import Constraints
from regions.search.engine.answers import answer
from regions.search.engine.budget import Budget
from regions.search.engine.front.offers import Found, offer
from regions.search.engine.goals import Goal
from regions.search.engine.setup.impossible import NoDivisionError
from regions.search.engine.setup.prepare import prepare
from regions.search.engine.solver import Solver
from regions.search.evaluation import Evaluation
from regions.search.problem import Problem
from regions.wording import option

EFFORT = 0.1  # a plan's effort, as a share of `optimise`'s; there are far fewer blocks than areas
STAND_IN_REGIONS = 12  # takes the place of the existing division's number of regions, where there is none
KNOWN_IS_WORTH = 0.02  # the share of the existing division's infections that blocks with known borders may cost


class Candidate(NamedTuple):
    """A division, the name of the `blocks` that it is built from, and the `constraints` that it meets."""

    found: Found
    blocks: str
    constraints: Constraints


def division_to_answer(
    network: Network, against: DivisionLike | None, existing: Mapping[str, Division]
) -> tuple[str, Division] | None:
    """`against` with its name; by default the main column, or else the main one of the `existing` divisions."""
    if against is None:
        for divisions in (network.divisions, existing):
            if name := main_column(divisions):
                return name, divisions[name]
        return None
    division = network.division(against)
    name = name_of(against) or "the given division"
    if not 0 < network.kept_travel(division) < network.travel.sum() * (1 - 1e-12):
        raise RegionsError(
            f"{option('against')} is {name}, which stops all travel or none. Give a division between open and closed."
        )
    # A column may be spelt in any case.
    columns = (column for column, known in network.divisions.items() if known == division)
    return next((column for column in columns if column.casefold() == name.strip().casefold()), name), division


class PlanSearch:
    """The searches for the plan, one for each kind of block, which run as soon as it is made.

    Other searches may then `offer` their divisions before `choose`. Its figures are those with no traveller exempt.
    """

    def __init__(
        self,
        problem: Problem,
        existing: Evaluation | None,
        constraints: Constraints,
        effort: float,
        seed: int,
        budget: Budget,
    ):
        travel = STAND_IN_TRAVEL * problem.enforced.open.movements
        if existing is not None:
            if problem.enforced is not problem:
                existing = problem.enforced.evaluate(existing.division, name=existing.name)
            travel = existing.movements
        self.problem = problem = problem.enforced
        self.existing = existing
        self.own = replace(constraints, strict=constraints.strict if constraints.like is not None else None)
        self._how = max(EFFORT * effort, 0.001), seed, budget
        self.goal = Goal(travel * (1 - 1e-13))  # so that the existing division meets its own figure
        self.solvers: dict[str, Solver] = {}
        self._on_land = with_neighbours(problem)
        self.limits = choices = self._choices()
        for k, (blocks, limits) in enumerate(choices.items()):
            with budget.part(k / len(choices), (k + 1) / len(choices)), suppress(NoDivisionError):
                solver = self.solvers[blocks] = self._searched(limits)
                # A chain of blocks has little travel inside, and so acts as several regions for the price of one.
                if self._has_corridor(solver, self._best(blocks).division) and not budget.spent:
                    with budget.part(1, 1):
                        self.solvers[blocks] = self._searched(limits, broad=True)
        if not self.solvers:
            with budget.part(1, 1):
                self._search_without_blocks()
        self.stopped = budget.stopped

    def _choices(self) -> dict[str, Constraints]:
        """The constraints for each kind of block: the user's own, or else the zones and each finer column."""
        network, own, existing = self.problem.network, self.own, self.existing
        most = STAND_IN_REGIONS if existing is None else existing.regions
        most = max(most, own.min_regions or 1)
        limits = replace(own, contiguous=network.has_adjacency, max_regions=min(most, own.max_regions or most))
        if self._own_blocks() != AREAS:
            return {self._own_blocks(): limits}
        finer = [name for name, known in network.divisions.items() if most < len(known) < len(network)]
        choices = {name: replace(limits, units=name) for name in finer}
        zones = network.zones(against=None if existing is None else existing.division)
        return {ZONES: replace(limits, zones=len(zones)).resolved(network)} | choices

    def _own_blocks(self) -> str:
        if self.own.zones is not None:
            return ZONES
        return AREAS if self.own.units is None else name_of(self.own.units) or "the given units"

    def _searched(self, limits: Constraints, broad: bool = False) -> Solver:
        if self._on_land is not self.problem:
            limits = replace(limits, contiguous=True, units=limits.blocks(self.problem.network), zones=None)
        solver = self._solver(self._on_land, limits, broad)
        answer(solver, self.goal)
        return solver

    def _has_corridor(self, solver: Solver, division: Division) -> bool:
        network = solver.problem.network
        return has_corridor(network, solver.constraints.blocks(network), division)

    def _solver(self, problem: Problem, limits: Constraints, broad: bool = False) -> Solver:
        instance = prepare([problem], limits, quiet=True, broad=broad)
        starts = [] if self.existing is None else [self.existing.division]
        return Solver(problem, instance, limits, "auto", *self._how, starts)

    def _search_without_blocks(self) -> None:
        """Search under the user's constraints alone, where they and the plan's own limits leave no division.

        If the goal is then out of reach, the plan keeps as much travel as it can.
        """
        solver = self._solver(self.problem, self.own)
        solver.find_ends()
        with suppress(NoDivisionError):
            answer(solver, self.goal)
        self.solvers[self._own_blocks()] = solver
        self.limits = {self._own_blocks(): self.own}

    def offer(self, others: Sequence[Found]) -> None:
        """Take any of the `others` that is a better plan."""
        for blocks, solver in self.solvers.items():
            to_beat = self._best(blocks).infections
            better = [one for one in others if one.movements >= self.goal.min_movements and one.infections < to_beat]
            offer(solver, [one for one in better if not self._has_corridor(solver, one.division)])

    def _best(self, blocks: str) -> Found:
        solver = self.solvers[blocks]
        best = self.goal.best(solver.archive) or solver.archive.points[-1]
        # Not for known blocks, whose plan must be no worse than the rival of the same blocks.
        if self.limits[blocks].zones is not None:
            best = without_idle_borders(solver, best)
        return Found(solver.division(best), best.movements, best.infections)

    def candidates(self) -> list[Candidate]:
        """The best division for each kind of block, the fewest infections first."""
        found = [Candidate(self._best(blocks), blocks, self.limits[blocks]) for blocks in self.solvers]
        return sorted(found, key=lambda candidate: candidate.found.infections)

    def choose(self) -> tuple[Candidate, Candidate | None]:
        """The plan and its alternative. The plan is the existing division itself if nothing beats that."""
        existing, candidates = self.existing, self.candidates()
        if existing is not None:
            better = [one for one in candidates if one.found.infections < existing.infections * (1 - 1e-9)]
            in_pieces_too = replace(self.own, contiguous=False)
            if not better and not in_pieces_too.broken_by(self.problem.network, existing.division):
                found = Found(existing.division, existing.movements, existing.infections)
                return Candidate(found, existing.name, self.own), None
            candidates = better or candidates
        zones = next((one for one in candidates if one.constraints.zones is not None), None)
        known = next((one for one in candidates if one is not zones), None)
        if zones is None or known is None:
            return candidates[0], None
        if known.found.division == zones.found.division:
            return known, None
        cost = (known.found.infections - zones.found.infections) / (existing or self.problem.open).infections
        return (zones, known) if cost > KNOWN_IS_WORTH else (known, zones)
