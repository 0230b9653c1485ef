"""What long computations share: threads and progress."""

import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import copy_context
from typing import Any, TypeVar

from regions.errors import RegionsError, check_number
from regions.wording import option

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
Progress = Callable[[float], None]
"""Is called with the share of the work that is done, from 0 to 1."""

REDRAW_SECONDS = 0.1  # of the progress bar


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
    # Redrawing by itself would take a thread.
    with progress.Progress(*columns, console=Console(stderr=True), transient=True, auto_refresh=False) as bar:
        task = bar.add_task(title, total=1.0)
        drawn = 0.0

        def show(share: float) -> None:
            nonlocal drawn
            bar.update(task, completed=share)
            if time.monotonic() - drawn > REDRAW_SECONDS:
                drawn = time.monotonic()
                bar.refresh()

        yield show


class Threads(ThreadPoolExecutor):
    """The one way in which this package starts threads. None starts before a task is submitted.

    Leaving the block drops the tasks that have not begun. After Ctrl-C or SIGTERM it does not wait for the others.
    """

    def submit(self, task: Callable[..., Outcome], /, *arguments: Any, **named: Any) -> Future[Outcome]:
        try:
            # So that the task holds back its notes if its caller does.
            return super().submit(copy_context().run, task, *arguments, **named)
        except RuntimeError as error:
            if "can't start new thread" not in str(error):
                raise
            raise RegionsError(f"The system allows no more threads; give {option('threads', 1)}.") from None

    def __exit__(self, kind: Any, error: BaseException | None, traceback: Any) -> None:
        self.shutdown(wait=not isinstance(error, KeyboardInterrupt | SystemExit), cancel_futures=True)


def in_threads(task: Callable[[Item], Outcome], items: Iterable[Item], threads: int | None) -> list[Outcome]:
    """Each item's outcome, in the order of `items`."""
    if thread_count(threads) == 1:
        return list(map(task, items))
    with Threads(thread_count(threads)) as pool:
        return list(pool.map(task, items))
