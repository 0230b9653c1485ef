import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse, stats
from scipy.sparse.linalg import expm_multiply

from regions import Network, Outbreak, Parameters, RegionsError, RegionsWarning, State
from regions.epidemic.models.sei2r2 import events
from regions.epidemic.models.sei2r2.equations import calibrate
from regions.epidemic.whole import round_at_random, whole_people
from regions.studies.simulate.compute import simulate
from tests.builders import grid
from tests.search import plain


def master_equation(network, rates, start, days):
    """The chain's exact mean, from the chance of every state that it can reach."""
    parameters, population = rates.parameters, network.population
    local, between = plain.contacts(network, parameters)
    each_day = rates.transmission_probability * parameters.contacts
    onset, removal, tested = 1 / parameters.latent_days, 1 / parameters.infectious_days, parameters.tested_fraction
    states, numbers, entries = [start], {start.tobytes(): 0}, []
    for source, now in enumerate(states):
        force = each_day * (local * (now[2] + now[3]) + between @ (now[3] / population)) / population
        moves = [(0, 1, force), (1, 2, tested * onset), (1, 3, (1 - tested) * onset), (2, 4, removal), (3, 5, removal)]
        for (old, new, each), area in itertools.product(moves, range(len(network))):
            if rate := (now[old] * each)[area]:
                after = now.copy()
                after[[old, new], area] += -1, 1
                if numbers.setdefault(after.tobytes(), len(states)) == len(states):
                    states.append(after)
                entries += [(rate, numbers[after.tobytes()], source), (-rate, source, source)]
    values, *places = zip(*entries, strict=True)
    generator = sparse.csc_array((values, places), shape=(len(states),) * 2)
    return np.tensordot(expm_multiply(days * generator, np.eye(1, len(states))[0]), states, 1)


@pytest.mark.parametrize("follow", [1, 0])
def test_events_match_the_master_equation(follow):
    network = Network(("a", "b", "c"), [2, 1, 2], [[0, 0.2, 1], [0.5, 0, 0], [0.1, 0.3, 0]])
    values = {"tested_fraction": 0.3, "latent_days": 1.5, "infectious_days": 2, "reproduction_number": 4}
    values["contacts_follow_travel"] = follow
    start = np.zeros((6, 3), int)
    start[0], start[3, 0] = (1, 1, 2), 1
    exact = master_equation(network, calibrate(network, Parameters(**values)), start, 3)
    outbreak, runs = Outbreak.from_state(State(network.ids, start)), 5000
    found = simulate(network, outbreak, "sei2r2-events", days=3, settings=values, runs=runs, threads=1).people[-1]
    # A count of at most 2 has a variance of at most mean × (2 − mean).
    assert (np.abs(found - exact) <= 3.5 * np.sqrt(exact * (2 - exact) / runs)).all()


def test_events_die_out_as_a_branching_process_does():
    town, outbreak = Network(("a",), [3000], [[0]]), Outbreak.concentrated("a", 1, warm_up=0)
    values = {"reproduction_number": 2.5}
    figures = simulate(town, outbreak, "sei2r2-events", days=200, settings=values, runs=500, threads=1).to_dict()
    low, high = figures["intervals"]["died_out"]
    assert low < 1 / 2.5 < high
    assert figures["ended"] > 0.9


def test_poisson_rounding_never_takes_more_than_there_is():
    towns = Network([f"a{i}" for i in range(4000)], np.full(4000, 100), sparse.csr_array((4000, 4000)))
    outbreak = Outbreak.even(4000, warm_up=0)
    people = simulate(towns, outbreak, "sei2r2-stochastic", days=1, settings={"latent_days": 1}, runs=1).people
    assert set(people[1, 1]) == {0, 1}
    assert people[1, 1].mean() == pytest.approx(stats.poisson.pmf(0, 1), abs=0.025)


@pytest.mark.parametrize("model", ["sei2r2-stochastic", "sei2r2-events"])
@pytest.mark.parametrize("follow", [1, 0])
def test_means_approach_the_deterministic_model(model, follow):
    base = grid(2, 2)
    network = Network(base.ids, 100 * base.population, 100 * base.flows, divisions=base.divisions)
    options, errors = {"days": 30, "division": "band", "compliance": 0.7}, []
    options["parameters"] = {"contacts_follow_travel": follow}
    for count in (20, 20_000):
        outbreak = Outbreak.concentrated("a00", count)
        expected = simulate(network, outbreak, **options).per_area["infections"][0]
        found = simulate(network, outbreak, model, runs=30, **options).per_area["infections"].mean(axis=0)
        errors.append(np.abs(found - expected).sum() / expected.sum())
    assert errors[1] < min(0.02, errors[0])


def test_long_event_runs_are_announced_or_refused(monkeypatch):
    with pytest.raises(RegionsError, match="sei2r2-stochastic"):
        simulate(Network(("a",), [1e10], [[0]]), Outbreak.even(1e8), "sei2r2-events", days=200)
    monkeypatch.setattr(events, "SLOW_EVENTS", 100)
    with pytest.warns(RegionsWarning, match="million events"):
        simulate(grid(), Outbreak.even(100), "sei2r2-events", days=10, runs=1)


@given(st.lists(st.floats(0.001, 1), min_size=1, max_size=30), st.integers(0, 1000))
def test_rounding_keeps_the_total(weights, total):
    counts = total * np.array(weights) / sum(weights)
    whole = round_at_random(counts, np.random.default_rng(total))
    assert whole.sum() == total
    assert (np.abs(whole - counts) < 1).all()


def test_rounding_keeps_the_mean_and_fits_the_population():
    rng, counts = np.random.default_rng(0), np.array([0.1, 2.5, 0.7])
    assert np.mean([round_at_random(counts, rng) for _ in range(3000)], axis=0) == pytest.approx(counts, abs=0.03)
    full = whole_people(np.ones(50), np.repeat([[0], [0.5], [0.25], [0.25]], 50, axis=1), rng)
    assert full.min() == 0
    assert (full.sum(axis=0) == 1).all()
