"""Seeded trials on a real and a synthetic country. docs/reports.md has the figures from more of them."""

import numpy as np
import pytest

import regions
from experiments.shared.spoiled import declines, hide, synthetic_reports, thin, trials

pytestmark = pytest.mark.filterwarnings("ignore::regions.RegionsWarning")


@pytest.fixture(scope="module", params=["synthetic", "de2020"])
def country(request):
    if request.param == "synthetic":
        return synthetic_reports(regions.example(), "province", seed=0), "province"
    return regions.load(request.getfixturevalue("data") / "de2020"), "state"


def test_a_hidden_region_keeps_its_start_and_is_named(country):
    found = trials(*country, hide, 30)
    assert np.mean([trial.named for trial in found]) >= 0.9
    assert np.mean([trial.close for trial in found if trial.days <= 7]) >= 0.9
    # Within two weeks, a real region may well halve or double unseen.
    assert np.mean([trial.close for trial in found]) >= 0.8


def test_thinned_last_days_are_completed_and_named(country):
    found = trials(*country, thin, 30)
    assert np.mean([trial.named for trial in found]) >= 0.9
    # A slope of a whole week is hard to tell from a real fall.
    assert np.mean([trial.close for trial in found]) >= 0.75


def test_zeros_after_a_decline_stay(country):
    assert not declines(*country, 30).any()
