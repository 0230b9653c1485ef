"""The reported figures of many divisions, with nothing worked out twice for a region that they share."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from regions.epidemic.next_generation import largest_eigenvalue
from regions.network.arrays import Ints
from regions.search.engine.kernels import graphs
from regions.search.engine.kernels.simulation import spectrum
from regions.search.engine.setup.instance import Solution
from regions.search.engine.setup.matrices import as_links
from regions.search.engine.solver import Solver
from regions.search.evaluation import Evaluation
from regions.search.problem import Problem
from regions.search.uncertainty.savings import plain_counts


class Evaluator:
    """Evaluates divisions as `Problem.evaluate` does: to rounding, and the `marks` exactly. Threads may share it."""

    def __init__(self, problem: Problem, marks: Sequence[Evaluation]):
        self._next_generation = problem.rates.next_generation()
        self._matrix = as_links(self._next_generation.matrix)
        self._marks = {mark.division: mark for mark in marks}
        self._eigenvalues: dict[bytes, float] = {}

    def of(self, solver: Solver, solution: Solution, name: str) -> Evaluation:
        division = solver.division(solution)
        if division in self._marks:
            return replace(self._marks[division], name=name, division=division)
        problem = solver.problem
        if problem.substitution:  # then closing a border also adds to the next-generation matrix
            return problem.evaluate(division, name=name)
        # The search simulates in float64, and only the regions that a change touches.
        solution = solver.instance.solution(division.labels.copy(), solution)
        reproduction_number = self._next_generation.number(self._largest(solution.labels))
        more: dict[str, Any] = asdict(problem.network.burden(division)) | plain_counts(problem, division)
        return Evaluation(name, division, solution.movements, solution.infections, reproduction_number, **more)

    def _largest(self, labels: Ints) -> float:
        """The dominant eigenvalue of the division's next-generation matrix, which is the largest of its regions'."""
        count = int(labels.max()) + 1
        largest = 0.0
        bounds = spectrum.upper_bounds(self._matrix, labels, count)
        pointers, members = graphs.group(labels, count)
        for region in np.argsort(-bounds, kind="stable"):
            if bounds[region] <= largest:
                break
            areas = members[pointers[region] : pointers[region + 1]]
            if (key := areas.tobytes()) not in self._eigenvalues:
                self._eigenvalues[key] = largest_eigenvalue(self._next_generation.matrix[areas][:, areas])
            largest = max(largest, self._eigenvalues[key])
        return largest
