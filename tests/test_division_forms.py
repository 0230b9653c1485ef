"""Whatever takes a division takes it in every form, and whatever takes several takes a list or a mapping of those."""

import datetime
import inspect
import json
import pickle
import subprocess
import sys
from dataclasses import asdict, replace
from functools import cache
from pathlib import Path

import igraph
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import regions
from regions import Constraints, RegionsError
from regions.report.maps import division_map
from tests.builders import grid

pytestmark = pytest.mark.filterwarnings("ignore::regions.RegionsWarning")

START = regions.Outbreak.concentrated("a01", 900)
PEOPLE = regions.simulate(grid(2, 2), START, horizon=20).people
REPORTED = np.round(PEOPLE[:, 2] + PEOPLE[:, 4])
NETWORK = replace(grid(2, 2), cases=regions.Cases(datetime.date(2020, 3, 1), REPORTED))
PROBLEM = regions.Problem(NETWORK, START, horizon=5)
BAND = NETWORK.divisions["band"]
FILE = "choice/division.csv"
QUICK = {"effort": 0.01, "threads": 1}
HELD = {"local_fraction": 0.5}
SPLINE = {"method": "spline", "parameters": {"least_infectious": 1}}


@cache
def front():
    return regions.pareto_front(PROBLEM, **QUICK)


@cache
def result():
    return regions.optimise(PROBLEM, previous=BAND, max_moves=0, **QUICK)


@cache
def commuter_fit():
    return regions.fitting.fit_commuter_sir(NETWORK, **SPLINE)


@pytest.fixture(autouse=True)
def division_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path(FILE).parent.mkdir()
    pd.Series(BAND.to_dict(), name="region").rename_axis("id").to_csv(FILE)


def mapped(division):
    """The division that the map would show; drawing it is tested elsewhere, and slow."""
    seen = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(division_map, "division_figure", lambda _, found, *__, **___: seen.append(found))
        regions.report.plot_division(NETWORK, division, "map.png")
    return seen


def written(division):
    regions.report.write_regions(NETWORK, division, "regions.geojson")
    return [feature["geometry"] for feature in json.loads(Path("regions.geojson").read_text())["features"]]


def backtested(against):
    test = regions.backtest(NETWORK, against, "2020-03-12", "2020-03-12", horizon=5, rival=False, **QUICK)
    return test.to_frame()["realised"].tolist()


def tiers_backtested(**division):
    test = regions.backtest_tiers(NETWORK, 0.3, "2020-03-12", "2020-03-12", horizon=5, **division)
    return test.to_frame()["realised"].tolist()


def limited(**division):
    return regions.optimise(PROBLEM, "1x", constraints=Constraints(**division), **QUICK).division


def grouped(names):
    return regions.Division.from_labels(NETWORK.ids, list(names))


FORMS = {
    "Division": lambda: BAND,
    "column": lambda: "band",
    "text path": lambda: FILE,
    "Path": lambda: Path(FILE),
    "Result": result,
    "point": lambda: replace(front(), points=(PROBLEM.evaluate(BAND, name="d001"),)).points[0],
    "sets": BAND.communities,
    "generator": lambda: (frozenset(areas) for areas in BAND.communities()),
    "clustering": lambda: igraph.VertexClustering(regions.to_igraph(NETWORK), BAND.membership()),
    "mapping": BAND.to_dict,
    "Series": lambda: pd.Series(BAND.to_dict()).iloc[::-1],
}
TWO_STARTS = regions.Outbreak.concentrated({"a00": 5, "a03": 5})


# By the public name and the argument. Each gives something that depends on the division, but not on its name.
def plotted(division):
    axes = front().plot(Figure().add_subplot(), series={"mine": division}, annotate=False, legend=False)
    return axes.lines[1].get_xydata().tolist()


