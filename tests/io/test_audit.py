import re
from dataclasses import replace

import numpy as np
import pytest
import shapely

from regions import Division, Network, Outbreak, Problem
from regions.io.dataset import check, write_dataset
from tests.builders import grid

pytestmark = pytest.mark.filterwarnings("ignore::regions.RegionsWarning")


@pytest.fixture
def warnings_of(tmp_path):
    def warnings_of(network, kind):
        write_dataset(network, tmp_path)
        return " ".join(f.message for f in check(tmp_path)[1] if (f.level, f.kind) == ("warning", kind))

    return warnings_of


def with_hubs(count):
    """A ring of twelve towns, and districts of 200 people that draw workers from three towns each."""
    flows = np.zeros((12 + count, 12 + count))
    flows[:12, :12] = 5000 * (np.roll(np.eye(12), 1, axis=1) + np.roll(np.eye(12), -1, axis=1))
    for hub in range(count):
        flows[2 * hub : 2 * hub + 3, 12 + hub] = 1500, 1000, 500
    return Network([*"abcdefghijkl", *(f"hub{k}" for k in range(count))], [100_000] * 12 + [200] * count, flows)


@pytest.mark.parametrize("count", [1, 2, 5])
def test_hubs_that_set_the_reproduction_number_are_named_and_the_remedy_works(warnings_of, count):
    network = with_hubs(count)
    said = warnings_of(network, "dominant-hub")
    closed = Division.from_mapping({area: area if "hub" in area else "rest" for area in network.ids})
    left = Problem(network, Outbreak.even()).evaluate(closed).reproduction_number
    assert left < 1 and f"from 1.25 to {left:.2f}" in said and "15 times its population" in said
    groups = re.findall(r"'(hub\d),(\w)'", said)
    assert len(groups) == count and not warnings_of(network.merged(groups), "dominant-hub")


def test_a_busy_capital_is_no_hub(warnings_of):
    assert not warnings_of(grid(), "dominant-hub") and not warnings_of(with_hubs(0), "dominant-hub")


def test_a_small_county_of_commuters_is_no_hub(warnings_of):
    flows = np.full((12, 12), 600)
    flows[0, 1], flows[1, 0] = 12_000, 3_000
    assert not warnings_of(Network("abcdefghijkl", [50_000] + [200_000] * 11, flows), "dominant-hub")


@pytest.mark.parametrize(
    ("name", "kinds"),
    [
        ("nl2018", {"invalid-polygons", "isolated-areas", "falling-cases"}),
        ("de2020", {"falling-cases", "stopped-cases"}),  # its last days, around Christmas, are incomplete
        ("us2015", {"dominant-hub"}),
    ],
)
def test_the_warnings_on_real_data(data, name, kinds):
    found = {f.kind: f.message for f in check(data / name)[1] if f.level == "warning"}
    assert set(found) == kinds
    assert name != "us2015" or "(11001) alone takes R from 1.25 to 1.11" in found["dominant-hub"]


CENTRES = np.column_stack([5.5 + np.arange(6), np.full(6, 50.5)])


def moved(areas, to):
    centres = CENTRES.copy()
    centres[areas] = to
    return centres


@pytest.mark.parametrize(
    ("centres", "with_polygons", "without"),
    [
        (CENTRES, "", ""),
        (CENTRES + 0.6, "", ""),
        (CENTRES[:, ::-1], "swapped in 6 areas", ""),
        (moved(1, (50.5, 6.5)), "swapped in 1 area.* a01 at lon 50.5", "swapped in 1 area.* a01 at lon 50.5"),
        (moved(2, 0), "placeholder .* a02", "placeholder .* a02"),
        (moved([0, 1, 5], (8, 50)), "placeholder .* 3 areas", "placeholder .* 3 areas"),
        (moved(0, (-61, 15)), "far from the polygon in 1 area: a00", ""),
        (np.roll(CENTRES, 2, axis=0), "far from the polygon in 6 areas", ""),
    ],
)
def test_doubtful_centres_are_named(warnings_of, centres, with_polygons, without):
    squares = shapely.box(*(CENTRES - 0.5).T, *(CENTRES + 0.5).T)
    for boundaries, words in ((squares, with_polygons), (None, without)):
        said = warnings_of(replace(grid(1, 6), centres=centres, boundaries=boundaries), "centres")
        assert re.search(words, said) if words else not said
