"""What each release promised. A folder named after its commit holds its interface and files that it wrote: make.py."""

import json
import re
import shutil
from functools import reduce
from importlib import import_module
from pathlib import Path

import pandas as pd
import pytest

import regions
from regions.cli.app import app, build
from regions.studies.sweep.tasks import SWEEP_CODES
from tests.released import make

HERE = Path(__file__).parent
INTERFACES = {release: json.loads((HERE / release / "interface.json").read_text()) for release in SWEEP_CODES}
# A command runs once, among the files of the first release that had it, and must satisfy every release.
COMMANDS = {command: release for release in reversed(INTERFACES) for command in INTERFACES[release]["commands"]}
pytestmark = pytest.mark.filterwarnings("ignore::regions.RegionsWarning")


@pytest.fixture(params=INTERFACES)
def release(request):
    return request.param


@pytest.fixture
def stored(release, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(HERE / release, tmp_path / "stored"))


def test_flags_and_their_defaults_stay(release):
    for command, flags in INTERFACES[release]["flags"].items():
        assert flags.items() <= make.flags(build(command)).items(), command


def as_named_today(words, function):
    """A released signature, with today's name for each argument whose former name `function` still takes."""
    names = getattr(function.__init__ if isinstance(function, type) else function, "former_names", {})
    return re.sub(r"\w+", lambda word: names.get(word[0], word[0]), words)


def test_names_stay_and_take_the_same_arguments(release):
    for name, before in INTERFACES[release]["names"].items():
        module, _, path = name.partition(":")
        owner, _, member = path.partition(".")
        value = getattr(import_module(module), owner)
        if member and not before:
            assert hasattr(value, member) or member in getattr(value, "__dataclass_fields__", ()), name
            continue
        function = reduce(getattr, member.split(), value)
        old = as_named_today(before, function).split()
        new = make.signature(function).split()
        positional = [word.rstrip("=") for word in old if word[0] != "*"]
        assert [word.rstrip("=") for word in new[: len(positional)]] == positional, name
        assert {word.strip("*=") for word in old} <= {word.strip("*=") for word in new}, name
        assert {word.lstrip("*") for word in new if word[-1] != "="} <= {word.lstrip("*") for word in old}, name


@pytest.mark.parametrize(("command", "release"), COMMANDS.items(), ids=lambda text: text.split()[0])
def test_commands_keep_their_keys_files_and_columns(stored, command):
    new = make.outcome(app, command)
    for old in filter(None, (interface["commands"].get(command) for interface in INTERFACES.values())):
        assert set(old["keys"].split()) <= set(new["keys"].split())
        for name, parts in old["files"].items():
            if name.endswith(".csv"):
                assert new["files"][name].startswith(parts), name
            else:
                assert set(parts.split()) <= set(new["files"][name].split()), name


def test_cases_still_tell_how_they_are_cleaned():
    weekly = regions.Cases("2021-03-01", [[70 * (day // 7)] for day in range(1, 22)])
    assert weekly.cleaning.spread.any() and not weekly.cleaning.backlogs
    assert weekly.cleaning.cumulative.tolist() == weekly.cleaned().cumulative.tolist()


def test_a_data_set_and_a_division_give_the_stored_figures(cli, stored):
    summary = json.loads(Path("optimise/summary.json").read_text())
    settings = json.loads(Path("fit/fit.json").read_text())["parameters"]
    network = regions.load("country")
    problem = regions.Problem(network, regions.Outbreak.concentrated("a01", 200), regions.Parameters(**settings))
    figures = problem.evaluate(regions.read_division("optimise/division.csv", network))
    assert (figures.movements, figures.infections) == pytest.approx((summary["movements"], summary["infections"]))
    command = next(command for command in COMMANDS if command.startswith("optimise"))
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
    (file,) = Path().glob("*.toml")
    done = cli("sweep", file, "--workers", 1, "--out", "sweep", "--json")
    assert "Tasks: 3, of which 2 finished earlier" in done.stderr and "changed since" not in done.stderr
    rows = json.loads(done.stdout)
    for record in saved:
        assert record["figures"].items() <= rows[int(record["task"][-1])].items()
    assert [row["error"] for row in rows] == [None] * 3


def test_the_stored_files_hold_no_absolute_path(release):
    files = [path for path in (HERE / release).rglob("*") if path.is_file()]
    assert [path.name for path in files if re.search(r'["\s,=]/\w+/', path.read_text(encoding="utf-8"))] == []
