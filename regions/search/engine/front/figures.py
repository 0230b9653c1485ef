"""The reported figures of many divisions, with nothing worked out twice for a region that they share."""

from collections.abc import Sequence
from dataclasses import asdict, replace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import eigsh

from regions.network.arrays import Ints, reciprocal
from regions.search.engine.instance import Solution
from regions.search.engine.kernels import graphs
from regions.search.engine.solver import Solver
from regions.search.problem import Evaluation, Problem

STEPS = 8  # of the power method, for bounds that rule out most regions
DENSE = 100  # areas up to which a dense solver is the quicker


class Figures:
    """Gives what `Problem.evaluate` gives: to rounding, and for one of the `marks` exactly. Threads may share it."""

    def __init__(self, problem: Problem, marks: Sequence[Evaluation]):
        network = problem.network
        scale = sparse.diags_array(np.sqrt(reciprocal(network.population)))
        self._matrix = sparse.csr_array(scale @ network.mixing @ scale)  # symmetric, with the eigenvalues of W/N
        self._marks = {mark.division: mark for mark in marks}
        self._eigenvalues: dict[bytes, float] = {}

    def evaluation(self, solver: Solver, solution: Solution, name: str) -> Evaluation:
        division = solver.division(solution)
        if division in self._marks:
            return replace(self._marks[division], name=name, division=division)
        # The search simulates in float64, and only the regions that a change touches.
        solution = solver.instance.solution(division.labels.copy(), solution)
        problem = solver.problem
        rates, parameters = problem.rates, problem.parameters
        mobile = rates.mobile * (1 - parameters.tested_fraction) * self._largest(solution.labels)
        reproduction_number = float(parameters.infectious_days * (rates.local + mobile))
        burden = asdict(problem.network.burden(division))
        return Evaluation(name, division, solution.movements, solution.infections, reproduction_number, **burden)

    def _largest(self, labels: Ints) -> float:
        """The dominant eigenvalue, which is that of one region."""
        whole = self._matrix
        inside = np.repeat(labels, np.diff(whole.indptr)) == labels[whole.indices]
        matrix = sparse.csr_array((whole.data * inside, whole.indices, whole.indptr), shape=whole.shape)
        pointers, members = graphs.group(labels, int(labels.max()) + 1)
        vector = np.ones(len(labels))
        for _ in range(STEPS):
            # The shift keeps the vector positive, and stops it from swinging between a city and its suburbs.
            image = matrix @ vector
            ratios = np.maximum.reduceat((image / vector)[members], pointers[:-1])
            vector = image + (0.2 * ratios[labels] + 1e-12) * vector
        # No region's eigenvalue exceeds its largest ratio (Collatz and Wielandt).
        largest = 0.0
        for region in np.argsort(-ratios, kind="stable"):
            if ratios[region] <= largest:
                break
            largest = max(largest, self._eigenvalue(members[pointers[region] : pointers[region + 1]]))
        return largest

    def _eigenvalue(self, areas: Ints) -> float:
        if (key := areas.tobytes()) not in self._eigenvalues:
            matrix = self._matrix[areas][:, areas]
            if len(areas) <= DENSE:
                value = np.linalg.eigvalsh(matrix.toarray())[-1]
            else:
                value = eigsh(matrix, k=1, which="LA", v0=np.ones(len(areas)), tol=1e-9, return_eigenvectors=False)[0]
            self._eigenvalues[key] = float(value)
        return self._eigenvalues[key]
