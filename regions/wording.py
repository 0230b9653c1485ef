"""Words that every layer uses: plurals, and the name of an argument as the user knows it."""

import os
import re
import shlex
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import SupportsFloat

_as_flags = False


def counted(number: SupportsFloat, noun: str) -> str:
    """`1 row`, `1,200 rows`."""
    return f"{float(number):,.0f} {noun}{'' if round(float(number), 0) == 1 else 's'}"


def percent(share: float) -> str:
    """A saving in whole percents, since the model knows it no better.

    >>> percent(0.394), percent(0.003), percent(-0.001)
    ('39%', 'under 1%', '0%')
    """
    return "under 1%" if 0.0005 <= share < 0.005 else f"{round(100 * share)}%"


def option(name: str, value: object = None, *, flag: str = "") -> str:
    """An argument in a message: as Python spells it or, while a command runs, as its flag.

    `flag` is needed only where it is not `name` with dashes. A list or a mapping stands for a repeated flag.

    >>> option("max_regions"), option("drop_unknown", True), option("column", ["flows.count=N"])
    ('max_regions', 'drop_unknown=True', "column=['flows.count=N']")
    >>> with as_flags():
    ...     option("max_regions"), option("drop_unknown", True), option("parameters", {"contacts": 9}, flag="set")
    ('--max-regions', '--drop-unknown', '--set contacts=9')
    """
    if not _as_flags:
        return name if value is None else f"{name}={value!r}"
    flag = "--" + (flag or name.replace("_", "-"))
    if value is None or value is True:
        return flag
    if value is False:
        return f"--no-{flag[2:]}"
    if isinstance(value, Mapping):
        value = [f"{key}={entry}" for key, entry in value.items()]
    return " ".join(f"{flag} {_typed(str(entry))}" for entry in (value if isinstance(value, list) else [value]))


def speaks_flags() -> bool:
    return _as_flags


def _typed(text: str) -> str:
    """Quoted if a shell would split or expand it: in double quotes, which every shell knows, where those will do."""
    plain = text.replace("!=", "=")
    if re.fullmatch(r"[\w@%+=:,./-]+", plain):
        return text
    expands = set(plain) & set('$`"!') or (os.name != "nt" and "\\" in text)
    return shlex.quote(text) if expands else f'"{text}"'


@contextmanager
def as_flags(wanted: bool = True) -> Iterator[None]:
    """Within the block, and in every thread, `option` gives flags if `wanted`."""
    global _as_flags
    before, _as_flags = _as_flags, wanted
    try:
        yield
    finally:
        _as_flags = before
