"""Limits on burden, `like`, tidy borders, and the parts of the search that serve them."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

import regions
from regions import Constraints, Division, Network, Outbreak, Problem, RegionsError, RegionsWarning, optimise
from regions.search.engine.budget import Budget
from regions.search.engine.heuristic.variation import Variation
from regions.search.engine.improving.tidy import tidy
from regions.search.engine.kernels.bundles import Aim
from regions.search.engine.kernels.chains.walk import Leg, anneal_chains
from regions.search.engine.kernels.chains.walk_settings import UNLEASHED, Stage
from regions.search.engine.kernels.limits.prices import first_prices
from regions.search.engine.setup.matrices import as_matrix
from regions.search.engine.setup.prepare import prepare
from tests.builders import grid
from tests.search import plain

seeds = st.integers(0, 10_000)


def walk_cold(instance, aim, labels, units, work, prices, random):
    leg = Leg(instance.units, instance.timeless[1], Stage(1e-9, 1e-9, work, 0, True))
    fixed = {"usual_price": 1.0, "leash": UNLEASHED, "stop": np.zeros(1, np.uint8), "units": np.int32(units)}
    anneal_chains(
        [leg], instance.rules, aim, instance.tuning.chains, labels=labels, prices=prices, random=random, **fixed
    )


@settings(max_examples=10)
@given(seeds, st.sampled_from([(2, 3), (5, 6)]))
def test_like_is_no_heavier_and_no_worse(seed, shape):
    problem = plain.random_problem(seed, *shape)
    band, constraints = problem.evaluate("band"), Constraints(like="band")
    result = optimise(problem, constraints=constraints, effort=0.03, seed=seed)
    assert plain.meets(problem.network, constraints, result.division.labels)
    assert result.movements >= band.movements * (1 - 1e-12) and result.infections <= band.infections * (1 + 1e-12)
    if result.proven:
        every = plain.all_figures(problem, constraints)
        assert result.infections == pytest.approx(every[every[:, 0] >= band.movements, 1].min())


@pytest.mark.parametrize("method", ["exact", "heuristic"])
def test_a_division_in_pieces_is_its_own_answer_only_when_no_contiguous_one_matches_it(method):
    flows = np.array([[0, 1, 900], [1, 0, 1], [900, 1, 0]])
    network = replace(grid(1, 3), flows=flows)
    problem, ends = Problem(network, Outbreak.concentrated("a01")), Division.from_labels(network.ids, [0, 1, 0])
    assert len(optimise(problem, 0, constraints=Constraints(like=ends), method=method, effort=0.02).division) == 1
    with pytest.warns(RegionsWarning, match="region in pieces"):
        assert optimise(problem, constraints=Constraints(like=ends), method=method, effort=0.02).division == ends


def test_without_polygons_like_leaves_the_border_out_and_a_limit_on_it_is_refused():
    problem = Problem(replace(grid(2, 3), boundaries=None), Outbreak.even())
    assert optimise(problem, constraints=Constraints(like="band")).constraints.max_border is None
    with pytest.raises(RegionsError, match="max_border needs the areas' polygons"):
        optimise(problem, "1x", constraints=Constraints(max_border=10))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"at_least": {"beds": 26}}, "at least 26 beds per region: it has 25 in all"),
        ({"at_least": {"beds": 9}, "apart": [("a00", "a01", "a02")]}, "needs 3 regions to keep a00, a01, a02 apart"),
        ({"at_least": {"bed": 1}}, "Did you mean 'beds'"),
        ({"at_least": {"beds": float("nan")}}, "at_least for beds is nan"),
        ({"max_border": 20, "apart": [("a00", "a24")]}, r"apart takes 27\.\d km of border"),
        ({"max_border": 5, "max_population": 400_000}, "cannot be parted by 5 km of border"),
        ({"min_region_travel": 1, "apart": [("a00", "a24")]}, "to keep all its travel"),
        ({"min_region_travel": 30}, "from 0 to 1"),
        ({"like": "band", "apart": [[f"a0{k}" for k in range(6)]]}, "takes 6 regions, and the maximum is 5"),
    ],
)
def test_impossible_limits_say_why(arguments, words):
    problem = Problem(replace(grid(5, 5), quantities={"beds": np.ones(25)}), Outbreak.even())
    with pytest.raises(RegionsError, match=words):
        optimise(problem, "1x", constraints=Constraints(**arguments))


def test_areas_may_be_named_by_integers():
    problem = Problem(Network(range(3), [1e4] * 3, np.full((3, 3), 50.0)), Outbreak.even())
    result = optimise(problem, 0, constraints=Constraints(together=[(0, 2)], apart=[np.array([0, 1])]))
    assert result.division.labels.tolist() == [0, 1, 0]


@pytest.mark.parametrize("what", ["flows", "population"])
def test_draws_on_another_network_are_refused(what):
    problem = plain.random_problem(0)
    other = replace(problem.network, **{what: getattr(problem.network, what) * 2})
    with pytest.raises(RegionsError, match=f"Draw 2 has other {what}"):
        optimise(problem, "1x", draws=[problem, replace(problem, network=other)])


def test_a_tendril_goes_unless_it_pays():
    network, tendril = grid(5, 5), np.where((np.arange(25) < 10) | np.isin(np.arange(25), [12, 17]), 0, 1)
    for commuters, stays in [(0, False), (5000, True)]:
        flows = network.flows.toarray()
        flows[[12, 17]] = flows[:, [12, 17]] = 0
        flows[17, 7] = commuters
        problem = Problem(replace(network, flows=flows), Outbreak.even())
        instance = prepare([problem], Constraints(apart=[("a00", "a24")]))
        tidied = tidy(instance, instance.solution(tendril), Aim(0.0), Budget(1)).labels
        assert (tidied[17] == tidied[7]) == stays


@pytest.mark.parametrize(("commuters", "stays"), [(0.01, False), (5000, True)])
def test_an_island_joins_the_mainland_unless_its_border_pays(commuters, stays):
    network = grid(5, 5)
    flows, shapes, island = network.flows.toarray(), np.array(network.boundaries), (np.arange(25) == 24) * 1
    flows[24] = flows[:, 24] = 0
    flows[24, 23], shapes[24] = commuters, shapely.box(0.7, 0.5, 0.8, 0.6)
    problem = Problem(replace(network, flows=flows, boundaries=shapes), Outbreak.concentrated("a24"))
    instance, aim = prepare([problem], Constraints()), Aim(1e4)
    alone = instance.solution(island)
    assert alone.rank(aim) > instance.solution(0 * island).rank(aim)
    assert len(tidy(instance, alone, aim, Budget(1)).values) == 1 + stays


@settings(max_examples=15)
@given(seeds)
def test_tidying_keeps_the_limits_and_costs_next_to_nothing(seed):
    problem, constraints = plain.random_problem(seed, 5, 6), Constraints(max_population=1e6, min_population=1e3)
    instance, aim = prepare([problem], constraints), Aim(problem.gamma_star)
    before = instance.solution(instance.fitted(np.random.default_rng(seed).integers(3, size=30)))
    after = tidy(instance, before, aim, Budget(1)).labels
    assert plain.meets(problem.network, constraints, after) == plain.meets(problem.network, constraints, before.labels)
    assert plain.burden(problem.network, after)[1] <= plain.burden(problem.network, before.labels)[1]
    loss = (plain.figures(problem, before.labels) - plain.figures(problem, after)) @ [1, -aim.gamma]
    assert loss <= 0.00020001 * problem.open.movements


def test_of_proven_optima_the_shortest_border_wins():
    network = grid(2, 3)
    flows = np.zeros((6, 6))
    flows[0, 3] = flows[1, 2] = flows[1, 4] = 100  # a05 has no travel
    problem = Problem(replace(network, flows=flows), Outbreak.even())
    result = optimise(problem, 0, constraints=Constraints(apart=[("a00", "a01")]))
    assert result.proven and result.division.labels.tolist() == [0, 1, 1, 0, 1, 1]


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


def test_the_dutch_provinces_are_bettered_like_for_like(data, nl2018):
    problem = Problem(nl2018, Outbreak.from_state(regions.read_state(data / "nl2018/states/2020-03-10.csv", nl2018)))
    result = optimise(problem, constraints=Constraints(like="province"), effort=0.1)
    assert plain.meets(nl2018, Constraints(like="province"), result.division.labels)
    assert 1 - result.infections / problem.evaluate("province").infections >= 0.324
