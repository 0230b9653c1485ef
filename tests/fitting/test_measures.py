import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.integrate import solve_ivp

from experiments.shared.outbreaks import sir_wave
from regions import RegionsError, RegionsWarning
from regions.fitting import DailyCases, Span, assess_measures, measure_effects
from regions.fitting.waves import Curves, paper_chow_test
from regions.studies.measures.reading import read_daily_cases
from tests.fitting.outbreaks import FIRST

WAVE = Span("Wave", "2020-01-08", "2020-04-01")


def sir(rate, days=120, later=None):
    """A million times the infectious share. It is 0.001 on day 10, and β is `later` from day 35."""

    def slope(day, x):
        new = (later if later and day > 35 else rate) * x[0] * x[1]
        return -new, new - x[1] / 14

    onward = solve_ivp(slope, (10, days), (0.999, 0.001), t_eval=range(10, days), rtol=1e-9, atol=1e-12).y[1]
    return 1e6 * np.r_[0.001 * np.exp((rate - 1 / 14) * np.arange(-10, 0)), onward]


@pytest.mark.parametrize("rate", [0.18, 0.3])
def test_rate_scale_and_start_are_recovered(rate):
    fit = assess_measures(DailyCases(FIRST, sir(rate)), [WAVE]).waves[0]
    # The 7-day mean of a steep rise runs slightly ahead of it.
    assert str(fit.start) in ("2020-01-10", "2020-01-11")
    assert (fit.infection_rate, fit.scale) == pytest.approx((rate, 1e6), rel=0.03)
    assert fit.flattedness == pytest.approx(np.mean(((fit.observed - fit.fitted) / np.ptp(fit.observed)) ** 2))
    assert fit.flattedness < 1e-4
    assert fit.g_test.p_value > 0.5


def test_the_papers_g_test_is_scipys():
    fit = assess_measures(DailyCases(FIRST, sir(0.3, later=0.12)), [WAVE], preset="paper").waves[0]
    observed = fit.observed / fit.unit
    expected = fit.fitted / fit.fitted.sum() * observed.sum()
    plain = stats.power_divergence(observed, expected, ddof=len(observed) - 4, lambda_="log-likelihood")
    assert (fit.g_test.statistic, fit.g_test.p_value) == pytest.approx(tuple(plain))


def test_the_papers_chow_test_holds_for_independent_errors():
    curves, rng = Curves(70), np.random.default_rng(0)
    steady = sir(0.3)[12:72]
    tests = [paper_chow_test(steady + rng.normal(0, 3000, 60), 30, curves) for _ in range(60)]
    assert tests[0].degrees == (30, 27)
    assert 0.3 < np.median([test.p_value for test in tests]) < 0.7
    assert paper_chow_test(sir(0.3, later=0.12)[12:72] + rng.normal(0, 3000, 60), 23, curves).p_value < 1e-6


def p_values(counts, **options):
    result = assess_measures(DailyCases(FIRST, counts), [WAVE], [Span("Measure", "2020-02-05")], margin=0, **options)
    return result.chow[0].p_value, result.waves[0].g_test.p_value


@pytest.mark.filterwarnings("ignore:.*does not rise and fall")
@pytest.mark.parametrize(
    "noise",
    [
        {"peak": 400_000, "steps": 1},
        {"peak": 2000, "scatter": 0.2},
        {"peak": 2000, "scatter": 0.1, "weekly": 0.1, "daily": 0.2, "new": True},
        {"peak": 500, "scatter": 0.1, "people": 50_000, "weekly": 0.1},
    ],
)
def test_both_tests_keep_their_level_and_find_a_fall(noise):
    rng = np.random.default_rng(0)
    steady, fallen = (
        np.array([p_values(sir_wave(rng, later=later, **noise)) for _ in range(runs)]) < 0.05
        for later, runs in ((0.3, 20), (0.12, 8))
    )
    assert steady.sum(axis=0).max() <= 2
    assert (fallen.sum(axis=0) >= [7, 4]).all()


def test_the_papers_tests_do_neither():
    rng = np.random.default_rng(0)
    assert p_values(sir_wave(rng, 2000, scatter=0.2), preset="paper")[0] < 0.05
    assert p_values(sir_wave(rng, 2000, scatter=0.2, later=0.12), preset="paper")[1] > 0.05


@pytest.mark.parametrize("reported", [[0], [0, 1, 2, 3, 4]])
def test_batched_reports_are_no_change(reported):
    def batched(later):
        total = sir_wave(np.random.default_rng(0), 5000, later=later).cumsum()
        return np.diff(np.maximum.accumulate(total * np.isin(np.arange(100) % 7, reported)), prepend=0)

    assert min(p_values(batched(0.3))) > 0.05 > p_values(batched(0.12))[0]


