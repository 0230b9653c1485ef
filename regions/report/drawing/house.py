"""Our own figures look the same whatever style the caller has set. The caller's axes keep that style."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from weakref import WeakSet

import matplotlib.style
from matplotlib.figure import Figure

# Text stays text in an SVG. With a fixed salt, a run that is repeated gives the same file.
_SVG = {"svg.fonttype": "none", "svg.hashsalt": "regions"}

own_figures: WeakSet[Figure] = WeakSet()
_lock = threading.Lock()
_restore = ExitStack()
_blocks = 0


@contextmanager
def house_style() -> Iterator[None]:
    """matplotlib's defaults, for a block or as the decorator of a function that makes or writes an own figure.

    All threads share the settings, so the first block to begin sets them, and the last to end restores the caller's.
    """
    global _blocks
    with _lock:
        if not _blocks:
            _restore.enter_context(matplotlib.style.context(["default", _SVG]))
        _blocks += 1
    try:
        yield
    finally:
        with _lock:
            _blocks -= 1
            if not _blocks:
                _restore.close()
