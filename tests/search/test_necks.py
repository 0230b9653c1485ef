"""The limit on necks, and the strict form of like for like."""

import json
from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import regions
from regions import Constraints, Division, Network, Outbreak, Problem, RegionsError, optimise, pareto_front
from regions.network.geography.adjacency import Adjacency
from regions.search.engine.kernels.bundles import Aim
from regions.search.engine.kernels.changes.moves import _go_through
from regions.search.engine.kernels.coarsening import coarsen
from regions.search.engine.setup.prepare import prepare
from tests.search import plain
from tests.search.helpers import seeds
from tests.search.plain import on_a_map
from tests.search.test_shape_and_losses import check_against_brute_force


def adjacency(graph):
    return Adjacency.from_pairs(len(graph), *np.array(graph.edges).T)


@given(seeds, st.integers(1, 4))
def test_the_necks_equal_their_plain_twin(seed, count):
    network = on_a_map(seed, 4, 5, gaps=0.3).network
    labels = np.random.default_rng(seed).integers(count, size=20)
    assert network.adjacency.necks(labels) == plain.necks(network, labels)


def test_a_corridor_is_a_row_of_necks_even_along_the_coast_but_a_land_bridge_is_none():
    two_rows = nx.Graph([(k, k + step) for k in range(10) for step in (1, 2) if k + step < 10])
    assert adjacency(two_rows).necks(np.arange(10) % 2) == [2, 3, 4, 5, 6, 7]
    assert adjacency(two_rows).necks(np.arange(10) // 5) == []
    assert adjacency(nx.barbell_graph(3, 2)).necks(np.zeros(8, int)) == []


@pytest.mark.parametrize(("spokes", "expected"), [(62, [0]), (63, []), (200, [])])
def test_an_area_with_over_62_neighbours_is_no_neck(spokes, expected):
    labels = np.arange(spokes + 1)
    labels[[30, spokes]] = 0
    assert adjacency(nx.wheel_graph(spokes + 1)).necks(labels) == expected


@given(seeds, st.booleans())
def test_the_running_count_follows_moves_of_areas_and_of_groups(seed, grouped):
    problem = on_a_map(seed, 4, 5)
    rng = np.random.default_rng(seed)
    instance = prepare([problem], Constraints(False, max_necks=0))
    level = coarsen(instance.units, rng.integers(9, size=20)) if grouped else instance.units
    size = len(level.population)
    start = rng.integers(2, size=size).astype(np.int32)
    moves = np.column_stack([rng.permutation(size), rng.integers(-1, 2, size=size)])
    moves = moves[moves[:, 1] != start[moves[:, 0]]]
    labels = start.copy()
    _, changes = _go_through(level, instance.rules, Aim(0.0), labels, np.zeros(2), moves, np.ones(moves.shape), size)
    before, after = (len(plain.necks(problem.network, found[level.block_of])) for found in (start, labels))
    assert changes[changes <= 0].sum() / (instance.tuning.setup.neck * instance.rules.step) == pytest.approx(
        after - before, abs=0.05
    )


@given(seeds, st.floats(0.3, 4), st.integers(0, 1), st.booleans())
@settings(max_examples=20)
def test_the_exact_method_equals_brute_force(seed, multiple, most, contiguous):
    problem = on_a_map(seed, 2, 3)
    constraints = Constraints(contiguous, max_necks=most, max_regions=2 + seed % 3)
    check_against_brute_force(problem, constraints, multiple)


@given(seeds, st.integers(0, 4))
@settings(max_examples=10)
def test_the_exact_method_counts_the_necks_within_whole_units(seed, most):
    problem = on_a_map(seed, 5, 3)
    network = problem.network
    constraints = Constraints(max_necks=most, units="band")
    bands = network.division("band").labels
    groupings = (np.array(p)[bands] for p in plain.partitions(bands.max() + 1))
    gamma = 2 * problem.gamma_star
    best = max(plain.figures(problem, x) @ [1, -gamma] for x in groupings if plain.meets(network, constraints, x))
    assert optimise(problem, gamma, constraints=constraints).objective == pytest.approx(best)


@pytest.mark.parametrize("method", ["heuristic", "louvain"])
def test_every_method_holds_a_limit_that_the_free_answer_breaks(method):
    problem = on_a_map(2, 6, 6)
    for most in (None, 2, 0):
        constraints = Constraints(max_regions=4, max_necks=most)
        found = optimise(problem, "2x", constraints=constraints, method=method, effort=0.05)
        necks = len(plain.necks(problem.network, found.division.labels))
        assert necks > 2 if most is None else necks <= most
        assert found.regions > 1


@pytest.fixture(scope="module")
def halves():
    problem = on_a_map(1, 6, 6)
    network = problem.network
    parts = Division.from_labels(network.ids, np.arange(36) // 18 * 2 + np.arange(36) % 6 // 3)
    return replace(problem, network=replace(network, divisions={"quarter": parts}))


def test_strict_adds_the_divisions_own_necks_and_losses_unless_a_flag_is_stricter(halves):
    network = halves.network
    stripes = Division.from_labels(network.ids, np.arange(36) % 6)
    limits = Constraints(like=stripes, strict=True).resolved(network)
    assert limits.max_necks == len(plain.necks(network, stripes.labels)) > 1
    assert limits.max_losing[0.8] == plain.people_losing(network, stripes.labels, 0.8) > 0
    assert limits.resolved(network) == limits and not limits.broken_by(network, stripes)
    stricter = Constraints(like=stripes, strict=True, max_necks=1, max_losing={0.8: 0}).resolved(network)
    assert (stricter.max_necks, stricter.max_losing[0.8]) == (1, 0)
    assert Constraints(like=stripes).resolved(network).max_necks is None


def test_a_strict_run_holds_its_answers_and_says_so_also_when_it_is_read_back(cli, tmp_path):
    network = regions.example()
    loose = cli("run", "--effort", 0.05, "--details", "--out", tmp_path / "loose").stdout
    assert "--strict also holds" in " ".join(loose.split())
    strict = cli("run", "--effort", 0.05, "--strict", "--details", "--out", tmp_path / "strict").stdout
    assert "--strict also holds" not in " ".join(strict.split()) and "or places one area wide" in " ".join(
        strict.split()
    )
    front = regions.read_front(tmp_path / "strict")
    assert front.constraints.strict and front.like
    rows = pd.read_csv(tmp_path / "strict/like.csv").set_index("like")
    for name, answer in front.like.items():
        assert plain.meets(network, Constraints(like=name, strict=True), answer.division.labels)
        necks = len(plain.necks(network, answer.division.labels))
        assert rows.loc[name, "necks"] == front.who_pays[name]["necks"] == necks
    assert json.loads((tmp_path / "strict/summary.json").read_text("utf-8"))["arguments"]["strict"]


def test_strict_without_like_is_refused_and_so_are_necks_without_a_map(halves):
    for search in (lambda **how: optimise(halves, "1x", **how), lambda **how: pareto_front(halves, **how)):
        with pytest.raises(RegionsError, match="strict adds two limits to like"):
            search(constraints=Constraints(strict=True))
    with pytest.raises(RegionsError, match="max_necks is -1"):
        Constraints(max_necks=-1)
    bare = Network("abc", [900, 400, 500], [[0, 25, 3], [5, 0, 9], [1, 9, 0]])
    problem = Problem(bare, Outbreak.even(5))
    with pytest.raises(RegionsError, match="max_necks needs to know which areas touch"):
        optimise(problem, "1x", constraints=Constraints(max_necks=0))
    like = Division.from_labels("abc", [0, 1, 1])
    assert optimise(problem, constraints=Constraints(like=like, strict=True)).constraints.max_necks is None


def test_the_dutch_answer_in_march_has_corridors_unless_it_is_strict(nl2018):
    problem = Problem(nl2018, Outbreak.from_cases("2020-03-10"))
    own = len(plain.necks(nl2018, nl2018.division("province").labels))
    loose, strict = (
        optimise(problem, constraints=Constraints(like="province", strict=strict), effort=0.1)
        for strict in (False, True)
    )
    assert len(plain.necks(nl2018, strict.division.labels)) <= own < len(plain.necks(nl2018, loose.division.labels))
    assert strict.infections < 0.75 * problem.evaluate("province").infections
