"""The decorators that compile kernels with Numba, cached on disk and free of the interpreter lock."""

import hashlib
import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import config, event

from regions.compiling import can_keep, compiled
from regions.epidemic.models.sei2r2 import step
from regions.network import burden
from regions.network.geography import necks
from regions.search.engine.kernels.native import vector_code  # noqa: F401 (importing it extends Numba)
from regions.search.engine.kernels.native.buffers import CHECKED, Bare

# Numba only notices changes to a kernel's own file, and would keep running the old code of the kernels that it calls.
_BORROWED = [Path(str(module.__file__)) for module in (step, burden, necks)]
_KERNELS = Path(__file__).parents[1]
_SOURCES = [*sorted(_KERNELS.rglob("*.py")), _KERNELS.parent / "tuning.py", *_BORROWED]
_STAMP = hashlib.sha256(b"".join(path.read_bytes() for path in _SOURCES)).hexdigest()[:8]
_ENGINE = "regions.search.engine"
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}


# Numba compiles a function anew for each literal whole number that it is called with. So a kernel writes `int64(0)` for
# a number that it passes on, which keeps the first run short.
int64: Callable[[int], int] = np.int64  # type: ignore[assignment]


def kernel(function: Callable[..., Any], nogil: bool = True) -> Any:
    """Compile a function that Python calls. It sees its arrays as `buffers` describes."""
    if getattr(config, "DISABLE_JIT", False):
        # As in compiled code, the random numbers overflow on purpose.
        return np.errstate(over="ignore")(function)
    # The name keys the cache, in which checked and unchecked code must not meet.
    function.__qualname__ += f"_{_STAMP}_checked" if CHECKED else f"_{_STAMP}"
    dispatcher = compiled(function, nogil=nogil, **_OPTIONS)
    return lambda *arguments: dispatcher(*[Bare(a) if type(a) is np.ndarray else a for a in arguments])


def brief(function: Callable[..., Any]) -> Any:
    """Compile a kernel that keeps the interpreter lock, since it is done before another thread could take over."""
    return kernel(function, nogil=False)


def inner(function: Callable[..., Any]) -> Any:
    """Compile a function that only kernels call."""
    options: dict[str, Any] = {**_OPTIONS, "no_cpython_wrapper": True}
    return numba.njit(**options)(function)


def _announce() -> None:
    """Tell the user that compiling has begun.

    It is no warning about a result, so it goes through logging, which prints it unless the program has set up its own.
    """
    later = "later runs reuse the result"
    if not can_keep():
        later = "so will every run, until NUMBA_CACHE_DIR names a folder that can be written"
    logging.getLogger("regions").warning("Compiling for this computer. This takes up to half a minute; %s.", later)


class _Compilations(event.Listener):
    """Times Numba's compilations, announces the first, and calls those who are `waiting` for one.

    Numba compiles one function at a time, and its callees from within it.
    """

    def __init__(self) -> None:
        self.depth = 0
        self.began = 0.0  # when the outermost compilation did
        self.seconds = 0.0  # of all finished compilations
        self.announced = False
        self.waiting: list[Callable[[], None]] = []

    def on_start(self, started: Any) -> None:
        if not self.depth:
            self.began = time.monotonic()
        if not self.announced and started.data["dispatcher"].py_func.__module__.startswith(_ENGINE):
            self.announced = True
            _announce()
        self.depth += 1
        while self.waiting:
            self.waiting.pop()()

    def on_end(self, _: object) -> None:
        if self.depth == 1:
            self.seconds += time.monotonic() - self.began
        self.depth -= 1


_COMPILATIONS = _Compilations()
event.register("numba:compile", _COMPILATIONS)


def clock() -> float:
    """Seconds on a clock that stands still during compilation, so that a first run gets its whole time limit."""
    return (_COMPILATIONS.began if _COMPILATIONS.depth else time.monotonic()) - _COMPILATIONS.seconds


@contextmanager
def on_compilation(callback: Callable[[], None]) -> Iterator[None]:
    """Calls `callback` once if a kernel has to be compiled within the block."""
    _COMPILATIONS.waiting.append(callback)
    try:
        yield
    finally:
        _COMPILATIONS.waiting.clear()
