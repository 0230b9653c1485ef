import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import regions
from regions import Cases, Constraints, Division, Outbreak, Problem, RegionsError, pareto_front, propose
from regions.report.brief.words import ranking, warning
from regions.report.phrases import blocks_ranking, like_terms
from tests.builders import grid
from tests.search import plain

pytestmark = pytest.mark.filterwarnings("ignore::regions.RegionsWarning")


def plain_hot_spots(network, counts, share):
    flows, labels = network.travel.toarray(), np.full(len(network), -1)
    for area in sorted(range(len(network)), key=lambda k: (-counts[k] / network.population[k], network.ids[k])):
        trial = np.where(np.arange(len(network)) == area, area, labels)
        if (flows * (trial == trial[:, None])).sum() >= share * flows.sum():
            labels = trial
    return Division.from_labels(network.ids, labels)


@given(st.integers(0, 10_000), st.just(0.0) | st.floats(0.001, 1))
def test_the_hot_spot_rule_equals_its_plain_twin(seed, share):
    problem = plain.random_problem(seed, 4, 5)
    found = propose(problem, "hot-spots", keep_travel=share).division
    assert found == plain_hot_spots(problem.network, problem.state.active, share)


@pytest.mark.parametrize("start", [Outbreak.as_of("2021-01-15"), Outbreak.from_cases("2021-01-15")])
def test_with_reports_it_goes_by_the_last_seven_days_and_sees_no_later_one(start):
    new = np.random.default_rng(0).poisson(2, (30, 20))
    network = replace(grid(4, 5), cases=Cases("2021-01-01", new.cumsum(axis=0)))
    found = propose(Problem(network, start), "hot-spots", keep_travel=0.6).division
    assert found == plain_hot_spots(network, new[8:15].sum(axis=0), 0.6)


@pytest.mark.parametrize("method", ["modularity", "adaptive"])
def test_a_proposal_keeps_the_travel_that_is_asked_and_little_more(method):
    problem = Problem(grid(8, 8), Outbreak.even())
    assert 0.5 <= propose(problem, method, keep_travel=0.5).to_dict()["travel_kept"] < 0.62


def test_a_proposal_refuses_what_it_cannot_use():
    problem = Problem(grid(), Outbreak.even())
    for subject, options, words in [
        (problem, {}, "give keep_travel"),
        (problem.network, {"keep_travel": 0.5}, "needs a start"),
        (problem, {"keep_travel": 0.5, "regions": 3}, "without a resolution"),
    ]:
        with pytest.raises(RegionsError, match=words):
            propose(subject, "hot-spots", **options)


