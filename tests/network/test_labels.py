"""Labelled values go to their own areas, or are refused."""

import datetime

import geopandas
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import regions
from regions import Cases, Division, Network, RegionsError, RegionsWarning, State
from regions.epidemic.state import COMPARTMENTS

IDS, NAMES = ["03", "10", "21", "45"], ["Ashby", "Brill", "Corve", "Dunmow"]
PEOPLE, FLOWS = np.array([100, 200, 300, 400]), np.arange(16.0).reshape(4, 4)
SQUARES, CENTRES = shapely.box(np.arange(4), 50, np.arange(4) + 1, 51), np.c_[np.arange(4) + 0.5, [50.5] * 4]
DAYS, TOTALS = pd.date_range("2021-03-01", periods=3), np.arange(12).reshape(3, 4)
SPELLINGS = [IDS, [3, 10, 21, 45], [3.0, 10.0, 21.0, 45.0], [f" {area} " for area in IDS], NAMES]
orders = st.permutations(range(4)).map(list)


@given(orders, orders, orders, st.sampled_from(SPELLINGS))
def test_every_field_goes_by_its_labels(first, second, third, labels):
    def series(values, labels=labels):
        return pd.Series(values, labels).iloc[second]

    def matrix(values):
        return pd.DataFrame(values, labels, labels).iloc[second, third]

    network = Network(
        [IDS[k] for k in first],
        series(PEOPLE),
        matrix(FLOWS),
        names=series(NAMES, IDS),
        divisions={"a": series(list("xxyz")), "b": Division.from_mapping(series(list("xxyz")))},
        centres=pd.DataFrame(CENTRES[:, ::-1], labels, ["lat", "lon"]).iloc[third],
        boundaries=geopandas.GeoSeries(SQUARES, labels, crs=4326).iloc[second].to_crs(3857),
        neighbours=matrix(np.eye(4, k=1)),
        cases=pd.DataFrame(TOTALS, DAYS, labels).iloc[::-1, third],
        daily_flows={
            "2021-03-01": matrix(FLOWS).stack().rename_axis(["origin", "destination"]).reset_index(name="count")
        },
        quantities={"beds": series(PEOPLE / 100).to_dict()},
    )
    assert (list(network.ids), list(network.names)) == (IDS, NAMES)
    for found, expected in [
        (network.population, PEOPLE),
        (network.flows.toarray(), FLOWS),
        (network.daily_flows[datetime.date(2021, 3, 1)].toarray(), FLOWS),
        (network.neighbours.toarray(), np.eye(4, k=1)),
        (network.centres, CENTRES),
        (shapely.bounds(network.boundaries), shapely.bounds(SQUARES)),
        (network.cases.cumulative, TOTALS),
        (network.quantities["beds"], PEOPLE / 100),
    ]:
        np.testing.assert_allclose(found, expected, atol=1e-9)
    for division in (*network.divisions.values(), network.division(series(list("xxyz")))):
        assert division.to_dict() == dict(zip(IDS, "xxyz", strict=True))
    assert network.check(Division.from_labels(labels, series([5, 5, 6, 7]))) == network.divisions["a"]
    assert [network.index(label) for label in labels] == [0, 1, 2, 3]
    people = np.r_[[PEOPLE - 15], np.arange(1, 6)[:, None] * np.ones(4)]
    table = pd.DataFrame(people, COMPARTMENTS, labels).iloc[::-1, second]
    for form in (table, table.T, table.T.rename_axis("id").reset_index(), dict(table.T.items())):
        assert np.array_equal(State([labels[k] for k in first], form).check(network).people, people)


@given(orders, orders)
def test_the_columns_of_one_table_stay_together(numbers, order):
    table = pd.DataFrame({"id": numbers, "people": PEOPLE}).iloc[order]
    network = Network(table["id"], table["people"], FLOWS)
    assert network.population[numbers].tolist() == PEOPLE.tolist()


def test_row_numbers_are_no_labels():
    network = Network(
        IDS[::-1], pd.Series(PEOPLE), pd.DataFrame(FLOWS), cases=Cases("2021-03-01", pd.DataFrame(TOTALS))
    )
    assert network.population.tolist() == PEOPLE[::-1].tolist()
    assert np.array_equal(network.flows.toarray(), FLOWS[::-1, ::-1])
    assert np.array_equal(network.cases.cumulative, TOTALS[:, ::-1])


def test_a_pivot_table_may_lack_areas():
    assert Network(IDS, PEOPLE, pd.DataFrame([[7]], [45], [3])).flows.toarray()[:, 0].tolist() == [0, 0, 0, 7]


def test_a_division_in_any_order_is_the_same():
    assert Division([2, 1, 3], [0, 1, 0], ["x", "y"]).to_dict() == {"1": "y", "2": "x", "3": "x"}
    assert Division([2, 1, 3], [0, 1, 0], ["x", "y"]) == Division.from_labels([1.0, 2.0, 3.0], ["p", "q", "q"])


