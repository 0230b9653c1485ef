"""Answers on equal terms: an existing division's travel, with no more regions, border or hardship than it has."""

import re
import unicodedata
import warnings
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

from regions.errors import RegionsWarning
from regions.search.engine import heuristic
from regions.search.engine.archive import slope
from regions.search.engine.front.curve import Curve
from regions.search.engine.goals import Goal
from regions.search.engine.impossible import NoDivisionError
from regions.search.engine.instance import Solution
from regions.search.engine.prepare import prepare
from regions.search.engine.solver import Solver
from regions.search.problem import Evaluation

SHARE = 0.35  # of `optimise`'s effort, for one division
ALL_SHARES = 0.7  # for all of them together


class Like:
    """The search for one existing division's answer. Its solver is None if no division can meet the limits."""

    def __init__(self, front: Solver, mark: Evaluation):
        self.front, self.goal = front, Goal(mark.movements * (1 - 1e-13))  # so that it meets its own figure
        self.solver: Solver | None = None
        problem = front.problem
        limits = replace(front.constraints, like=mark.division).resolved(problem.network)
        with suppress(NoDivisionError), warnings.catch_warnings():
            warnings.simplefilter("ignore", RegionsWarning)  # the front has given them
            instance = prepare([problem], limits)
            self.solver = Solver(problem, instance, limits, "auto", front.effort, front.seed, front.budget)

    def search(self, share: float) -> None:
        """What it finds goes to the front too."""
        solver, front = self.solver, self.front
        if solver is None or len(front.archive.points) < 2:
            return
        self._take_from_front()
        if solver.exact is not None:
            with suppress(NoDivisionError):
                solver.find_ends()
                solver.towards(self.goal)
            return
        curve, instance = Curve(front.archive), solver.instance
        aim = self.goal.aim(instance, solver.archive, slope(*curve.edge(self.goal.min_movements)))
        starts = solver.known + solver.archive.points
        heuristic.search(
            instance, aim, solver.budget, solver.next_seed(), solver.effort * share, solver.archive, starts
        )
        front.archive.extend(front.instance.solution(point.labels, point) for point in solver.archive.points)

    def best(self) -> tuple[Solver, Solution] | None:
        if self.solver is None:
            return None
        self._take_from_front()
        found = self.goal.best(self.solver.archive)
        return None if found is None else (self.solver, found)

    def _take_from_front(self) -> None:
        if self.solver is not None:
            instance, most = self.solver.instance, self.solver.instance.rules.max_regions
            few = [point for point in self.front.archive.points if len(point.values) <= most]
            self.solver.archive.extend(instance.solution(point.labels, point) for point in few)


def search_likes(front: Solver, marks: Sequence[Evaluation]) -> dict[str, Like]:
    """By name; equal divisions share a search. Those that the time limit or Ctrl-C leaves no turn are left out."""
    distinct, found = {mark.division: mark for mark in marks}, {}
    for k, (division, mark) in enumerate(distinct.items()):
        with front.budget.part(k / len(distinct), (k + 1) / len(distinct)):
            if not front.budget.spent:
                found[division] = Like(front, mark)
                found[division].search(min(SHARE, ALL_SHARES / len(distinct)))
    return {mark.name: found[mark.division] for mark in marks if mark.division in found}


def like_names(names: Iterable[str], taken: Iterable[str]) -> dict[str, str]:
    """`like-NAME` for each, as a file name that is safe and distinct on any system. A path gives its stem.

    >>> like_names(["province", "plans/Province.csv", "a: b?"], taken=["like-a_b"])
    {'province': 'like-province', 'plans/Province.csv': 'like-Province-2', 'a: b?': 'like-a_b-2'}
    """
    used, found = {name.casefold() for name in taken}, {}
    for name in names:
        stem = re.sub(r"^(?:.*[/\\])?(.+)\.(?:csv|tsv|txt|xlsx|json)$", r"\1", name, flags=re.IGNORECASE)
        base = "like-" + (re.sub(r"[^\w-]+", "_", unicodedata.normalize("NFKC", stem))[:50].strip("_") or "division")
        found[name], number = base, 1
        while found[name].casefold() in used:
            number += 1
            found[name] = f"{base}-{number}"
        used.add(found[name].casefold())
    return found
