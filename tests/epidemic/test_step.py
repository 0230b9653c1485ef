"""The forms of SEI2R2's step agree. The page's script is held to them by the browser tests."""

import numpy as np
import pytest

from regions import Constraints
from regions.epidemic.models.sei2r2 import step
from regions.search.engine.improving.polish import score_moves
from regions.search.engine.setup.prepare import prepare
from tests.search import plain


def rates_of(parameters):
    return 1 / parameters.latent_days, 1 / parameters.infectious_days, 1 - parameters.tested_fraction


@pytest.mark.parametrize("seed", range(3))
def test_every_form_of_the_step_gives_the_same_infections(seed):
    problem = plain.random_problem(seed)
    expected = plain.region_figures(problem, range(6))[1]
    assert problem.open.infections == pytest.approx(expected, rel=1e-10)

    instance = prepare([problem], Constraints(contiguous=False))
    assert instance.solution(np.zeros(6, np.int32)).infections == pytest.approx(expected, rel=1e-10)
    apart = instance.solution(np.array([0, 0, 0, 0, 0, 1]))
    in_lanes = apart.infections + score_moves(instance, instance.units, apart, np.array([[5, 0]], np.int32))[0]
    assert in_lanes == pytest.approx(expected, rel=1e-5)


def test_the_adjoint_matches_finite_differences():
    rates, forces = rates_of(plain.random_problem(0).parameters), np.linspace(0.01, 0.3, 12)

    def final(state):
        """All infections at a weight of 1.5, and a price on who is infectious at the end."""
        total = 0.0
        for force in forces:
            new, state = step.advance(state, force, *rates)
            total += 1.5 * new
        return total + 2 * state[2] + 3 * state[3]

    worth = (0.0, 0.0, 2.0, 3.0)
    for force in forces[::-1]:
        _, worth = step.retreat(worth, force, 1.5, *rates)
    assert worth == pytest.approx([final(unit) for unit in np.eye(4)])
