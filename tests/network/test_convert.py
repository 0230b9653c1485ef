from dataclasses import replace

import geopandas
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import regions
from regions import Division, RegionsError, RegionsWarning
from tests.builders import grid

TRIPS = {
    "networkx": lambda network, *division: regions.from_networkx(regions.to_networkx(network, *division)),
    "igraph": lambda network, *division: regions.from_igraph(regions.to_igraph(network, *division)),
    "frame": lambda network, *division: regions.from_geodataframe(
        regions.to_geodataframe(network, *division), network.flows
    ),
}


def assert_same(found, network):
    for field in ("ids", "names", "title", "credit", "synthetic"):
        assert getattr(found, field) == getattr(network, field)
    np.testing.assert_array_equal(found.population, network.population)
    np.testing.assert_array_equal(found.centres, network.centres)
    assert (found.flows != network.flows).nnz == 0
    assert all(found.divisions[name].to_dict() == d.to_dict() for name, d in network.divisions.items())
    if network.boundaries is None:
        assert found.boundaries is None
    else:
        assert shapely.equals_exact(found.boundaries, network.boundaries, 1e-14).all()


@pytest.mark.parametrize("trip", TRIPS.values(), ids=TRIPS)
@given(st.integers(1, 3), st.integers(0, 99), st.sampled_from([(), ("boundaries",), ("boundaries", "centres")]))
def test_round_trip(trip, rows, seed, without):
    network, rng = grid(rows, rows, seed), np.random.default_rng(seed)
    network = replace(
        network,
        flows=network.flows.toarray() + np.diag(rng.random(len(network))),
        names=[f"Place {i}" for i in range(len(network))],
        title="Title",
        credit="Credit",
        **dict.fromkeys(without),
    )
    division = Division.from_labels(network.ids, rng.integers(0, 3, len(network)))
    found = trip(network, division)
    assert_same(found, network)
    assert found.divisions["region"] == division
    assert set(trip(network).divisions) == {"band"}


@pytest.mark.parametrize("trip", TRIPS.values(), ids=TRIPS)
def test_real_data_round_trip(trip, nl2018):
    assert_same(trip(nl2018), nl2018)


def test_graphs_can_be_saved_and_handed_between_the_libraries(tmp_path):
    network = grid()
    nx.write_graphml(regions.to_networkx(network), tmp_path / "g.graphml")
    assert_same(regions.from_networkx(nx.read_graphml(tmp_path / "g.graphml")), network)
    assert_same(regions.from_igraph(igraph.Graph.from_networkx(regions.to_networkx(network))), network)


def test_edges_run_from_home_to_destination():
    network = regions.Network(("a", "b"), [10, 20], [[4, 3], [0, 0]])
    assert list(regions.to_networkx(network).edges(data="weight")) == [("a", "b", 3)]
    assert regions.to_igraph(network).get_adjacency(attribute="weight").data == [[0, 3], [0, 0]]


def test_a_foreign_graph_matches_its_adjacency_matrix():
    graph = nx.MultiGraph(nx.karate_club_graph())
    graph.add_weighted_edges_from([(0, 1, 2.5), (3, 3, 7)])
    nx.set_node_attributes(graph, 100, "people")
    order = sorted(graph, key=str)
    network = regions.from_networkx(graph, population="people")
    np.testing.assert_array_equal(network.flows.toarray(), nx.to_numpy_array(graph, order))
    assert set(network.divisions["club"].names) == {"Mr. Hi", "Officer"}
    counted = regions.from_igraph(igraph.Graph.from_networkx(graph), population="people", weight=None)
    np.testing.assert_array_equal(counted.flows.toarray(), nx.to_numpy_array(graph, order, weight=None))


def test_a_projected_frame_with_its_own_names_and_a_table_of_flows():
    network = grid()
    frame = regions.to_geodataframe(network).to_crs(3857).drop(columns=["lon", "lat"]).rename_geometry("shape")
    frame = frame.rename(columns={"id": "code"}).set_index("code").assign(zone=[1, 2] * 6).iloc[::-1]
    flows = pd.DataFrame({"origin": ["a00", "a00"], "destination": ["a05", "a05"], "count": [2, 3]})
    found = regions.from_geodataframe(frame, flows, id="code", divisions=["zone"])
    assert shapely.equals_exact(found.boundaries, network.boundaries, 1e-9).all()
    assert found.flows[0, 5] == found.flows.sum() == 5
    assert found.divisions["zone"].labels.tolist() == [0, 1] * 6


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda g: g.nodes["a03"].pop("population"), "'population' is missing for area a03"),
        (lambda g: g.nodes["a03"].update(population="many"), "population of a03"),
        (lambda g: g.add_edge("a00", "a00"), "'weight' of the edge from a00 to a00"),
        (lambda g: g.add_edge("a00", "a01", weight=-1), "from a00 to a01"),
        (lambda g: g.nodes["a02"].update(geometry="a square"), "geometry of a02"),
        (lambda g: g.nodes["a02"].update(lat=400_000), "not degrees"),
        (lambda g: g.add_nodes_from([1, "1"], population=1), "twice: 1"),
    ],
)
def test_bad_graphs_are_refused_by_name(spoil, message):
    graph = regions.to_networkx(grid())
    spoil(graph)
    with pytest.raises(RegionsError, match=message):
        regions.from_networkx(graph)


def test_bad_frames_are_refused_by_name():
    network = grid()
    frame = regions.to_geodataframe(network)
    with pytest.raises(RegionsError, match="no CRS"):
        regions.from_geodataframe(geopandas.GeoDataFrame({"id": ["a"]}, geometry=[shapely.Point(0, 0)]), [[0]])
    with pytest.raises(RegionsError, match="unknown areas: zz"):
        regions.from_geodataframe(frame, pd.DataFrame({"origin": ["zz"], "destination": ["a00"], "count": [1]}))
    with pytest.raises(RegionsError, match="Did you mean 'population'"):
        regions.from_geodataframe(frame, network.flows, population="Population")
    with pytest.raises(RegionsError, match="'band' is taken"):
        regions.to_geodataframe(network, "open", column="band")
    with pytest.warns(RegionsWarning, match="remark"):
        regions.from_geodataframe(frame.assign(remark=["x"] + [None] * 11), network.flows)
