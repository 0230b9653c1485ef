"""What a search may use and must heed: threads, the time limit and Ctrl-C. It also passes on progress."""

import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import wait
from contextlib import contextmanager
from typing import TypeVar

import numpy as np

from regions.errors import check_number
from regions.running import Progress, Threads, thread_count
from regions.search.engine.kernels.native.compiler import clock

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


class Budget:
    """Runs tasks on threads. Tasks poll `spent`, and then wind up with what they have."""

    def __init__(self, threads: int | None = None, seconds: float | None = None, progress: Progress | None = None):
        if seconds is not None:
            check_number("The time limit", seconds)
        self.threads = thread_count(threads)
        self.stopped: str | None = None
        self.stop = np.zeros(1, np.uint8)  # `spent`, for kernels
        self._deadline = None if seconds is None else clock() + seconds
        self._progress = progress
        self._span = 0.0, 1.0  # where the present part of the work begins in the whole, and its share of that
        self._main: Budget | None = None

    def aside(self) -> "Budget":
        """A budget of one thread without progress, for work beside this one's. It is spent when this one is."""
        other = Budget(1)
        other.stop = self.stop
        other._main = self
        return other

    @property
    def spent(self) -> bool:
        if not self.stopped and self._deadline is not None and clock() >= self._deadline:
            self.stopped = "time limit"
        if self._main is not None:
            self.stopped = self._main.stopped
        return self.stopped is not None

    def report(self, share: float) -> None:
        if self._progress:
            start, width = self._span
            self._progress(start + width * min(share, 1.0))

    def counting(self, items: Iterable[Item], total: int) -> Iterator[Item]:
        """Yield the `items`, and report progress towards their `total` as each is taken."""
        for done, item in enumerate(items):
            self.report(done / total)
            yield item

    @contextmanager
    def part(self, start: float, end: float) -> Iterator[None]:
        """Make progress reports within the block cover the stretch from `start` to `end` of the present part."""
        outer = self._span
        outer_start, outer_width = outer
        self._span = outer_start + outer_width * start, outer_width * (end - start)
        try:
            yield
        finally:
            self._span = outer

    @contextmanager
    def interruptible(self) -> Iterator[None]:
        """Let a first Ctrl-C within the block spend the budget. Only a second one raises `KeyboardInterrupt`."""
        ordinary = signal.default_int_handler
        if threading.current_thread() is not threading.main_thread() or signal.getsignal(signal.SIGINT) != ordinary:
            yield
            return

        def stop(*_: object) -> None:
            self.stopped = "interrupt"
            signal.signal(signal.SIGINT, ordinary)

        signal.signal(signal.SIGINT, stop)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, ordinary)

    def map(self, task: Callable[[Item], Outcome], items: Iterable[Item]) -> list[Outcome]:
        """Each item's outcome, in their order. With one thread, nobody can stop a kernel before it is done."""
        if self.threads == 1:
            return [task(item) for item in items]
        # This thread stays free, to tell the kernels when the time is up.
        with Threads(self.threads) as pool:
            try:
                futures = [pool.submit(task, item) for item in items]
                while wait(futures, timeout=0.1).not_done:
                    self.stop[0] = self.spent
            except BaseException:
                self.stopped = "interrupt"
                self.stop[0] = True
                raise
        return [future.result() for future in futures]
