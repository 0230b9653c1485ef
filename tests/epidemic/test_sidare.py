import numpy as np
import pytest

from regions import Division, Network, Outbreak, RegionsError, RegionsWarning
from regions.studies.simulate.compute import simulate
from tests.builders import grid

START = Outbreak.concentrated("a00", 500)
VACCINATED = 6


def thesis(provinces, days=600, division="open", **settings):
    if not isinstance(division, str):
        division = Division.from_labels(provinces.ids, [name in division for name in provinces.names])
    one = Outbreak.concentrated("Noord-Brabant", 1)
    options = {"division": division, "compliance": 0.99, "preset": "thesis", "settings": settings}
    return simulate(provinces, one, "sidare", days=days, **options).to_dict()


def test_the_thesis_without_control(provinces):
    figures = thesis(provinces)
    assert round(figures["infections"]) + 1 == 11_564_839
    assert round(figures["deaths"]) == 271_290
    assert (round(100 * figures["peak_fraction"], 2), figures["peak_day"]) == (8.76, 222)


@pytest.mark.parametrize(
    ("division", "peak", "delay"),
    [
        ("closed", 6.63, 49),
        ("isolate:Noord-Brabant", 7.51, 45),
        (("Groningen", "Friesland", "Drenthe", "Overijssel", "Flevoland", "Gelderland"), 6.28, None),
        (("Noord-Brabant", "Gelderland", "Utrecht", "Zuid-Holland"), 5.31, None),
    ],
)
def test_the_four_cases_of_control(provinces, division, peak, delay):
    figures = thesis(provinces, division=division)
    assert round(100 * figures["peak_fraction"], 2) == peak
    assert delay in (None, figures["peak_day"] - 222)


@pytest.mark.parametrize(("rate", "peak"), [(0.14, 0.50), (0.17, 3.98), (0.23, 13.68), (0.26, 18.34)])
def test_other_infection_rates(provinces, rate, peak):
    assert round(100 * thesis(provinces, 1100, infection_rate=rate)["peak_fraction"], 2) == peak


def test_a_step_is_the_double_sum_of_equation_3_2():
    network = grid(2, 2)
    people = simulate(network, START, "sidare", days=30, division="band", compliance=0.7).people
    labels = network.divisions["band"].labels
    phi = network.travel.toarray() * 0.9 * 5 / 7 * np.where(labels[:, None] == labels, 1, 0.3)
    phi = (phi + np.diag(network.population - phi.sum(axis=1))) / network.population[:, None]
    s, i, _, _, r = people[29, :5]
    new = np.einsum("ij,i,kj,k,j->i", phi, s, phi, i, 0.2 / (phi.T @ (s + i + r)))
    assert s - people[30, 0] == pytest.approx(new)


@pytest.mark.parametrize("beds", [0, 20, 1e5])
def test_only_those_beyond_capacity_die_faster(beds):
    run = simulate(Network(("a00",), [1e5], [[0]]), START, "sidare", days=200, settings={"beds_per_100k": beds})
    acute, dead = run.people[:, 3, 0], run.people[:, 5, 0]
    assert np.diff(dead) == pytest.approx(0.0062 * (np.minimum(acute, beds) + 5 * np.maximum(acute - beds, 0))[:-1])
    assert run.per_area["days_over_capacity"].item() == (acute > beds).sum()


@pytest.mark.parametrize(
    ("settings", "doses"),
    [
        ({}, [10, 20, 90]),
        ({"allocation": "uniform"}, [40, 40, 40]),
        ({"allocation": "priority", "priority_area": "02"}, [30, 60, 30]),
        ({"allocation": "priority", "priority_area": 2.0}, [30, 60, 30]),
    ],
)
def test_doses_follow_the_allocation(settings, doses):
    network = Network(("01", "02", "03"), [1e4, 2e4, 9e4], np.zeros((3, 3)))
    settings = {**settings, "vaccinations_per_day": 120, "vaccination_day": 3}
    people = simulate(network, Outbreak.even(5), "sidare", days=5, settings=settings).people
    assert people[:, VACCINATED] == pytest.approx(np.outer([0, 0, 0, 0, 1, 2], doses))


def test_vaccination_stops_when_nobody_is_left():
    network = grid()
    run = simulate(network, START, "sidare", days=20, settings={"vaccinations_per_day": 1e5, "infection_rate": 5})
    assert run.people.min() >= 0
    assert not run.people[-1, 0].any()
    assert np.allclose(run.people.sum(axis=1), network.population)


def test_vaccination_after_the_end_is_noted():
    with pytest.warns(RegionsWarning, match="day 316"):
        simulate(grid(), START, "sidare", days=20, preset="thesis", settings={"vaccinations_per_day": 10})


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"detection_rate": 0.99}, "daily step"),
        ({"death_rate": 0.5}, "overflow_factor"),
        ({"infection_rate": "high"}, "infection_rate is high"),
        ({"allocation": "unifrom"}, "Did you mean 'uniform'"),
        ({"allocation": "priority"}, "priority_area"),
        ({"allocation": "priority", "priority_area": "nowhere"}, "Unknown area"),
        ({"beds_per_100k": 1, "beds_per_area": 1}, "only one"),
    ],
)
def test_bad_settings_are_named(settings, message):
    with pytest.raises(RegionsError, match=message):
        simulate(grid(), START, "sidare", days=5, settings=settings)


@pytest.mark.parametrize("model", ["sidare", "commuter-sir"])
def test_more_travellers_than_inhabitants(model):
    with pytest.raises(RegionsError, match="More people leave a00"):
        simulate(Network(("a00", "b"), [1000, 1000], [[0, 5000], [0, 0]]), START, model, days=5)
