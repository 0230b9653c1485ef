import json

import numpy as np
import pandas as pd
import pytest
from PIL import Image

import regions
from regions.epidemic.registry import all_models
from tests.builders import grid

NAME = r"=_Cost $\frac{$ [bold]"
MODELS = tuple(all_models())
START = ("--outbreak", f"{NAME}:50")


def write(folder, located):
    network = grid(2, 2)
    areas = {"id": network.ids, "name": [NAME, "B", "C", "D"], "population": network.population.astype(int)}
    areas["band"] = list(network.divisions["band"].to_dict().values())
    if located:
        areas["lon"], areas["lat"] = network.centres.T
    pd.DataFrame(areas).to_csv(folder / "areas.csv", index=False)
    pairs, ids = network.flows.tocoo(), np.array(network.ids)
    flows = {"origin": ids[pairs.row], "destination": ids[pairs.col], "count": pairs.data.astype(int)}
    pd.DataFrame(flows).to_csv(folder / "flows.csv", index=False)
    return folder


@pytest.fixture(scope="module")
def dataset(tmp_path_factory):
    return write(tmp_path_factory.mktemp("located"), True)


def test_evaluate_prints_one_object_per_division_as_written(cli, dataset, tmp_path):
    (file := tmp_path / "mine.csv").write_text("id,region\na00,x\na01,x\na02,y\na03,y\n")
    written = ["Closed", str(file), "band", "isolate:B", "band"]
    options = ["--horizon", 12, "--compliance", 0.8, "--set", "tested_fraction=1/4", "--seed", 3, "--threads", 1]
    options += ["--substitution", 0.4]
    rows = json.loads(
        cli("evaluate", dataset, *START, *(f"--division={d}" for d in written), *options, "--json").stdout
    )
    outbreak = regions.Outbreak.concentrated("a00", 50)
    problem = regions.Problem(regions.load(dataset), outbreak, regions.Parameters(tested_fraction=0.25), 12)
    for row, text in zip(rows, written, strict=True):
        expected = problem.evaluate("band" if text == str(file) else text, compliance=0.8, substitution=0.4).to_dict()
        assert row.pop("division") == text
        for key in ("border_km", "least_roundness"):
            assert row.pop(key) == expected.pop(key)
        assert row == pytest.approx({key: value for key, value in expected.items() if key != "division"}, rel=1e-12)


def test_evaluate_matches_the_reference(cli, data):
    state = data / "nl2018" / "states" / "concentrated.csv"
    rows = json.loads(cli("evaluate", data / "nl2018", "--state", state, "--json").stdout)
    expected = {"open": 9368.6912, "province": 7243.7428, "security_region": 5057.365, "closed": 1911.8007}
    assert {row["division"]: row["infections"] for row in rows} == pytest.approx(expected, rel=1e-6)


def test_evaluate_sets_models_side_by_side(cli, dataset):
    arguments = ["evaluate", dataset, *START, *(f"--model={model}" for model in MODELS), "--runs", 3]
    rows = json.loads(cli(*arguments, "--json").stdout)
    assert [row["division"] for row in rows] == ["open", "band", "closed"]
    assert all(tuple(row["models"]) == MODELS for row in rows)
    header, _, first, _, last, *_ = cli(*arguments).stdout.splitlines()
    assert all(model in header for model in MODELS)
    assert f"{rows[0]['infections']:.3g} #3" in first
    assert f"{rows[2]['infections']:.3g} #1" in last


@pytest.mark.parametrize("model", MODELS)
def test_simulate_reports_every_model(cli, dataset, model):
    arguments = ["simulate", dataset, *START, "--model", model, "--days", 20, "--runs", 3]
    figures = json.loads(cli(*arguments, "--json").stdout)
    assert {"infections", "peak_day", "peak_fraction"} <= set(figures)
    assert ("deaths" in figures) == (model in ("sidare", "commuter-sir"))
    text = cli(*arguments).stdout
    assert NAME in text
    assert f"{figures['infections']:,.0f}" in text


