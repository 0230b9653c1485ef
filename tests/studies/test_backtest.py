import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot

import regions
from regions import Cases, Constraints, Outbreak, Problem, RegionsError, RegionsWarning, backtest
from regions.io.dataset import write_dataset
from regions.studies.backtest.decision_dates import decision_dates
from tests.builders import grid
from tests.epidemic.thinned import FIRST, date, reporting, thinned
from tests.report.layout import check_callers_style

pytestmark = pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
SMALL, _ = thinned(grid(), 45, 0)
QUICK = {"effort": 0.05, "threads": 1}


@pytest.fixture(scope="module")
def test():
    return backtest(SMALL, "band", date(20), date(34), **QUICK)


def saving(network, outbreak, division, parameters=None):
    problem = Problem(network, outbreak, parameters)
    return 1 - problem.evaluate(division).infections / problem.evaluate("band").infections


def test_claimed_and_realised_follow_their_definitions(test):
    assert [row.date for row in test.decisions] == [date(20), date(27), date(34)]
    for day, row in zip((20, 27, 34), test.decisions, strict=True):
        known = replace(SMALL, cases=SMALL.cases.until(date(day)))
        chosen, later = Problem(known, Outbreak.as_of()).parameters, Outbreak.from_cases(date(day + 5))
        assert row.assumptions.parameters == chosen
        for claim, start in [(row.estimate, Outbreak.as_of()), (row.raw, Outbreak.from_cases(date(day)))]:
            division = claim.figures.division
            assert SMALL.kept_travel(division) >= SMALL.kept_travel(SMALL.division("band"))
            assert claim.claimed == pytest.approx(saving(known, start, division, chosen))
            assert claim.realised == pytest.approx(saving(SMALL, later, division, chosen))
        later = SMALL.cases.cumulative[day + 9] - SMALL.cases.cumulative[day]
        wrong = np.abs(later / later.sum() - SMALL.population / SMALL.population.sum()).sum() / 2
        assert (row.misplaced["population"], row.log_score["population"]) == pytest.approx((wrong, 0))


def test_later_reports_change_only_what_is_realised(test):
    totals = SMALL.cases.cumulative.copy()
    totals[21:, 0] += 3 * np.arange(1, 26)
    other = backtest(replace(SMALL, cases=Cases(FIRST, totals)), "band", date(20), date(20), **QUICK)
    before, after = test.decisions[0].row(), other.decisions[0].row()
    changed = [name for name in before if before[name] != after[name]]
    assert changed == [name for name in before if name.endswith("realised")]


def test_the_rivals_are_scored_on_the_later_reports_and_our_lead_has_its_standard_error(test):
    kept = SMALL.kept_travel(SMALL.division("band")) / SMALL.travel.sum()
    table, summary = test.to_frame(), test.summary()
    for day, row in zip((20, 27, 34), table.itertuples(), strict=True):
        later = Outbreak.from_cases(date(day + 5))
        decided = Problem(SMALL, Outbreak.as_of(date(day)))
        closed = regions.propose(decided, "hot-spots", keep_travel=kept).division
        assert row.hot_spots_realised == pytest.approx(saving(SMALL, later, closed, decided.parameters))
        assert row.paper_hot_spots_realised == pytest.approx(saving(SMALL, later, closed))
        problem = Problem(SMALL, later, decided.parameters)
        uniform = problem.evaluate("closed", compliance=1 - kept)
        assert row.uniform_realised == pytest.approx(1 - uniform.infections / problem.evaluate("band").infections)
    means = {name: table[f"{name}_realised"].mean() for name in ("uniform", "hot_spots", "mobility", "adaptive")}
    assert summary["best_rival"] == max(means, key=means.get)
    leads = table["realised"] - table[f"{summary['best_rival']}_realised"]
    assert (summary["lead"], summary["lead_standard_error"]) == pytest.approx((leads.mean(), leads.sem()))


