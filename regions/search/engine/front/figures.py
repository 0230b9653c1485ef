"""The reported figures of many divisions, with nothing worked out twice for a region that they share."""

from collections.abc import Sequence
from dataclasses import asdict, replace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import eigsh

from regions.network.arrays import Floats, Ints, reciprocal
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
        inside = np.flatnonzero(labels.repeat(np.diff(whole.indptr)) == labels.take(whole.indices))
        rows = whole.data.take(inside), whole.indices.take(inside), np.searchsorted(inside, whole.indptr)
        matrix = sparse.csr_array(rows, shape=whole.shape)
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
            areas = members[pointers[region] : pointers[region + 1]]
            if (key := areas.tobytes()) not in self._eigenvalues:
                self._eigenvalues[key] = _eigenvalue(matrix[areas], areas, vector[areas])
            largest = max(largest, self._eigenvalues[key])
        return largest


def _eigenvalue(rows: sparse.csr_array, areas: Ints, guess: Floats) -> float:
    """Of a region, whose `rows` have entries only in the columns of its `areas`."""
    place = np.zeros(rows.shape[1], np.int32)
    place[areas] = np.arange(len(areas))
    matrix = sparse.csr_array((rows.data, place.take(rows.indices), rows.indptr), shape=(len(areas), len(areas)))
    if len(areas) <= DENSE:
        return float(np.linalg.eigvalsh(matrix.toarray())[-1])
    # An eigenvalue's error is about the square of `tol`.
    return float(eigsh(matrix, 1, which="LA", v0=guess / guess.max(), ncv=12, tol=1e-7, return_eigenvectors=False)[0])
