"""The `regions` command."""

import io
import pkgutil
import sys
import warnings
from collections.abc import Callable
from functools import wraps
from importlib import import_module
from typing import Annotated, Any

import typer

from regions import __version__
from regions.cli import commands
from regions.cli.console import notice
from regions.errors import RegionsError, RegionsWarning

_FIRST = ["run", "evaluate", "optimise", "propose", "import_", "check", "download"]

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(__version__)
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """Design lockdown regions that keep the most travel for the fewest infections."""


def _guarded(command: Callable[..., None]) -> Callable[..., None]:
    """Warnings become notes on stderr, each once, and bad input one paragraph and exit 2."""

    @wraps(command)
    def run(**arguments: Any) -> None:
        seen: set[str] = set()

        def show(message: Warning | str, *_: Any, **__: Any) -> None:
            if str(message) not in seen:
                seen.add(str(message))
                notice(f"Note: {message}")

        with warnings.catch_warnings():
            warnings.simplefilter("always", RegionsWarning)
            warnings.showwarning = show
            try:
                command(**arguments)
            except BrokenPipeError:
                raise
            except (RegionsError, OSError) as error:
                notice(f"Error: {error}")
                raise typer.Exit(2) from None

    return run


_found = [module.name for module in pkgutil.iter_modules(commands.__path__)]
for _name in sorted(_found, key=lambda name: _FIRST.index(name) if name in _FIRST else len(_FIRST)):
    app.command(_name.rstrip("_"))(_guarded(import_module(f"{commands.__name__}.{_name}").command))


def main() -> None:
    # A pipe on Windows, or an ASCII locale, cannot take γ or every place name.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    app(prog_name="regions")
