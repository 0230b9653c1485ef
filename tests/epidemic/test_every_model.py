"""What must hold under every registered model."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from regions import Network, Outbreak, RegionsError, RegionsWarning, State
from regions.epidemic.registry import all_models, find_model
from regions.studies.simulate.compute import simulate
from tests.builders import grid

MODELS = tuple(all_models())
pytestmark = pytest.mark.parametrize("model", MODELS)
START = Outbreak.concentrated("a00", 200, warm_up=0)


def assert_sound(simulation):
    people = simulation.people
    assert people.min() >= 0
    assert np.allclose(people.sum(axis=1), simulation.scenario.network.population, rtol=1e-9, atol=1e-6)
    assert (np.diff(people[:, 0], axis=0) <= 1e-9).all()
    assert np.allclose(simulation.per_area["infections"].mean(axis=0), people[0, 0] - people[-1, 0], atol=1e-6)
    json.dumps(simulation.to_dict(), allow_nan=False)


@settings(max_examples=10)
@given(
    seed=st.integers(0, 999),
    share=st.sampled_from([1e-4, 0.01, 0.5, 1.0]),
    division=st.sampled_from(["open", "band", "closed"]),
    compliance=st.floats(0, 1),
    warm_up=st.integers(0, 3),
)
def test_people_are_conserved_and_never_negative(model, seed, share, division, compliance, warm_up):
    network = grid(2, 3, seed)
    outbreak = Outbreak.concentrated("a01", share * network.population[1], warm_up=warm_up)
    options = {"division": division, "compliance": compliance, "seed": seed}
    assert_sound(simulate(network, outbreak, model, days=45, runs=1, **options))


@pytest.mark.parametrize("compliance", [1.0, 0.5])
def test_only_full_compliance_lets_nothing_through(model, compliance):
    simulation = simulate(grid(), START, model, days=30, division="band", compliance=compliance, runs=3)
    infections = simulation.per_area["infections"].sum(axis=0)
    assert infections[1:4].sum() > 0
    assert infections[4:].any() == simulation.people[:, 1:, 4:].any() == (compliance < 1)


def test_no_compliance_is_no_division(model):
    ignored = simulate(grid(), START, model, days=20, division="band", compliance=0, runs=2)
    assert np.allclose(ignored.people, simulate(grid(), START, model, days=20, runs=2).people)


def test_the_warm_up_knows_no_borders(model):
    outbreak = Outbreak.concentrated("a00", 200, warm_up=12)
    assert simulate(grid(), outbreak, model, days=1, division="closed", runs=2).people[0, 1:, 1:].any()


def test_a_seed_repeats_a_run_on_any_number_of_threads(model):
    first, again, other = (
        simulate(grid(), START, model, days=20, runs=7, seed=seed, threads=threads)
        for seed, threads in ((1, 1), (1, 2), (2, 1))
    )
    assert np.array_equal(first.people, again.people)
    assert first.to_dict() == again.to_dict()
    assert np.array_equal(first.people, other.people) != first.model.stochastic


def test_row_order_changes_nothing(model):
    network = grid()
    turned = Network(network.ids[::-1], network.population[::-1], network.flows.toarray()[::-1, ::-1])
    first, second = (simulate(each, START, model, days=15, runs=2) for each in (network, turned))
    assert np.array_equal(first.people, second.people)


@pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
@pytest.mark.parametrize(
    ("population", "flows"),
    [([5000], [[0]]), ([5000, 70], [[0, 0], [0, 0]]), ([5000, 0], [[0, 50], [0, 0]])],
    ids=["one area", "no flows", "no inhabitants"],
)
def test_odd_networks(model, population, flows):
    network = Network(("a00", "a01")[: len(population)], population, flows)
    simulation = simulate(network, START, model, days=20, runs=2)
    assert_sound(simulation)
    assert simulation.to_dict()["infections"] > 0


@pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
def test_a_given_state_is_day_0(model):
    network = grid(1, 2)
    people = np.array([network.population - 150, *[[count] * 2 for count in (10, 20, 30, 40, 50)]])
    simulation = simulate(network, Outbreak.from_state(State(network.ids, people)), model, days=40, runs=2)
    assert_sound(simulation)
    assert np.allclose(simulation.people[0, 0], people[0])


def test_nobody_infected_is_said(model):
    with pytest.warns(RegionsWarning, match="Nobody is infected"):
        simulation = simulate(grid(), Outbreak.even(0), model, days=5, runs=2)
    assert_sound(simulation)
    assert simulation.to_dict()["infections"] == 0


def test_missing_cases_are_said(model):
    with pytest.raises(RegionsError, match=r"cases\.csv"):
        simulate(grid(), Outbreak.from_cases("2020-03-10"), model, days=5)


@pytest.mark.parametrize("value", [-1.0, float("nan"), "nonsense"])
def test_every_setting_refuses_nonsense(model, value):
    network = grid(1, 2)
    for name in find_model(model).settings:
        with pytest.raises(RegionsError, match=name):
            simulate(network, START, model, days=5, runs=1, settings={name: value})


def test_it_is_known_by_its_name(cli, model):
    assert find_model(model.upper()).name == model
    assert f"{model} " in cli("simulate", "--help").stdout
