"""Run a sweep into a folder: each result is saved as it comes, and the tables are written at the end."""

import json
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import fields
from pathlib import Path
from typing import Any

from regions.epidemic.assumptions import PAPER
from regions.errors import RegionsError, listing, warn
from regions.io.folder import check_folder
from regions.io.output import write_text
from regions.network.burden import Burden
from regions.network.division import numbered
from regions.running import Progress
from regions.studies.sweep.result import Sweep
from regions.studies.sweep.tasks import FIGURES, Outcome, Task
from regions.studies.sweep.toml import Grid, read_sweep
from regions.studies.sweep.workers import run_locally, run_on_dask
from regions.wording import counted, option


def sweep(
    file: str | Path,
    out: str | Path,
    *,
    scheduler: str | None = None,
    workers: int | None = None,
    announce: Callable[[str], None] | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """Optimise every combination in a TOML file, and save the results.

    A failed task has an `error` in its row, and stops no other.

    Parameters
    ----------
    file : str or Path
        The TOML file, as docs/sweeps.md describes it.
    out : str or Path
        The folder for the results. A task that is saved there is not computed again.
    scheduler : str, default=None
        The address of a Dask scheduler to run the tasks, in place of this machine.
    workers : int, default=None
        The number of processes on this machine; by default one for each core. Because of those, a script must call this
        under `if __name__ == "__main__"`.
    announce : callable, default=None
        Gets a line on how many tasks there are, and how many finished earlier.
    progress : callable, default=None
        Is called with the share of the remaining tasks that is done.

    Returns
    -------
    Sweep
        A row for each task, and its division.

    Examples
    --------
    >>> from pathlib import Path
    >>> regions.write_dataset(regions.example(), "country")
    >>> text = 'datasets = "country"\\nstarts = {even = 1000}\\ngammas = "1x"\\nconstraints = {units = "province"}'
    >>> _ = Path("grid.toml").write_text(text)
    >>> regions.sweep("grid.toml", "swept", workers=1)
    Sweep(1 task, 0 failed)
    """
    if scheduler is not None and workers is not None:
        raise RegionsError(
            f"{option('workers')} counts this machine's processes; leave it out with {option('scheduler')}."
        )
    journal = Path(out) / "finished"
    grid = _grid(Path(file), journal)
    check_folder(out, "sweep")
    journal.mkdir(parents=True, exist_ok=True)
    unique = {task.key: task for task in grid.tasks}
    waiting = [task for task in unique.values() if _saved(journal, task) is None]
    _notice_changes(journal, waiting, list(unique.values()))
    if announce:
        announce(f"Tasks: {len(unique):,}, of which {len(unique) - len(waiting):,} finished earlier.")
    errors = {}
    if waiting:
        outcomes = run_locally(waiting, workers) if scheduler is None else run_on_dask(waiting, scheduler)
        with closing(outcomes):
            for done, (task, outcome) in enumerate(outcomes, 1):
                if "error" in outcome:
                    errors[task.key] = outcome["error"]
                else:
                    record = {"task": str(task), "assumptions": task.scenario.assumptions.to_dict(), **outcome}
                    write_text(journal / f"{task.key}.json", json.dumps(record))
                if progress:
                    progress(done / len(waiting))
    result = _collected(grid, journal, errors)
    result.save(out)
    return result


def _grid(file: Path, journal: Path) -> Grid:
    """The file's tasks. A sweep that was begun when every start had the paper's parameters goes on with those."""
    grid = read_sweep(file)
    if not any(scenario.assumptions.from_reports for scenario in grid.scenarios):
        return grid
    records = map(_record, journal.glob("[!.]*.json"))
    if not any("figures" in record and "assumptions" not in record for record in records):
        return grid
    warn(
        "An earlier release began this sweep with the paper's parameters, so it goes on with those. For parameters "
        "from the cases, which bear the model out better, use a new folder."
    )
    return read_sweep(file, PAPER)


def _record(path: Path) -> dict[str, Any]:
    """The record in a task's file; empty if the file is absent, or a power cut has damaged it."""
    try:
        record = json.loads(path.read_bytes())
    except (FileNotFoundError, ValueError):
        return {}
    return record if isinstance(record, dict) else {}


def _saved(journal: Path, task: Task) -> Outcome | None:
    for record in (_record(journal / f"{key}.json") for key in task.keys):
        if tuple(record.get("figures", ())) == FIGURES and len(record.get("labels", ())) == len(task.scenario.network):
            return record
    return None


def _notice_changes(journal: Path, waiting: Sequence[Task], tasks: Sequence[Task]) -> None:
    """Warn of results that are kept from an earlier release, and of tasks that run again for changed inputs.

    A result is filed under a hash of its inputs, so one for other inputs is never used.
    """
    keys = {key for task in tasks for key in task.keys}
    if released := sum(not (journal / f"{task.key}.json").exists() for task in set(tasks) - set(waiting)):
        warn(
            f"An earlier release finished {counted(released, 'task')}, and its results are kept. Today's search "
            "may do better: use a new folder to run them again."
        )
    earlier = {_record(path).get("task") for path in journal.glob("[!.]*.json") if path.stem not in keys}
    if changed := [f"({task})" for task in waiting if str(task) in earlier]:
        warn(
            f"The data, the settings or the program changed since an earlier run, so these tasks run again: "
            f"{listing(changed, 2)}. Their earlier results stay in {journal}."
        )


def _collected(grid: Grid, journal: Path, errors: dict[str, str]) -> Sweep:
    rows, divisions, digits = [], {}, max(3, len(str(len(grid.tasks))))
    for number, task in enumerate(grid.tasks, 1):
        name, saved, network = f"t{number:0{digits}}", _saved(journal, task), task.scenario.network
        if saved is None:
            error = errors.get(task.key, f"Its result was removed from {journal}.")
            row = {"division": None, **task.label, **dict.fromkeys(FIGURES), "error": error}
            rows.append(row | dict.fromkeys(entry.name for entry in fields(Burden)))
        else:
            divisions[name] = numbered(network.ids, saved["labels"])
            row = {"division": name, **task.label, **saved["figures"], "error": None}
            rows.append(row | vars(network.burden(divisions[name])))
    return Sweep(grid, rows, divisions)