@pytest.mark.parametrize(("name", "against"), [("nl2018", "province"), ("de2020", "state")])
def test_the_simple_rivals_realise_the_reference_savings(data, name, against):
    network, expected = regions.load(data / name), pd.read_csv(data.parent / "reference/rivals.csv")
    for row in expected[expected["dataset"] == name][::3].itertuples():
        quickest = {"constraints": Constraints(units=against, max_regions=1), "rival": False, "effort": 0.01}
        (found,) = backtest(network, against, row.date, row.date, preset="paper", **quickest).decisions
        assert found.rivals["uniform"].realised == pytest.approx(row.uniform, abs=0.0002)
        assert found.rivals["hot_spots"].realised == pytest.approx(row.hot_spots, abs=0.001)
        assert found.rivals["hot_spots"].point.regions == row.areas_closed + 1


def test_the_estimates_division_beats_the_raw_counts_on_the_true_state():
    towns, saved = grid(6, 6), []
    for seed in range(10):
        network, truth = thinned(towns, 39, seed)
        (row,) = backtest(network, "band", date(30), preset="paper", **QUICK).decisions
        start = Outbreak.from_state(truth[35])
        saved.append([saving(network, start, claim.figures.division) for claim in (row.estimate, row.raw)])
    estimate, raw = np.mean(saved, axis=0)
    assert estimate > raw + 0.005


def test_constraints_hold():
    constraints = Constraints(like="band", together=[["a00", "a01"]])
    (row,) = backtest(SMALL, "band", date(30), date(30), constraints=constraints, **QUICK).decisions
    assert [constraints.broken_by(SMALL, claim.figures.division) for claim in (row.estimate, row.raw)] == [[], []]


def test_default_dates_span_the_epidemic_in_few_steps():
    cases = Cases(FIRST, np.maximum(np.arange(400) - 50, 0)[:, None] * 10)
    days = [(day - FIRST).days for day in decision_dates(cases, None, None, None, 9)]
    assert days == list(range(60, 391, 28))
    with pytest.warns(RegionsWarning, match="the last is on 2031-01-26"):
        assert decision_dates(cases, date(380), date(500), 5, 9) == [date(380), date(385), date(390)]


def test_dates_without_cases_are_left_out():
    new = np.zeros((60, 12))
    new[10:30] = 2
    network = reporting(SMALL, new)
    with pytest.warns(RegionsWarning, match="2030-01-06, 2030-02-05; those dates are left out"):
        found = backtest(network, "band", date(5), date(35), 15, rival=False, **QUICK)
    assert [row.date for row in found.decisions] == [date(20)]
    assert found.to_dict()["raw"] is None and len(found.plot().axes) == 2
    with pytest.raises(RegionsError, match="nothing to test"):
        backtest(network, "band", date(40))
    pyplot.close("all")


