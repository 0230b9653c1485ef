"""The local model, by which the group annealer scores a move."""

import numpy as np
import pytest

from regions import Outbreak, Parameters, Problem
from regions.search.engine.improving.polish import modelled_moves, score_moves
from regions.search.engine.kernels.bundles import Aim
from regions.search.engine.kernels.groups import local_model
from regions.search.engine.setup.prepare import prepare
from tests.builders import grid
from tests.search import plain
from tests.search.helpers import FREE


@pytest.mark.parametrize("outbreak", [Outbreak.even(), Outbreak.concentrated("a27")])
@pytest.mark.parametrize("horizon", [16, 30, 45])
@pytest.mark.parametrize(("follow", "has_weights"), [(1, False), (0, False), (0, True)])
def test_the_local_model_is_close_to_the_simulated_effects(outbreak, horizon, follow, has_weights):
    network = grid(8, 8, density=1)
    values = [Parameters(reproduction_number=number, contacts_follow_travel=follow) for number in (1.25, 1.6)]
    draws = [Problem(network, outbreak, parameters, horizon) for parameters in values]
    instance = prepare([plain.weighted(draw, 0) for draw in draws] if has_weights else draws, FREE)
    solution, units = instance.solution(np.arange(64, dtype=np.int32) // 24), instance.units
    fields = local_model.empty_series(instance.country, units)
    moves, effects, doubt = modelled_moves(instance, units, fields, solution.labels.copy(), Aim(1.0), 12)
    errors = np.abs(effects[:, 1] - score_moves(instance, units, solution, moves))
    assert len(moves) == 3 * 64
    assert (errors < doubt + 0.01).all()
    # With equal contacts every area grows at nearly R, so more infections echo.
    assert np.median(errors / doubt) < (0.05 if follow else 0.07)
