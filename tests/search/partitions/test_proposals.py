import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from regions import Division, Outbreak, Problem, RegionsError, adaptive_modularity, modularity, propose
from regions.search.partitions.proposals import benchmarks
from tests.builders import grid
from tests.search import plain


def communities(division):
    return [set(np.flatnonzero(division.labels == label)) for label in range(len(division))]


@given(st.integers(0, 1000), st.floats(0.1, 8))
def test_modularity_agrees_with_networkx(seed, resolution):
    network = grid(4, 4, seed)
    division = Division.from_labels(network.ids, np.random.default_rng(seed).integers(4, size=16))
    graph = nx.from_scipy_sparse_array(network.travel, create_using=nx.DiGraph)
    expected = nx.community.modularity(graph, communities(division), resolution=resolution)
    assert modularity(network, division, resolution) == pytest.approx(expected)


@pytest.mark.parametrize("algorithm", ["louvain", "leiden"])
def test_mobility_regions_are_as_good_as_those_of_networkx(nl2018, algorithm):
    graph = nx.from_scipy_sparse_array(nl2018.travel, create_using=nx.DiGraph)
    theirs = nx.community.modularity(graph, nx.community.louvain_communities(graph, resolution=2, seed=0), resolution=2)
    proposal = propose(nl2018, resolution=2, algorithm=algorithm)
    assert proposal.score == pytest.approx(nx.community.modularity(graph, communities(proposal.division), resolution=2))
    assert proposal.score > theirs - 0.005


def plain_adaptive(problem, labels, resolution):
    flows, state, size = problem.network.flows.toarray(), problem.state, len(labels)
    return sum(
        flows[i, j] * (i != j) - resolution * state.infectious[i] * state.susceptible[j] / state.people.sum()
        for i in range(size)
        for j in range(size)
        if labels[i] == labels[j]
    )


@pytest.mark.parametrize("seed", range(8))
def test_adaptive_regions_agree_with_brute_force(seed):
    problem = Problem(grid(2, 3, seed), Outbreak.concentrated("a01", 200))
    proposal = propose(problem, "adaptive", seed=seed)
    labels, resolution = proposal.division.labels, proposal.resolution
    assert proposal.score == pytest.approx(plain_adaptive(problem, labels, resolution))
    assert adaptive_modularity(problem, problem.open.division, resolution) == pytest.approx(0, abs=1e-6)
    scores = [plain_adaptive(problem, labels, resolution) for labels in plain.partitions(6)]
    assert proposal.score >= max(scores) - 0.02 * problem.network.travel.sum()
    for area, target in np.ndindex(6, 7):
        trial = np.where(np.arange(6) == area, target, labels)
        assert plain_adaptive(problem, trial, resolution) <= proposal.score + 1e-6


@pytest.mark.parametrize(("method", "count"), [("modularity", 12), ("modularity", 1), ("adaptive", 25)])
def test_the_resolution_is_searched_for_a_number_of_regions(nl2018, method, count):
    assert len(propose(Problem(nl2018, Outbreak.concentrated("Uden")), method, regions=count).division) == count


def test_a_local_outbreak_gets_isolations_as_benchmarks():
    network = grid()
    assert list(benchmarks(Problem(network, Outbreak.even()))) == ["open", "closed", "band"]
    found = benchmarks(Problem(network, Outbreak.concentrated("a05")))
    assert found["isolate:a05"].groups()["isolated"] == ("a05",)
    assert found["isolate:band=band 1"].groups()["isolated"] == ("a04", "a05", "a06", "a07")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"method": "adaptive"}, "need a start"),
        ({"method": "best"}, "Unknown method"),
        ({"regions": 13}, "from 1 to 12"),
        ({"resolution": -1}, "resolution is -1"),
        ({"regions": 2, "resolution": 1}, "not both"),
    ],
)
def test_bad_requests_are_refused(arguments, words):
    with pytest.raises(RegionsError, match=words):
        propose(grid(), **arguments)
