from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import regions
from regions import Constraints, Division, Network, RegionsError, RegionsWarning
from regions.network.zones.joining import Joining
from regions.network.zones.mending import mended
from tests.builders import grid


def plain_joining(network, count):
    """Every tie worked out afresh at each step."""
    mixing, touching = network.mixing.toarray(), network.adjacency.matrix.toarray()
    zones = [[area] for area in range(len(network))]
    while len(zones) > count:
        ties = {
            (a, b): mixing[np.ix_(first, second)].sum() / (mixing[first].sum() * mixing[second].sum())
            for a, first in enumerate(zones)
            for b, second in enumerate(zones[:a])
            if touching[np.ix_(first, second)].any()
        }
        a, b = max(ties, key=ties.get)
        zones[b] += zones.pop(a)
    return Division.from_mapping({network.ids[area]: k for k, zone in enumerate(zones) for area in zone})


@pytest.mark.parametrize("seed", range(4))
def test_joining_equals_its_plain_twin(seed):
    network = grid(4, 5, seed, density=1)
    zones = Joining(network.mixing, network.adjacency.matrix, bonus=0)
    while len(zones.members) > 5:
        zones.join_strongest()
    found = Division.from_labels(network.ids, zones.labels())
    assert found == plain_joining(network, 5)
    assert zones.kept == pytest.approx(network.kept_travel(found))


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(0, 1000), st.integers(1, 30), st.sampled_from([0.05, 0.7]))
def test_there_are_as_many_zones_as_asked_and_each_is_in_one_piece(seed, count, density):
    network = grid(5, 6, seed, density)
    zones, land = network.zones(count), nx.from_scipy_sparse_array(network.adjacency.matrix)
    assert len(zones) == count
    assert all(nx.is_connected(land.subgraph(np.flatnonzero(zones.labels == k))) for k in range(count))


def test_zones_find_the_towns_that_were_planted():
    network = grid(4, 6)
    y, x = np.divmod(np.arange(24), 6)
    town = y // 2 * 2 + x // 3
    planted = replace(network, flows=np.where(town == town[:, None], 100, 3))
    assert planted.zones(4) == Division.from_labels(network.ids, town)


def test_an_arm_is_taken_off_although_the_travel_follows_it():
    network = grid(5, 6)
    y, x = np.divmod(np.arange(30), 6)
    labels = ((x < 2) | ((y == 2) & (x < 5))).astype(int)
    mixing = replace(network, flows=np.where(labels == labels[:, None], 100, 1)).mixing
    assert network.adjacency.necks(labels)
    assert network.adjacency.necks(mended(labels, mixing, network.adjacency, price=1e-9)) == []


def test_dutch_zones_are_about_as_modular_as_leidens_and_have_no_island_by_itself(nl2018):
    free = regions.propose(nl2018, resolution=10)
    zones = nl2018.zones(len(free.division))
    assert regions.modularity(nl2018, zones, 10) > 0.9 * free.score
    assert len(nl2018.adjacency.necks(zones.labels)) < len(nl2018.adjacency.necks(free.division.labels)) / 3
    assert (zones.labels == zones.labels[nl2018.index("Vlieland")]).sum() > 1


def test_by_default_zones_keep_half_of_the_travel_or_less_beside_a_finer_division(nl2018):
    assert nl2018.kept_travel("zones") / nl2018.kept_travel("province") == pytest.approx(0.3, abs=0.03)
    alone = replace(nl2018, divisions={"province": nl2018.divisions["province"]})
    assert alone.kept_travel("zones") / alone.kept_travel("province") == pytest.approx(0.5, abs=0.03)
    # A fresh network has not kept the zones that it drew before.
    assert replace(nl2018).zones(len(nl2018.zones())) == nl2018.zones()


def test_a_column_called_zones_comes_first():
    network = grid()
    network = replace(network, divisions={"zones": network.divisions["band"]})
    assert network.division("zones") == Constraints(units="zones").blocks(network) == network.divisions["zones"]
    assert len(Constraints(zones=5).resolved(network).blocks(network)) == 5
    with pytest.raises(RegionsError, match="names another division, zones"):
        Constraints(units="zones", zones=5).resolved(network)


def test_without_boundaries_zones_follow_the_flows_and_say_if_there_must_be_more():
    network = Network("abcde", [10] * 5, [[0, 9, 0, 0, 0], [9, 0, 1, 0, 0], [0, 1, 0, 9, 0], [0, 0, 9, 0, 0], [0] * 5])
    assert list(network.zones(3).groups().values()) == [("a", "b"), ("c", "d"), ("e",)]
    with pytest.warns(RegionsWarning, match="There are 2 zones, not 1"):
        network.zones(1)
    with pytest.raises(RegionsError, match="zones is 6; give a whole number from 1 to 5"):
        network.zones(6)


@pytest.mark.parametrize("limits", [{"units": "zones"}, {"zones": 6}, {"units": "zones", "zones": 6}])
def test_a_search_keeps_the_zones_whole(limits):
    network = grid(4, 5)
    problem = regions.Problem(network, regions.Outbreak.concentrated("a07", 200))
    best = regions.optimise(problem, keep_travel=0.7, constraints=Constraints(**limits))
    zones = network.zones(limits.get("zones"))
    assert 1 < best.regions <= len(set(zip(zones.labels, best.division.labels, strict=True))) == len(zones)
    assert best.constraints.describe() == ["contiguous regions", f"whole commuting zones ({len(zones)} in all)"]
    assert best.constraints.broken_by(network, "closed") == best.constraints.describe()[1:]


def test_a_numbered_region_takes_its_official_name():
    network = grid(3, 4)
    labels = [0] * 4 + [1] * 2 + [2] * 2 + [3] * 4
    names = network.region_names(Division.from_labels(network.ids, labels))
    assert (names[0], names[3]) == ("band 0", "band 2")
    assert {names[1], names[2]} <= set(network.names)
