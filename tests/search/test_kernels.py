from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from regions import Constraints, Division, Outbreak, Parameters, Problem
from regions.search.engine.improving.differences import splice
from regions.search.engine.improving.polish import all_moves, modelled_moves, score_moves
from regions.search.engine.kernels import graphs
from regions.search.engine.kernels.bundles import Aim
from regions.search.engine.kernels.changes.moves import judge
from regions.search.engine.kernels.coarsening import coarsen, on_blocks
from regions.search.engine.kernels.groups import local_model
from regions.search.engine.kernels.limits.breaches import breach_of
from regions.search.engine.kernels.methods.louvain_moves import score_one_by_one
from regions.search.engine.kernels.simulation import spectrum
from regions.search.engine.setup.matrices import as_links
from regions.search.engine.setup.prepare import prepare
from tests.builders import grid
from tests.search import plain

seeds = st.integers(0, 10_000)
FREE = Constraints(contiguous=False)


def random_labels(seed, size, count):
    return graphs.renumber(np.random.default_rng(seed).integers(count, size=size, dtype=np.int32))[0]


def moved(labels, block, target):
    return np.where(np.arange(len(labels)) == block, labels.max() + 1 if target < 0 else target, labels)


@given(seeds)
def test_compiled_simulation_matches_the_plain_one(seed):
    problem, labels = plain.weighted(plain.random_problem(seed, 3, 4), seed), random_labels(seed, 12, 4)
    instance = prepare([problem], FREE)
    first = instance.solution(labels)
    assert [first.movements, first.infections] == pytest.approx(plain.figures(problem, labels), rel=1e-9)
    division = Division.from_labels(problem.network.ids, labels)
    assert problem.evaluate(division).infections == pytest.approx(first.infections, rel=1e-9)
    changed = moved(labels, seed % 12, 0)
    assert instance.solution(changed, first).values == pytest.approx(instance.solution(changed).values, rel=1e-14)


def test_infections_are_capped_at_the_susceptible():
    problem = Problem(grid(), Outbreak.even(5000), Parameters(contacts=500, reproduction_number=400), 20)
    instance, labels = prepare([problem], FREE), np.zeros(12, np.int32)
    assert instance.solution(labels).infections == pytest.approx(problem.state.susceptible.sum())
    assert problem.trajectory().min() >= 0


@given(seeds, st.booleans())
def test_each_moves_gain_matches_brute_force(seed, in_blocks):
    problem = plain.weighted(plain.random_problem(seed, 4, 5), seed)
    instance = prepare([problem], FREE)
    level = coarsen(instance.units, random_labels(seed, 20, 9) if in_blocks else np.arange(20, dtype=np.int32))
    solution = instance.solution(random_labels(seed + 1, len(level.population), 3)[level.block_of])
    labels = on_blocks(level, solution.labels)
    moves, effects, _ = all_moves(level, labels)
    changes = score_moves(instance, level, solution, moves)
    before = plain.figures(problem, solution.labels)
    for k in range(seed % 5, len(moves), 5):
        expected = plain.figures(problem, moved(labels, *moves[k])[level.block_of]) - before
        assert effects[k, 0] == pytest.approx(expected[0], abs=1e-6)
        assert changes[k] == pytest.approx(expected[1], abs=3e-6 * before[1])


def test_one_by_one_scoring_and_draws_match_brute_force():
    first = plain.random_problem(1, 3, 4)
    other = Parameters(latent_days=2.5, reproduction_number=2, local_fraction=0.3, contacts_follow_travel=0.2)
    draws = [first, replace(first, parameters=other)]
    assert (draws[0].rates.contacts != draws[1].rates.contacts).nnz
    instance, labels = prepare(draws, FREE), random_labels(2, 12, 2)
    solution, blocks = instance.solution(labels), np.arange(12, dtype=np.int32)
    scored = score_one_by_one(instance.country, instance.units, labels, np.zeros(12, np.int32), blocks)
    regions = [np.flatnonzero((labels == 0) != (blocks == block)) for block in blocks]
    assert scored == pytest.approx([np.mean([plain.region_figures(d, r)[1] for d in draws]) for r in regions])
    moves = np.column_stack([blocks, 1 - labels])
    expected = [np.mean([plain.figures(d, moved(labels, *m))[1] for d in draws]) - solution.infections for m in moves]
    assert score_moves(instance, instance.units, solution, moves) == pytest.approx(expected, abs=0.05)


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


