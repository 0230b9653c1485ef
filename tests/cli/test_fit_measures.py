import json

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import regions
from regions.fitting import Span, assess_measures
from regions.io.dataset import write_dataset
from regions.studies.fit.files import read_fit
from regions.studies.measures.reading import read_daily_cases
from tests.builders import grid
from tests.fitting.outbreaks import sei2r2_cases, with_cases
from tests.report.layout import check_callers_style


@pytest.fixture(scope="module")
def dataset(tmp_path_factory):
    folder = tmp_path_factory.mktemp("synthetic")
    write_dataset(sei2r2_cases(grid(2, 2), settings={"reproduction_number": 1.6, "local_fraction": 0.7}), folder)
    return folder


def names(folder):
    return {path.name for path in folder.iterdir()}


def test_optimise_uses_the_fit(cli, dataset, tmp_path):
    assert "local_fraction" in cli("fit", dataset, "--out", tmp_path / "fit").stdout
    assert names(tmp_path / "fit") == {"fit.json", "fit.png", "daily.csv", "by_area.csv"}
    values = read_fit(tmp_path / "fit")
    assert (values["reproduction_number"], values["local_fraction"]) == pytest.approx((1.6, 0.7), abs=0.01)
    start = ("optimise", dataset, "--outbreak", "a00", "--gamma", 0, "--json", "--out", tmp_path / "best")
    best = json.loads(cli(*start, "--fit", tmp_path / "fit" / "fit.json").stdout)
    assert best["reproduction_number"] == pytest.approx(values["reproduction_number"])


def test_sidare_as_json(cli, dataset):
    result = json.loads(cli("fit", dataset, "--model", "sidare", "--preset", "thesis", "--json").stdout)
    assert result["parameters"]["death_rate"] == 0.0085
    assert result["fitted_cases"] == pytest.approx(result["reported_cases"], rel=0.05)


def test_the_change_per_area(cli, dataset, tmp_path):
    fit = ("fit", dataset, "--model", "commuter-sir", "--method", "spline", "--period", "2020-01-25")
    printed = cli(*fit, "--division", "band", "--compliance", 0.9, "--out", tmp_path).stdout
    assert names(tmp_path) == {"fit.json", "fit.png", "daily.csv", "by_area.csv", "rates.csv", "change.png"}
    areas = pd.read_csv(tmp_path / "by_area.csv")
    assert np.allclose(areas["change"], areas["infections_under_lockdown"] / areas["fitted_cases"] - 1)
    assert f"{areas['change'][3]:+.1%}" in printed
    assert len(pd.read_csv(tmp_path / "rates.csv")) == 8
    assert json.loads(cli(*fit, "--compliance", 0, "--json").stdout)["change"] == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--model", "seihr"), "sei2r2, sidare, commuter-sir"),
        (("--method", "spline"), "belong to commuter-sir"),
        (("--preset", "thesis"), "no presets"),
        (("--compliance", 0.5), "needs the --division"),
        (("--set", "contacts=many"), "contacts is many"),
    ],
)
def test_nothing_given_goes_unused(cli, dataset, tmp_path, arguments, message):
    assert message in cli("fit", dataset, *arguments, "--out", tmp_path / "out", code=2).stderr
    assert not (tmp_path / "out").exists()


@pytest.fixture
def cases_file(tmp_path):
    counts = np.round(1000 * np.exp(-(((np.arange(70) - 35) / 14) ** 2)))
    table = pd.DataFrame({"Date_reported": pd.date_range("2020-03-01", periods=70), "New_cases": counts})
    table.to_csv(tmp_path / "cases.csv", index=False)
    return tmp_path / "cases.csv"


def test_measures_keeps_names_as_text(cli, cases_file, tmp_path):
    given = (
        "measures",
        cases_file,
        "--wave",
        r"$\x$=2020-03-01:2020-05-01",
        "--measure",
        r"@[b]$\y$=2020-04-01",
    )
    printed = cli(*given, "--measure", "Masks=2020-04-10", "--out", tmp_path / "out").stdout
    assert "@[b]" in printed
    assert "do not determine" in printed
    assert names(tmp_path / "out") == {
        "summary.json",
        "waves.csv",
        "curves.csv",
        "effects.csv",
        "waves.png",
        "effects.png",
    }
    assert "\n'@[b]" in (tmp_path / "out" / "effects.csv").read_text()
    result = json.loads(cli(*given, "--json").stdout)
    (wave,), (measure,) = result["waves"], result["measures"]
    assert measure["effect"] * 31 / 62 == pytest.approx(wave["flattedness"])
    paper = json.loads(cli(*given, "--preset", "paper", "--json").stdout)
    assert paper["measures"][0]["chow_test"]["degrees"] == [31, 28] != measure["chow_test"]["degrees"]
    assert "the paper's tests" in cli(*given, "--preset", "paper").stdout


def assert_like_the_command(result, printed, folder):
    assert result.to_dict() == json.loads(printed)
    result.save(folder / "python")
    assert names(folder / "python") == names(folder / "command")
    for name in names(folder / "python"):
        assert (folder / "python" / name).read_bytes() == (folder / "command" / name).read_bytes(), name
    axes = Figure().add_subplot()
    assert result.plot(axes) is axes
    assert len(axes.lines) >= 2
    check_callers_style(result)
    assert len(repr(result)) < 150
    assert "<table" in result._repr_html_()


@pytest.mark.parametrize(("model", "method"), [("sei2r2", None), ("commuter-sir", "spline")])
def test_a_fit_in_python_is_the_commands(cli, dataset, tmp_path, model, method):
    flags = ("--model", model, "--from", "2020-01-20", "--division", "band", *(("--method", method) if method else ()))
    printed = cli("fit", dataset, *flags, "--json", "--out", tmp_path / "command").stdout
    result = regions.fit(regions.load(dataset), model, "2020-01-20", division="band", method=method)
    assert_like_the_command(result, printed, tmp_path)


def test_measures_in_python_are_the_commands(cli, cases_file, tmp_path):
    flags = ("--wave", "W=2020-03-01:2020-05-01", "--measure", "M=2020-04-01", "--json", "--out", tmp_path / "command")
    printed = cli("measures", cases_file, *flags).stdout
    spans = [Span("W", "2020-03-01", "2020-05-01")], [Span("M", "2020-04-01")]
    assert_like_the_command(assess_measures(read_daily_cases(cases_file), *spans), printed, tmp_path)


def test_an_unsettled_fit_says_so_wherever_it_is_used(cli, tmp_path):
    network = grid(2, 2)
    daily = np.random.default_rng(0).poisson(network.population / 10_000, (45, 4))
    write_dataset(with_cases(network, daily.cumsum(axis=0)), tmp_path)
    assert "do not settle" in cli("fit", tmp_path, "--out", tmp_path / "fit").stdout
    with pytest.warns(regions.RegionsWarning, match="do not settle"):
        read_fit(tmp_path / "fit")
