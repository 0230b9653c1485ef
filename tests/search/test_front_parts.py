"""The machinery under the front, against plain twins."""

import threading
from functools import partial

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from regions import Constraints
from regions.search.engine import pipeline
from regions.search.engine.archive import Archive
from regions.search.engine.budget import Budget
from regions.search.engine.front.curve import SPACING, Curve
from regions.search.engine.improving.differences import between, blend, differences
from regions.search.engine.kernels.bundles import Aim
from regions.search.engine.setup.instance import Solution
from regions.search.engine.setup.prepare import prepare
from tests.search import plain


def point(movements, infections):
    return Solution(np.zeros(1, np.int32), np.zeros((1, 2)), float(movements), float(infections), 0.0)


def two_divisions(seed, contiguous):
    problem, rng = plain.random_problem(seed, 5, 5), np.random.default_rng(seed)
    instance = prepare([problem], Constraints(contiguous))
    return problem, instance, *(instance.solution(instance.fitted(rng.integers(n, size=25))) for n in (5, 2))


@given(st.lists(st.tuples(st.integers(0, 8), st.integers(0, 8)), max_size=25))
def test_the_archive_keeps_the_first_of_each_undominated_point(figures):
    points = [point(*pair) for pair in figures]
    undominated = {a for a in figures if not any(b != a and b[0] >= a[0] and b[1] <= a[1] for b in figures)}
    assert Archive(points).points == [points[figures.index(pair)] for pair in sorted(undominated)]


@pytest.mark.parametrize("contiguous", [True, False])
@pytest.mark.parametrize("seed", range(4))
def test_each_change_has_the_effect_that_simulating_it_gives(seed, contiguous):
    problem, instance, start, other = two_divisions(seed, contiguous)
    changes = differences(instance, start, other)
    assert instance.solution(changes.targets).labels.tolist() == other.labels.tolist()
    groups = [changes.areas(k) for k in range(len(changes.effects))]
    assert set(np.concatenate(groups)) == set(np.flatnonzero(changes.targets != start.labels))
    assert len({tuple(areas) for areas in groups}) == len(groups) > 2
    before = plain.figures(problem, start.labels)
    for areas, effect in zip(groups, changes.effects, strict=True):
        labels = start.labels.copy()
        labels[areas] = changes.targets[areas]
        assert before + effect == pytest.approx(plain.figures(problem, labels), rel=1e-5)
    assert not len(differences(instance, start, start).effects)


@pytest.mark.parametrize("seed", range(6))
def test_the_changes_are_the_connected_groups_that_networkx_finds(seed):
    problem, instance, start, other = two_divisions(seed, True)
    changes, land = differences(instance, start, other), nx.from_scipy_sparse_array(problem.network.adjacency.matrix)
    before, after, expected = start.labels, changes.targets, set()
    for key in 0 * after, after, 100 * after + before:
        for value in set(key):
            moved = land.subgraph(np.flatnonzero((key == value) & (before != after)).tolist())
            expected |= set(map(frozenset, nx.connected_components(moved)))
    assert {frozenset(changes.areas(k).tolist()) for k in range(len(changes.effects))} == expected


@pytest.mark.parametrize("contiguous", [True, False])
def test_the_chosen_changes_are_those_of_a_plain_greedy_choice(contiguous):
    paired = 0
    for seed in range(25):
        problem, rng = plain.random_problem(seed, 5, 5), np.random.default_rng(seed)
        free, aim = prepare([problem], Constraints(contiguous)), Aim(problem.gamma_star)
        start, other = (free.fitted(rng.integers(4, size=25)) for _ in range(2))
        limits = Constraints(contiguous, max_regions=int(start.max()) + 1, max_population=largest(problem, start))
        instance = prepare([problem], limits)
        changes = differences(instance, instance.solution(start), instance.solution(other))
        gains = changes.effects @ [1, -aim.gamma]
        order, taken = np.argsort(-gains, kind="stable").tolist(), []
        pairs, idle = 2 * len(order), 1e-7 * changes.start.movements
        for change in (change for change in order if gains[change] > idle):
            for option in [[change], *([partner, change] for partner in order)]:
                areas = np.concatenate([changes.areas(k) for k in taken + option])
                if len(set(areas)) < len(areas) or gains[option].sum() <= idle or (len(option) > 1 and not pairs):
                    continue
                labels, pairs = start.copy(), pairs - (len(option) > 1)
                labels[areas] = changes.targets[areas]
                if plain.meets(problem.network, limits, np.unique(labels, return_inverse=True)[1]):
                    taken, paired = taken + option, paired + (len(option) > 1)
                    break
        assert next(changes.paying(aim), []) == taken
    assert paired > 2


def largest(problem, labels):
    return np.bincount(labels, problem.network.population).max() + 1


def test_blending_beats_both_parents_and_the_way_between_them_is_valid():
    gains, inside = [], 0
    for seed in range(6):
        problem, instance, low, high = two_divisions(seed, True)
        aim = Aim(problem.gamma_star)
        start, other = sorted([low, high], key=lambda solution: solution.rank(aim), reverse=True)
        blended, way = blend(instance, start, other, aim), between(instance, low, high, 1000)
        gains.append(blended.rank(aim)[1] - start.rank(aim)[1])
        inside += sum(low.movements < step.movements < high.movements for step in way)
        assert all(plain.meets(problem.network, Constraints(), found.labels) for found in [blended, *way])
    assert min(gains) >= 0 and np.median(gains) > 0 and inside > 6


def test_thinning_keeps_the_ends_the_wanted_and_the_sides_of_a_gap():
    shares = np.r_[np.linspace(0, 0.4, 900), np.linspace(0.6, 1, 900)]
    archive = Archive(point(share, share**2) for share in shares)
    kept = Curve(archive).thinned([archive.points[333], None])
    assert len(kept) < 2 / SPACING
    assert all(archive.points[k] in kept for k in (0, 333, 899, 900, -1))
    assert np.sort(np.diff([found.movements for found in kept]))[-2] <= 2 * SPACING


@pytest.mark.parametrize("threads", [1, 2, 9])
def test_a_task_knows_the_same_outcomes_at_any_number_of_threads(threads):
    absorbed = []
    tasks = (partial(tuple, [k, len(absorbed)]) for k in range(40))
    pipeline.run(Budget(threads), tasks, absorbed.append)
    assert absorbed == [(k, max(0, k + 1 - pipeline.UNDER_WAY)) for k in range(40)]


def test_a_slow_task_does_not_hold_up_the_next_ones():
    reached, absorbed = threading.Event(), []
    tasks = [partial(reached.wait, 20), *[int] * (pipeline.UNDER_WAY - 2), reached.set]
    pipeline.run(Budget(2), tasks, absorbed.append)
    assert absorbed[0] is True


@pytest.mark.parametrize("threads", [1, 3])
def test_a_failing_task_ends_the_run(threads):
    drawn = []
    with pytest.raises(ZeroDivisionError):
        pipeline.run(Budget(threads), (drawn.append(k) or partial(divmod, 1, k - 5) for k in range(999)), id)
    assert len(drawn) <= 6 + pipeline.UNDER_WAY


@given(st.lists(st.lists(st.tuples(st.integers(0, 30), st.integers(0, 30)), max_size=6), max_size=8))
def test_corners_that_are_kept_up_are_those_of_the_whole_archive(batches):
    archive = Archive()
    for batch in batches:
        archive.extend(point(*pair) for pair in batch)
        assert archive.corners() == Archive(archive.points).corners()
