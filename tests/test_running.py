"""Threads and signals: a command starts only the threads that it may, and ends when it is told to."""

import os
import signal
import subprocess
import sys
import threading
import warnings

import pytest

import regions
from regions.errors import RegionsError, RegionsWarning, holding_notes, warn
from regions.io.example import example_folder
from regions.running import in_threads, progress_bar
from tests.builders import grid

SMALL = [example_folder(), "--even", 100, "--threads"]
# The command, which says when a try of its search is under way.
TELLING = """
import os
from regions.search.engine.heuristic.variation import Variation

def walk(*arguments, original=Variation.walk, **named):
    os.write(1, b"searching\\n")
    return original(*arguments, **named)

Variation.walk = walk
from regions.__main__ import main
main()
"""


@pytest.fixture
def no_threads(monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)


@pytest.mark.parametrize(
    "command",
    [
        ["run", "--effort", 0.01, "--time-limit", 600],
        ["optimise", "--gamma", "1x", "--effort", 0.01, "--time-limit", 600],
        ["simulate", "--model", "sei2r2-stochastic", "--days", 3, "--runs", 3],
    ],
    ids=lambda command: command[0],
)
def test_one_thread_starts_no_other_and_a_refused_thread_gets_one_sentence(cli, tmp_path, no_threads, command):
    cli(*command, *SMALL, 1, "--out", tmp_path / "one")
    if command[0] != "simulate" or os.cpu_count() > 1:
        said = cli(*command, *SMALL, 2, "--out", tmp_path / "two", code=2).stderr
        assert said.endswith("Error: The system allows no more threads; give --threads 1.\n")


def test_the_progress_bar_needs_no_thread(no_threads, monkeypatch, capsys):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    with progress_bar("Counting") as progress:
        progress(0.5)
    assert "50%" in capsys.readouterr().err


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGTERM to catch")
@pytest.mark.parametrize("command", [["run"], ["optimise", "--gamma", "1x"], ["sensitivity", "--gamma", "1x"]])
def test_sigterm_ends_a_search_that_would_take_hours(tmp_path, command):
    arguments = [*command, "--effort", 10_000, *SMALL, 2, "--out", tmp_path / "out"]
    with subprocess.Popen([sys.executable, "-c", TELLING, *map(str, arguments)], stdout=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline() == b"searching\n"
            process.send_signal(signal.SIGTERM)
            process.communicate(timeout=60)
        finally:
            process.kill()
    assert process.returncode == 143 and not (tmp_path / "out").exists()


def test_saving_a_front_neither_forks_nor_starts_a_thread(tmp_path, monkeypatch, no_threads):
    front = regions.pareto_front(regions.Problem(grid(), regions.Outbreak.even(10)), threads=1)
    monkeypatch.setattr(os, "fork", lambda: pytest.fail("SciPy can hang after a fork."), raising=False)
    front.save(tmp_path / "out")
    assert (tmp_path / "out" / "map.png").exists()


def test_notes_are_held_for_a_block_and_its_tasks_but_not_for_another_thread():
    with warnings.catch_warnings(record=True, action="always", category=RegionsWarning) as caught:
        with holding_notes() as notes:
            in_threads(warn, ["held"], threads=2)
            other = threading.Thread(target=warn, args=["given"])
            other.start()
            other.join()
        warn("later")
    assert notes == ["held"] and [str(one.message) for one in caught] == ["given", "later"]


def test_a_tasks_error_reaches_the_caller():
    def fail(_):
        raise RegionsError("from a task")

    with pytest.raises(RegionsError, match="from a task"):
        in_threads(fail, range(9), threads=2)