@pytest.fixture(scope="module")
def front():
    network = grid(6, 6)
    halves = Division.from_labels(network.ids, np.arange(36) // 18)
    network = replace(network, divisions={**network.divisions, "half": halves})
    return pareto_front(Problem(network, Outbreak.concentrated("a14")), like=True, effort=0.1)


def test_every_rival_has_a_curve_and_the_figures_of_evaluate(front):
    problem, table = front.problem, front.to_frame("rivals")
    assert set(table["rival"]) == {"uniform", "hot_spots", "mobility", "adaptive", "units:band", "units:half"}
    assert (table.groupby("rival")["travel_kept"].max() == 1).all()
    for point in front.rivals:
        parts = [(weight, problem.evaluate(division, compliance=stopped)) for weight, division, stopped in point.parts]
        assert point.movements == pytest.approx(sum(weight * found.movements for weight, found in parts))
        assert point.infections == pytest.approx(sum(weight * found.infections for weight, found in parts))
        if point.against:
            assert point.movements >= problem.evaluate(point.against).movements * (1 - 1e-9)


def test_the_uniform_cut_is_the_model_with_every_flow_scaled(front):
    problem = front.problem
    point = next(point for point in front.rivals if (point.rival, point.against) == ("uniform", "band"))
    share = point.movements / problem.open.movements
    assert point.infections == pytest.approx(plain.region_figures(problem, range(36), share)[1])
    assert (point.regions, point.border_km, point.least_region_travel) == (1, 0, pytest.approx(share))


def test_whole_units_are_the_best_that_units_give(front):
    problem = front.problem
    point = next(point for point in front.rivals if (point.rival, point.against) == ("units:band", "half"))
    share = problem.evaluate("half").movements / problem.open.movements
    best = regions.optimise(problem, keep_travel=share, constraints=Constraints(units="band"))
    assert best.proven and point.infections == pytest.approx(best.infections)


def test_the_existing_divisions_are_ranked_against_the_uniform_cut(front):
    problem, table = front.problem, front.to_frame("existing").set_index("division")
    saved = {}
    for name in ("band", "half"):
        own = problem.evaluate(name)
        uniform = problem.evaluate("closed", compliance=1 - own.movements / problem.open.movements)
        assert table.loc[name, "closed_whole"] == pytest.approx(1 - own.infections / uniform.infections)
        saved[name.capitalize()] = 1 - own.infections / uniform.infections
    # Halves are made of bands, so bands can build all that halves can.
    assert table.loc["band", "as_units"] > table.loc["half", "as_units"]
    better, worse = sorted(saved, key=saved.get, reverse=True)
    assert f"the regions of {better} prevent more than the regions of {worse}" in ranking(front.brief)
    assert blocks_ranking(front).startswith("As building blocks, Band is better")


@pytest.mark.parametrize(("lead", "is_as_good"), [(0.1, False), (0.001, True), (-0.1, True)])
def test_the_verdict_says_where_a_rival_is_as_good(front, lead, is_as_good):
    brief = front.brief
    rule = replace(brief.plan, name="hot_spots", prevented=brief.plan.prevented - lead)
    clear = brief.doubts | {"plan": replace(brief.doubts["plan"], lead_low=0.1)}
    said = warning(replace(brief, existing=None, rules=(rule,), doubts=clear))
    assert said.startswith("A simple rule does as well") if is_as_good else said == ""


def test_the_people_who_keep_less_travel_are_counted(front):
    network = front.problem.network
    before, after = (network.blocked_share(found) for found in (network.division("band"), front.like["band"].division))
    expected = [network.population[losing].sum() for losing in (after > before + 1e-9, after > 0.8, before > 0.8)]
    necks = [
        len(plain.necks(network, found.labels)) for found in (front.like["band"].division, network.division("band"))
    ]
    assert list(front.who_pays["band"].values()) == expected + necks and min(expected) > 0


def test_the_rivals_are_saved_and_read_back_without_the_data(front, tmp_path):
    front.save(tmp_path)
    assert list(pd.read_csv(tmp_path / "rivals.csv"))[:3] == ["rival", "movements", "infections"]
    assert (tmp_path / "rivals.png").exists() and "At the travel of Band" in (tmp_path / "report.html").read_text(
        "utf-8"
    )
    summary = json.loads((tmp_path / "summary.json").read_text("utf-8"))
    (tmp_path / "summary.json").write_text(json.dumps(summary | {"synthetic": False}))
    saved = regions.read_front(tmp_path)
    for table in ("rivals", "same_travel", "existing", "like"):
        pd.testing.assert_frame_equal(saved.to_frame(table), front.to_frame(table))


def test_an_answer_from_an_earlier_release_is_not_said_to_hold_five_limits(front):
    assert "people cut off" in like_terms(front)
    harsher = replace(front.like["band"], people_cut_off=front.problem.network.population.sum())
    assert "people cut off" not in like_terms(replace(front, like={"band": harsher}))


def test_the_least_effort_and_one_thread_give_the_rivals_of_two_threads():
    problem = Problem(grid(5, 5), Outbreak.even())
    one, two = (pareto_front(problem, like=True, effort=0.001, threads=count) for count in (1, 2))
    assert one.rivals == two.rivals and len(one.rivals) > 40


def test_the_new_limits_are_saved_and_read_back(tmp_path):
    problem = Problem(grid(), Outbreak.even())
    front = pareto_front(problem, constraints=Constraints(max_losing={0.8: 50_000}, min_roundness=0.7))
    front.save(tmp_path)
    assert regions.read_front(tmp_path, problem.network).constraints == front.constraints