@given(seeds)
def test_a_moves_legality_and_breach_match_a_fresh_check(seed):
    problem = plain.random_problem(seed, 4, 4)
    people = problem.network.population.sum()
    rules = Constraints(True, 4, people / 8, people / 2, apart=[("a00", "a05", "a09")], together=[("a01", "a15")])
    rules = replace(rules, max_border=200, min_region_travel=0.2, at_least={"beds": 5})
    if problem.network.population[[1, 15]].sum() > people / 2 or problem.network.population.max() > people / 2:
        return
    instance = prepare([problem], rules)
    labels, units = instance.fitted(random_labels(seed, 16, 3)), instance.units
    moves = all_moves(units, labels).moves
    changes = judge(units, instance.rules, Aim(1.0), labels, np.zeros(2), moves, np.zeros((len(moves), 2)))[1]
    for (block, target), change in zip(moves, changes, strict=True):
        after = graphs.renumber(moved(labels, block, target))[0]
        legal = plain.meets(problem.network, Constraints(True), after) and not np.array_equal(after, labels)
        assert np.isfinite(change) == legal
        if legal:
            fresh = breach_of(units, instance.rules, after) - breach_of(units, instance.rules, labels)
            assert change == pytest.approx(fresh, abs=1e-6)


@given(seeds)
def test_contraction_and_pieces_match_networkx(seed):
    problem = Problem(grid(4, 5, seed), Outbreak.even())
    network, groups = problem.network, random_labels(seed, 20, 6)
    units = prepare([problem], Constraints(True)).units
    flows, member = coarsen(units, groups).flows, np.eye(groups.max() + 1)[groups]
    expected = member.T @ network.mixing.toarray() @ member * (1 - np.eye(groups.max() + 1))
    for block, row in enumerate(expected):
        entries = slice(*flows.pointers[block : block + 2])
        assert flows.weights[entries, 0].tolist() == sorted(row[row > 0], reverse=True)
        assert flows.weights[entries, 0].tolist() == row[flows.neighbours[entries]].tolist()
    land = nx.from_scipy_sparse_array(network.adjacency.matrix)
    land.remove_edges_from([(a, b) for a, b in land.edges if groups[a] != groups[b]])
    pieces = graphs.pieces(units.borders, groups)
    found = {frozenset(np.flatnonzero(pieces == piece)) for piece in set(pieces)}
    assert found == set(map(frozenset, nx.connected_components(land)))


def test_splicing_takes_the_better_half_of_each():
    network = grid(1, 4, density=1)
    instance = prepare([Problem(network, Outbreak.even())], FREE)
    first, second = (instance.solution(np.array(labels, np.int32)) for labels in ([0, 0, 1, 2], [0, 1, 2, 2]))
    child = splice(instance, first, second, Aim(0.0))
    assert child.labels.tolist() == [0, 0, 1, 1]
    assert child.values == pytest.approx(instance.solution(child.labels).values)


@given(st.integers(0, 10_000), st.integers(1, 60), st.integers(1, 4), st.sampled_from([0.02, 0.1, 1.0]))
def test_no_region_has_an_eigenvalue_above_its_bound(seed, size, count, density):
    rng = np.random.default_rng(seed)
    dense = np.triu(rng.lognormal(0, 2, (size, size)) * (rng.random((size, size)) < density), 1)
    dense, (labels, count) = dense + dense.T, graphs.renumber(rng.integers(count, size=size))
    bounds = spectrum.upper_bounds(as_links(sparse.csr_array(dense)), labels, count)
    for region, bound in enumerate(bounds.tolist()):
        areas = np.flatnonzero(labels == region).astype(np.int32)
        largest = np.linalg.eigvalsh(dense[np.ix_(areas, areas)])[-1]
        assert bound >= largest * (1 - 1e-12)


@given(st.integers(0, 29), st.integers(1, 40))
def test_a_patch_holds_the_nearest_units(centre, most):
    network = plain.random_problem(0, 5, 6).network
    borders = prepare([plain.random_problem(0, 5, 6)], Constraints()).units.borders
    steps = nx.single_source_shortest_path_length(nx.from_scipy_sparse_array(network.adjacency.matrix), centre)
    patch = graphs.nearest(borders, centre, most).tolist()
    assert len(set(patch)) == len(patch)
    assert [steps[unit] for unit in patch] == sorted(steps.values())[:most]
