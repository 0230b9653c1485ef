"""Run a sweep into a folder: each result is saved as it comes, and the tables are written at the end."""

import json
from collections.abc import Callable, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

import pandas as pd

from regions import __version__
from regions.errors import RegionsError, listing, warn
from regions.io import results
from regions.io.folder import output_folder
from regions.io.output import write_table, write_text
from regions.network.division import Division
from regions.running import Progress
from regions.studies.sweep.tasks import FIGURES, Outcome, Task
from regions.studies.sweep.toml import Sweep
from regions.studies.sweep.workers import run_locally, run_on_dask

FILES = ("results.csv", "divisions", "summary.json")


def run_sweep(
    sweep: Sweep,
    out: Path,
    *,
    scheduler: str | None = None,
    workers: int | None = None,
    announce: Callable[[str], None],
    progress: Progress,
) -> list[dict[str, Any]]:
    """A row for each task. A saved result is not computed again; a failure has an `error`, and is not saved."""
    if scheduler is not None and workers is not None:
        raise RegionsError("--workers counts this machine's processes; leave it out with --scheduler.")
    journal = out / "finished"
    try:
        journal.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise RegionsError(f"Cannot write to the folder {out}: {error.strerror}. Choose another --out.") from None
    unique = {task.key: task for task in sweep.tasks}
    waiting = [task for task in unique.values() if _saved(journal, task) is None]
    _notice_changes(journal, waiting, set(unique))
    announce(f"Tasks: {len(unique):,}, of which {len(unique) - len(waiting):,} finished earlier.")

    errors = {}
    if waiting:
        outcomes = run_locally(waiting, workers) if scheduler is None else run_on_dask(waiting, scheduler)
        with closing(outcomes):
            for done, (task, outcome) in enumerate(outcomes, 1):
                if "error" in outcome:
                    errors[task.key] = outcome["error"]
                else:
                    write_text(journal / f"{task.key}.json", json.dumps({"task": str(task), **outcome}))
                progress(done / len(waiting))
    return _write(sweep, out, journal, errors)


def check_failures(rows: Sequence[dict[str, Any]], sweep: Sweep) -> None:
    if failed := [(task, row["error"]) for task, row in zip(sweep.tasks, rows, strict=True) if row["error"]]:
        task, error = failed[0]
        raise RegionsError(
            f"{len(failed):,} of {len(rows):,} tasks failed, the first being {task}: {error} results.csv has each "
            "error and the other results; the same command tries only the failed tasks again."
        )


def _record(path: Path) -> dict[str, Any]:
    """Nothing for a file that is absent, or that a power cut has damaged."""
    try:
        record = json.loads(path.read_bytes())
    except (FileNotFoundError, ValueError):
        return {}
    return record if isinstance(record, dict) else {}


def _saved(journal: Path, task: Task) -> Outcome | None:
    record = _record(journal / f"{task.key}.json")
    whole = tuple(record.get("figures", ())) == FIGURES and len(record.get("labels", ())) == len(task.scenario.ids)
    return record if whole else None


def _notice_changes(journal: Path, waiting: Sequence[Task], keys: set[str]) -> None:
    """A result is filed under a hash of its inputs, so one for other inputs is never used; but say why."""
    earlier = {_record(path).get("task") for path in journal.glob("[!.]*.json") if path.stem not in keys}
    if changed := [f"({task})" for task in waiting if str(task) in earlier]:
        warn(
            f"The data, the settings or the program changed since an earlier run, so these tasks run again: "
            f"{listing(changed, 2)}. Their earlier results stay in {journal}."
        )


def _write(sweep: Sweep, out: Path, journal: Path, errors: dict[str, str]) -> list[dict[str, Any]]:
    rows, digits = [], max(3, len(str(len(sweep.tasks))))
    with output_folder(out, FILES) as folder:
        for number, task in enumerate(sweep.tasks, 1):
            name, saved = f"t{number:0{digits}}", _saved(journal, task)
            if saved is None:
                error = errors.get(task.key, f"Its result was removed from {journal}.")
                rows.append({"division": None, **task.label, **dict.fromkeys(FIGURES), "error": error})
            else:
                rows.append({"division": name, **task.label, **saved["figures"], "error": None})
                division = Division.from_labels(task.scenario.ids, saved["labels"])
                results.write_division(folder / "divisions" / f"{name}.csv", division)
        write_table(folder / "results.csv", pd.DataFrame(rows, dtype=object))
        summary = {"format": results.FORMAT, "version": __version__, "command": "sweep", "file": sweep.text}
        summary |= {"synthetic": sweep.synthetic, "inputs": sweep.inputs, "tasks": len(rows)}
        results.write_summary(folder, summary | {"failed": sum(row["division"] is None for row in rows)})
    return rows
