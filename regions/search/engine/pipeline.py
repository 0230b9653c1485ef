"""Run tasks on threads without rounds, and yet with one result at any number of threads."""

import threading
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import Future
from typing import TypeVar

from regions.search.engine.budget import Budget

Outcome = TypeVar("Outcome")
UNDER_WAY = 6  # the most tasks that are drawn and not yet absorbed, and so the most threads that have work


def run(budget: Budget, tasks: Iterable[Callable[[], Outcome]], absorb: Callable[[Outcome], None]) -> None:
    """Run the `tasks` on the budget's threads, and `absorb` their outcomes in the tasks' order.

    Each outcome is absorbed just before the task `UNDER_WAY` places later is drawn. So `tasks` may be a generator that
    looks at what has been absorbed. No task is drawn once the budget is spent.
    """
    remaining = iter(tasks)
    lock = threading.Lock()
    failed = threading.Event()
    pending: deque[Future[Outcome]] = deque()

    def work(_: int) -> None:
        future: Future[Outcome] = Future()
        try:
            while not (failed.is_set() or budget.spent):
                with lock:
                    if len(pending) == UNDER_WAY:
                        absorb(pending.popleft().result())
                    if (task := next(remaining, None)) is None:
                        return
                    pending.append(future)
                future.set_result(task())
                future = Future()
        except BaseException as error:
            failed.set()
            future.set_exception(error)  # another thread may be waiting for it
            raise

    budget.map(work, range(min(budget.threads, UNDER_WAY)))
    for future in pending:
        absorb(future.result())
