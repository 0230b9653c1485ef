"""Which of equally good divisions the exact method picks."""

from dataclasses import replace

import numpy as np

from regions import Constraints, Outbreak, Problem, optimise
from tests.builders import grid


def test_of_proven_optima_the_shortest_border_wins():
    network = grid(2, 3)
    flows = np.zeros((6, 6))
    flows[0, 3] = flows[1, 2] = flows[1, 4] = 100  # a05 has no travel
    problem = Problem(replace(network, flows=flows), Outbreak.even())
    result = optimise(problem, 0, constraints=Constraints(apart=[("a00", "a01")]))
    assert result.proven and result.division.labels.tolist() == [0, 1, 1, 0, 1, 1]
