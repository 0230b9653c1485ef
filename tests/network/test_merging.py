import datetime
from dataclasses import replace

import numpy as np
import pytest
import shapely

from regions import Cases, Division, Network, RegionsError, RegionsWarning
from tests.builders import grid

DAY = datetime.date(2021, 3, 1)


def test_merged_areas_keep_everything_that_they_had():
    flows = np.arange(16).reshape(4, 4)
    network = Network(
        "abcd",
        [10, 20, 40, 30],
        flows,
        divisions={"shire": Division.from_mapping(dict(zip("abcd", "xyyz", strict=True)))},
        boundaries=shapely.box(np.arange(4), 0, np.arange(4) + 1, 1),
        neighbours=np.eye(4, k=1),
        cases=Cases(DAY, [[1, 2, 3, 4], [2, 4, 6, 8]]),
        daily_flows={DAY: flows},
        quantities={"beds": [1, 2, 4, 8]},
    )
    joined = network.merged([["b", "c"]])
    assert (joined.ids, joined.names) == (("a", "c", "d"), ("a", "c + b", "d"))
    assert joined.population.tolist() == [10, 60, 30]
    assert joined.flows.toarray().tolist() == [[0, 3, 3], [12, 30, 18], [12, 27, 15]]
    assert (joined.daily_flows[DAY] != joined.flows).nnz == 0
    assert joined.cases.cumulative.tolist() == [[1, 5, 4], [2, 10, 8]]
    assert joined.quantities["beds"].tolist() == [1, 6, 8]
    assert joined.divisions["shire"].to_dict() == {"a": "x", "c": "y", "d": "z"}
    assert joined.boundaries[1].equals(shapely.box(1, 0, 3, 1))
    assert joined.centres[1].tolist() == [2.5, 0.5]
    assert joined.neighbours.toarray().tolist() == [[0, 1, 0], [1, 0, 1], [0, 1, 0]]
    with pytest.warns(RegionsWarning, match="shire, merging moves a to y"):
        assert network.merged([["a", "b"], ["c", "b"]]).names == ("c + 2 others", "d")
    assert network.merged([]).ids == network.ids


@pytest.mark.parametrize(
    ("groups", "words"),
    [([["a00", "A00"]], "at least two"), (["a00", "a01"], "list of lists"), ([["a00", "b"]], "Unknown area 'b'")],
)
def test_a_bad_group_is_refused(groups, words):
    with pytest.raises(RegionsError, match=words):
        grid().merged(groups)


@pytest.mark.parametrize(
    ("regions", "names"),
    [
        ([1, 1, 2, 2], ("Brill", "Ashby")),
        ([1, 2, 2, 3], ("Ashby (a00)", "Corve", "Ashby (a03)")),
        (["Corve", "Corve", 2, "south"], ("Corve", "Corve (a02)", "south")),
        (["01", "01", "02", "02"], ("01", "02")),
        ([1, 1, 1, 2], ("The rest of the country", "Ashby")),
        ([1, 2, 3, 3], ("Ashby", "Brill", "The rest of the country")),
        (["north", "north", "north", 1], ("north", "Ashby")),
        ([1, 1, 1, 1], ("All areas",)),
    ],
)
def test_numbered_regions_are_called_after_their_largest_town(regions, names):
    network = replace(grid(1, 4), population=[1, 2, 3, 4], names=["Ashby", "Brill", "Corve", "Ashby"])
    assert network.region_names(Division.from_mapping(dict(zip(network.ids, regions, strict=True)))) == names
