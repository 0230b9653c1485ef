"""`regions sweep`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from regions.cli import options
from regions.cli.console import notice
from regions.cli.delivery import present
from regions.running import progress_bar


def command(
    file: Annotated[Path, Argument(metavar="FILE", help="A TOML file of datasets, starts, gammas and seeds.")],
    out: options.Out = Path("sweep"),
    scheduler: Annotated[
        str | None, options.flag("scheduler", "ADDRESS", "Run on this Dask scheduler's workers.")
    ] = None,
    workers: Annotated[
        int | None,
        Option("--workers", "--threads", min=1, metavar="N", help="Or: processes on this machine (one per core)."),
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Optimise many data sets, starts, γ values and seeds. Run it again to resume."""
    from regions.studies.sweep.compute import sweep
    from regions.studies.sweep.text import describe

    try:
        with progress_bar("Sweeping") as progress:
            result = sweep(file, out, scheduler=scheduler, workers=workers, announce=notice, progress=progress)
    except KeyboardInterrupt:
        notice("Stopped by Ctrl-C. Finished tasks are saved; the same command resumes.")
        raise Exit(130) from None
    note = f"Written to {out}."
    if result.grid.synthetic:
        note += " Some of the data are synthetic."
    present(result, describe, lambda found: list(found.rows), as_json=as_json, note=note)
    result.raise_for_failures()
