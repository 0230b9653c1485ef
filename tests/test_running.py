import os
import sys
import threading

import pytest

from regions.running import in_second_process

forks = pytest.mark.skipif(sys.platform != "linux", reason="only Linux gets a second process")


@pytest.fixture
def alone(monkeypatch):
    """The test runner has threads of its own, which hold no lock that these tasks need."""
    monkeypatch.setattr(threading, "active_count", lambda: 1)


def note_process(path):
    with path.open("a") as file:
        file.write(f"{os.getpid()}\n")


@forks
def test_the_task_runs_once_and_elsewhere(tmp_path, alone):
    with in_second_process(lambda: note_process(tmp_path / "ids"), threads=2):
        pass
    (process,) = (tmp_path / "ids").read_text().split()
    assert int(process) != os.getpid()


@pytest.mark.parametrize(("threads", "running"), [(1, 1), (2, 2)])
def test_one_core_or_a_running_thread_keeps_the_task_here(tmp_path, monkeypatch, threads, running):
    monkeypatch.setattr(threading, "active_count", lambda: running)
    with in_second_process(lambda: note_process(tmp_path / "ids"), threads):
        pass
    assert (tmp_path / "ids").read_text() == f"{os.getpid()}\n"


def test_an_error_in_the_task_is_raised_here(tmp_path, alone):
    with pytest.raises(FileNotFoundError), in_second_process(lambda: note_process(tmp_path / "no" / "ids"), threads=2):
        pass


@forks
def test_no_process_outlives_an_error_in_the_block(tmp_path, alone):
    with pytest.raises(KeyError), in_second_process(lambda: note_process(tmp_path / "ids"), threads=2):
        raise KeyError
    with pytest.raises(ProcessLookupError):
        os.kill(int((tmp_path / "ids").read_text()), 0)