ONE = {
    "Network divisions": lambda d: replace(NETWORK, divisions={"mine": d, "band": BAND}).divisions,
    "Network.division division": NETWORK.division,
    "Network.check division": NETWORK.check,
    "Network.burden division": NETWORK.burden,
    "Network.kept_travel division": NETWORK.kept_travel,
    "Network.blocked_share division": lambda d: NETWORK.blocked_share(d).tolist(),
    "Network.region_names division": lambda d: len(NETWORK.region_names(d)),
    "Problem.evaluate division": lambda d: PROBLEM.evaluate(d).infections,
    "Problem.scores divisions": lambda d: PROBLEM.scores({"given": d}).to_dict(),
    "Problem.trajectory division": lambda d: PROBLEM.trajectory(d).tolist(),
    "Problem.gain evaluation": lambda d: PROBLEM.gain(d, 100),
    "Front.offer benchmark": lambda d: front().offer(d).same_travel,
    "Constraints like": lambda d: limited(like=d),
    "Constraints units": lambda d: limited(units=d),
    "Constraints.broken_by division": lambda d: Constraints(max_regions=1, units="band").broken_by(NETWORK, d),
    "optimise previous": lambda d: regions.optimise(PROBLEM, "1x", previous=d, border_cost=1e9, **QUICK).division,
    "plan constraints": lambda d: regions.plan(PROBLEM, "1x", 1, constraints=Constraints(units=d), **QUICK).advantage,
    "backtest against": backtested,
    "backtest_tiers against": lambda d: tiers_backtested(against=d),
    "backtest_tiers units": lambda d: tiers_backtested(units=d),
    "Network.zones against": lambda d: NETWORK.zones(against=d),
    "brief against": lambda d: regions.brief(PROBLEM, d, **QUICK).existing.infections,
    "pareto_front against": lambda d: regions.pareto_front(PROBLEM, against=d, **QUICK).brief.existing.infections,
    "tiers against": lambda d: regions.tiers(PROBLEM, 0.3, against=d).to_frame().to_numpy().tolist(),
    "tiers units": lambda d: regions.tiers(PROBLEM, 0.3, units=d).to_frame().select_dtypes("number").to_dict(),
    "modularity division": lambda d: regions.modularity(NETWORK, d),
    "adaptive_modularity division": lambda d: regions.adaptive_modularity(PROBLEM, d, 1),
    "simulate division": lambda d: regions.simulate(NETWORK, START, horizon=2, division=d).to_dict(),
    "compare_starts options": lambda d: regions.compare_starts(NETWORK, TWO_STARTS, horizon=2, division=d).rows(),
    "fit division": lambda d: regions.fit(NETWORK, parameters=HELD, division=d).to_dict(),
    "fit_sei2r2 division": lambda d: regions.fitting.fit_sei2r2(NETWORK, parameters=HELD, division=d).to_dict(),
    "fit_sidare division": lambda d: regions.fitting.fit_sidare(NETWORK, "2020-03-14", division=d).to_dict(),
    "CommuterFit.infections division": lambda d: commuter_fit().infections(d).tolist(),
    "to_networkx division": lambda d: grouped(dict(regions.to_networkx(NETWORK, d).nodes("region")).values()),
    "to_igraph division": lambda d: grouped(regions.to_igraph(NETWORK, d).vs["region"]),
    "to_geodataframe division": lambda d: grouped(regions.to_geodataframe(NETWORK, d)["region"]),
    "Front.plot series": plotted,
    "plot_division division": mapped,
    "write_regions division": written,
}


def compared(divisions):
    return {mark.name: mark.infections for mark in regions.pareto_front(PROBLEM, compare=divisions, **QUICK).benchmarks}


def examined(divisions):
    study = regions.sensitivity(PROBLEM, divisions=divisions, draws=2, constraints=Constraints(max_regions=1), **QUICK)
    return {name: figures.infections for name, figures in study.central.figures.items()}


def modelled(divisions):
    return {row["division"]: row["infections"] for row in regions.compare_models(NETWORK, START, divisions, horizon=5)}


SEVERAL = {"pareto_front compare": compared, "sensitivity divisions": examined, "compare_models divisions": modelled}
STUDIES = {"agreement divisions": regions.agreement, "border_stability divisions": regions.border_stability}
NAMES = {
    "Division": "division",
    "column": "band",
    "text path": FILE,
    "Path": FILE,
    "Result": "division",
    "point": "d001",
    **dict.fromkeys(["sets", "generator", "clustering", "mapping", "Series"], "division"),
}
WRONG = [
    (3.5, "of type float|shape"),
    ("choice/other.csv", "There is no file choice.other.csv"),
    (Path("band"), "There is no file band"),
    (Path("choice"), "is a folder"),
    ("bands", "Did you mean 'band'"),
    ([{"a00", "a01"}, {"a01", "a02", "a03"}], "more than one region for a01"),
    ([{"a00", "a01"}, {"a02"}], "lacks a03"),
    ([{"a00", "a01"}, {"a02", "a03", "b"}], "unknown areas: b"),
    ({"a00": [0], "a01": [0, 1], "a02": [1], "a03": [1]}, "more than one region for a01"),
]


