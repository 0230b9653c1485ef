from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from experiments.shared.outbreaks import sei2r2_outbreak
from regions import Network, Parameters, RegionsError, RegionsWarning, load
from regions.fitting import fit_sei2r2
from tests.builders import grid
from tests.fitting.outbreaks import sei2r2_cases, with_cases


@pytest.mark.filterwarnings("ignore:.*do not settle")
@settings(max_examples=10)
@given(number=st.floats(0.8, 2.5), share=st.floats(0.15, 0.9), seed=st.integers(0, 99))
def test_known_parameters_are_recovered(number, share, seed):
    truth = {"reproduction_number": number, "local_fraction": share}
    network = sei2r2_cases(grid(seed=seed), warm_up=0, settings=truth)
    fit = fit_sei2r2(network)
    assert {name: estimate.value for name, estimate in fit.estimates.items()} == pytest.approx(truth, abs=0.01)
    assert fit.parameters.local_fraction == fit.estimates["local_fraction"].value
    assert fit.expected == pytest.approx(np.diff(network.cases.cumulative, axis=0)[-28:], rel=0.1, abs=0.01)


@pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
def test_intervals_cover_the_truth_when_counts_are_small():
    """Noise in small counts would pull a plain regression's local fraction towards the middle."""
    truth, network = {"reproduction_number": 1.6, "local_fraction": 0.8}, grid(6, 6)
    fits = [fit_sei2r2(sei2r2_cases(network, "sei2r2-stochastic", settings=truth, seed=seed)) for seed in range(12)]
    for name, value in truth.items():
        estimates = [fit.estimates[name] for fit in fits]
        assert sum(each.low <= value <= each.high for each in estimates) >= 11
        assert np.median([each.value for each in estimates]) == pytest.approx(value, abs=0.06)
        assert np.median([each.high - each.low for each in estimates]) < 0.7


@pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
@pytest.mark.parametrize("differences", [{}, {"reporting": 0.4}, {"transmission": 0.2}])
@pytest.mark.parametrize("even", [False, True])
def test_lasting_differences_do_not_pass_for_local_contacts(differences, even):
    rng, network, truth = (
        np.random.default_rng(0),
        grid(10, 10),
        Parameters(reproduction_number=1.3, tested_fraction=0.2),
    )
    exposed = (
        network.population / 300 if even else np.minimum(3000, network.population / 4) * (np.arange(100) % 37 == 0)
    )
    outbreaks = [sei2r2_outbreak(rng, network, truth, exposed, **differences)[0] for _ in range(24)]
    fits = [fit_sei2r2(outbreak, settings={"tested_fraction": 0.2}) for outbreak in outbreaks]
    shares = [fit.estimates["local_fraction"] for fit in fits]
    assert sum(share.low <= 0.5 <= share.high for share in shares) >= 21
    assert np.median([share.value for share in shares]) == pytest.approx(0.5, abs=0.2 if even else 0.1)
    assert (np.median([fit.area_spread for fit in fits]) > 0.08) == bool(differences)
    if not even and not differences:
        assert sum(fit.settled for fit in fits) >= 20