def test_integer_nodes():
    graph = nx.path_graph(12)
    nx.set_node_attributes(graph, 5000, "population")
    nx.set_node_attributes(graph, dict(enumerate(range(12))), "beds")
    network = regions.from_networkx(graph, weight=None)
    assert network.kept_travel(Division.from_labels(graph, [0] * 10 + [1] * 2)) == 20
    assert regions.from_igraph(regions.to_igraph(network)).quantities["beds"][network.index(11)] == 11


@pytest.mark.parametrize(
    ("ids", "origin", "destination"), [([11, 12], 11, 12.0), (["04011", "04013"], 4011, 4013), (["A ", "B"], "A", "b")]
)
def test_a_frame_matches_its_flows_as_files_do(ids, origin, destination):
    areas = geopandas.GeoDataFrame({"id": ids, "population": [1, 2]}, geometry=SQUARES[:2], crs=4326)
    listed = pd.DataFrame({"origin": [origin], "destination": [destination], "count": [90]})
    for flows in (listed, pd.DataFrame([[90]], [origin], [destination])):
        assert regions.from_geodataframe(areas, flows).flows.toarray().tolist() == [[0, 90], [0, 0]]
    with pytest.warns(RegionsWarning, match="look swapped"):
        regions.from_geodataframe(areas.assign(lon=CENTRES[:2, 1], lat=CENTRES[:2, 0]), listed)


def built(**fields):
    return lambda: Network(**{"ids": IDS, "population": PEOPLE, "flows": FLOWS} | fields)


TRIPS = pd.DataFrame({"origin": [3, 3], "destination": [10, 10], "count": [1, 2]})


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (built(population=pd.Series(PEOPLE, [3, 10, 21, 46])), "population, there are unknown areas: 46"),
        (built(population=pd.Series(PEOPLE, [3, "03", 21, 45])), "twice: 03"),
        (built(population={3: 1, 10: 1, 21: 1}), "population lacks 45"),
        (built(population=pd.Series([1, 2])), "2 entries for 4 areas"),
        (built(population=[1, "1,000", pd.NA, None]), "population of 10, 21, 45"),
        (built(population=5), "one entry for each"),
        (built(ids=[2, 0, 1, 3], population=pd.Series(PEOPLE)), "ids or row numbers"),
        (built(ids=[1, 1.0, 2, 3]), "twice: 1"),
        (built(ids=[1, np.nan, 2, 3]), "position 1 is missing"),
        (built(flows=pd.DataFrame(FLOWS, columns=IDS[::-1])), "only one axis"),
        (built(flows=pd.DataFrame([[np.nan]], [3], [10])), "from 03 to 10 is nan"),
        (built(flows=TRIPS.assign(count=[3, -1])), "from 03 to 10 is missing or negative"),
        (built(flows=TRIPS.assign(origin=[3, None])), "a missing id"),
        (built(flows=TRIPS.assign(date=DAYS[:2])), "several dates"),
        (built(names=["x", "x", "y", "z"], quantities={"beds": {"x": 1}}), "'x' fits several"),
        (built(quantities={"beds": [1, None, 1, 1]}), "beds is missing for 10"),
        (built(divisions={"shire": ["x", None, "y", " "]}), "region of 10, 45 is missing"),
        (built(centres=CENTRES * 1000), "not degrees"),
        (built(centres=np.c_[[35] * 4, [135] * 4]), "look swapped"),
        (built(centres=pd.DataFrame(CENTRES, IDS, ["north", "east"])), "call them lon and lat"),
        (built(boundaries=shapely.points(CENTRES)), "no polygon for 03"),
        (built(daily_flows={"Monday": FLOWS}), "no date"),
        (lambda: Cases("2021-03-02", pd.DataFrame(TOTALS, DAYS, IDS)), "consecutive days from 2021-03-02"),
        (lambda: Cases("2021-03-01", pd.DataFrame(-TOTALS, DAYS, IDS)), "10 on 2021-03-01"),
        (lambda: Division.from_mapping({1: "x", "1": "y"}), "twice: 1"),
        (lambda: Division.from_labels("ab", [1, np.nan]), "region of b"),
        (lambda: Division("ab", [0, 2], ["x", "y"]), "labels from 0"),
        (lambda: built()().division([0, 0, 1]), "3 entries for 4 areas"),
        (lambda: State("aa", np.ones((6, 2))), "twice: a"),
        (lambda: State(IDS, pd.DataFrame({"exposed": PEOPLE}, IDS)), "lacks susceptible"),
        (lambda: State(IDS[:3], np.ones((6, 3))).check(built()()), "state lacks 45"),
    ],
)
def test_what_cannot_be_placed_is_refused_by_name(build, words):
    with pytest.raises(RegionsError, match=words):
        build()
