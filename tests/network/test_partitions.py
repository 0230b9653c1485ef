"""Partitions in and out, held to the modularity of networkx, igraph and leidenalg."""

import copy
import json
import pickle
from dataclasses import asdict, replace

import geopandas
import igraph
import leidenalg
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import regions
from regions import Constraints, Division, Network, RegionsError, RegionsWarning, modularity

NUMBERS = st.integers(-3, 120)
WORDS = st.text("abAB1 é", min_size=1, max_size=3).map(lambda text: f"n{text}x")
PAIRS = st.tuples(st.integers(0, 11), st.integers(0, 3))
SETS = st.frozensets(st.integers(0, 17), min_size=1, max_size=3)
KINDS = [NUMBERS, WORDS, PAIRS, SETS, st.one_of(NUMBERS, WORDS, PAIRS, SETS, st.sampled_from([0.5, 2.25]))]
NODES = st.one_of(st.permutations(range(12)), *(st.lists(kind, min_size=3, max_size=12, unique=True) for kind in KINDS))
QUICK = {"effort": 0.01, "threads": 1}


@st.composite
def graphs(draw):
    """A connected graph on nodes of any type in any order, and a partition of it."""
    nodes, rng = draw(NODES), np.random.default_rng(draw(st.integers(0, 999)))
    graph = nx.DiGraph() if draw(st.booleans()) else nx.Graph()
    graph.add_nodes_from(nodes)
    for first, second in np.ndindex(len(nodes), len(nodes)):
        if second == first + 1 or (first != second and rng.random() < 0.2):
            graph.add_edge(nodes[first], nodes[second], weight=int(rng.integers(1, 9)))
    return graph, dict(zip(nodes, rng.integers(3, size=len(nodes)).tolist(), strict=True))


def sets_of(regions_of):
    return list(nx.utils.groups(regions_of).values())


def unordered(communities):
    return set(map(frozenset, communities))


def club():
    return regions.from_networkx(nx.karate_club_graph(), weight=None)


def grid_graph():
    graph = nx.Graph()
    graph.add_nodes_from(reversed(list(nx.grid_2d_graph(2, 3))), population=5000)
    graph.add_edges_from(nx.grid_2d_graph(2, 3).edges, weight=300)
    nx.set_node_attributes(graph, {node: f"row {node[0]}" for node in graph}, "row")
    return graph


@given(graphs())
def test_networkx_partitions_go_in_and_come_back(case):
    graph, regions_of = case
    network, communities = regions.from_networkx(graph), sets_of(regions_of)
    series = pd.Series(list(regions_of.values()), pd.Index(list(regions_of), dtype=object, tupleize_cols=False))
    forms = [communities, tuple(communities), iter(communities), [*map(list, communities)], regions_of, series]
    for form in forms:
        assert modularity(network, form, 1.5) == pytest.approx(
            nx.community.modularity(graph, communities, "weight", 1.5)
        )
    division = network.division(regions_of)
    assert unordered(division.communities()) == unordered(communities)
    assert {node: int(division[node]) for node in graph} == regions_of
    for values in (division, division.to_dict()):
        marked = graph.copy()
        nx.set_node_attributes(marked, values, "region")
        assert dict(marked.nodes("region")) == {node: str(region) for node, region in regions_of.items()}


@given(graphs())
def test_igraph_and_leidenalg_partitions_go_in_and_come_back(case):
    graph, regions_of = case
    theirs = igraph.Graph.from_networkx(graph)
    clustering = igraph.VertexClustering(theirs, list(regions_of.values()), modularity_params={"weights": "weight"})
    partition = leidenalg.find_partition(theirs, leidenalg.ModularityVertexPartition, weights="weight", seed=0)
    for network in (regions.from_igraph(theirs), regions.from_networkx(graph)):
        assert modularity(network, clustering) == pytest.approx(clustering.modularity)
        assert modularity(network, partition) == pytest.approx(partition.quality())
        found = regions.propose(network)
        for target in (theirs, regions.to_igraph(network)):
            assert target.modularity(found.division.membership(), "weight") == pytest.approx(found.score)
        assert nx.community.modularity(graph, found.division.communities()) == pytest.approx(found.score)


@given(graphs())
def test_a_network_keeps_its_nodes_and_their_order(case):
    graph, regions_of = case
    network = regions.from_networkx(graph)
    assert list(network.ids) == sorted(network.ids)
    for again in (
        regions.from_networkx(regions.to_networkx(network)),
        regions.from_igraph(regions.to_igraph(network)),
        regions.from_geodataframe(regions.to_geodataframe(network), network.flows),
        regions.from_geodataframe(regions.to_geodataframe(network), graph),
        replace(network, title="Another"),
        pickle.loads(pickle.dumps(network)),
        copy.deepcopy(network),
    ):
        assert again.nodes == tuple(graph) and again.ids == network.ids
        assert (again.flows != network.flows).nnz == 0
        division = pickle.loads(pickle.dumps(again.division(regions_of)))
        assert [int(division.names[label]) for label in division.membership()] == list(regions_of.values())


