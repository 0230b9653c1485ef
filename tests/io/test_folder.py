"""An output folder holds the whole old or the whole new result, whatever goes wrong."""

import contextlib
import errno
import itertools
import json
import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import regions
from regions import RegionsError, RegionsWarning
from regions.io import folder as folder_module
from regions.io.dataset import write_dataset
from regions.io.folder import check_folder, output_folder
from regions.io.output import write_text

pytestmark = pytest.mark.filterwarnings("ignore:.*held earlier output")
MINE = {"notes.txt": "mine", "divisions/myplan.csv": "mine"}


def result(command, mark, *names):
    summary = json.dumps({"version": mark, "command": command})
    return {"summary.json": summary, **dict.fromkeys(names, mark)}


OLD = result("run", "old", "front.csv", "map.png", "divisions/d001.csv", "divisions/d002.csv", "like/like-a.csv")
NEW = result("run", "new", "front.csv", "report.html", "divisions/d001.csv")


def put(folder, files):
    for name, text in files.items():
        write_text(folder / name, text)


def write(out, files):
    with output_folder(out, json.loads(files["summary.json"])["command"]) as folder:
        put(folder, files)


def held(folder, aside=("previous", "unplaced", ".writing")):
    names = (path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())
    return {name: (folder / name).read_text() for name in names if not name.startswith(aside)}


def kept_aside(out):
    return [held(place) for pattern in ("previous/*", "unplaced/*", ".writing-*/new") for place in out.glob(pattern)]


def failing(monkeypatch, steps, error):
    """Makes those of the calls that change the disk fail; returns the list of calls so far."""
    calls = []

    def spoil(function):
        def spoilt(*arguments, **named):
            calls.append(function.__name__)
            if len(calls) - 1 in steps:
                raise error
            return function(*arguments, **named)

        return spoilt

    for owner, name in [(os, "replace"), (Path, "rename"), (Path, "write_text"), (Path, "mkdir"), (Path, "unlink")]:
        monkeypatch.setattr(owner, name, spoil(getattr(owner, name)))
    return calls


@pytest.mark.parametrize("error", [PermissionError(errno.EACCES, "In use", "front.csv"), KeyboardInterrupt()], ids=repr)
@pytest.mark.parametrize("lasting", [False, True])
def test_each_step_fails_in_turn(tmp_path, monkeypatch, error, lasting):
    """With a `lasting` fault even the undoing fails, as after a kill: then the next command restores order."""
    for step in itertools.count():
        put(out := tmp_path / str(step), OLD | MINE)
        finished = False
        with monkeypatch.context() as patch:
            calls = failing(patch, range(step, 10**6 if lasting else step + 1), error)
            try:
                with output_folder(out, "run") as folder:
                    put(folder, NEW)
                    finished = True
            except (RegionsError, KeyboardInterrupt):
                pass
        if lasting:
            check_folder(out, "run")
        assert held(out) in (OLD | MINE, NEW | MINE), (step, calls)
        everywhere = [{name: text for name, text in held(out).items() if name not in MINE}, *kept_aside(out)]
        assert OLD in everywhere and (NEW in everywhere or not finished), (step, calls)
        if len(calls) <= step:
            break
    assert (
        step > 30
        and held(out) == NEW | MINE
        and sorted(os.listdir(out)) == sorted({name.split("/")[0] for name in NEW | MINE} | {"previous"})
    )


def test_a_file_in_use_is_named_and_the_new_result_kept(tmp_path, monkeypatch):
    put(tmp_path, OLD)
    rename = Path.rename

    def busy(path, target):
        if path == tmp_path / "front.csv":
            raise PermissionError(errno.EACCES, "In use by another process", str(path))
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", busy)
    with pytest.raises(RegionsError, match=r"Cannot replace front.csv .* Close it .* is in .*unplaced"):
        write(tmp_path, NEW)
    assert held(tmp_path) == OLD and held(tmp_path / "unplaced" / "1") == NEW
    assert not (tmp_path / "previous").exists()


def test_another_commands_result_moves_as_a_whole(tmp_path):
    fit = {"fit.json": json.dumps({"version": "1", "fitted_cases": 1}), "daily.csv": "fit"}
    put(tmp_path, OLD | MINE | fit)
    study = result("sensitivity", "new", "draws.csv", "divisions/optimised.csv")
    with pytest.warns(RegionsWarning, match="divisions, front.csv, like, map.png, summary.json"):
        write(tmp_path, study)
    assert held(tmp_path) == study | MINE | fit and held(tmp_path / "previous" / "1") == OLD


