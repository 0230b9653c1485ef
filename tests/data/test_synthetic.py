import datetime
from pathlib import Path

import numpy as np
import pytest
import shapely

import regions
from data.synthetic import country

EXAMPLE = Path(__file__).parents[2] / "data" / "example"


def test_the_shipped_example_is_the_generators_and_says_so():
    shipped, made = regions.load(EXAMPLE), country()
    assert shipped.synthetic and "synthetic" in shipped.title
    assert (shipped.ids, shipped.names, shipped.divisions) == (made.ids, made.names, made.divisions)
    np.testing.assert_array_equal(shipped.population, made.population)
    np.testing.assert_array_equal(shipped.cases.cumulative, made.cases.cumulative)
    assert (shipped.flows != made.flows).nnz == 0
    assert shapely.hausdorff_distance(shipped.boundaries, made.boundaries).max() < 2e-4
    assert sum(path.stat().st_size for path in EXAMPLE.iterdir()) < 1_000_000


@pytest.mark.parametrize(("areas", "seed"), [(300, 1), (380, 3), (1000, 2)])
def test_a_country_behaves_like_a_real_one(areas, seed):
    network = country(areas, seed)
    provinces, districts = network.divisions["province"], network.divisions["district"]
    assert len(network) == len(set(network.names)) == areas
    assert shapely.area(network.boundaries).sum() == pytest.approx(shapely.union_all(network.boundaries).area, 1e-4)
    assert len(network.adjacency.links) == 2
    assert 1 < len(provinces) < len(districts) == len(set(zip(provinces.labels, districts.labels, strict=True)))
    for division in (provinces, districts):
        np.testing.assert_array_equal(network.adjacency.pieces(division.labels), division.labels)
    assert network.population.max() > 5 * np.median(network.population)
    assert (network.flows.sum(axis=1) < network.population).all()
    assert 0.1 < network.travel.sum() / network.population.sum() < 0.35
    assert network.travel.nnz < 45 * areas

    problem = regions.Problem(network, regions.Outbreak.from_cases(network.cases.last - datetime.timedelta(4)))
    assert problem.concentration > 0.6
    assert problem.open.infections > 1.2 * problem.closed.infections


def test_the_seed_decides():
    first, again, other = (country(30, seed).population for seed in (1, 1, 2))
    assert (first == again).all() and (first != other).any()