def test_nothing_that_takes_a_division_is_left_out():
    found = set()
    for owner in (regions, regions.report, regions.fitting):
        for name in owner.__all__:
            value = getattr(owner, name)
            members = {f"{name}.{key}": member for key, member in vars(value).items() if key[0] != "_"}
            for label, member in {name: value, **members}.items():
                if inspect.isfunction(member):
                    parameters = inspect.signature(member).parameters.values()
                    found |= {f"{label} {one.name}" for one in parameters if "Division" in str(one.annotation)}
    assert len(found) > 20 and found <= {*ONE, *SEVERAL, *STUDIES}


@pytest.mark.parametrize("use", STUDIES)
def test_a_study_of_partitions_takes_every_form(use):
    table = STUDIES[use](NETWORK, [form() for form in FORMS.values()])
    assert table.select_dtypes("number").equals(STUDIES[use](NETWORK, [BAND] * len(FORMS)).select_dtypes("number"))


@pytest.mark.parametrize("use", ONE)
def test_every_form_gives_the_same(use):
    # These are slow, and read all partitions in one place; a generator is the hardest, since it lasts only once.
    is_slow = use.startswith(("backtest", "tiers", "brief", "pareto_front"))
    forms = [name for name in FORMS if not is_slow or name not in ("sets", "clustering", "mapping", "Series")]
    first, *others = (ONE[use](FORMS[name]()) for name in forms)
    assert dict(zip(forms[1:], others, strict=True)) == dict.fromkeys(forms[1:], first)


@pytest.mark.parametrize("use", SEVERAL)
@pytest.mark.parametrize("holder", [list, tuple, iter])
def test_several_come_in_a_sequence_and_get_distinct_names(use, holder):
    found = SEVERAL[use](holder([*(form() for form in FORMS.values()), ("mine", FILE)]))
    names = ["division", "band", FILE, f"{Path(FILE)} 2", "division 2", "d001", "mine"]
    names += [f"division {number}" for number in range(3, 8)]
    assert [found[name] for name in names] == pytest.approx([PROBLEM.evaluate(BAND).infections] * len(names))


@pytest.mark.parametrize("use", SEVERAL)
def test_several_come_in_a_mapping(use):
    found = SEVERAL[use]({name: form() for name, form in FORMS.items()})
    assert [found[name] for name in FORMS] == pytest.approx([PROBLEM.evaluate(BAND).infections] * len(FORMS))


@pytest.mark.parametrize("use", SEVERAL)
@pytest.mark.parametrize("form", FORMS)
def test_one_will_do_for_several(use, form):
    assert SEVERAL[use](FORMS[form]())[NAMES[form]] == pytest.approx(PROBLEM.evaluate(BAND).infections)


@pytest.mark.parametrize("use", [*ONE, *SEVERAL])
def test_what_is_no_division_is_refused(use):
    for given, words in WRONG:
        with pytest.raises(RegionsError, match=words):
            (ONE | SEVERAL)[use](given)
        if use in SEVERAL:
            with pytest.raises(RegionsError, match=words):
                SEVERAL[use](["band", given])


def test_a_column_goes_before_a_file_unless_it_is_a_path():
    Path("band").write_text("id,region\n" + "".join(f"{area},all\n" for area in NETWORK.ids))
    assert len(NETWORK.division("band")) == 2
    assert len(NETWORK.division(Path("band"))) == 1
    assert {"band", "band 2"} <= set(compared(Path("band")))


def test_constraints_read_their_file_once_and_the_summary_has_its_hash():
    best = regions.optimise(PROBLEM, constraints=Constraints(like=Path(FILE)), **QUICK)
    assert best.constraints.like == BAND
    best.save("out")
    assert str(Path(FILE)) in json.loads(Path("out/summary.json").read_text())["inputs"]


def test_a_path_works_before_any_reader_is_imported():
    network = f"Network({NETWORK.ids}, [1] * 4, [[1] * 4] * 4)"
    code = f"from regions.network.network import Network; print({network}.division({FILE!r}))"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stdout == "Division(4 areas in 2 regions)\n", done.stderr


def test_a_front_is_its_points_and_each_draws_its_map():
    assert list(front()) == list(front().points)
    assert set(modelled(front())) == {point.name for point in front()}
    for point in [*front(), front().benchmarks[2], pickle.loads(pickle.dumps(front())).points[0]]:
        axes = Figure().add_subplot()
        assert point.plot(ax=axes) is axes and axes.has_data()


def test_an_evaluation_stays_a_small_value():
    figures = PROBLEM.evaluate("band")
    assert "problem" not in asdict(figures)
    copy = pickle.loads(pickle.dumps(figures))
    assert copy == figures
    with pytest.raises(RegionsError, match="does not know its problem"):
        copy.plot()
