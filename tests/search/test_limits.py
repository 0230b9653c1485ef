"""Limits on burden and `like`, as `optimise` takes them."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import regions
from regions import Constraints, Division, Network, Outbreak, Problem, RegionsError, RegionsWarning, optimise
from tests.builders import grid
from tests.search import plain
from tests.search.helpers import seeds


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


def test_the_dutch_provinces_are_bettered_like_for_like(data, nl2018):
    problem = Problem(nl2018, Outbreak.from_state(regions.read_state(data / "nl2018/states/2020-03-10.csv", nl2018)))
    result = optimise(problem, constraints=Constraints(like="province"), effort=0.1)
    assert plain.meets(nl2018, Constraints(like="province"), result.division.labels)
    assert 1 - result.infections / problem.evaluate("province").infections >= 0.324
