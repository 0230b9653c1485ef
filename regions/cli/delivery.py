"""The one way in which a command hands over its result: the folder, then JSON or text, then a closing note."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Protocol

from typer import Exit

from regions.cli.console import notice, print_json, show
from regions.cli.options import Format, Json, MaybeOut
from regions.cli.signature import Arguments, Group
from regions.errors import RegionsError
from regions.results import Block, Recorded

AsText = Callable[[Any], Iterable[Block]]
AsJson = Callable[[Any], Any]
_OF_THE_OUTPUT = ("out", "as_json", "format")  # these change no figure, so a summary leaves them out


class Pictured(Protocol):
    """A result whose folder has pictures."""

    def save(self, folder: str | Path, *, format: str = ...) -> None: ...


@dataclass(frozen=True)
class Output(Group):
    """Where a result goes."""

    arguments: Arguments
    out: MaybeOut = None
    as_json: Json = False
    format: Format = "png"

    def check(self, command: str, inputs: Iterable[Path] = ()) -> None:
        """Refuse a folder that cannot take the result before the work, not after it."""
        if self.out:
            from regions.io.folder import check_folder

            check_folder(self.out, command, inputs, self.format)
        elif self.format != "png":
            raise RegionsError("--format applies to the pictures in --out DIR; give that too, or leave it out.")

    def deliver(self, result: Pictured, text: AsText, json: AsJson | None = None, written: str = "") -> None:
        """Save `result` and `present` it. `written` replaces the usual note on where it went."""
        if isinstance(result, Recorded):
            given = {name: value for name, value in self.arguments.items() if name not in _OF_THE_OUTPUT}
            result = replace(result, arguments=given)
        note = ""
        if self.out:
            result.save(self.out, format=self.format)
            note = written or f"Written to {self.out}."
        elif not self.as_json:
            note = "Give --out DIR to keep the tables and pictures."
        present(result, text, json, as_json=self.as_json, note=note)


def present(result: Any, text: AsText, json: AsJson | None = None, *, as_json: bool, note: str = "") -> None:
    """Print the `text` of `result` or, as JSON, its `to_dict()` unless `json` gives something else.

    A command calls this itself only if it has nothing to save, or if its job writes the folder as it goes.
    """
    if as_json:
        print_json(json(result) if json else result.to_dict())
    else:
        show(text(result))
    if note:
        notice(note)


def present_dataset(network: Any, findings: list[Any], *, as_json: bool, closing: str = "") -> None:
    """What `check`, `import` and `download` say about a data set."""
    from regions.io.overview import overview_json, overview_text

    present(
        network,
        lambda found: [overview_text(found, findings), closing],
        lambda found: overview_json(found, findings),
        as_json=as_json,
    )


def finish(stopped: str | None) -> None:
    """Say so if the search was cut short; after Ctrl-C, exit as an interrupted program does."""
    if stopped:
        notice(f"Stopped by {'Ctrl-C' if stopped == 'interrupt' else 'the time limit'}: this is the best found so far.")
    if stopped == "interrupt":
        raise Exit(130)
