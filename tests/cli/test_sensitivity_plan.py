import json
from dataclasses import replace

import pandas as pd
import pytest

import regions
from regions.io.dataset import write_dataset
from tests.builders import grid

NETWORK = grid(2, 3)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    write_dataset(NETWORK, path := tmp_path_factory.mktemp("grid"))
    return path


def test_sensitivity_writes_what_it_prints(cli, folder, tmp_path):
    own = tmp_path / "$own^$.csv"
    own.write_text("id,region\n" + "".join(f"{area},{k // 3}\n" for k, area in enumerate(NETWORK.ids)))
    flags = ["--outbreak", "a01:100", "--seed", 1, "--robust", 3]
    out = tmp_path / "out"
    more = ["--draws", 4, "--division", own, "--out", out, "--json"]
    summary = json.loads(cli("sensitivity", folder, *flags, *more).stdout)
    assert summary == json.loads((out / "summary.json").read_text())
    intervals, draws = pd.read_csv(out / "intervals.csv", index_col=0), pd.read_csv(out / "draws.csv")
    assert list(intervals.index) == ["optimised", "robust", str(own)]
    assert draws.groupby("division")["regret"].mean().to_dict() == pytest.approx(intervals["regret_mean"].to_dict())
    assert len(pd.read_csv(out / "one_at_a_time.csv")) == 10 * 3
    assert len(pd.read_csv(out / "borders.csv")) == 11
    assert all((out / name).read_bytes().startswith(b"\x89PNG") for name in ("sensitivity.png", "borders.png"))
    robust = json.loads(cli("optimise", folder, *flags, "--gamma", "1x", "--json").stdout)
    assert intervals.loc["robust", "infections"] == pytest.approx(robust["infections"])


def test_sensitivity_takes_ranges(cli, folder):
    printed = cli("sensitivity", folder, "--even", 100, "--draws", 2, "--range", "tested_fraction=1/30:1/8").stdout
    assert next(line for line in printed.splitlines() if "tested_fraction" in line).split()[1:3] == ["0.0333", "0.125"]


def test_plan_writes_divisions_that_give_its_figures(cli, folder, tmp_path):
    flags = ["--outbreak", "a01:100", "--periods", 5, "--horizon", 10, "--border-cost", "0.1%", "--out", tmp_path]
    assert "total, keep the first" in cli("plan", folder, *flags).stdout
    table = pd.read_csv(tmp_path / "plan.csv").query("strategy == 'replanned'")
    assert list(table["last_day"]) == [10, 20, 30, 40, 50]
    start = regions.Outbreak.concentrated("a01", 100)
    for row in table.itertuples():
        problem = regions.Problem(NETWORK, start, horizon=10)
        division = regions.read_division(tmp_path / "divisions" / f"period-{row.period}.csv", NETWORK)
        assert problem.evaluate(division).infections == pytest.approx(row.infections)
        start = regions.Outbreak.from_state(regions.State(NETWORK.ids, problem.trajectory(division)[-1]))
    assert (tmp_path / "plan.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("located", [True, False])
def test_data_without_boundaries(cli, tmp_path, located):
    write_dataset(replace(NETWORK, boundaries=None, centres=NETWORK.centres if located else None), tmp_path / "data")
    for command, *flags in [("sensitivity", "--draws", 2), ("plan", "--border-cost", 100)]:
        result = cli(command, tmp_path / "data", "--outbreak", "a01", *flags, "--out", tmp_path / command)
        assert ("There is no map" in result.stderr) != located
    assert (tmp_path / "sensitivity" / "borders.png").exists() == located


def test_a_plan_without_infections_keeps_all_travel(cli, folder, tmp_path):
    summary = json.loads(cli("plan", folder, "--even", 0, "--gamma", 10, "--json", "--out", tmp_path).stdout)
    assert [total["gain"] for total in summary["totals"]] == [1, 1, 1, 0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["sensitivity", "--even", 9, "--range", "latent_days=3"], "NAME=LOW:HIGH"),
        (["sensitivity", "--even", 9, "--range", "latent_days=3:x"], "NAME=LOW:HIGH"),
        (["sensitivity", "--even", 9, *["--range", "latent_days=3:5"] * 2], "twice"),
        (["sensitivity", "--even", 0], "no trade-off"),
        (["plan", "--even", 9, "--periods", 0], "periods"),
        (["plan"], "start is missing"),
    ],
)
def test_bad_input_leaves_no_output(cli, folder, tmp_path, arguments, message):
    assert message in cli(arguments[0], folder, *arguments[1:], "--out", tmp_path / "out", code=2).stderr
    assert not (tmp_path / "out").exists()