@given(graphs(), st.randoms())
def test_the_order_of_the_nodes_changes_no_result(case, random):
    graph, _ = case
    shuffled = type(graph)()
    shuffled.add_nodes_from(random.sample(list(graph), len(graph)))
    shuffled.add_edges_from(random.sample(list(graph.edges(data=True)), graph.number_of_edges()))
    first, second = (regions.propose(regions.from_networkx(one)) for one in (graph, shuffled))
    assert (first.score, first.division.communities()) == (second.score, second.division.communities())


@given(graphs())
def test_a_bare_list_is_read_rightly_or_asked_about(case):
    graph, regions_of = case
    network, labels = regions.from_networkx(graph), list(regions_of.values())
    unnamed = igraph.VertexClustering(igraph.Graph(len(graph)), labels)
    for read in (
        lambda: network.division(labels),
        lambda: network.division(np.array(labels)),
        lambda: network.division(pd.Series(labels)),
        lambda: network.division(unnamed),
        lambda: Constraints(units=labels).blocks(network),
        lambda: Division.from_labels(network.ids, labels),
        lambda: replace(network, divisions={"mine": labels}).divisions["mine"],
    ):
        try:
            outcome = read()
        except RegionsError as error:
            outcome = str(error)
        assert (
            "dict(zip(network.nodes, labels))" in outcome
            if type(outcome) is str
            else outcome == network.division(regions_of)
        )


def test_the_karate_clubs_optimum_scores_as_published():
    graph = igraph.Graph.Famous("Zachary")
    best = leidenalg.find_partition(graph, leidenalg.ModularityVertexPartition, n_iterations=-1, seed=0)
    for network in (club(), regions.from_igraph(graph)):
        assert round(modularity(network, best), 3) == round(regions.propose(network).score, 3) == 0.420
        assert Division.from_labels(network.nodes, best.membership) == network.division(best)
        for ask in (network.division, lambda labels: Division.from_labels(network.ids, labels)):  # noqa: B023
            with pytest.raises(RegionsError, match=r"nodes \(0, 1, 2, 3.*text \(0, 1, 10, 11"):
                ask(best.membership)


def test_released_uses_of_the_ids_still_work():
    towns = Network([2, 1, 3], [5, 6, 7], np.ones((3, 3)))
    with pytest.warns(RegionsWarning, match="read in the order of the ids"):
        assert Division.from_labels(towns.ids, [0, 1, 1]).groups() == {"1": ("1",), "2": ("2", "3")}
    regions_of = towns.division(Division.from_labels(list(towns.ids), [0, 1, 1])).to_dict()
    by_id = {"1": "1", "2": "2", "3": "2"}
    assert regions_of == by_id == json.loads(json.dumps(regions_of)) == pickle.loads(pickle.dumps(regions_of))
    assert regions_of != by_id | {"3": "1"}
    assert (regions_of["3"], regions_of.get("3"), "3" in regions_of, "4" in regions_of) == ("2", "2", True, False)
    assert pd.Series(towns.ids).map(regions_of).tolist() == ["1", "2", "2"]
    assert asdict(towns.division("open"))["ids"] == ("1", "2", "3")


def test_a_bare_list_is_asked_about_where_a_files_order_may_differ(tmp_path):
    def loaded(ids):
        (tmp_path / "areas.csv").write_text("id,population\n" + "".join(f"{area},900\n" for area in ids))
        (tmp_path / "flows.csv").write_text(f"origin,destination,count\n{ids[0]},{ids[1]},50\n{ids[2]},{ids[1]},50\n")
        return regions.load(tmp_path)

    assert loaded("abc").division([0, 0, 1]).communities() == [{"a", "b"}, {"c"}]
    for network in (loaded("cab"), replace(loaded("cab"), title="Another"), loaded(["1", "10", "2"])):
        assert network.nodes == network.ids
        with pytest.raises(RegionsError, match=r"dict\(zip\(areas, labels\)\)"):
            network.division([0, 0, 1])


@pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
def test_every_division_that_comes_back_has_the_callers_nodes(tmp_path):
    graph = grid_graph()
    network = regions.from_networkx(graph)
    problem = regions.Problem(network, regions.Outbreak.concentrated((0, 1), 50), horizon=5)
    columns = [{(0, k), (1, k)} for k in range(3)]
    front = regions.pareto_front(problem, compare={"columns": columns}, against=iter(columns), **QUICK)
    front.save(tmp_path / "run")
    saved = regions.read_front(tmp_path / "run", network)
    best = regions.optimise(problem, "1x", constraints=Constraints(units=columns), **QUICK)
    best.save(tmp_path / "best")
    found = [
        *(network.division(name) for name in ("open", "closed", "zones", "row", "isolate:(0, 1)")),
        network.divisions["row"],
        regions.read_division(tmp_path / "best" / "division.csv", network),
        regions.tiers(problem, 0.1, units=columns).units,
        *(
            result.division
            for result in (
                *front.points,
                *front.benchmarks,
                front.brief,
                *saved.points,
                saved.brief,
                best,
                regions.optimise(problem, previous=columns, max_moves=1, **QUICK),
                regions.optimise(problem, "1x", previous=tmp_path / "best", **QUICK),
                regions.propose(problem, "adaptive"),
                regions.propose(problem, "hot-spots", keep_travel=0.5),
                *regions.plan(problem, periods=1, **QUICK).periods,
            )
        ),
    ]
    for division in found:
        assert nx.community.is_partition(graph, division.communities())
        assert [division.names[label] for label in division.membership()] == [division[node] for node in graph]
    assert front.brief.to_frame()["id"].tolist() == list(network.ids)
    recorded = json.loads((tmp_path / "run" / "summary.json").read_text())["arguments"]
    assert recorded["against"]["1"] == recorded["compare"]["columns"]["1"] == ["(0, 0)", "(1, 0)"]
    assert network.merged([[(1, 2), (1, 1)]]).nodes == ((1, 1), (1, 0), (0, 2), (0, 1), (0, 0))


def test_a_graph_and_a_geodataframe_go_in_together():
    columns = {"code": ["01", "02", "10", "11"], "population": [10, 20, 30, 40]}
    areas = geopandas.GeoDataFrame(columns, geometry=shapely.box(np.arange(4), 0, np.arange(4) + 1, 1), crs=4326)
    graph = nx.DiGraph([(10, 2, {"trips": 5}), (1, 11, {"trips": 3})])
    nx.set_node_attributes(graph, {10: "x", 2: "x", 1: "y", 11: "y"}, "side")
    for flows in (graph, igraph.Graph.from_networkx(graph)):
        network = regions.from_geodataframe(areas, flows, id="code", weight="trips")
        assert network.nodes == (10, 2, 1, 11)
        assert network.population[network.index(10)] == 30 and network.boundaries[network.index(10)].bounds[0] == 2
        assert network.flows[network.index(10), network.index(2)] == 5 and network.flows.sum() == 8
        assert network.divisions["side"].communities() == [{1, 11}, {2, 10}]
    by_index = areas.set_index("code").rename_axis(None)
    with pytest.warns(RegionsWarning, match="no node for 01, 11"):
        assert len(regions.from_geodataframe(by_index, nx.Graph([(10, 2)]), id=None)) == 4
    with pytest.raises(RegionsError, match="graph, there are unknown areas: 7"):
        regions.from_geodataframe(areas, nx.Graph([(10, 7)]), id="code")
    with pytest.raises(RegionsError, match=r"no 'weight'.*weight=None"):
        regions.from_geodataframe(areas, graph, id="code")


def test_what_needs_populations_refuses_a_network_without(tmp_path):
    network, start = club(), regions.Outbreak.even()
    for need in (
        lambda: regions.Problem(network, start),
        lambda: regions.Problem(network, regions.Outbreak.concentrated(0)),
        *(lambda model=model: regions.simulate(network, start, model, horizon=2) for model in ("sidare", "seihr")),
        lambda: network.burden("club"),
        lambda: network.merged([[0, 1]]),
        lambda: network.population / 2,
        lambda: Constraints(min_population=1).broken_by(network, "club"),
        lambda: regions.write_dataset(network, tmp_path / "club"),
    ):
        with pytest.raises(RegionsError, match="needs each area's population"):
            need()
    found = regions.propose(network)
    assert "population" not in found.to_frame() and "people_cut_off" not in found.to_dict()
    assert regions.Problem(replace(network, population=dict.fromkeys(network.nodes, 900)), start).open.infections > 0


