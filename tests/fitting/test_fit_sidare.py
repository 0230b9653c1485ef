import numpy as np
import pytest

from experiments.shared.outbreaks import sidare_outbreak
from regions import Network, Outbreak, RegionsError, RegionsWarning, simulate
from regions.fitting import fit_sidare
from tests.builders import grid
from tests.fitting.outbreaks import with_cases


def daily_cases(rate):
    people = simulate(grid(), Outbreak.even(500), "sidare", days=80, settings={"infection_rate": rate}).people
    return 0.055 * people[:, 1]


@pytest.mark.parametrize("rate", [0.09, 0.15, 0.22])
def test_a_known_rate_is_recovered(rate):
    fit = fit_sidare(with_cases(grid(), daily_cases(rate).cumsum(axis=0)), "2020-01-05")
    assert fit.parameters.infection_rate == pytest.approx(rate, abs=0.001)
    assert fit.estimates["reproduction_number"].value == pytest.approx(rate / (0.055 + 1 / 14), abs=0.01)


def test_the_interval_covers_the_rate():
    daily, rng = daily_cases(0.15), np.random.default_rng(0)
    found = [
        fit_sidare(with_cases(grid(), rng.poisson(daily).cumsum(axis=0))).estimates["infection_rate"] for _ in range(12)
    ]
    assert sum(each.low <= 0.15 <= each.high for each in found) >= 10
    assert np.median([each.high - each.low for each in found]) < 0.04


@pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
def test_the_interval_covers_the_rate_when_transmission_is_random():
    noise = {"start": 1000, "weekly": 0.1, "daily": 0.2, "scatter": 0.1}
    rng, network = np.random.default_rng(0), Network(("a",), [1e7], [[0]])
    found = [fit_sidare(sidare_outbreak(rng, network, 0.15, **noise)).estimates["infection_rate"] for _ in range(20)]
    assert sum(each.low <= 0.15 <= each.high for each in found) >= 18
    assert np.median([each.high - each.low for each in found]) < 0.05


def test_a_few_cases_do_not_bound_the_rate():
    daily = np.zeros((30, 12))
    daily[1::6, 0] = 1
    with pytest.warns(RegionsWarning) as notes:
        estimate = fit_sidare(with_cases(grid(), daily.cumsum(axis=0))).estimates["infection_rate"]
    assert "too few cases" in str(notes[-1].message)
    assert (estimate.low, estimate.high) == (0, 10)


def test_the_thesis_rate(provinces):
    estimate = fit_sidare(provinces, "2020-06-01", "2020-10-13", preset="thesis").estimates["infection_rate"]
    assert estimate.value == pytest.approx(0.172, abs=0.003)
    assert estimate.low < 0.172 < estimate.high


def test_two_waves_are_not_one_rate():
    daily = np.outer(np.repeat([50, 1, 1, 50], 20), np.ones(12))
    with pytest.warns(RegionsWarning, match="does not describe"):
        fit_sidare(with_cases(grid(), daily.cumsum(axis=0)), "2020-01-02")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"infection_rate": 0.2}, "what the fit estimates"),
        ({"detection_rate": 0, "acute_rate": 0}, "ever reported"),
        ({"detection_rate": 0, "acute_rate": 1e-5}, "more infections than inhabitants"),
        ({"detection": 0.1}, "Did you mean 'detection_rate'"),
    ],
)
def test_bad_input_is_named(settings, message):
    with pytest.raises(RegionsError, match=message):
        fit_sidare(with_cases(grid(), daily_cases(0.15).cumsum(axis=0)), settings=settings)
