import numpy as np
import pytest
from scipy.optimize import approx_fprime

from regions import RegionsError, RegionsWarning
from regions.epidemic.models.commuter_sir import Commute, CommuterSir
from regions.fitting import fit_commuter_sir
from regions.fitting.commuter_rates import Penalty, Period, regularised_rates, spline_equations, spline_rates
from tests.builders import grid
from tests.fitting.outbreaks import with_cases

NETWORK = grid(2, 2)
COMMUTE = Commute(NETWORK, NETWORK.travel, CommuterSir())
START = np.array([[0.998], [0.002]]) * NETWORK.population
RATES = np.array([[0.3, 0.26, 0.33, 0.28], [0.2, 0.17, 0.22, 0.19]])
KNOWN = np.array([[0.3, 0.27, 0.32, 0.28], [0.17, 0.2, 0.16, 0.18]])


@pytest.fixture(scope="module")
def outbreak():
    """Two periods of 28 days after a week of history, in which recovery has the default rate."""
    early, late = (np.array([rates, [0.2] * 4]) for rates in KNOWN)
    states = COMMUTE.trajectory(START, early, 35)
    states = np.r_[states, COMMUTE.trajectory(states[-1], late, 28)[1:]]
    return with_cases(NETWORK, NETWORK.population - states[:, 0])


def test_splines_recover_both_rates_under_the_thesis_equations():
    commute = Commute(NETWORK, NETWORK.travel, CommuterSir(residents="inverse"))
    equations = spline_equations(commute, commute.trajectory(START, RATES, 40))
    assert pytest.approx(RATES, rel=1e-4) == np.array(list(map(spline_rates, *equations))).T


def test_the_regularised_fit_recovers_both_rates():
    found = regularised_rates(COMMUTE, START, COMMUTE.trajectory(START, RATES, 30), np.array([0.25, 0.2]), Penalty())
    assert found == pytest.approx(RATES, rel=0.002)


def test_the_penalty_pulls_the_rates():
    data, country = COMMUTE.trajectory(START, RATES, 14), np.array([0.25, 0.2])
    held = regularised_rates(COMMUTE, START, data, country, Penalty(recovery_weight=1e9))
    assert held[1] == pytest.approx(0.2, abs=1e-3)
    assert held[0] - 0.2 == pytest.approx(RATES[0] - RATES[1], abs=0.01)
    assert regularised_rates(COMMUTE, START, data, country, Penalty(1e4, shrink_to="zero")).max() < 0.02


@pytest.mark.parametrize("speed", [1, 4])
def test_the_gradient_is_that_of_the_cost(speed):
    data, scale = COMMUTE.trajectory(START, RATES, 10), np.random.default_rng(0).random((11, 3, 4))
    period, rates = (
        Period(COMMUTE, START, data, scale, np.full((2, 1), 0.2), np.full((2, 4), 1e4)),
        speed * RATES[:, ::-1],
    )
    plain = approx_fprime(rates.ravel(), lambda x: period.cost(x.reshape(2, 4))[0], 1e-8)
    assert period.cost(rates)[1].ravel() == pytest.approx(plain, rel=1e-4)


@pytest.mark.parametrize(("method", "within"), [("regularised", 0.01), ("spline", 0.03)])
def test_rates_per_area_and_period_are_recovered_from_cases(outbreak, method, within):
    """Splines see each area with its visitors, which blurs the differences between areas."""
    fit = fit_commuter_sir(outbreak, "2020-01-09", method=method)
    assert [str(first) for first, _ in fit.periods] == ["2020-01-09", "2020-02-06"]
    assert fit.rates[:, 0] == pytest.approx(KNOWN, abs=within)
    assert fit.infections().sum() == pytest.approx(fit.window.daily.sum(), rel=0.1)


def test_a_lockdown_keeps_an_area_without_cases_free(outbreak):
    cumulative = outbreak.cases.cumulative.copy()
    cumulative[:, 3] = 0
    with pytest.warns(RegionsWarning, match="No case is known before .* in a03"):
        fit = fit_commuter_sir(with_cases(NETWORK, cumulative), method="spline")
    shut, partial, free = (fit.infections("closed", compliance)[:, 3].sum() for compliance in (1, 0.5, 0))
    assert 0 == shut < partial < free == pytest.approx(fit.infections()[:, 3].sum())
    seeded = fit_commuter_sir(with_cases(NETWORK, cumulative), method="spline", settings={"least_infectious": 1})
    assert seeded.start[1, 3] == 1


def test_a_run_far_from_the_data_is_noted(provinces):
    with pytest.warns(RegionsWarning, match="doubtful"):
        fit_commuter_sir(provinces, method="spline", settings={"least_infectious": 1})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"periods": ["2021-01-01"]}, "outside the fit"),
        ({"periods": ["2020-01-20", "2020-01-22"]}, "under a week"),
        ({"method": "splines"}, "Did you mean 'spline'"),
        ({"preset": "thesis"}, "add method='spline'"),
        ({"method": "spline", "settings": {"regularisation": 2}}, "Only method='regularised'"),
        ({"settings": {"regularization": 2}}, "Did you mean 'regularisation'"),
        ({"settings": {"infection_rate": 2}}, "what the fit estimates"),
    ],
)
def test_bad_input_is_named(outbreak, options, message):
    with pytest.raises(RegionsError, match=message):
        fit_commuter_sir(outbreak, **options)


def test_data_that_break_the_model():
    late = np.outer(np.maximum(np.arange(40) - 10, 0), np.ones(4))
    with pytest.raises(RegionsError, match="start on 2020-01-13"):
        fit_commuter_sir(with_cases(NETWORK, late), "2020-01-03")
    assert str(fit_commuter_sir(with_cases(NETWORK, late)).window.start) == "2020-01-13"
    with pytest.raises(RegionsError, match="more cases than inhabitants"):
        fit_commuter_sir(with_cases(NETWORK, 1e6 * late))
