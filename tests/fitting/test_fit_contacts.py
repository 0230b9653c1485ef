"""SEI2R2's fit when contacts do not follow travel."""

import numpy as np
import pytest

import regions
from experiments.shared.outbreaks import sei2r2_outbreak
from regions import Outbreak, Parameters, Problem
from regions.epidemic.models.sei2r2.equations import rates_at
from regions.studies.fit.text import describe
from tests.fitting.outbreaks import sei2r2_cases, with_a_hub

pytestmark = [pytest.mark.filterwarnings("ignore::regions.RegionsWarning"), pytest.mark.parametrize("follow", [0, 0.5])]


@pytest.mark.parametrize("share", [0.2, 0.5, 0.85])
@pytest.mark.parametrize("borders", [{}, {"division": "band", "compliance": 0.7}])
def test_both_parameters_are_recovered_with_a_hub_at_its_limit(follow, share, borders):
    assumed = {"contacts_follow_travel": follow}
    truth = {"reproduction_number": 1.5, "local_fraction": share}
    network = sei2r2_cases(with_a_hub(), warm_up=0, settings=assumed | truth, **borders)
    fit = regions.fit(network, parameters=assumed, **borders)
    assert {name: estimate.value for name, estimate in fit.estimates.items()} == pytest.approx(truth, abs=0.01)
    assert fit.parameters.contacts_follow_travel == follow


def test_with_the_local_fraction_held_a_problem_repeats_the_cases(follow):
    assumed = {"contacts_follow_travel": follow, "local_fraction": 0.3}
    network = sei2r2_cases(with_a_hub(), warm_up=0, settings=assumed | {"reproduction_number": 1.5})
    fit = regions.fit(network, parameters=assumed)
    assert rates_at(network, fit.parameters, 1).contacts.sum() < network.mixing.sum(), "the hub must be at its limit"
    assert fit.parameters.reproduction_number == pytest.approx(1.5, rel=1e-9)
    people = Problem(network, Outbreak.concentrated("a00", 300, warm_up=0), fit.parameters, 45).trajectory()
    assert people[:, 2] + people[:, 4] == pytest.approx(network.cases.cumulative, rel=1e-6)
    assert f"assumes contacts_follow_travel {follow}:" in str(list(describe(fit)))


def test_the_intervals_hold_the_truth_under_realistic_noise(follow):
    assumed = {"contacts_follow_travel": follow, "tested_fraction": 0.2}
    rng, network, truth = np.random.default_rng(0), with_a_hub(8, 8), Parameters(reproduction_number=1.4, **assumed)
    exposed = np.minimum(3000, network.population / 20) * (np.arange(64) % 23 == 0)
    noise = {"reporting": 0.3, "transmission": 0.15, "cluster": 5, "scatter": 0.3, "weekly": 0.1}
    outbreaks, numbers = zip(*(sei2r2_outbreak(rng, network, truth, exposed, **noise) for _ in range(20)), strict=True)
    fits = [regions.fit(outbreak, parameters=assumed) for outbreak in outbreaks]
    for name, values, within in (("reproduction_number", numbers, 0.05), ("local_fraction", [0.5] * 20, 0.1)):
        pairs = [(fit.estimates[name], value) for fit, value in zip(fits, values, strict=True)]
        assert sum(found.low <= value <= found.high for found, value in pairs) >= 17
        assert abs(np.median([found.value - value for found, value in pairs])) < within
