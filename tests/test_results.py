"""What every result can do in a script or a notebook."""

import json
import shutil
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import regions
from regions.io.dataset import write_dataset
from tests.builders import grid
from tests.report.layout import check_callers_style

pytestmark = pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
HOSTILE = "<script>$x$"
NETWORK = replace(grid(2, 3), names=[HOSTILE, *"BCDEF"])
START = regions.Outbreak.concentrated({"a00": 300, "a04": 50})
PROBLEM = regions.Problem(NETWORK, START)
FLAGS = "--outbreak a00:300 --outbreak a04:50"
JOBS = {
    "run": lambda: regions.pareto_front(PROBLEM, like=True, seed=2),
    "optimise --gamma 1x": lambda: regions.optimise(PROBLEM, "1x", compare_unconstrained=True, seed=2),
    "propose --regions 2": lambda: regions.propose(PROBLEM, regions=2, seed=2),
    "plan --periods 2": lambda: regions.plan(PROBLEM, periods=2, seed=2),
    "sensitivity --draws 2": lambda: regions.sensitivity(PROBLEM, draws=2, seed=2),
    "evaluate": lambda: regions.compare_models(NETWORK, START, seed=2),
    "simulate --days 2": lambda: regions.simulate(NETWORK, START, days=2, seed=2),
    "simulate --days 2 --compare-starts": lambda: regions.compare_starts(NETWORK, START, days=2, seed=2),
}


@pytest.fixture(autouse=True)
def no_open_figures():
    yield
    pyplot.close("all")


@pytest.mark.parametrize("command", JOBS)
def test_a_result_is_a_table_a_picture_and_the_commands_folder(cli, command, tmp_path):
    result = JOBS[command]()
    assert isinstance(table := result.to_frame(), pd.DataFrame) and len(table)
    assert len(repr(result)) < 80 and "<table" in result._repr_html_() and "<script" not in result._repr_html_()

    check_callers_style(result)
    assert not pyplot.get_fignums()
    drawn = result.plot()
    assert isinstance(drawn, Axes | Figure) and drawn.figure is pyplot.gcf()

    result.save(tmp_path / "python")
    write_dataset(NETWORK, tmp_path / "country")
    cli(*command.split(), tmp_path / "country", *FLAGS.split(), "--seed", 2, "--out", tmp_path / "command")
    ours, theirs = (
        {path.relative_to(folder): path.read_bytes() if path.suffix == ".csv" else None for path in folder.rglob("*")}
        for folder in (tmp_path / "python", tmp_path / "command")
    )
    assert ours == theirs
    summary = json.loads((tmp_path / "python" / "summary.json").read_text())
    assert (summary[0] if isinstance(summary, list) else summary)["seed"] == 2


@pytest.fixture(scope="module")
def run(cli, tmp_path_factory):
    home = tmp_path_factory.mktemp("run")
    write_dataset(NETWORK, home / "country")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(home)
        cli("run", "country", *FLAGS.split(), "--max-regions", 3, "--out", "out")
    return home


def test_a_saved_run_finds_its_data_set(run, tmp_path):
    front = regions.read_front(run / "out")
    assert front.constraints == regions.Constraints(True, 3)
    for saved in (*front.points, *front.benchmarks, front.like["band"]):
        assert front.problem.evaluate(saved.division).infections == pytest.approx(saved.infections)
    front.save(tmp_path)
    assert json.loads((tmp_path / "summary.json").read_text()) == json.loads((run / "out/summary.json").read_text())


def test_a_saved_run_makes_tables_and_plots_without_its_data_set(run, tmp_path):
    front, whole = regions.read_front(shutil.copytree(run / "out", tmp_path / "out")), regions.read_front(run / "out")
    for table in ("front", "benchmarks", "like"):
        pd.testing.assert_frame_equal(front.to_frame(table), whole.to_frame(table))
    assert front.best("2x") == whole.best("2x")
    lines = [[line.get_xydata().tolist() for line in each.plot().lines] for each in (front, whole)]
    assert lines[0] == lines[1]
    with pytest.raises(regions.RegionsError, match="needs the run's data set"):
        front.problem.evaluate("open")


def test_a_front_from_a_given_state_is_read_back_and_other_data_are_noticed(tmp_path):
    problem = regions.Problem(NETWORK, regions.Outbreak.from_state(PROBLEM.state), horizon=np.int64(12))
    regions.pareto_front(problem, seed=np.int64(1)).save(tmp_path)
    assert regions.read_front(tmp_path, NETWORK).problem.open.infections == pytest.approx(problem.open.infections)
    with pytest.warns(regions.RegionsWarning, match="the data or the program changed"):
        regions.read_front(tmp_path, replace(NETWORK, flows=NETWORK.flows.power(2)))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (None, "Cannot read"),
        ("{", "Cannot read"),
        ('{"command": "plan"}', "holds no front"),
        ('{"command": "run", "format": 99}', "upgrade"),
        ('{"command": "run", "format": 1}', "is damaged"),
    ],
)
def test_what_is_no_saved_run_is_refused(tmp_path, content, words):
    if content:
        (tmp_path / "summary.json").write_text(content)
    with pytest.raises(regions.RegionsError, match=words):
        regions.read_front(tmp_path)


def test_subpackages_come_with_the_package():
    code = "import regions; print(regions.report.plot_front.__name__, regions.fitting.Span.__name__)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "plot_front Span\n"


def test_messages_name_arguments_in_python_and_flags_in_a_command(cli, run):
    with pytest.raises(regions.RegionsError, match="raise max_infections above"):
        regions.optimise(PROBLEM, max_infections=1)
    printed = cli("optimise", run / "country", "--even", 99, "--max-infections", 1, code=2).stderr
    assert "raise --max-infections above" in printed
