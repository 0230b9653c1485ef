"""What commit 97fdfea promised. format-1/ holds its interface, and synthetic files that it wrote (see make.py)."""

import json
import shutil
from functools import reduce
from importlib import import_module
from pathlib import Path

import pandas as pd
import pytest

import regions
from regions.cli.app import app, build
from tests.released import make

STORED = Path(__file__).parent / "format-1"
INTERFACE = json.loads((STORED / "interface.json").read_text())
pytestmark = pytest.mark.filterwarnings("ignore::regions.RegionsWarning")


@pytest.fixture
def stored(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(STORED, tmp_path / "stored"))


@pytest.mark.parametrize("command", INTERFACE["flags"])
def test_flags_and_their_defaults_stay(command):
    assert INTERFACE["flags"][command].items() <= make.flags(build(command)).items()


def test_names_stay_and_take_the_same_arguments():
    for name, before in INTERFACE["names"].items():
        module, _, path = name.partition(":")
        owner, _, member = path.partition(".")
        value = getattr(import_module(module), owner)
        if member and not before:
            assert hasattr(value, member) or member in getattr(value, "__dataclass_fields__", ()), name
            continue
        old, new = before.split(), make.signature(reduce(getattr, member.split(), value)).split()
        positional = [word.rstrip("=") for word in old if word[0] != "*"]
        assert [word.rstrip("=") for word in new[: len(positional)]] == positional, name
        assert {word.strip("*=") for word in old} <= {word.strip("*=") for word in new}, name
        assert {word.lstrip("*") for word in new if word[-1] != "="} <= {word.lstrip("*") for word in old}, name


@pytest.mark.parametrize("command", INTERFACE["commands"], ids=lambda command: command.split()[0])
def test_commands_keep_their_keys_files_and_columns(stored, command):
    old, new = INTERFACE["commands"][command], make.outcome(app, command)
    assert set(old["keys"].split()) <= set(new["keys"].split())
    for name, parts in old["files"].items():
        if name.endswith(".csv"):
            assert new["files"][name].startswith(parts), name
        else:
            assert set(parts.split()) <= set(new["files"][name].split()), name


def test_a_data_set_and_a_division_give_the_stored_figures(cli, stored):
    summary = json.loads(Path("optimise/summary.json").read_text())
    settings = json.loads(Path("fit/fit.json").read_text())["parameters"]
    network = regions.load("country")
    problem = regions.Problem(network, regions.Outbreak.concentrated("a01", 200), regions.Parameters(**settings))
    figures = problem.evaluate(regions.read_division("optimise/division.csv", network))
    assert (figures.movements, figures.infections) == pytest.approx((summary["movements"], summary["infections"]))
    command = next(command for command in INTERFACE["commands"] if command.startswith("optimise"))
    assert json.loads(cli(*command.split(), "--json").stdout)["objective"] == pytest.approx(summary["objective"])
    assert json.loads(Path("optimise/previous/1/summary.json").read_text()) == summary


@pytest.mark.parametrize("with_data", [True, False])
def test_a_run_opens(stored, with_data):
    if not with_data:
        shutil.rmtree("country")
    front, table = regions.read_front("run"), pd.read_csv("run/front.csv")
    pd.testing.assert_frame_equal(front.to_frame()[list(table)], table)
    marks = pd.read_csv("run/benchmarks.csv")
    assert front.to_frame("benchmarks")["fewer_infections"].tolist() == pytest.approx(
        marks["fewer_infections"].tolist(), nan_ok=True
    )
    assert front.constraints.describe() == ["contiguous regions", "at most 2 regions"]
    if with_data:
        assert front.problem.evaluate(front.best("1x").division).infections == pytest.approx(
            front.best("1x").infections
        )


def test_a_run_without_a_start_among_its_arguments_keeps_the_one_that_it_had(tmp_path):
    problem = regions.Problem(regions.example(), regions.Outbreak.from_cases("2030-03-17"))
    regions.pareto_front(problem, constraints=regions.Constraints(units="province", max_regions=2)).save(tmp_path)
    summary = json.loads((tmp_path / "summary.json").read_text())
    del summary["arguments"]["cases_on"]
    (tmp_path / "summary.json").write_text(json.dumps(summary | {"start": "reported cases on 2030-03-17"}))
    assert regions.read_front(tmp_path).problem.open.infections == problem.open.infections


def test_a_half_finished_sweep_resumes(cli, stored):
    saved = [json.loads(path.read_text()) for path in Path("sweep/finished").iterdir()]
    done = cli("sweep", "sweep.toml", "--workers", 1, "--out", "sweep", "--json")
    assert "Tasks: 3, of which 2 finished earlier" in done.stderr and "changed since" not in done.stderr
    rows = json.loads(done.stdout)
    for record in saved:
        assert record["figures"].items() <= rows[int(record["task"][-1])].items()
    assert [row["error"] for row in rows] == [None] * 3
