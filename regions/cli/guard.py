"""What happens round every command: notes go to stderr, and bad input gives one paragraph and exit 2."""

import sys
import warnings
from collections.abc import Callable
from contextlib import redirect_stdout
from functools import wraps
from typing import Any

import typer

from regions.cli.console import PlainStream, notice
from regions.errors import RegionsError, RegionsWarning
from regions.report.drawing.stand_ins import one_font_note
from regions.wording import as_flags

_NO_MEMORY = (
    "There is too little memory for this. Close other programs, or use fewer areas or days; "
    "a wrong date in the cases can make their table far too long."
)


def guarded(command: Callable[..., None]) -> Callable[..., None]:
    @wraps(command)
    def run(**arguments: Any) -> None:
        seen: set[str] = set()

        def show(message: Warning | str, *_: Any, **__: Any) -> None:
            if str(message) not in seen:
                seen.add(str(message))
                notice(f"Note: {message}")

        with warnings.catch_warnings(), as_flags(), redirect_stdout(PlainStream(sys.stdout)):  # type: ignore[type-var]
            warnings.simplefilter("always", RegionsWarning)
            warnings.showwarning = show
            try:
                with one_font_note():
                    command(**arguments)
            except BrokenPipeError:
                raise
            except (RegionsError, OSError, MemoryError) as error:
                notice(f"Error: {_NO_MEMORY if isinstance(error, MemoryError) else error}")
                raise typer.Exit(2) from None

    return run
