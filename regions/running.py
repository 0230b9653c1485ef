"""What long computations share: threads, a second process, and progress."""

import os
import sys
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

from regions.errors import check_number

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
Progress = Callable[[float], None]
"""Is called with the share of the work that is done, from 0 to 1."""


def thread_count(threads: int | None = None) -> int:
    """`threads`, or one for each core that this process may use."""
    if threads is not None:
        check_number("threads", threads, 1, 4096, whole=True)
        return threads
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def part_of(progress: Progress | None, start: float, end: float) -> Progress:
    """Progress for a step that covers this stretch of the whole."""
    return lambda share: progress(start + share * (end - start)) if progress else None


@contextmanager
def progress_bar(title: str) -> Iterator[Progress]:
    """Yields a function that takes the share done, from 0 to 1. The bar shows only on a terminal."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich import progress
    from rich.console import Console

    title_column = progress.TextColumn("{task.description}", markup=False)
    columns = title_column, progress.BarColumn(), progress.TaskProgressColumn(), progress.TimeElapsedColumn()
    with progress.Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(title, total=1.0)
        yield lambda share: bar.update(task, completed=share)


def in_threads(task: Callable[[Item], Outcome], items: Iterable[Item], threads: int | None) -> list[Outcome]:
    """Outcomes in the order of `items`. An error or Ctrl-C drops the tasks that have not begun."""
    if thread_count(threads) == 1:
        return list(map(task, items))
    with ThreadPoolExecutor(thread_count(threads)) as pool:
        return list(pool.map(task, items))


@contextmanager
def meanwhile(task: Callable[..., object], *arguments: object) -> Iterator[None]:
    """Runs `task` beside the block. It is for work that is only done ahead, so its errors wait for their turn."""
    with ThreadPoolExecutor(1) as pool:
        pool.submit(task, *arguments)
        yield


@contextmanager
def in_second_process(task: Callable[[], object], threads: int | None) -> Iterator[None]:
    """Runs `task`, which only writes files, beside the block. Unlike a thread, that speeds up pure Python too.

    Where there can be no second process, or if it fails, the task runs after the block, and raises its errors here.
    """
    child = _fork(task) if thread_count(threads) > 1 else None
    try:
        yield
    finally:
        done = child is not None and _succeeded(child)
    if not done:
        task()


def _fork(task: Callable[[], object]) -> int | None:
    """The id of a copy of this process that does `task` and ends; None where a copy is not safe."""
    if sys.platform != "linux" or threading.active_count() > 1:  # the copy would wait for ever on a thread's lock
        return None
    try:
        # Python 3.12 also counts the libraries' idle native threads, and warns of them.
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            child = os.fork()
    except OSError:
        return None
    if child == 0:
        status = 1
        try:
            task()
            status = 0
        finally:
            os._exit(status)  # the clean-up of the callers is the first process's job
    return child


def _succeeded(child: int) -> bool:
    try:
        return os.waitpid(child, 0)[1] == 0
    except ChildProcessError:  # the program has asked not to hear of its children
        return False
