import datetime
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from experiments.shared.seihr_per_person import per_person, stage_today
from regions import Cases, Network, Outbreak, RegionsError, RegionsWarning, State
from regions.epidemic.models.seihr.model import Triggers
from regions.epidemic.models.seihr.parameters import SeihrParameters
from regions.studies.simulate.compute import simulate
from tests.builders import grid

HARMLESS = {"visit_probability": 0, "home_probability": 0}
MONDAY = datetime.date(2020, 3, 2)


def seihr(network, outbreak, preset="M0", days=40, runs=1, **settings):
    options = {key: settings.pop(key) for key in ("division", "compliance") if key in settings}
    return simulate(network, outbreak, "seihr", preset=preset, days=days, runs=runs, settings=settings, **options)


@pytest.mark.parametrize("preset", ["M0", "M12"])
def test_binomial_draws_match_a_draw_per_person(preset):
    network = Network(("a", "b", "c"), [6000, 3000, 9000], [[0, 1000, 40], [100, 0, 0], [20, 1400, 0]])
    days, runs = 26, 80
    plain = np.array([per_person(network, [20, 0, 0], days, preset, seed) for seed in range(runs)])
    fast = seihr(network, Outbreak.concentrated("a", 20), preset, days, runs).people
    error = plain.std(axis=0) * np.sqrt(2 / runs)
    assert (np.abs(fast - plain.mean(axis=0)) <= 4 * error + 0.1).all()


@given(st.lists(st.tuples(st.integers(0, 2), st.integers(1, 16)), max_size=8))
def test_triggers_match_a_look_at_the_whole_history(spells):
    levels = [level for level, days in spells for _ in range(days)]
    triggers = Triggers(SeihrParameters(), np.zeros(1, int))
    for day, level in enumerate(levels):
        assert triggers.stage(np.array([[0.0001, 0.001, 0.0011][level]])) == stage_today(levels[: day + 1])


def test_delays_are_fixed():
    simulation = seihr(grid(1, 1), Outbreak.concentrated("a00", 104), days=32, **HARMLESS)
    expected = [[104, 0, 0, 0]] * 5 + [[0, 104, 0, 0]] + [[0, 84, 20, 0]] * 4 + [[0, 0, 20, 84]] * 21
    assert simulation.people[:, 1:, 0].tolist() == expected + [[0, 0, 0, 104]] * 2
    figures = simulation.to_dict()
    assert (figures["hospital_peak"], figures["hospital_peak_day"], figures["peak_day"]) == (20, 6, 5)


@pytest.mark.filterwarnings("ignore:This start says nothing")
@given(st.integers(1, 4), st.integers(1, 4), st.integers(0, 4), st.integers(1, 4))
def test_everyone_recovers_whatever_the_delays(latent, infectious, admission, hospital):
    network = Network(("a",), [500], [[0]])
    start = Outbreak.from_state(State(("a",), [[200], [100], [50], [100], [25], [25]]))
    delays = {"latent_days": latent, "infectious_days": infectious, "hospital_days": hospital}
    people = seihr(network, start, days=12, admission_days=min(admission, infectious), **delays, **HARMLESS).people
    assert people.min() == 0
    assert people[[0, -1], :, 0].tolist() == [[200, 100, 150, 0, 50], [200, 0, 0, 0, 300]]


def test_only_binomial_admissions_reach_small_groups():
    start = Outbreak.concentrated("a00", 4)
    floor, binomial = (
        seihr(grid(1, 1), start, days=7, runs=300, admissions=word, **HARMLESS).to_dict()["hospital_peak"]
        for word in ("floor", "binomial")
    )
    assert (floor, binomial) == (0, pytest.approx(0.8, abs=0.15))