@pytest.mark.parametrize("model", ["seihr:M12", "commuter-sir"])
def test_simulate_writes_tables_and_pictures(cli, dataset, tmp_path, model):
    options = ["--model", model, "--division", "band", "--days", 8, "--runs", 4, "--out", tmp_path]
    figures = json.loads(cli("simulate", dataset, *START, *options, "--json").stdout)
    assert json.loads((tmp_path / "summary.json").read_text()).items() >= figures.items()
    days, totals, areas = (pd.read_csv(tmp_path / f"{name}.csv") for name in ("trajectories", "totals", "by_area"))
    susceptible = days.pivot(index="day", columns="id", values="susceptible")
    assert np.allclose(susceptible.loc[0] - susceptible.loc[8], areas["infections"])
    assert np.allclose(susceptible.sum(axis=1), totals["susceptible"])
    assert areas["infections"].sum() == pytest.approx(figures["infections"])
    assert areas["name"][0] == "'" + NAME
    assert ("infectious_low" in totals) == (tmp_path / "runs.csv").exists() == ("runs" in figures)
    for name in ("curves.png", "maps.png", "by_area.png"):
        with Image.open(tmp_path / name) as picture:
            assert np.ptp(np.asarray(picture.convert("RGB")), axis=2).max() > 100
    with Image.open(tmp_path / "spread.gif") as film:
        assert film.n_frames == 9


def test_without_locations_there_are_curves_but_no_maps(cli, tmp_path):
    result = cli("simulate", write(tmp_path, False), "--even", 0, "--days", 1, "--out", tmp_path / "out")
    assert "no map" in result.stderr
    assert [path.name for path in (tmp_path / "out").glob("*.[pg][ni][gf]")] == ["curves.png"]


def test_starts_are_compared_and_earlier_output_is_kept(cli, dataset, tmp_path):
    (tmp_path / "spread.gif").write_text("earlier")
    (tmp_path / "summary.json").write_text('{"version": "0.1.0", "peak_day": 3}')
    options = ["--outbreak", "D:5", "--compare-starts", "--model", "seihr", "--days", 20, "--runs", 3]
    rows = json.loads(cli("simulate", dataset, *START, *options, "--out", tmp_path, "--json").stdout)
    assert [row["area"] for row in rows] == [f"{NAME} (a00)", "D (a03)"]
    table = pd.read_csv(tmp_path / "starts.csv")
    assert table["infections_high"].tolist() == pytest.approx([row["intervals"]["infections"][1] for row in rows])
    assert (tmp_path / "starts.png").exists()
    assert (tmp_path / "previous" / "1" / "spread.gif").read_text() == "earlier"
    assert "D (a03)" in cli("simulate", dataset, *START, *options).stdout


@pytest.mark.parametrize("command", ["simulate", "evaluate"])
@pytest.mark.parametrize(
    ("options", "culprit"),
    [
        (["--model", "sir"], "'sir'"),
        (["--division", "bands"], "'bands'"),
        (["--set", "contacts"], "NAME=VALUE"),
        (["--set", "contacts=many"], "contacts is many"),
        (["--set", "contacts=1", "--set", "contacts=2"], "twice"),
        (["--model", "seihr", "--set", "measures_by=bands"], "Did you mean 'band'"),
        (["--horizon", 0], "horizon"),
        (["--compliance", "nan"], "compliance"),
        (["--even", 5], "different starts"),
    ],
)
def test_bad_input_names_the_culprit(cli, dataset, command, options, culprit):
    result = cli(command, dataset, *START, *options, code=2)
    assert culprit in result.stderr
    assert not result.stdout


@pytest.mark.parametrize("command", ["evaluate", "simulate"])
def test_a_folder_that_cannot_be_written_is_refused_before_the_data_are_read(cli, tmp_path, command):
    (tmp_path / "file").write_text("mine")
    result = cli(command, tmp_path / "absent", "--even", "5", "--out", tmp_path / "file" / "out", code=2)
    assert "is a file" in result.stderr
