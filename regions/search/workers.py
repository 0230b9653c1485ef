"""Carry out a sweep's tasks in processes on this machine, or on a Dask cluster. Both yield outcomes as they come."""

import multiprocessing
import os
import signal
import threading
import uuid
from collections import Counter, deque
from collections.abc import Generator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait

from regions.errors import RegionsError, warn
from regions.search.budget import Budget
from regions.search.sweep import Outcome, Task, solve

Outcomes = Generator[tuple[Task, Outcome], None, None]
ATTEMPTS = 3  # a task that takes this many local workers down with it has failed
CONNECT_SECONDS = 10
_DEADLY = "Every worker that tried this task died; it may need more memory."


def run_locally(tasks: Sequence[Task], workers: int | None = None) -> Outcomes:
    """Each worker has its own pipe and one task at a time, so that a death costs that one task's time alone.

    The standard library's pools do not allow this: one hangs when a worker dies, and the other gives up all tasks.
    """
    context, size = multiprocessing.get_context("spawn"), Budget(workers).threads
    waiting, attempts = deque(tasks), Counter[Task]()
    processes: dict[Connection, multiprocessing.process.BaseProcess] = {}
    busy: dict[Connection, Task] = {}

    def dismiss(pipe: Connection) -> None:
        process = processes.pop(pipe)
        process.kill()
        process.join()
        pipe.close()

    try:
        while waiting or busy:
            while len(processes) < min(size, len(waiting) + len(busy)):
                pipe, theirs = context.Pipe()
                process = context.Process(target=_serve, args=(theirs,), daemon=True)
                process.start()
                processes[pipe] = process
                theirs.close()
            for pipe in processes:
                if waiting and pipe not in busy:
                    busy[pipe] = task = waiting.popleft()
                    with suppress(OSError):  # a dead worker shows below, as the end of its pipe
                        pipe.send((task.scenario.parcel, *task.arguments))
            for pipe in wait(list(busy)):  # type: ignore[assignment]
                task = busy.pop(pipe)
                try:
                    outcome = pipe.recv()
                except (EOFError, OSError):
                    dismiss(pipe)
                    attempts[task] += 1
                    if attempts[task] < ATTEMPTS:
                        warn("A worker died; another takes over its task.")
                        waiting.append(task)
                        continue
                    outcome = {"error": _DEADLY}
                yield task, outcome
    finally:
        for pipe in list(processes):
            dismiss(pipe)


def _serve(pipe: Connection) -> None:
    # Ctrl-C is for the sweep to handle; and if the sweep is killed, its workers must not compute on.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            pipe.send(solve(*pipe.recv()))


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def run_on_dask(tasks: Sequence[Task], address: str) -> Outcomes:
    """The scheduler hands a lost worker's tasks to the others."""
    try:
        import distributed
    except ImportError:
        raise RegionsError(
            "--scheduler needs Dask: pip install 'dask[distributed]', or leave it out to use this machine's cores."
        ) from None
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise RegionsError(
            f"No Dask scheduler answers at {address} ({error}). Give the address that `dask scheduler` prints, such "
            "as tcp://HOST:8786, or leave --scheduler out to use this machine's cores."
        ) from None
    with client:
        if not client.nthreads():
            warn(f"The scheduler has no workers yet; the sweep waits for `dask worker {address}`.")
        # A parcel is sent once, as a task of its own: unlike scattered data, that survives the loss of any worker.
        run, scenarios = uuid.uuid4().hex, dict.fromkeys(task.scenario for task in tasks)
        parcels = {s: client.submit(bytes, s.parcel, key=(f"parcel-{run}", k)) for k, s in enumerate(scenarios)}
        futures = {
            client.submit(solve, parcels[task.scenario], *task.arguments, key=(f"optimise-{run}", k)): task
            for k, task in enumerate(tasks)
        }
        for future in distributed.as_completed(futures, loop=client.loop):
            try:
                outcome = future.result()
            except distributed.KilledWorker:
                outcome = {"error": _DEADLY}
            except Exception as error:
                if future.status != "error":
                    raise RegionsError(
                        f"The connection with the scheduler at {address} was lost. Finished tasks are saved: run the "
                        "same command again, with or without --scheduler."
                    ) from None
                outcome = {"error": f"{type(error).__name__}: {error}. Is regions installed on every worker?"}
            yield futures.pop(future), outcome
            future.release()
