import numpy as np
import pytest
from scipy.integrate import solve_ivp

from regions import Network, Outbreak, RegionsError, RegionsWarning
from regions.epidemic.models.commuter_sir import Commute, CommuterSir
from regions.studies.simulate.compute import simulate
from tests.builders import grid

NETWORK = grid(2, 3)
START = np.array([0.98, 0.01])[:, None] * NETWORK.population * [[1] * 6, [1, 1.2, 0.8, 1, 1.1, 0.9]]
RATES = np.array([np.linspace(0.28, 0.32, 6), np.linspace(0.2, 0.19, 6)])


def matrix(weight):
    """I − wC' + wCᵀ."""
    c = NETWORK.travel.toarray() / NETWORK.population[:, None]
    return np.eye(6) - weight * np.diag(c.sum(axis=1)) + weight * c.T


WELL, SICK = matrix(0.28), matrix(0.28 * 0.24)
PRESENT = WELL @ NETWORK.population


def test_infections_in_each_place_are_those_of_equation_21():
    commute = Commute(NETWORK, NETWORK.travel, CommuterSir())
    s, i = WELL @ START[0] / PRESENT, SICK @ START[1] / PRESENT
    assert commute.effective(START) == pytest.approx(np.array([s, i]))
    for place in np.eye(6):
        assert -commute.slope(START, RATES * place)[0].sum() == pytest.approx(place @ (PRESENT * RATES[0] * s * i))


def test_the_inverse_is_equations_21_and_22():
    def slope(_, x):
        s, i = x.reshape(2, 6)
        return np.r_[-RATES[0] * s * i, RATES[0] * s * i - RATES[1] * i]

    first = np.r_[WELL @ START[0] / PRESENT, SICK @ START[1] / PRESENT]
    s, i = solve_ivp(slope, (0, 30), first, rtol=1e-10, atol=1e-13).y[:, -1].reshape(2, 6) * PRESENT
    found = Commute(NETWORK, NETWORK.travel, CommuterSir(residents="inverse")).trajectory(START, RATES, 30)[-1]
    assert found == pytest.approx(np.array([np.linalg.solve(WELL, s), np.linalg.solve(SICK, i)]), rel=1e-5)


@pytest.mark.parametrize("recovery_rate", [0.2, 2])
def test_one_area_reaches_the_final_size_of_sir(recovery_rate):
    settings = {"infection_rate": 2 * recovery_rate, "recovery_rate": recovery_rate}
    network = Network(("a",), [1e7], [[0]])
    figures = simulate(network, Outbreak.even(10), "commuter-sir", days=250, settings=settings).to_dict()
    assert figures["infections"] / 1e7 == pytest.approx(0.796812, abs=1e-4)
    assert figures["deaths"] == pytest.approx(0.011 * (figures["infections"] + 10))


def test_the_change_per_area_is_against_free_travel():
    outbreak = Outbreak.concentrated("a00", 50)
    free, shut = (simulate(NETWORK, outbreak, "commuter-sir", days=40, division=d).per_area for d in ("open", "band"))
    assert not free["change"].any()
    assert shut["change"] == pytest.approx(shut["infections"] / free["infections"] - 1)
    assert (shut["change"][0, 3:] == -1).all()


def test_the_inverse_says_when_it_breaks_down():
    with pytest.warns(RegionsWarning, match="negative numbers"):
        people = simulate(NETWORK, Outbreak.concentrated("a00", 50), "commuter-sir:thesis", days=60).people
    assert people.min() >= 0
    assert np.allclose(people.sum(axis=1), NETWORK.population)
    swapped = Network(("a", "b"), [10, 10], [[0, 5], [5, 0]])
    with pytest.raises(RegionsError, match="no inverse"):
        simulate(swapped, Outbreak.even(1), "commuter-sir:thesis", days=5, settings={"work_fraction": 1})


def test_the_printed_order_is_equation_26_as_it_stands():
    def slope(_, x):
        s, i = WELL @ x[:6] / PRESENT, SICK @ x[6:] / PRESENT
        new = RATES[0] * s * i
        return np.r_[PRESENT * np.linalg.solve(WELL, -new), PRESENT * np.linalg.solve(SICK, new - RATES[1] * i)]

    expected = solve_ivp(slope, (0, 30), START.ravel(), rtol=1e-10).y[:, -1].reshape(2, 6)
    printed, inverse = (
        Commute(NETWORK, NETWORK.travel, CommuterSir(residents=form)) for form in ("printed", "inverse")
    )
    assert printed.trajectory(START, RATES, 30)[-1] == pytest.approx(expected, rel=1e-4)
    assert inverse.trajectory(START, RATES, 30)[-1] != pytest.approx(expected, rel=1e-3)