def test_weekly_reports_give_only_the_reproduction_number():
    network = sei2r2_cases(settings={"tested_fraction": 1 / 2}, days=49)
    weekly = with_cases(network, network.cases.cumulative[np.arange(50) // 7 * 7].round())
    with pytest.warns(RegionsWarning, match="several days at once, so local_fraction cannot be fitted"):
        fit = fit_sei2r2(weekly, settings={"tested_fraction": 1 / 2})
    assert (list(fit.estimates), fit.settled) == (["reproduction_number"], False)
    assert fit.parameters.reproduction_number == pytest.approx(1.25, abs=0.03)


def test_germanys_autumn_does_not_say_that_borders_do_nothing(data):
    with pytest.warns(RegionsWarning, match="do not settle local_fraction"):
        fit = fit_sei2r2(load(data / "de2020"), "2020-09-10", "2020-10-10")
    assert fit.estimates["local_fraction"].low < 0.5
    assert fit.to_dict()["settled"] is False


def test_other_parameters_and_a_division_in_force_are_used():
    known, borders = (
        {"latent_days": 2.5, "infectious_days": 7, "tested_fraction": 0.4},
        {"division": "band", "compliance": 0.8},
    )
    network = sei2r2_cases(settings={**known, "reproduction_number": 1.7}, days=60, **borders)
    fit = fit_sei2r2(network, settings=known, **borders)
    assert (fit.parameters.reproduction_number, fit.parameters.local_fraction) == pytest.approx((1.7, 0.5), abs=0.01)
    assert fit.parameters.latent_days == 2.5


def test_the_local_fraction_can_be_held():
    fit = fit_sei2r2(sei2r2_cases(settings={"local_fraction": 0.3}), settings={"local_fraction": 0.3})
    assert list(fit.estimates) == ["reproduction_number"]
    assert (fit.parameters.reproduction_number, fit.parameters.local_fraction) == pytest.approx((1.25, 0.3), abs=0.01)


def test_without_travel_only_the_reproduction_number_is_fitted():
    with pytest.warns(RegionsWarning) as notes:
        fit = fit_sei2r2(sei2r2_cases(Network(("a00",), [1e6], [[0]])))
    assert "cannot be fitted" in str(notes[0].message)
    assert "too narrow" in str(notes[1].message)
    assert fit.parameters.reproduction_number == pytest.approx(1.25, abs=0.01)


def test_an_even_outbreak_does_not_settle_the_local_fraction():
    network = Network(tuple("abcdef"), [1e6] * 6, np.full((6, 6), 1e4))
    with pytest.warns(RegionsWarning, match="do not settle local_fraction"):
        fit_sei2r2(with_cases(network, np.random.default_rng(0).poisson(30, (50, 6)).cumsum(axis=0)))


def test_a_seed_repeats_the_intervals(nl2018):
    with pytest.warns(RegionsWarning, match="each fall was taken off"):
        first, again, other = (fit_sei2r2(nl2018, seed=seed).estimates for seed in (1, 1, 2))
    assert first == again != other


def test_three_weeks_of_data_are_enough():
    with pytest.warns(RegionsWarning, match="too narrow"):
        fit = fit_sei2r2(sei2r2_cases(warm_up=0, days=20))
    assert (fit.parameters.reproduction_number, fit.parameters.local_fraction) == pytest.approx((1.25, 0.5), abs=0.02)


def test_later_cases_change_nothing():
    network = sei2r2_cases()
    cut = with_cases(network, network.cases.cumulative[:41])
    assert fit_sei2r2(network, end="2020-02-10").estimates == fit_sei2r2(cut).estimates


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"start": "2019-12-01"}, "outside the case data"),
        ({"end": "1 May"}, "not a date"),
        ({"start": "2020-02-10", "end": "2020-02-01"}, "swap"),
        ({"start": "2020-02-10"}, "6 days to fit"),
        ({"settings": {"reproduction_number": 2}}, "what the fit estimates"),
        ({"settings": {"tested_fraction": 0}}, "above 0"),
        ({"settings": {"tested_fraction": 1e-4}}, "exceed the population of a00"),
        ({"settings": {"contacts": 0.01}}, "more than every contact"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(RegionsError, match=message):
        fit_sei2r2(sei2r2_cases(), **options)


def test_cases_are_needed():
    with pytest.raises(RegionsError, match=r"cases\.csv"):
        fit_sei2r2(replace(grid(), cases=None))
    with pytest.raises(RegionsError, match="No new cases"):
        fit_sei2r2(with_cases(grid(), np.ones((40, 12))))
    with pytest.raises(RegionsError, match="earlier one"):
        fit_sei2r2(with_cases(grid(), np.r_[np.zeros((39, 12)), np.ones((1, 12))]), "2020-01-15")
