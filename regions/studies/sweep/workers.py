"""Carry out a sweep's tasks in processes on this machine, or on a Dask cluster. Both yield outcomes as they come."""

import logging
import multiprocessing
import os
import pkgutil
import queue
import signal
import threading
import uuid
from collections import Counter, deque
from collections.abc import Generator, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import Any

from regions.errors import RegionsError, listing, warn
from regions.running import thread_count
from regions.studies.sweep.tasks import Outcome, Task, code_digest, solve
from regions.wording import option

Outcomes = Generator[tuple[Task, Outcome], None, None]
ATTEMPTS = 3  # a task that takes this many local workers down with it has failed
CONNECT_SECONDS = 10
QUIET_SECONDS = 3  # after this long without a result, see if the cluster has any workers
_DEADLY = "Every worker that tried this task died; it may need more memory."


def run_locally(tasks: Sequence[Task], workers: int | None = None) -> Outcomes:
    """Carry out the tasks in processes on this machine, and yield their outcomes.

    Each worker has its own pipe and one task at a time, so that a death costs that one task's time alone.
    The standard library's pools do not allow this: one hangs when a worker dies, and the other gives up all tasks.
    """
    context, size = multiprocessing.get_context("spawn"), thread_count(workers)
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
    """Carry out the tasks on a Dask cluster, and yield their outcomes. A lost worker's tasks go to the others."""
    with _connect(address) as client:
        try:
            _check_workers(client)
            yield from _gather(client, tasks, address)
        except Exception as error:
            if client.status == "running" and not isinstance(error, OSError | CancelledError):
                raise
            raise RegionsError(
                f"The connection with the scheduler at {address} was lost. Finished tasks are saved: run the same "
                f"command again, with or without {option('scheduler')}."
            ) from None


def _connect(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        raise RegionsError(
            f"{option('scheduler')} needs Dask: pip install 'dask[distributed]', or leave it out to use this "
            "machine's cores."
        ) from None
    # The client would log a traceback for each trouble that is put in words here.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        distributed.comm.resolve_address(address)  # a client with a malformed address is slow to close
        return distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise RegionsError(
            f"No Dask scheduler answers at {address} ({error}). Give the address that `dask scheduler` prints, such "
            f"as tcp://HOST:8786, or leave {option('scheduler')} out to use this machine's cores."
        ) from None


def _check_workers(client: Any) -> None:
    """Refuse workers that lack this version of the code: a worker shuts down on a task that it cannot import."""
    # Every worker has this function, so it travels by name. Bytecode would crash another version of Python.
    answers = client.run(pkgutil.resolve_name, "regions.studies.sweep.installed:DIGEST", on_error="return")
    if odd := [name for name, got in answers.items() if isinstance(got, str | ImportError) and got != code_digest()]:
        raise RegionsError(
            f"These workers lack regions or have another version of it: {listing(odd)}. Install the same one "
            "everywhere, and restart them."
        )


def _gather(client: Any, tasks: Sequence[Task], address: str) -> Outcomes:
    from distributed import KilledWorker

    # A parcel is sent once, as a task of its own: unlike scattered data, that survives the loss of any worker.
    run, scenarios = uuid.uuid4().hex, dict.fromkeys(task.scenario for task in tasks)
    parcels = {s: client.submit(bytes, s.parcel, key=(f"parcel-{run}", k)) for k, s in enumerate(scenarios)}
    done: queue.SimpleQueue[Any] = queue.SimpleQueue()
    running = {}
    for k, task in enumerate(tasks):
        future = client.submit(solve, parcels[task.scenario], *task.arguments, key=(f"optimise-{run}", k))
        running[future] = task
        future.add_done_callback(done.put)
    while running:
        try:
            future = done.get(timeout=QUIET_SECONDS)
        except queue.Empty:
            if not client.nthreads():
                warn(f"The scheduler has no workers; the sweep waits for `dask worker {address}`.")
            continue
        try:
            outcome = future.result()
        except KilledWorker:
            outcome = {"error": _DEADLY}
        except Exception as error:
            if future.status != "error":
                raise
            outcome = {"error": f"{type(error).__name__}: {error} Is regions installed on the scheduler too?"}
        yield running.pop(future), outcome
        future.release()
