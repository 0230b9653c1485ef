"""The warning that pictures hold stand-ins for letters. It stands apart from fonts.py, which loads matplotlib."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from regions.errors import listing, warn

_lock = threading.Lock()
_gathering: list[list[str]] = []


def note_stand_ins(*pictures: str) -> None:
    """Warn that letters were replaced in these pictures; within `one_font_note`, at its end."""
    with _lock:
        if _gathering:
            _gathering[-1].extend(pictures)
            return
    if pictures:
        from matplotlib import get_cachedir

        warn(
            f"No installed font has all the letters in {listing(sorted(set(pictures)), 8)}, so ids or boxes stand for "
            f"some names. Install Noto Sans for that script, and delete the font list in {get_cachedir()}."
        )


@contextmanager
def one_font_note() -> Iterator[None]:
    """The pictures that any thread saves within the block share one warning about letters that no font has."""
    pictures: list[str] = []
    with _lock:
        _gathering.append(pictures)
    try:
        yield
    finally:
        with _lock:
            _gathering[:] = [other for other in _gathering if other is not pictures]
    note_stand_ins(*pictures)
