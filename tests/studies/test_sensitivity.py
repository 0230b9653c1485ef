import os
import signal

import numpy as np
import pytest

from regions import Constraints, Outbreak, Problem, RegionsError, draw_problems, optimise, sensitivity
from regions.network.geography.borders import neighbour_pairs
from tests.builders import grid
from tests.search import plain

PROBLEM = Problem(grid(2, 3), Outbreak.concentrated("a01", 100))


@pytest.fixture(scope="module")
def study():
    return sensitivity(PROBLEM, "1x", draws=6, robust=4, seed=2)


def test_regret_is_the_distance_to_the_best_of_all_divisions(study):
    for case in [study.central, *study.draws, *study.ends["tested_fraction"]]:
        assert case.gamma == PROBLEM.gamma_star
        best = (plain.all_figures(case.problem, Constraints()) @ [1, -case.gamma]).max()
        for name, figures in case.figures.items():
            objective = plain.figures(case.problem, figures.division.labels) @ [1, -case.gamma]
            assert case.regret(name) == pytest.approx((best - objective) / PROBLEM.open.movements, abs=1e-8)
    assert study.regrets("optimised").max() > 0.01


def test_each_end_changes_one_parameter(study):
    for name, cases in study.ends.items():
        for case, end in zip(cases, study.ranges[name], strict=True):
            assert case.problem.parameters == PROBLEM.parameters.updated({name: end})


def test_the_robust_division_is_tested_on_draws_that_it_has_not_seen(study):
    seen = draw_problems(PROBLEM, 4, 2)
    assert study.central.figures["robust"].division == optimise(PROBLEM, "1x", draws=seen, seed=2).division
    tested = {case.problem.parameters for case in study.draws}
    assert not tested & {draw.parameters for draw in [*seen, *draw_problems(PROBLEM, 6, 2)]}
    gains = [case.gain("robust") - case.gain("optimised") for case in study.draws]
    assert study.advantage("robust", "optimised") == pytest.approx((np.mean(gains), np.std(gains, ddof=1) / 6**0.5))


def test_the_summary_holds_percentiles_over_the_draws(study):
    rows = {row["division"]: row for row in study.summary()}
    assert list(rows) == ["optimised", "robust", "open", "band", "closed"]
    infections = [case.problem.evaluate("band").infections for case in study.draws]
    ends = [rows["band"][f"infections_{key}"] for key in ("low", "median", "high")]
    assert ends == pytest.approx(np.percentile(infections, [5, 50, 95]))
    assert sum(row["first_share"] for row in rows.values()) >= 1 - 1e-12


def test_border_shares_count_the_best_divisions(study):
    pairs = neighbour_pairs(PROBLEM.network)
    assert len(pairs) == 11  # seven sides and four corners
    for (a, b), share in zip(pairs, study.border_shares(pairs), strict=True):
        assert share == sum(case.best.division.labels[a] != case.best.division.labels[b] for case in study.draws) / 6


def test_relative_gamma_follows_each_draw_and_survives_no_trade_off():
    study = sensitivity(PROBLEM, "2x", draws=2, relative_gamma=True)
    assert [case.gamma for case in study.draws] == pytest.approx([2 * case.problem.gamma_star for case in study.draws])
    all_tested = study.ends["tested_fraction"][1]
    assert not all_tested.problem.has_trade_off
    assert all_tested.regret("closed") == pytest.approx(1)


def test_the_best_in_hindsight_meets_the_constraints():
    study = sensitivity(PROBLEM, "20x", draws=3, constraints=Constraints(max_regions=2))
    assert all(case.best.regions <= 2 for case in study.draws)
    closed = study.summary()[-1]
    assert not closed["meets_constraints"] and closed["regret_mean"] < 0


def test_threads_do_not_change_the_result():
    problem = Problem(grid(4, 5), Outbreak.concentrated("a07"), horizon=15)
    one, two = (sensitivity(problem, draws=3, effort=0.05, threads=threads).summary() for threads in (1, 2))
    assert one == two


def test_ctrl_c_gives_no_half_searched_result():
    problem = Problem(grid(4, 5), Outbreak.concentrated("a07"))
    signals = [signal.SIGINT]
    with pytest.raises(KeyboardInterrupt):
        sensitivity(problem, draws=2, threads=1, progress=lambda _: signals and os.kill(os.getpid(), signals.pop()))


@pytest.mark.parametrize(
    ("options", "message"),
    [({"draws": 1}, "draws is 1"), ({"divisions": {"optimised": "band"}}, "another name"), ({"effort": 0}, "effort")],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(RegionsError, match=message):
        sensitivity(PROBLEM, **options)
