"""The `regions` command. Each module in `commands/` is one subcommand."""

import io
import pkgutil
import signal
import sys
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from regions import __version__
from regions.cli import commands
from regions.cli.guard import guarded
from regions.cli.headings import GroupedCommand
from regions.cli.signature import flattened

_FIRST = ["run", "tiers", "optimise", "evaluate", "backtest", "import_", "check", "download"]
_STYLE: dict[str, Any] = {"add_completion": False, "pretty_exceptions_enable": False, "rich_markup_mode": None}
_found = [module.name for module in pkgutil.iter_modules(commands.__path__)]
_MODULES = {
    name.rstrip("_"): import_module(f"{commands.__name__}.{name}")
    for name in sorted(_found, key=lambda name: _FIRST.index(name) if name in _FIRST else len(_FIRST))
}


def build(name: str, with_help: bool = False) -> Any:
    """A subcommand with all its options and, `with_help`, the closing text of its module's `epilog()`."""
    module, single = _MODULES[name], typer.Typer(**_STYLE)
    epilog = module.epilog() if with_help and hasattr(module, "epilog") else None
    single.command(name, cls=GroupedCommand, epilog=epilog)(guarded(flattened(module.command)))
    return typer.main.get_command(single)


class _Commands(TyperGroup):
    """Builds only the subcommand that is called: its options come from the library, which is slow to import."""

    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        name, listed, rest = super().resolve_command(ctx, args)
        return name, build(name, "--help" in rest) if name and listed else listed, rest


app = typer.Typer(cls=_Commands, no_args_is_help=True, **_STYLE)
for _name, _module in _MODULES.items():
    app.command(_name, help=_module.command.__doc__)(lambda: None)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(__version__)
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """Design lockdown regions that keep the most travel for the fewest infections."""


def main() -> None:
    # A pipe on Windows, or an ASCII locale, cannot take γ or every place name.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    # As an exception, so that a half-written folder is cleared away.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    app(prog_name="regions")
