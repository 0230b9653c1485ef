"""Improving one division by its differences with another, against plain twins."""

import networkx as nx
import numpy as np
import pytest

from regions import Constraints, Outbreak, Problem
from regions.search.engine.improving.differences import between, blend, differences, splice
from regions.search.engine.kernels.bundles import Aim
from regions.search.engine.setup.prepare import prepare
from tests.builders import grid
from tests.search import plain
from tests.search.helpers import FREE


def two_divisions(seed, contiguous):
    problem, rng = plain.random_problem(seed, 5, 5), np.random.default_rng(seed)
    instance = prepare([problem], Constraints(contiguous))
    return problem, instance, *(instance.solution(instance.fitted(rng.integers(n, size=25))) for n in (5, 2))


def largest(problem, labels):
    return np.bincount(labels, problem.network.population).max() + 1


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


def test_splicing_takes_the_better_half_of_each():
    network = grid(1, 4, density=1)
    instance = prepare([Problem(network, Outbreak.even())], FREE)
    first, second = (instance.solution(np.array(labels, np.int32)) for labels in ([0, 0, 1, 2], [0, 1, 2, 2]))
    child = splice(instance, first, second, Aim(0.0))
    assert child.labels.tolist() == [0, 0, 1, 1]
    assert child.values == pytest.approx(instance.solution(child.labels).values)
