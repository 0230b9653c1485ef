"""Walks, their chains, and the model without time."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from regions import Constraints, Outbreak, Problem
from regions.search.engine.budget import Budget
from regions.search.engine.heuristic.variation import Variation
from regions.search.engine.kernels.bundles import Aim
from regions.search.engine.kernels.chains.walk import Leg, anneal_chains
from regions.search.engine.kernels.chains.walk_settings import UNLEASHED, Stage
from regions.search.engine.kernels.limits.prices import first_prices
from regions.search.engine.setup.prepare import prepare
from tests.builders import grid
from tests.search import plain


def walk_cold(instance, aim, labels, units, work, prices, random):
    leg = Leg(instance.units, instance.timeless[1], Stage(1e-9, 1e-9, work, 0, True))
    fixed = {"usual_price": 1.0, "leash": UNLEASHED, "stop": np.zeros(1, np.uint8), "units": np.int32(units)}
    anneal_chains(
        [leg], instance.rules, aim, instance.tuning.chains, labels=labels, prices=prices, random=random, **fixed
    )


@pytest.mark.parametrize("outbreak", [Outbreak.even(), Outbreak.concentrated("a27")])
def test_the_model_without_time_is_near_the_simulation_and_cold_chains_climb_it(outbreak):
    problem = Problem(grid(8, 8), outbreak)
    instance, labels = prepare([problem], Constraints()), problem.network.division("band").labels // 3
    spread, sensitivity, passes, _ = instance.timeless[1].alone.T.astype(float)

    def infections(labels):
        mixing = problem.network.mixing.toarray() * (labels == labels[:, None])
        return sensitivity @ mixing @ np.linalg.solve(np.eye(64) - passes[:, None] * mixing, spread)

    assert infections(labels) == pytest.approx(plain.figures(problem, labels)[1] - problem.closed.infections, rel=0.1)
    aim, worths = Aim(problem.gamma_star), []
    variation = Variation(instance, aim, Budget(1), np.random.default_rng(0))
    for _ in range(8):
        worths.append(instance.solution(labels).movements - aim.gamma * infections(labels))
        random = variation.rng.integers(2**63, size=1, dtype=np.uint64)
        walk_cold(instance, aim, labels, np.arange(64), 300, variation.prices, random)
        assert plain.meets(problem.network, Constraints(), labels)
    assert np.diff(worths).min() > -0.002 * instance.total
    assert worths[-1] > worths[0] + 0.005 * instance.total


def test_a_region_gets_the_shortest_free_path_round_an_infected_area_that_holds_it_together():
    flows, labels = np.zeros((28, 28)), np.arange(28, dtype=np.int32)
    flows[0, 6], flows[10, 17], flows[3, 0] = 3000, 3000, 30
    labels[:7], labels[17] = 0, 10  # the first row, and a pair of commuter towns below its middle
    network = replace(grid(4, 7), flows=flows, population=np.full(28, 1e5))
    problem = Problem(network, Outbreak.concentrated("a03"))
    instance, aim = prepare([problem], Constraints()), Aim(0.1 * problem.gamma_star)
    walk_cold(instance, aim, labels, [3], 2000, first_prices(instance.rules, 1.0), np.ones(1, np.uint64))
    land = nx.from_scipy_sparse_array(network.adjacency.matrix)
    land.remove_nodes_from([3, 10, 17])
    assert set(np.flatnonzero(labels == labels[0])) == {0, 1, 5, 6, *nx.shortest_path(land, 2, 4)}
