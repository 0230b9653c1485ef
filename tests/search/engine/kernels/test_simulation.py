"""The compiled simulators and the bounds on eigenvalues, against plain twins."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from regions import Division, Outbreak, Parameters, Problem
from regions.search.engine.improving.polish import all_moves, score_moves
from regions.search.engine.kernels import graphs
from regions.search.engine.kernels.coarsening import coarsen, on_blocks
from regions.search.engine.kernels.methods.louvain_moves import score_one_by_one
from regions.search.engine.kernels.simulation import spectrum
from regions.search.engine.setup.matrices import as_links
from regions.search.engine.setup.prepare import prepare
from tests.builders import grid
from tests.search import plain
from tests.search.helpers import FREE, moved, random_labels, seeds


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
