import numpy as np
import pytest

from regions import Division, Network, RegionsError
from tests.builders import grid


def test_areas_are_put_in_the_order_of_their_ids():
    network = Network(["b", "a"], [20, 10], [[5, 1], [2, 0]], names=["Bee", "Ay"])
    assert (network.ids, network.names, network.population.tolist()) == (("a", "b"), ("Ay", "Bee"), [10, 20])
    assert network.flows.toarray().tolist() == [[0, 2], [1, 5]]
    assert network.mixing.toarray().tolist() == [[0, 3], [3, 0]]
    assert network.index("bee") == 1


def test_divisions_are_equal_when_they_group_alike():
    named = Division.from_mapping({"c": "x", "a": "x", "b": "y"})
    assert named == Division.from_labels(["b", "c", "a"], [7, 3, 3]) != Division.from_labels("abc", [0, 0, 1])
    assert named.groups() == {"x": ("a", "c"), "y": ("b",)}


def test_blocked_share():
    network = Network("abc", [9, 9, 9], [[4, 1, 3], [2, 0, 0], [0, 0, 0]])
    assert network.blocked_share(Division.from_labels("abc", [0, 0, 1])).tolist() == [0.75, 0, 0]


def test_a_name_that_is_an_area_and_a_region_must_be_spelt_out(nl2018):
    with pytest.raises(RegionsError, match="isolate:province=Utrecht"):
        nl2018.division("isolate:Utrecht")
    assert nl2018.division("isolate:province=Uden") == nl2018.division("isolate:Noord-Brabant")


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: Network("aa", [1, 1], np.zeros((2, 2))), "twice: a"),
        (lambda: Network("ab", [1, -1], np.zeros((2, 2))), "population of b"),
        (lambda: Network("ab", [1, 1], [[0, np.nan], [0, 0]]), "from a to b is nan"),
        (lambda: Network("ab", [1, 1], np.zeros((3, 3))), "shape"),
        (lambda: grid().division("bands"), "Did you mean 'band'"),
        (lambda: grid().division(Division.from_mapping({"a00": 1})), "lacks a01"),
    ],
)
def test_bad_input_names_the_culprit(build, words):
    with pytest.raises(RegionsError, match=words):
        build()
