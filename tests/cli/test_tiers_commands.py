import json

import numpy as np
import pandas as pd
import pytest

import regions
from regions import Outbreak, Problem
from regions.io.example import example_folder
from regions.report.brief.one_page import page_figure
from regions.search.tiers.scoring import scored
from regions.search.tiers.thresholds import Thresholds
from regions.studies.backtest.judges import judges
from regions.studies.tiers.plots import page_content
from tests.builders import grid
from tests.report.fronts import awkward
from tests.report.layout import check_layout

EXAMPLE = example_folder()


@pytest.fixture(scope="module")
def saved(cli, tmp_path_factory):
    out = tmp_path_factory.mktemp("tiers")
    return cli("tiers", EXAMPLE, "--cut", "8%", "--levels", "15%,30%", "--units", "district", "--out", out).stdout, out


def test_the_folder_holds_a_plan_that_evaluate_and_simulate_score_alike(cli, saved):
    said, out = saved
    summary, table = json.loads((out / "summary.json").read_text()), pd.read_csv(out / "tiers.csv")
    assert len(said.splitlines()) <= 15 and list(table) == ["id", "name", "unit", "cut"]
    assert {"brief.pdf", "map.png", "trade_off.png"} <= {path.name for path in out.iterdir()}
    assert set(table.cut) == {0, 0.15, 0.3} and (table.groupby("unit").cut.nunique() == 1).all()
    (row,) = json.loads(cli("evaluate", EXAMPLE, "--tiers", out / "tiers.csv", "--json").stdout)
    run = json.loads(cli("simulate", EXAMPLE, "--tiers", out / "tiers.csv", "--days", 30, "--json").stdout)
    for figures in (row, run):
        assert figures["contacts_cut"] == pytest.approx(summary["contacts_cut"])
        assert figures["infections"] == pytest.approx(summary["infections"])


def test_an_update_of_an_update_keeps_the_cut_the_levels_and_the_units(cli, saved, tmp_path):
    cli("tiers", EXAMPLE, "--from", saved[1], "--out", tmp_path)
    again = json.loads(cli("tiers", EXAMPLE, "--from", tmp_path, "--json").stdout)
    assert (again["levels"], again["units"], again["arguments"]["cut"]) == ([0.15, 0.3], "district", "8%")
    assert again["change"]["is_kept"]


def test_stochastic_versions_follow_the_tiers_and_other_models_refuse_them(cli, saved):
    common = ["simulate", EXAMPLE, "--tiers", saved[1], "--days", 30, "--json"]
    exact = json.loads(cli(*common).stdout)
    drawn = json.loads(cli(*common, "--model", "sei2r2-stochastic", "--runs", 20).stdout)
    assert drawn["infections"] == pytest.approx(exact["infections"], rel=0.02)
    assert "Only the sei2r2 models take --tiers" in cli(*common, "--model", "sidare", code=2).stderr


@pytest.fixture
def cuts_from(tmp_path):
    network = grid()
    names = [f"Town {k}" for k in range(11)] + ["band 0"]
    problem = Problem(regions.Network(**{**_fields(network), "names": names}), Outbreak.even(100))

    def read(text):
        (tmp_path / "tiers.csv").write_text(text)
        return regions.simulate(
            problem.network, problem.outbreak, horizon=1, tiers=tmp_path / "tiers.csv"
        ).scenario.cuts

    return read


def _fields(network):
    return {name: getattr(network, name) for name in ("ids", "population", "flows", "divisions")}


@pytest.mark.parametrize(
    "text",
    [
        "id,cut\nband 0,0.3\nband 1,0\nband 2,0.1\n",
        "band;cut\nBAND 2;10%\nband 0;0,3\nband 1;0\n",
        "cut,id\n" + "".join(f"{[0.3, 0, 0.1][k // 4]},a{k:02}\n" for k in range(12)),
    ],
)
def test_a_file_goes_by_areas_or_by_regions(cuts_from, text):
    assert cuts_from(text).tolist() == [0.3] * 4 + [0] * 4 + [0.1] * 4


def test_areas_that_a_file_leaves_out_are_counted(cuts_from):
    with pytest.warns(regions.RegionsWarning, match="leaves out 11 areas; they cut no contacts"):
        assert cuts_from("id,cut\nTown 1,20%\n").tolist() == [0, 0.2] + [0] * 10


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,cut\na00,0.2\na01,30\n", r"line 3: the cut of a01 is 30; give a share"),
        ("id,cut\na00,\na01,0.1\n", "the cut of a00 is empty"),
        ("id,cut\nband 1,0.2\nbnad 2,0.1\n", r"line 3: 'bnad 2' is no region of band. Did you mean 'band 2'"),
        ("id,cut\na00,0.2\na00,0.4\n", "a00 has two different cuts"),
        ("id,cut\nband 0,0.2\n", "the names may be areas or regions of band"),
        ("id,level\na00,0.2\n", "has no column 'cut'"),
    ],
)
def test_a_bad_file_names_the_row_and_the_remedy(cuts_from, text, message):
    with pytest.raises(regions.RegionsError, match=message):
        cuts_from(text)


