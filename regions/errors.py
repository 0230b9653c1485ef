"""The one family of errors and warnings, and helpers that word them."""

import difflib
import errno
import math
import numbers
import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_held: ContextVar[list[str] | None] = ContextVar("held", default=None)


class RegionsError(ValueError):
    """Bad input. The message names the culprit and the remedy.

    >>> regions.Parameters(latent_days=0)
    Traceback (most recent call last):
    regions.errors.RegionsError: latent_days is 0; give a number from 1 to 1,000,000.
    """


class RegionsWarning(UserWarning):
    """Something that the user should know about the data or a result.

    >>> import warnings
    >>> with warnings.catch_warnings(action="ignore", category=regions.RegionsWarning):
    ...     network = regions.example()
    """


def warn(message: str) -> None:
    if (held := _held.get()) is not None:
        held.append(message)
    else:
        warnings.warn(message, RegionsWarning, stacklevel=3)


@contextmanager
def holding_notes() -> Iterator[list[str]]:
    """Within the block, `warn` adds to the list that this yields, and gives no warning.

    Python's warning filters would silence every other thread too.
    """
    notes: list[str] = []
    token = _held.set(notes)
    try:
        yield notes
    finally:
        _held.reset(token)


def explained(error: Exception, otherwise: str) -> str:
    """The system's reason for an error, and the remedy that goes with that reason, or `otherwise` the given one."""
    number = getattr(error, "errno", None)
    if number in (errno.EMFILE, errno.ENFILE):
        remedy = "Raise the limit on open files, as with `ulimit -n`, or close other programs."
    elif number == errno.ENOMEM:
        remedy = "Close other programs."
    elif number in (errno.ENOSPC, errno.EDQUOT):
        remedy = f"Free some space there, or {otherwise[0].lower()}{otherwise[1:]}"
    elif number == errno.EFBIG:
        remedy = f"Raise the limit on a file's size, as with `ulimit -f`, or {otherwise[0].lower()}{otherwise[1:]}"
    else:
        remedy = otherwise
    return f"{getattr(error, 'strerror', None) or error}. {remedy}"


def listing(items: Iterable[object], most: int = 5) -> str:
    """`a, b, c and 7 more`."""
    words = [str(item) for item in items]
    shown = ", ".join(words[:most])
    return f"{shown} and {len(words) - most:,} more" if len(words) > most else shown


def suggestion(word: str, known: Iterable[str]) -> str:
    """` Did you mean ...?`, or nothing when no known word is close."""
    by_folded = {text.casefold(): text for text in known}
    close = difflib.get_close_matches(word.casefold(), by_folded, n=3, cutoff=0.7)
    return f" Did you mean {' or '.join(repr(by_folded[text]) for text in close)}?" if close else ""


def check_number(name: str, value: object, low: float = 0, high: float = math.inf, *, whole: bool = False) -> None:
    """Refuse anything but a finite number from `low` to `high`."""
    kind = numbers.Integral if whole else numbers.Real
    if isinstance(value, kind) and math.isfinite(value) and low <= float(value) <= high:
        return
    span = f"of at least {low:,.10g}" if high == math.inf else f"from {low:,.10g} to {high:,.10g}"
    raise RegionsError(f"{name} is {value}; give a {'whole ' if whole else ''}number {span}.")


def check_thousands(name: str, text: str, *, people: bool) -> None:
    """In `100.000` the point may part thousands. That is refused in a count of `people`, and otherwise noted."""
    if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text := text.strip()):
        doubt = f"{name} {text} may mean {text.replace('.', '')} or {float(text):g}"
        if people:
            raise RegionsError(f"{doubt}; write it without a mark for thousands, or with another number of decimals.")
        warn(f"{doubt}; it is read as {float(text):g}.")