def test_lists_and_sets_as_regions_are_equal_or_apart():
    towns = Network("abc", None, np.ones((3, 3)))
    readers = [
        Division.from_mapping,
        towns.division,
        lambda regions_of: towns.division(pd.Series(regions_of)),
        lambda regions_of: Division.from_labels("abc", list(regions_of.values())),
        lambda regions_of: replace(towns, divisions={"mine": regions_of}).divisions["mine"],
    ]
    for read in readers:
        for kind in (list, set, frozenset, tuple, np.array):
            with pytest.raises(RegionsError, match="more than one region for b,"):
                read({"a": kind([0]), "b": kind([0, 1]), "c": kind([1])})
            with pytest.raises(RegionsError, match="region of b is missing"):
                read({"a": kind([0]), "b": kind([]), "c": kind([1])})
        with pytest.raises(RegionsError, match="more than one region for a, b, c,"):
            read({"a": [1, 0], "b": [1, 0], "c": [0, 1]})
        for values in ([{1, 9}, {9, 1}, {2}], [["a", "b"], ["b", "a"], ["c"]], [(0, 1), (0, 1), (0, 0)], [[0], 0, 1]):
            assert read(dict(zip("abc", values, strict=True))).communities() == [{"a", "b"}, {"c"}]


@pytest.mark.parametrize(
    ("mix_up", "words"),
    [
        (lambda graph, network: modularity(graph, "club"), "from_networkx"),
        (lambda graph, network: modularity("club", network), "Network or a Problem first"),
        (lambda graph, network: modularity(network, "club", "1x"), "resolution is 1x"),
        (lambda graph, network: modularity(network, graph), "of type Graph"),
        (lambda graph, network: modularity(network, graph.nodes), "is a mapping"),
        (lambda graph, network: Division.from_labels("ab", pd.Series([1, None], dtype="Int64")), "region of b"),
        (lambda graph, network: modularity(network, set(graph)), "of type set"),
        (lambda graph, network: modularity(network, []), "is empty"),
        (lambda graph, network: modularity(network, [[set(graph)]] * 2), "several divisions"),
        (lambda graph, network: modularity(network, [network.division("club")] * 34), "several divisions"),
        (lambda graph, network: modularity(network, igraph.Graph.Ring(34).community_fastgreedy()), "as_clustering"),
        (lambda graph, network: network.division(igraph.VertexCover(igraph.Graph(2), [[0, 1], [1]])), "region for 1"),
        (lambda graph, network: regions.adaptive_modularity(network, "club", 1), "needs a start"),
        (lambda graph, network: regions.propose(igraph.Graph.Ring(3)), "from_igraph"),
        (lambda graph, network: regions.from_igraph(graph), "call regions.from_networkx"),
        (lambda graph, network: regions.from_networkx(graph, population="people"), "no 'people'"),
        (lambda graph, network: regions.from_geodataframe(graph, None), "GeoDataFrame first"),
        (lambda graph, network: network.division("club")[34], "no area '34'"),
    ],
)
def test_mix_ups_are_named(mix_up, words):
    with pytest.raises(RegionsError, match=words):
        mix_up(nx.karate_club_graph(), club())


def test_a_problem_stands_for_its_network():
    problem = regions.Problem(regions.from_networkx(grid_graph()), regions.Outbreak.even(5))
    assert modularity(problem, "row") == modularity(problem.network, "row") > 0


def test_divisions_stay_single_values_in_arrays_and_tables():
    divisions = [club().division(name) for name in ("open", "club")]
    assert np.array(divisions).tolist() == np.array(divisions, object).tolist() == divisions
    assert pd.DataFrame({"row": [0, 1]}).assign(division=divisions[0])["division"].tolist() == [divisions[0]] * 2
    assert pd.Series(divisions).tolist() == pd.DataFrame({"division": divisions})["division"].tolist() == divisions
    assert "Division(34 areas in 2 regions)" in repr(pd.DataFrame({"division": divisions}))


def test_several_divisions_are_told_from_the_parts_of_one():
    towns = Network("abcd", None, np.ones((4, 4)), divisions={"band": [0, 0, 1, 1]})

    def names(divisions):
        return set(regions.agreement(towns, divisions)[["first", "second"]].to_numpy().ravel())

    assert names({area: f"isolate:{area}" for area in towns.ids}) == set("abcd")
    assert names([("a", "band"), ("b", [["a", "b"], ["c", "d"]])]) == {"a", "b"}
    assert names(np.array([[0, 0, 1, 1], [0, 1, 1, 1]])) == {"division", "division 2"}
    for one in ([["a", "b"], ["c", "d"]], [0, 0, 1, 1], dict(zip("abcd", "xxyy", strict=True))):
        with pytest.raises(RegionsError, match="there is 1"):
            names(one)
    with pytest.raises(RegionsError, match="Did you mean 'band'"):
        names(["band", "open", "closed", "bands"])
