"""Every command says which values were given, estimated or assumed."""

import json
import shutil

import pytest

import regions
from regions import Outbreak, Parameters, Problem
from regions.io.dataset import write_dataset
from tests.builders import grid
from tests.epidemic.thinned import date, thinned

pytestmark = pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
NETWORK, _ = thinned(grid(2, 3), 40, 0)
COMMANDS = [
    "run",
    "optimise --gamma 1x",
    "propose --method hot-spots --keep-travel 70%",
    "plan --periods 2",
    "sensitivity --draws 2",
    "evaluate",
    "simulate --days 3",
    f"backtest --against band --from {date(25)} --to {date(25)}",
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    write_dataset(NETWORK, path := tmp_path_factory.mktemp("assumptions") / "data")
    return path


def assumptions_in(printed):
    found = json.loads(printed)
    return (found[0] if isinstance(found, list) else found)["assumptions"]


@pytest.mark.parametrize("command", COMMANDS, ids=lambda text: text.split()[0])
def test_a_command_says_where_its_values_come_from(cli, folder, tmp_path, command):
    name, *flags = command.split()
    arguments = [name, folder, *flags, "--set", "local_fraction=0.6", "--out", tmp_path]
    said = " ".join(cli(*arguments).stdout.split())
    assert "Given: 60% of contacts local. Estimated from the reports: R " in said
    assert "equal contacts in every area" in said
    assert name == "backtest" or "a day in the last week" in said
    assert '"origin": "estimated"' in (tmp_path / "summary.json").read_text("utf-8")
    paper = assumptions_in(cli(*arguments, "--preset", "paper", "--json").stdout)
    assert paper["local_fraction"] == {"value": 0.6, "origin": "given"}
    assert paper["contacts_follow_travel"] == {"value": 1, "origin": "assumed"}
    assert paper["reproduction_number"] == {"value": 1.25, "origin": "assumed"}


@pytest.mark.parametrize("with_data", [True, False])
def test_a_stored_run_keeps_its_model_and_what_it_said_of_it(cli, folder, tmp_path, with_data):
    shutil.copytree(folder, tmp_path / "data")
    cli("run", tmp_path / "data", "--set", "latent_days=3", "--out", tmp_path / "out")
    if not with_data:
        shutil.rmtree(tmp_path / "data")
    stored, made = regions.read_front(tmp_path / "out").problem, Problem(NETWORK, Outbreak.as_of(), {"latent_days": 3})
    assert str(stored.assumptions) == str(made.assumptions)
    assert stored.assumptions.unsettled >= {"reproduction_number", "local_fraction"}
    assert stored.open.infections == pytest.approx(made.open.infections)
    assert str(made.implied_cases) in (tmp_path / "out/report.html").read_text("utf-8")


@pytest.mark.parametrize("models", [[], ["--model", "sei2r2", "--model", "seihr", "--runs", 1]])
def test_evaluate_takes_a_fit_whole_and_settings_overrule_it(cli, folder, tmp_path, models):
    fitted = {"reproduction_number": 1.9, "local_fraction": 0.3, "latent_days": 2}
    (tmp_path / "fit.json").write_text(json.dumps({"model": "sei2r2", "parameters": fitted}))
    flags = ["--division", "band", "--fit", tmp_path / "fit.json", "--json", *models]
    for setting in [{}, {"local_fraction": 0.4}, {"transmission_probability": 0.02}]:
        more = [word for name, value in setting.items() for word in ("--set", f"{name}={value}")]
        (row,) = json.loads(cli("evaluate", folder, *flags, *more).stdout)
        problem = Problem(NETWORK, Outbreak.as_of(), Parameters(**fitted).updated(setting))
        assert row["infections"] == pytest.approx(problem.evaluate("band").infections)


def test_a_fit_is_refused_for_another_model(cli, folder, tmp_path):
    done = cli("evaluate", folder, "--model", "sidare", "--fit", tmp_path / "fit.json", code=2)
    assert "leave it out with sidare" in done.stderr


@pytest.mark.parametrize("preset", ["", 'preset = "paper"'])
def test_a_sweep_gives_each_start_its_own_parameters(cli, folder, tmp_path, preset):
    starts = f"[{{as_of = {date(20)}}}, {{as_of = {date(40)}}}, {{even = 100}}]"
    (tmp_path / "grid.toml").write_text(f"datasets = '{folder}'\nstarts = {starts}\ngammas = 0\n{preset}")
    arguments = ["sweep", tmp_path / "grid.toml", "--workers", 1, "--out", tmp_path / "out"]
    assert ("Estimated from the reports: R" in cli(*arguments).stdout) == (not preset)
    again = cli(*arguments, "--json")
    assert "of which 3 finished earlier" in again.stderr and "earlier release" not in again.stderr
    outbreaks = [Outbreak.as_of(date(20)), Outbreak.as_of(date(40)), Outbreak.even(100)]
    expected = [Problem(NETWORK, one, preset="paper" if preset else None).open.infections for one in outbreaks]
    assert [row["infections"] for row in json.loads(again.stdout)] == pytest.approx(expected)


def test_a_sweep_that_an_earlier_release_began_goes_on_with_the_papers_model(cli, folder, tmp_path):
    text = f"datasets = '{folder}'\nstarts = {{as_of = {date(30)}}}\ngammas = 0\nseeds = [0, 1]\n"
    arguments = ["sweep", file := tmp_path / "grid.toml", "--workers", 1, "--out", tmp_path / "out", "--json"]
    file.write_text(text + 'preset = "paper"')
    whole = json.loads(cli(*arguments).stdout)
    # Those releases had no presets, and did not record their assumptions.
    file.write_text(text)
    finished, unfinished = (tmp_path / "out/finished").iterdir()
    record = json.loads(finished.read_text())
    del record["assumptions"]
    finished.write_text(json.dumps(record))
    unfinished.unlink()
    resumed = cli(*arguments)
    assert "of which 1 finished earlier" in resumed.stderr and "with the paper's parameters" in resumed.stderr
    assert json.loads(resumed.stdout) == whole