@pytest.mark.parametrize("name", ["report.html", "summary.json", "divisions/d001.csv"])
def test_the_users_file_is_never_moved(tmp_path, name):
    put(tmp_path, {name: "{}"})
    with pytest.raises(RegionsError, match=f"has {name}, which no result"):
        write(tmp_path, NEW)
    assert held(tmp_path, ()) == {name: "{}"}


def test_an_input_is_not_replaced(tmp_path):
    put(tmp_path, OLD)
    with pytest.raises(RegionsError, match="would replace its input"):
        check_folder(tmp_path, "run", [tmp_path / "divisions" / "d002.csv"])


def test_leftovers_go_but_a_running_writers_folder_stays(tmp_path):
    put(tmp_path, {".writing-dead/new/front.csv": "half", ".writing-format1/front.csv": "half"})
    with output_folder(tmp_path, "run") as folder:
        put(folder, NEW)
        check_folder(tmp_path, "run")
    assert held(tmp_path, ()) == NEW


@pytest.mark.parametrize(
    ("number", "remedy"),
    [
        (errno.ENOSPC, "Free some space"),
        (errno.EFBIG, "Raise the limit on a file's size"),
        (errno.EMFILE, "Raise the limit on open files"),
        (errno.EIO, "Choose another folder"),
    ],
)
def test_a_failure_leaves_no_new_folder_and_names_the_remedy(tmp_path, number, remedy):
    with (
        pytest.raises(RegionsError, match=f"out: {os.strerror(number)}. {remedy}"),
        output_folder(tmp_path / "out", "run"),
    ):
        raise OSError(number, os.strerror(number))
    assert not os.listdir(tmp_path)
    (tmp_path / "file").touch()
    with pytest.raises(RegionsError, match="file is a file"):
        check_folder(tmp_path / "file" / "out", "run")


def test_a_closed_stderr_loses_nothing(tmp_path):
    from regions.io.dataset import write_dataset
    from tests.builders import grid

    write_dataset(grid(2, 2), tmp_path / "country")
    put(out := tmp_path / "out", OLD)
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "regions", "evaluate", tmp_path / "country", "--even", "9", "--out", out]
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=writer)
    os.close(writer)
    assert done.returncode == 0 and b"band" in done.stdout
    assert (out / "comparison.csv").exists() and held(out / "previous" / "1") == OLD


def test_a_drive_without_locks_can_be_written(tmp_path, monkeypatch):
    def no_locks(*_, **__):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr("filelock.FileLock.acquire", no_locks)
    write(tmp_path, NEW)
    assert held(tmp_path, ()) == NEW


def towns(people):
    return regions.Network("ab", [people, people], [[0, people / 10], [people / 10, 0]])


def test_a_reader_finishes_a_swap_that_was_cut_short(tmp_path, monkeypatch):
    for step in itertools.count():
        write_dataset(towns(100), out := tmp_path / str(step))
        with monkeypatch.context() as patch:
            calls = failing(patch, range(step, 10**6), KeyboardInterrupt())
            with contextlib.suppress(KeyboardInterrupt):
                write_dataset(towns(900), out)
        network = regions.load(out)
        assert (network.population[0], network.flows.max()) in [(100, 10), (900, 90)]
        assert "dataset.json" in network.sources
        if len(calls) <= step:
            break


def test_a_reader_reads_again_if_a_swap_came_between(tmp_path):
    put(tmp_path, OLD)

    def read():
        first = (tmp_path / "front.csv").read_text()
        if first == "old":
            write(tmp_path, NEW)
        return first, (tmp_path / "divisions/d001.csv").read_text()

    assert folder_module.read_whole(tmp_path, read) == ("new", "new")


def test_a_second_writer_waits_for_a_swap_or_is_refused(tmp_path, monkeypatch):
    put(tmp_path, OLD)
    move, paused, resume = folder_module._move, threading.Event(), threading.Event()

    def slow(out, moves):
        if not paused.is_set():
            move(out, moves[:3])
            paused.set()
            resume.wait(20)
        move(out, moves)

    monkeypatch.setattr(folder_module, "_move", slow)
    third = result("run", "third", "front.csv")
    with ThreadPoolExecutor() as pool:
        first = pool.submit(write, tmp_path, NEW)
        assert paused.wait(20)
        with monkeypatch.context() as patch, pytest.raises(RegionsError, match="Another program has been replacing"):
            patch.setattr(folder_module, "WAIT_SECONDS", 0.1)
            write(tmp_path, third)
        second = pool.submit(write, tmp_path, third)
        resume.set()
        first.result(), second.result()
    assert (held(tmp_path), sorted(kept_aside(tmp_path), key=len)) == (third, [NEW, OLD])