@pytest.mark.filterwarnings("ignore:.*does not rise and fall")
def test_a_handful_of_cases_is_not_tested():
    counts = sir_wave(np.random.default_rng(0), 0.4)
    result = assess_measures(DailyCases(FIRST, counts), [WAVE], [Span("Measure", "2020-02-15")])
    assert result.waves[0].g_test is None
    assert "too few cases" in result.chow[0]
    assert result.to_frame("waves")["g_p_value"].isna().all()


def test_weights_and_flattedness_are_matched_by_label():
    weights = pd.DataFrame([[1, 0], [1, 0.5]], index=["spring", "autumn"])
    assert measure_effects(weights, pd.Series({"autumn": 0.07, "spring": 0.02})).values == pytest.approx([0.02, 0.1])
    with pytest.raises(RegionsError, match="check autumn, winter"):
        measure_effects(weights, pd.Series({"winter": 0.07, "spring": 0.02}))


def test_table_4():
    weights = [
        [0.93, 0.91, 0.8, 0, 0, 0, 0, 0],
        [1, 1, 1, 0.92, 0, 0, 0, 0],
        [1, 1, 1, 1, 1, 0.85, 0.68, 0],
        [1, 1, 1, 1, 1, 0.89, 0, 0.5],
    ]
    effects = measure_effects(weights, [0.026, 0.002, 0.108, 0.123])
    assert effects.values == pytest.approx([0.012, 0.011, 0.005, -0.030, 0.061, 0.054, 0.003, 0.028], abs=0.001)
    assert not effects.determined.any()
    assert "do not determine" in effects.caveat


def test_table_3(data):
    cases = read_daily_cases(data / "raw/who/WHO-COVID-19-global-data.csv", "NL")
    dates = ["2020-03-06:2020-05-11", "2020-08-11:2020-11-16", "2020-11-30:2021-02-07", "2021-02-07:2021-05-19"]
    waves = assess_measures(cases, [Span(text, *text.split(":")) for text in dates], preset="paper").waves
    assert [round(fit.flattedness, 3) for fit in waves] == [0.026, 0.002, 0.108, 0.123]


def test_only_effects_that_all_solutions_share_are_determined():
    effects = measure_effects([[1, 0, 0], [1, 1, 1]], [2, 8])
    assert effects.values == pytest.approx([2, 3, 3])
    assert effects.determined.tolist() == [True, False, False]
    assert "do not determine" not in measure_effects(np.eye(2), [1, 2]).caveat


def test_weights_are_shares_of_the_waves_days():
    measures = [
        Span("late", "2021-01-01"),
        Span("day", "2020-04-01"),
        Span("all", "2019-01-01"),
        Span("part", "2020-02-01", "2020-02-17"),
    ]
    with pytest.warns(RegionsWarning, match="Not in force during any wave.*late"):
        result = assess_measures(DailyCases(FIRST, sir(0.3)), [WAVE], measures, preset="paper")
    assert [measure.name for measure in result.measures] == ["all", "part", "day", "late"]
    assert result.effects.weights[0] == pytest.approx(np.array([85, 17, 1, 0]) / 85)
    assert [getattr(test, "degrees", None) for test in result.chow] == [None, (50, 21), (1, 81), None]


def test_a_slope_is_no_wave():
    with pytest.warns(RegionsWarning, match="does not rise and fall"):
        assess_measures(DailyCases(FIRST, np.linspace(900, 500, 120)), [WAVE])


@pytest.mark.parametrize(
    ("waves", "options", "message"),
    [
        ([], {}, "no waves"),
        ([("W", "2020-01-08", "2020-04-01")], {}, "must each be a Span"),
        ([WAVE, WAVE], {}, "share a name"),
        ([Span("W", "2020-01-08")], {}, "W has no end"),
        ([Span("W", "2020-01-08", "2020-01-12")], {}, "lasts 5 days"),
        ([Span("W", "2020-01-08", "2022-01-01")], {}, "outside the case data"),
        ([Span("W", "2020-05-10", "2020-05-29")], {}, "no wave"),
        ([WAVE], {"margin": -1}, "margin"),
        ([WAVE], {"preset": "thesis"}, "Give one of paper"),
    ],
)
def test_bad_input_is_named(waves, options, message):
    with pytest.raises(RegionsError, match=message):
        assess_measures(DailyCases(FIRST, np.r_[sir(0.3), np.zeros(40)]), waves, **options)