def test_too_low_a_tested_fraction_warns_once():
    network = reporting(SMALL, np.tile(0.003 * SMALL.population, (45, 1)))
    with pytest.warns(RegionsWarning, match="tested_fraction") as caught:
        found = backtest(network, "band", date(27), parameters={"tested_fraction": 1 / 15}, **QUICK)
    assert len(caught) == 1 and found.to_frame()["realised"].between(-1, 1).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"network": grid()}, r"add cases\.csv"),
        ({"network": reporting(SMALL, np.ones((3, 12)))}, "cover only 3 days"),
        ({"against": "open"}, "keeps 100%"),
        ({"against": "bend"}, "band"),
        ({"first": date(40)}, "first can be 2030-02-06 at the latest"),
        ({"first": date(20), "last": date(10)}, "give 2030-01-21 or later"),
        ({"every": 0}, "every is 0"),
        ({"delay": -1}, "delay is -1"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(RegionsError, match=message):
        backtest(**{"network": SMALL, "against": "band"} | arguments)


def test_tables_and_picture(test):
    table, summary = test.to_frame(), test.summary()["estimate"]
    assert summary["absolute_error"] == pytest.approx((table.claimed - table.realised).abs().mean())
    assert summary["coverage"] == table.realised.between(table.claimed_low, table.claimed_high).mean()
    assert len(test.to_frame("forecasts")) == 9 and repr(test).startswith("Backtest(3 decisions")
    axes = pyplot.subplots()[1]
    assert test.plot(axes) is axes and list(axes.lines[-1].get_ydata()) == list(table.realised)
    check_callers_style(test)
    pyplot.close("all")


def test_the_command_writes_its_folder(cli, data, provinces, tmp_path):
    mine = pd.DataFrame({"id": provinces.ids, "region": list("aaabbbcccddd")})
    mine.to_csv(tmp_path / "mine.csv", index=False)
    dates = ["--from", "2020-04-01", "--to", "2020-04-11", "--every", 10, "--delay", 3]
    out = tmp_path / "out"
    result = cli("backtest", data / "nl-provinces", "--against", tmp_path / "mine.csv", *dates, "--out", out)
    table, summary = pd.read_csv(out / "backtest.csv"), json.loads((out / "summary.json").read_text(encoding="utf-8"))
    assert list(table)[:6] == ["date", "claimed", "claimed_low", "claimed_high", "realised", "regions"]
    assert list(table.date) == ["2020-04-01", "2020-04-11"] and f"{table.realised[0]:.1%}" in result.stdout
    assert (summary["delay"], summary["estimate"]["claimed"]) == (3, pytest.approx(table.claimed.mean()))
    assert str(tmp_path / "mine.csv") in summary["inputs"] and (out / "backtest.png").stat().st_size
    assert len(regions.read_division(out / "divisions" / "2020-04-11.csv", provinces)) == table.regions[1]


def three_hot_areas():
    return np.tile([60.0] * 3 + [10.0] * 9, (50, 1))


@pytest.mark.parametrize(("cells", "count", "words"), [(np.s_[36:, :3], 0, "lacks about"), (np.s_[37, 7], 2000, "a07")])
def test_a_date_with_flawed_later_reports_is_marked_and_left_out(cli, tmp_path, cells, count, words):
    new = three_hot_areas()
    new[cells] = count
    network = reporting(replace(grid(), population=[10**6] * 12), new)
    found = backtest(network, "band", date(20), date(34), 14, rival=False, **QUICK)
    assert found.to_frame()["left_out"].tolist() == [False, True]
    assert words in found.decisions[1].flaws
    summary = found.summary()
    assert summary["left_out"] == [str(date(34))]
    assert summary["estimate"]["realised"] == found.decisions[0].estimate.realised
    write_dataset(network, tmp_path / "data")
    arguments = ["--against", "band", "--from", date(34), "--to", date(34), "--effort", 0.05, "--out", tmp_path / "out"]
    assert "No decision can be judged" in cli("backtest", tmp_path / "data", *arguments).stdout
    assert json.loads((tmp_path / "out/summary.json").read_text())["estimate"]["realised"] is None


def test_snapshots_give_the_dates_and_the_reports():
    new, network = three_hot_areas(), replace(grid(), population=[10**6] * 12)
    then = {date(day): Cases(FIRST, new[: day + 1, ::-1].cumsum(axis=0)) for day in (21, 30)}
    network = replace(reporting(network, new), snapshots=then)
    known, revised = (backtest(network, "band", snapshots=used, **QUICK).to_frame() for used in (True, False))
    assert known["date"].dt.date.tolist() == revised["date"].dt.date.tolist() == list(then)
    assert (set(known["reports"]), set(revised["reports"])) == ({"snapshot"}, {"latest"})
    # The snapshots had the hot areas at the other end of the country.
    assert (known["realised"] < revised["realised"] - 0.02).all()
    assert (known["raw_realised"] < revised["raw_realised"] - 0.02).all()
    mixed = backtest(network, "band", date(21), date(28), 7, rival=False, **QUICK)
    assert mixed.to_frame()["reports"].tolist() == ["snapshot", "latest"]