def test_a_rule_gives_its_level_from_its_threshold():
    network = regions.example()
    week = pd.Series(network.cases.cumulative[-1] - network.cases.cumulative[-8])
    by_province = network.divisions["province"].labels
    rates = (
        1e5
        * week.groupby(by_province).transform("sum")
        / pd.Series(network.population).groupby(by_province).transform("sum")
    )
    low, high = rates.quantile([0.3, 0.9])
    run = regions.simulate(network, Outbreak.as_of(), horizon=1, tiers=f"province:{high}=40%,{low}=0.25")
    assert run.scenario.cuts.tolist() == np.select([rates >= high, rates >= low], [0.4, 0.25]).tolist()
    for rule, message in [("50=30%,100=20%", "must bring a higher cut"), ("fifty=30%", "write cases per 100,000")]:
        with pytest.raises(regions.RegionsError, match=message):
            regions.simulate(network, Outbreak.as_of(), horizon=1, tiers=rule)


@pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
@pytest.mark.parametrize(("make", "cut"), [(regions.example, 0.1), (awkward, 0.1), (grid, 0.4)])
def test_nothing_overlaps_on_the_page_of_tiers(make, cut):
    network = make()
    start = Outbreak.as_of() if network.cases else Outbreak.concentrated(network.ids[0], 100)
    said = check_layout(page_figure(page_content(regions.tiers(Problem(network, start), cut, units="areas"))))
    assert "assumed here" in said and "A rule to publish:" in said


def test_the_brief_says_what_tiers_buy_for_the_contacts_that_its_borders_take():
    problem = Problem(regions.example(), Outbreak.as_of())
    brief = regions.brief(problem)
    rates, left = problem.rates, problem.rates.under(brief.division)
    everything = problem.network.population @ rates.local_rates + rates.mobile * rates.contacts.sum()
    taken = rates.mobile * (rates.contacts.sum() - left.contacts.sum()) / everything
    assert 0.95 * taken < brief.tiers.contacts_cut <= taken
    assert brief.tiers.infections == pytest.approx(regions.tiers(problem, taken).plan.infections, rel=1e-3)


def test_the_backtest_scores_the_plan_and_the_rules_on_later_reports(cli, tmp_path):
    common = ["backtest", EXAMPLE, "--against", "province", "--from", "2030-03-05", "--every", 7, "--cut", "10%"]
    said = cli(*common, "--out", tmp_path).stdout
    table = pd.read_csv(tmp_path / "backtest.csv")
    assert len(table) == 2 and (table.realised > table.thresholds_province_realised).all()
    assert (table.realised != table.claimed).all() and "Thresholds on single areas" in said
    assert "--max-regions belongs to borders" in cli(*common, "--max-regions", 3, code=2).stderr


@pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
def test_the_threshold_rule_gives_the_dutch_reference_savings(data, nl2018):
    reference = pd.read_csv(data.parent / "reference/tiers.csv").query("dataset == 'nl2018'")
    savings = []
    for date in reference.date:
        problem = Problem(nl2018, Outbreak.as_of(date))
        judge = judges(problem, problem.outbreak.start_date(nl2018))["reference"]
        rules = [Thresholds(problem, nl2018.division(name).labels, [0.2, 0.4]) for name in ("province", "closed")]
        savings.append([scored(judge, "rule", rule.at_cost(0.1).cuts).saving for rule in rules])
    expected = reference[["thresholds_existing", "thresholds_areas"]].mean().tolist()
    assert np.mean(savings, axis=0) == pytest.approx(expected, abs=0.005)


@pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
def test_italys_colours_of_6_november_beside_our_plan_at_the_same_cost(data, tmp_path):
    italy = regions.download("it2020", out=tmp_path / "it2020")
    colours = pd.read_csv(data / "raw/it/colours.csv").query("data == '2020-11-06'")
    levels = colours.set_index("denominazione_regione").colore.map({"giallo": 0, "arancione": 0.12, "rosso": 0.2})
    # The two autonomous provinces have colours of their own, and are areas of one region here.
    levels = levels.rename(lambda name: name.removeprefix("Provincia autonoma ").replace("-", " "))
    region_of = {
        area: name.partition("/")[0].replace("-", " ") for area, name in italy.divisions["region"].to_dict().items()
    }
    actual = {
        area: levels[name if name in ("Bolzano", "Trento") else region_of[area]]
        for area, name in zip(italy.ids, italy.names, strict=True)
    }
    problem = Problem(italy, Outbreak.as_of("2020-11-01"))
    found = regions.tiers(problem, compare=actual)
    own = found.rivals["own"]
    assert found.levels == (0.12, 0.2) and found.plan.contacts_cut == pytest.approx(own.contacts_cut, rel=0.01)
    judge = judges(problem, problem.outbreak.start_date(italy))["reference"]
    theirs, ours = (scored(judge, "tiers", cuts) for cuts in (own.cuts, found.cuts))
    assert own.contacts_cut == pytest.approx(0.074, abs=0.001)
    assert theirs.saving == pytest.approx(-0.015, abs=0.002) and ours.saving > theirs.saving + 0.03
