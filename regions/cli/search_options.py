"""Arguments of the commands that search, and what they share in running a search."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from regions.cli.console import notice, progress_bar

Contiguous = Annotated[
    bool | None,
    Option(
        "--contiguous/--no-contiguous",
        help="Keep each region in one piece (the default when there are boundaries).",
        show_default=False,
    ),
]
AdjacencyFile = Annotated[
    Path | None, Option("--adjacency", metavar="FILE", help="Which areas touch (id, neighbour), in place of polygons.")
]
MaxRegions = Annotated[int | None, Option("--max-regions", metavar="K", help="At most this many regions.")]
MinPopulation = Annotated[float | None, Option("--min-population", metavar="N", help="Fewest people in a region.")]
MaxPopulation = Annotated[float | None, Option("--max-population", metavar="N", help="Most people in a region.")]
Together = Annotated[
    list[str] | None, Option("--together", metavar="A,B,...", help="Areas that share a region. Repeatable.")
]
Apart = Annotated[
    list[str] | None, Option("--apart", metavar="A,B,...", help="Areas of which no two share a region. Repeatable.")
]
Units = Annotated[
    str | None, Option("--units", metavar="D", help="Build only from whole regions of this column or division file.")
]
Effort = Annotated[float, Option("--effort", metavar="X", help="Search X times as long; the result stays repeatable.")]
TimeLimit = Annotated[
    float | None, Option("--time-limit", metavar="SECONDS", help="Stop searching then, and keep the best so far.")
]
Ranges = Annotated[
    list[str] | None, Option("--range", metavar="NAME=LOW:HIGH", help="A parameter's range in the draws. Repeatable.")
]
Fit = Annotated[
    Path | None, Option("--fit", metavar="FILE", help="Take the parameters from the fit.json of `regions fit`.")
]


@contextmanager
def searching(title: str) -> Iterator[Callable[[float], None]]:
    """A progress bar, and a notice if the kernels have to be compiled first."""
    from regions.search.engine.kernels.compiler import on_compilation

    def announce() -> None:
        notice("Compiling for this computer. This takes up to half a minute; later runs reuse the result.")

    with on_compilation(announce), progress_bar(title) as progress:
        yield progress


def finish(stopped: str | None) -> None:
    """Say so if the search was cut short; after Ctrl-C, exit as an interrupted program does."""
    if stopped:
        notice(f"Stopped by {'Ctrl-C' if stopped == 'interrupt' else 'the time limit'}: this is the best found so far.")
    if stopped == "interrupt":
        raise Exit(130)
