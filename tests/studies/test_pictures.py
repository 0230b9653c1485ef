"""A picture has a title and one line under it. What its figures rest on stands in the small print at the foot."""

from pathlib import Path

import matplotlib.style
import pytest
from matplotlib.figure import Figure

import regions
from regions.io.result_files import results_in
from regions.report.drawing import style
from tests.builders import grid
from tests.epidemic.thinned import date, thinned
from tests.report.layout import check_callers_style

pytestmark = pytest.mark.filterwarnings("ignore::regions.RegionsWarning")
WAVES = Path(__file__).parents[2] / "data" / "messy" / "waves.csv"
# Each command, with words that its pictures must have at the foot.
COMMANDS = {
    "optimise DATA --gamma 1x": "Estimated from the reports",
    "propose DATA --method hot-spots --keep-travel 70%": "Horizon: 30 days",
    "propose DATA --regions 2": "Resolution",
    "evaluate DATA --model sei2r2 --model sidare": "Start: ",
    "plan DATA --periods 2": "Estimated from the reports",
    "sensitivity DATA --draws 2": "Estimated from the reports",
    "simulate DATA --days 3 --model sei2r2-stochastic --runs 2 --division band": "2 runs",
    "simulate DATA --days 3 --outbreak a00 --outbreak a05 --compare-starts": "each start on its own",
    f"backtest DATA --against band --from {date(25)} --to {date(25)}": "Infections saved in 30 days",
    "fit DATA": "fitted to",
    "fit DATA --model commuter-sir --set least_infectious=1": "fitted to",
    "measures WAVES --country Messmark --wave 2030-03-08:2030-05-31 --measure a=2030-04-01 --measure b=2030-04-01": "",
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    regions.write_dataset(thinned(grid(3, 2), 70, 0)[0], path := tmp_path_factory.mktemp("pictures") / "data")
    return path


@pytest.mark.parametrize(("command", "basis"), COMMANDS.items(), ids=[text.split()[0] for text in COMMANDS])
def test_a_title_one_line_and_small_print(cli, folder, tmp_path, monkeypatch, command, basis):
    figures = []

    def noted(**arguments):
        assert matplotlib.rcParams["text.color"] == "black", "its function needs the decorator house_style"
        figures.append(Figure(**arguments))
        return figures[-1]

    monkeypatch.setattr(style, "Figure", noted)
    words = [{"DATA": folder, "WAVES": WAVES}.get(word, word) for word in command.split()]
    with matplotlib.style.context("dark_background"):
        cli(*words, "--format", "svg", "--out", tmp_path)
    written = {path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*.*")}
    assert results_in(tmp_path) == [written]
    assert len(figures) == sum(name.endswith((".svg", ".gif")) for name in written) > 0
    for figure in figures:
        title, subtitle, _, foot = (text.get_text() for text in figure.texts[:4])
        assert title and subtitle and "\n" not in title + subtitle
        assert not any(word in title + subtitle for word in ("γ", "Start:", "Assumed", "sei2r2", "roundness"))
        assert basis in " ".join(foot.split())


def test_a_backtest_of_tiers_and_a_sweep_follow_the_callers_style(folder, tmp_path):
    check_callers_style(regions.backtest_tiers(regions.load(folder), 0.1, date(25), date(25)))
    (tmp_path / "grid.toml").write_text(f"datasets = '{folder}'\nstarts = {{even = 9}}\ngammas = 0")
    check_callers_style(regions.sweep(tmp_path / "grid.toml", tmp_path / "swept", workers=1))
