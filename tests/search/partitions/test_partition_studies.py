import networkx as nx
import numpy as np
import pytest
from scipy.stats import entropy

import regions
from regions import RegionsError, propose
from tests.builders import grid

CLUB = regions.from_networkx(nx.karate_club_graph(), weight=None)


@pytest.mark.parametrize("country", range(6))
def test_leiden_is_never_worse_than_louvain(country):
    network = grid(3, 4, country)
    for seed in range(8):
        assert propose(network, seed=seed).score >= propose(network, algorithm="louvain", seed=seed).score - 1e-12


def test_a_scan_has_what_propose_finds_at_each_resolution():
    graph = nx.karate_club_graph()
    table = regions.scan_resolutions(CLUB, np.array([2, 0.5, 1]), seed=3)
    assert table["resolution"].tolist() == [2, 0.5, 1]
    for row in table.itertuples():
        communities = row.division.communities()
        assert row.division == propose(CLUB, resolution=row.resolution, seed=3).division
        assert row.regions == len(communities)
        assert row.score == pytest.approx(nx.community.modularity(graph, communities, None, row.resolution))
        assert row.modularity == pytest.approx(nx.community.modularity(graph, communities, None))
        assert row.travel_kept == pytest.approx(nx.community.partition_quality(graph, communities)[0])
    assert len(regions.agreement(CLUB, table["division"])) == 3


def test_a_scan_of_a_problem_simulates_each_division():
    problem = regions.Problem(grid(), regions.Outbreak.concentrated("a05"))
    table = regions.scan_resolutions(problem, method="adaptive")
    assert propose(problem, "adaptive").resolution in table["resolution"].tolist()
    assert table["regions"].iloc[0] < table["regions"].iloc[-1]
    assert table["infections"].tolist() == [problem.evaluate(division).infections for division in table["division"]]


def test_agreement_follows_the_definitions():
    one, other = CLUB.division("club"), propose(CLUB).division
    counts = np.zeros((len(one), len(other)))
    np.add.at(counts, (one.labels, other.labels), 1)
    apart, joint = entropy(counts.sum(axis=0)) + entropy(counts.sum(axis=1)), entropy(counts.ravel())
    both, first, second = ((n * (n - 1) / 2).sum() for n in (counts, counts.sum(axis=0), counts.sum(axis=1)))
    chance = first * second / (34 * 33 / 2)
    expected = [2 * (apart - joint) / apart, (both - chance) / ((first + second) / 2 - chance), 2 * joint - apart]
    (row,) = regions.agreement(CLUB, {"split": one, "best": other}).to_numpy().tolist()
    assert row[:2] == ["split", "best"] and row[2:] == pytest.approx(expected)


@pytest.mark.parametrize("name", ["open", "closed", "club"])
def test_equal_divisions_agree_fully(name):
    assert regions.agreement(CLUB, [name, name]).iloc[0, 2:].tolist() == [1, 1, 0]


def test_stability_counts_the_seeds_that_part_each_two_neighbours():
    ring = nx.cycle_graph(12)
    network = regions.from_networkx(ring)
    runs = [propose(network, resolution=1.2, seed=seed).division for seed in range(6)]
    table = regions.border_stability(network, seeds=6, resolution=1.2)
    expected = {frozenset(edge): np.mean([run[edge[0]] != run[edge[1]] for run in runs]) for edge in ring.edges}
    assert {frozenset([row.first, row.second]): row.border_share for row in table.itertuples()} == expected
    assert table["border_share"].between(0, 1, "neither").any()
    assert table.equals(regions.border_stability(network, runs))


def test_with_boundaries_only_areas_that_touch_have_a_border():
    table = regions.border_stability(grid(3, 1, density=1), ["isolate:a00", "open"])
    assert table.to_numpy().tolist() == [["a00", "a01", 0.5], ["a01", "a02", 0]]


@pytest.mark.parametrize(
    ("study", "words"),
    [
        (lambda: regions.scan_resolutions(CLUB, 2), "give a list of numbers"),
        (lambda: regions.scan_resolutions(CLUB, [1, None]), "resolution is None"),
        (lambda: regions.scan_resolutions(CLUB, method="hot-spots"), "no resolution"),
        (lambda: regions.scan_resolutions(CLUB, method="adaptive"), "need a start"),
        (lambda: regions.agreement(CLUB, "club"), "two or more"),
        (lambda: regions.agreement(CLUB.division("club"), CLUB.division("open")), "Network or a Problem first"),
        (lambda: regions.border_stability(CLUB, seeds=1), "at least 2"),
        (lambda: regions.border_stability(CLUB, seed=1), "seeds="),
        (lambda: regions.border_stability(CLUB, ["club"]), "two divisions or more"),
        (lambda: regions.border_stability(CLUB, ["club", "open"], resolution=2), "either divisions"),
    ],
)
def test_bad_requests_are_refused(study, words):
    with pytest.raises(RegionsError, match=words):
        study()
