"""Results to stdout; progress and notes to stderr. Users' text is never read as markup or as terminal commands."""

import json
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from typing import Any, TextIO

from regions.results import Block, Table
from regions.running import progress_bar, thread_count

# Control characters but the tab and the line break, and those that turn the direction of text.
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def plain(text: str) -> str:
    return _CONTROL.sub("?", text)


class PlainStream:
    """A stream that lets no control character through."""

    def __init__(self, stream: TextIO):
        self._stream = stream

    def write(self, text: str) -> int:
        return self._stream.write(plain(text))

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


def notice(text: str) -> None:
    """Print a note to stderr. A closed stderr is ignored, since that is no reason to lose a result."""
    if sys.stderr is None:
        return
    try:
        print(plain(text), file=sys.stderr, flush=True)
    except OSError:
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())


def print_json(value: Any) -> None:
    print(json.dumps(value, indent=2, allow_nan=False))


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1) -> None:
    """Print a table with its first `text_columns` aligned left and the rest right. No cell is ever cut short."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1), collapse_padding=True)
    for k, title in enumerate(header):
        table.add_column(Text(plain(title)), justify="left" if k < text_columns else "right")
    for row in rows:
        table.add_row(*(Text(plain(cell)) for cell in row))
    Console(width=1000, color_system=None, force_jupyter=False).print(table)


def show(blocks: Iterable[Block]) -> None:
    """Print paragraphs and tables, with a blank line between them."""
    for k, block in enumerate(filter(None, blocks)):
        if k > 0:
            print()
        if isinstance(block, Table):
            print_table(*block)
        else:
            print(block)


@contextmanager
def searching(title: str, threads: int | None = 1) -> Iterator[Callable[[float], None]]:
    """Show a progress bar within the block. If kernels must be compiled first, two `threads` share that work."""
    from regions.compiling import can_keep
    from regions.search.beforehand import compiling_ahead

    helped = compiling_ahead if thread_count(threads) > 1 and can_keep() else nullcontext
    with helped(), progress_bar(title) as progress:
        yield progress
