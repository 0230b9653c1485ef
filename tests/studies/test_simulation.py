import numpy as np
import pytest
from scipy import stats

from regions import Outbreak, Parameters, Problem, RegionsError
from regions.studies.evaluate.compute import compare_models
from regions.studies.simulate.compute import simulate
from regions.studies.simulate.starts import compare_starts
from tests.builders import grid

START = Outbreak.concentrated("a00", 100)


@pytest.mark.parametrize("compliance", [1.0, 0.6])
def test_sei2r2_is_the_optimisers_model(compliance):
    problem = Problem(grid(), START, Parameters(reproduction_number=2), horizon=120)
    options = {"division": "band", "compliance": compliance, "settings": {"reproduction_number": 2}}
    simulation = simulate(grid(), START, days=120, **options)
    people, figures = problem.trajectory("band", compliance=compliance), simulation.to_dict()
    assert np.array_equal(simulation.people, people)
    for key in ("movements", "infections", "reproduction_number"):
        assert figures[key] == pytest.approx(getattr(problem.evaluate("band", compliance=compliance), key), rel=1e-12)
    curve = people[:, 2:4].sum(axis=(1, 2)) / grid().population.sum()
    assert (figures["peak_day"], figures["peak_fraction"]) == (curve.argmax(), pytest.approx(curve.max()))
    assert "deaths" not in figures


def test_an_ensemble_is_summed_up():
    shares = []
    few = Outbreak.concentrated("a00", 2)
    simulation = simulate(grid(), few, "sei2r2-stochastic", days=30, runs=41, progress=shares.append)
    figures, infections = simulation.to_dict(), np.sort(simulation.per_run["infections"])
    assert figures["infections"] == pytest.approx(infections.mean())
    assert figures["intervals"]["infections"] == pytest.approx(infections[[1, -2]])
    assert np.allclose(simulation.people.sum(axis=2), simulation.totals.mean(axis=0))
    gone = int((simulation.totals[:, -1, 1:4].sum(axis=1) == 0).sum())
    assert 0 < gone < 41
    assert figures["intervals"]["died_out"] == pytest.approx(stats.binomtest(gone, 41).proportion_ci(method="wilson"))
    assert shares == [done / 41 for done in range(1, 42)]


def test_burning_out_is_not_dying_out():
    figures = simulate(grid(), START, "seihr", days=120, division="closed", runs=2).to_dict()
    assert (figures["ended"], figures["died_out"]) == (1, 0)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"model": "seir"}, "Did you mean 'seihr'"),
        ({"days": 0}, "days is 0"),
        ({"days": 10**6}, "days is 1000000"),
        ({"runs": 0}, "runs"),
        ({"seed": -1}, "seed"),
        ({"threads": 0}, "threads"),
        ({"compliance": 80}, "compliance"),
        ({"preset": "thesis"}, "Give one of paper"),
        ({"model": "seihr", "preset": "M3"}, "M0, M1, M2, M12"),
        ({"model": "seihr:M1", "preset": "M2"}, "already"),
        ({"settings": {"contact": 3}}, "Did you mean 'contacts'"),
        ({"model": "seihr", "days": 3000, "runs": 100_000}, "fewer days or runs"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(RegionsError, match=message):
        simulate(grid(), START, **{"days": 5, **options})


def test_settings_and_presets_go_to_the_models_that_have_them():
    settings = {"seihr.latent_days": 2, "latent_days": 3, "contacts": 9}
    models = ["seihr", "seihr:m1", "sei2r2"]
    (row,) = compare_models(grid(), START, ["band"], models, days=20, presets=["m2"], settings=settings, runs=2)
    for label, model, own in [
        ("seihr", "seihr:M2", {"latent_days": 2}),
        ("seihr:m1", "seihr:M1", {"latent_days": 2}),
        ("sei2r2", "sei2r2", {"latent_days": 3, "contacts": 9}),
    ]:
        alone = simulate(grid(), START, model, days=20, division="band", settings=own, runs=2)
        assert row["models"][label] == alone.to_dict()
    assert row["infections"] == row["models"]["seihr"]["infections"]
    assert row["travel_allowed"] == pytest.approx(row["models"]["sei2r2"]["movements"] / 20 / grid().travel.sum())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"settings": {"beds": 1}}, "'beds' for sei2r2 or seihr"),
        ({"settings": {"seihr.contacts": 1}}, "'contacts' for seihr"),
        ({"settings": {"sidare.infection_rate": 1}}, "add models=..sidare"),
        ({"presets": ["M1", "M2"]}, "'seihr:M1', 'seihr:M2'"),
        ({"presets": ["thesis"]}, "Unknown preset"),
    ],
)
def test_nothing_given_goes_unused(options, message):
    with pytest.raises(RegionsError, match=message):
        compare_models(grid(), START, ["open"], ["sei2r2", "seihr"], **options)


def test_each_start_is_simulated_alone():
    each = compare_starts(grid(), Outbreak.concentrated({"a07": 5, "a00": 100}), days=9)
    assert list(each) == ["a07", "a00"]
    assert each["a00"].to_dict() == simulate(grid(), START, days=9).to_dict()
    for outbreak in (START, Outbreak.even()):
        with pytest.raises(RegionsError, match="two or more areas"):
            compare_starts(grid(), outbreak, days=9)