def test_the_reproduction_number_counts_a_generation():
    network = Network(("a", "b"), [1e9, 1e9], [[0, 1e8], [1e8, 0]])
    # On day 10 the first generation has recovered, and the second has infected nobody yet.
    figures = seihr(network, Outbreak.even(1e5), days=10).to_dict()
    assert figures["reproduction_number"] == pytest.approx(4.2 * 16 * (0.101 + 0.07 * 0.2))
    assert figures["infections"] / 1e5 == pytest.approx(figures["reproduction_number"], rel=0.005)


@pytest.mark.parametrize(("by", "areas"), [("area", 1), ("band", 4), ("division", 4), ("country", 12)])
def test_a_region_takes_measures_when_one_area_triggers(by, areas):
    network, start = grid(), Outbreak.concentrated("a00", 500)
    simulation = seihr(network, start, "M2", 30, division="band", measures_by=by, infectious_days=8, **HARMLESS)
    stage = simulation.daily["stage"]
    assert stage[:, 0].tolist() == [0] * 12 + [2] * 14 + [0] * 5
    assert (stage[:, :areas] == stage[:, :1]).all()
    assert not stage[:, areas:].any()
    outflow = network.travel.sum(axis=1) * (1 - network.blocked_share(network.division("band")))
    assert simulation.to_dict()["movements"] == pytest.approx(30 * outflow.sum() - 14 * 0.4 * outflow[:areas].sum())


def weekly():
    """People travel only on Sundays."""
    flows = {MONDAY + datetime.timedelta(day): [[0, 5000 * (day == 6)], [0, 0]] for day in range(7)}
    cases = Cases(MONDAY, np.outer(np.arange(30) * 10, [1, 0]))
    return Network(("a", "b"), [1e5, 1e5], [[0, 5000 / 7], [0, 0]], daily_flows=flows, cases=cases)


@pytest.mark.filterwarnings("ignore:This start says nothing")
@pytest.mark.parametrize(
    ("start", "sundays"),
    [
        (Outbreak.concentrated("a", 500), [6, 13]),
        (Outbreak.concentrated("a", 500, warm_up=5), [6, 13]),
        (Outbreak.from_cases("2020-03-13"), [2, 9]),
    ],
)
def test_flows_per_day_repeat(start, sundays):
    simulation = seihr(weekly(), start, days=14, home_probability=0, infectious_days=20, latent_days=5)
    assert simulation.to_dict()["movements"] == 10_000
    assert np.flatnonzero(np.diff(simulation.people[:, 0, 1])).tolist() == sundays


def test_strained_assumptions_are_said():
    start, network = Outbreak.concentrated("a", 5), weekly()
    with pytest.warns(RegionsWarning, match="More people leave a in a day"):
        assert seihr(Network(("a", "b"), [10, 50], [[0, 30], [0, 0]]), start).people.min() == 0
    with pytest.warns(RegionsWarning, match="gaps"):
        seihr(replace(network, daily_flows=dict(list(network.daily_flows.items())[::2])), start, days=1)
    with pytest.warns(RegionsWarning, match="none in hospital"):
        seihr(network, Outbreak.from_cases("2020-03-13"), days=1)
    with pytest.warns(RegionsWarning, match="changes nothing"):
        seihr(network, start, days=1, measures_by="country")


@pytest.mark.parametrize(
    "settings", [{"latent_days": 4.5}, {"admission_days": 6}, {"stage1_threshold": 0.5}, {"hospital_fraction": 20}]
)
def test_impossible_settings_are_named(settings):
    with pytest.raises(RegionsError, match=next(iter(settings))):
        seihr(grid(), Outbreak.even(), **settings)


def test_the_scenarios_rank_as_printed(nl2018):
    start = Outbreak.concentrated("Amsterdam", 1)
    m0, m2, m1, m12 = (seihr(nl2018, start, preset, 300).to_dict() for preset in ("M0", "M2", "M1", "M12"))
    for figure in ("infections", "peak_fraction", "hospital_peak"):
        assert m0[figure] > m2[figure] > m1[figure] > m12[figure]
    assert m0["infections"] > 0.99 * nl2018.population.sum()
