import json

import numpy as np
import pandas as pd
import pytest

from regions.io.writing import write_files
from regions.studies.fit.files import read_fit
from tests.builders import grid
from tests.fitting.outbreaks import sei2r2_cases


@pytest.fixture(scope="module")
def dataset(tmp_path_factory):
    folder = tmp_path_factory.mktemp("synthetic")
    write_files(sei2r2_cases(grid(2, 2), settings={"reproduction_number": 1.6, "local_fraction": 0.7}), folder)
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


def test_measures_keeps_names_as_text(cli, tmp_path):
    counts = np.round(1000 * np.exp(-(((np.arange(70) - 35) / 14) ** 2)))
    pd.DataFrame({"Date_reported": pd.date_range("2020-03-01", periods=70), "New_cases": counts}).to_csv(
        tmp_path / "cases.csv", index=False
    )
    given = (
        "measures",
        tmp_path / "cases.csv",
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
    assert measure["chow_test"]["degrees"] == [31, 28]
