import numpy as np
import pyproj
import pytest
from hypothesis import given
from hypothesis import strategies as st

from regions import Network, RegionsError
from regions.network import modelled
from regions.network.modelled import Gravity, common_part, fit_gravity, gravity, radiation


def country(size, seed=0, empty=0):
    rng = np.random.default_rng(seed)
    people = np.round(rng.lognormal(9, 1, size)) * (np.arange(size) >= empty)
    # Across the date line.
    centres = np.column_stack([(rng.uniform(178, 182, size) + 180) % 360 - 180, rng.uniform(50, 54, size)])
    return Network([f"a{k:04}" for k in range(size)], people, np.zeros((size, size)), centres=centres)


def kilometres(network):
    (lon, other_lon), (lat, other_lat) = (np.meshgrid(values, values) for values in network.centres.T)
    return pyproj.Geod(a=6371, b=6371).inv(lon, lat, other_lon, other_lat)[2] + np.diag(np.full(len(network), np.inf))


def sent(weights, network, share):
    totals = weights.sum(axis=1, keepdims=True)
    return share * network.population[:, None] * weights / np.where(totals > 0, totals, 1)


@given(st.integers(3, 15), st.integers(0, 99), st.integers(0, 1))
def test_both_models_match_their_plain_formulas(size, seed, empty):
    network = country(size, seed, empty)
    people, km = network.population, kilometres(network)
    assert np.allclose(
        gravity(network, Gravity(0.3, 0.8, 1.7)).flows.toarray(), sent(people**0.8 / km**1.7, network, 0.3)
    )
    weights = np.zeros((size, size))
    for i, j in zip(*np.nonzero(np.outer(people, people) * np.isfinite(km)), strict=True):
        m, n, s = people[i], people[j], people[km[i] < km[i, j]].sum()
        weights[i, j] = m * n / ((m + s) * (m + n + s))
    assert np.allclose(radiation(network, 0.3).flows.toarray(), sent(weights, network, 0.3))


def test_a_large_country_stays_sparse_and_close_to_the_full_model():
    network = country(1100)
    flows = gravity(network, Gravity(distance_power=3)).flows
    assert flows.nnz == modelled.KEPT * 1100 and np.allclose(flows.sum(axis=1), 0.2 * network.population)
    full = Network(network.ids, network.population, sent(network.population / kilometres(network) ** 3, network, 0.2))
    assert common_part(full, Network(network.ids, network.population, flows)) > 0.9
    assert np.allclose(radiation(network).flows.sum(axis=1), 0.2 * network.population)


@pytest.mark.parametrize("size", [40, 500])
def test_the_fit_recovers_known_parameters_from_noisy_flows_of_half_the_areas(size):
    network = country(size, empty=1)
    counts = np.random.default_rng(1).poisson(sent(network.population**0.7 / kilometres(network) ** 1.6, network, 0.3))
    counts[::2] = 0
    fit = fit_gravity(Network(network.ids, network.population, counts, centres=network.centres))
    assert np.allclose([fit.travel_share, fit.population_power, fit.distance_power], [0.3, 0.7, 1.6], atol=0.02)


def test_odd_countries():
    assert gravity(country(1)).flows.nnz == radiation(country(1)).flows.nnz == 0
    stacked = Network(["a", "b", "c"], [10, 10, 10], np.zeros((3, 3)), centres=np.zeros((3, 2)))
    assert np.allclose(gravity(stacked).flows.toarray(), 1 - np.eye(3))
    assert np.allclose(radiation(stacked).flows.toarray(), 1 - np.eye(3))
    with pytest.raises(RegionsError, match="needs travel"):
        fit_gravity(stacked)
    with pytest.raises(RegionsError, match="travel share is 2"):
        Gravity(2)
