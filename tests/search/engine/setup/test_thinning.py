"""The sketch, which stands for a dense network."""

from dataclasses import replace

import pytest

from regions import Constraints, Outbreak, Problem
from regions.search.engine.setup.matrices import as_matrix
from regions.search.engine.setup.prepare import prepare
from tests.builders import grid


def test_thinning_is_symmetric_and_keeps_strong_flows_and_totals():
    network = grid(12, 12, density=1)
    network = replace(network, flows=network.flows.toarray() ** 2 + 1)
    instance = prepare([Problem(network, Outbreak.even())], Constraints())
    full, thin = (as_matrix(level.flows).toarray() for level in (instance.units, instance.sketch))
    assert (thin > 0).sum() < 0.4 * (full > 0).sum()
    assert thin == pytest.approx(thin.T)
    strong = full > 0.01 * full.sum(axis=1)
    assert (thin[strong] == full[strong]).all()
    assert thin.sum(axis=1) == pytest.approx(full.sum(axis=1), rel=0.02)
