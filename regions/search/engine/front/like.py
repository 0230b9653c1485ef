"""Answers on equal terms: an existing division's travel, under its own five limits on burden."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

from regions.errors import warn
from regions.search.engine.answers import IN_PIECES, given_in_pieces
from regions.search.engine.archive import slope
from regions.search.engine.front.curve import Curve
from regions.search.engine.goals import Goal
from regions.search.engine.improving.tidy import tidy
from regions.search.engine.kernels.bundles import Aim
from regions.search.engine.setup.impossible import NoDivisionError
from regions.search.engine.setup.instance import Solution
from regions.search.engine.setup.prepare import prepare
from regions.search.engine.solver import Solver
from regions.search.evaluation import Evaluation


class Like:
    """The search for one existing division's answer. Raises `NoDivisionError` if no division can meet the limits."""

    def __init__(self, front: Solver, mark: Evaluation):
        self.front = front
        self.name = mark.name
        self.goal = Goal(mark.movements * (1 - 1e-13))  # so that it meets its own figure
        problem = front.problem
        limits = replace(front.constraints, like=mark.division).resolved(problem.network)
        instance = prepare([problem], limits, quiet=True)  # the front has given its warnings
        self.solver = Solver(problem, instance, limits, "auto", front.effort, front.seed, front.budget)

    def search(self, share: float) -> None:
        """Search for the answer with this share of the effort, and exchange divisions with the front."""
        solver = self.solver
        self._exchange()
        if solver.exact is not None:
            solver.find_ends()
            solver.towards(self.goal)
        else:
            solver.breed(self._aim(), solver.effort * share)
        self._exchange()

    def answer(self) -> Solution | None:
        """The best that this search or the front has found, with tidy borders.

        An existing division that lies in pieces is its own answer, unless a contiguous one beats it.
        """
        found = self._contiguous_answer()
        given = given_in_pieces(self.solver, self.goal)
        if given is not None and (found is None or found.infections > given.infections):
            warn(f"{self.name}: {IN_PIECES}")
            return given
        return found

    def _contiguous_answer(self) -> Solution | None:
        solver = self.solver
        self._exchange()
        found = self.goal.best(solver.archive)
        if found is None or solver.exact is not None:
            return found
        found = tidy(solver.instance, found, self._aim(), solver.budget, solver.known)
        solver.archive.extend([found])
        self._exchange()
        return found

    def _aim(self) -> Aim:
        """The aim that holds the search at the goal, with the front's slope there as its γ."""
        front = self.front.archive
        gamma = self.front.problem.gamma_star
        if len(front.points) > 1:
            gamma = slope(*Curve(front).edge(self.goal.min_movements))
        return self.goal.aim(self.solver.instance, self.solver.archive, gamma)

    def _exchange(self) -> None:
        """Add to this search's archive and the front's the other's valid points. A proven front takes nothing."""
        _pass_on(self.front, self.solver)
        if self.front.exact is None:
            _pass_on(self.solver, self.front)


def _pass_on(giver: Solver, taker: Solver) -> None:
    few = [point for point in giver.archive.points if point.regions <= taker.instance.rules.max_regions]
    taker.archive.extend([taker.instance.solution(point.labels, point) for point in few])


def search_likes(front: Solver, marks: Sequence[Evaluation]) -> dict[str, Like]:
    """Search for each existing division's answer, and return the searches by its name.

    Equal divisions share a search. Left out are impossible ones, and those for which no time is left.
    """
    tuning = front.instance.tuning.front
    distinct = {mark.division: mark for mark in marks}
    found = {}
    for k, (division, mark) in enumerate(distinct.items()):
        with front.budget.part(k / len(distinct), (k + 1) / len(distinct)), suppress(NoDivisionError):
            if not front.budget.spent:
                like = Like(front, mark)
                like.search(min(tuning.like_effort, tuning.all_likes_effort / len(distinct)))
                found[division] = like
    return {mark.name: found[mark.division] for mark in marks if mark.division in found}


def like_names(names: Iterable[str], taken: Iterable[str]) -> dict[str, str]:
    """A file name `like-NAME` for each name, safe and distinct on any system. A path gives its stem.

    >>> like_names(["province", "plans/Province.csv", "a: b?"], taken=["like-a_b"])
    {'province': 'like-province', 'plans/Province.csv': 'like-Province-2', 'a: b?': 'like-a_b-2'}
    """
    used = {name.casefold() for name in taken}
    found = {}
    for name in names:
        stem = re.sub(r"^(?:.*[/\\])?(.+)\.(?:csv|tsv|txt|xlsx|json)$", r"\1", name, flags=re.IGNORECASE)
        base = "like-" + (re.sub(r"[^\w-]+", "_", unicodedata.normalize("NFKC", stem))[:50].strip("_") or "division")
        found[name] = base
        number = 1
        while found[name].casefold() in used:
            number += 1
            found[name] = f"{base}-{number}"
        used.add(found[name].casefold())
    return found
