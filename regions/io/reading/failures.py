"""Say why a file could not be read. Only if the system would let it be read is the file itself at fault."""

import errno
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from regions.errors import RegionsError

_CLOSE_SOME = "Close some files or programs, or raise the limit on open files (ulimit -n)"
_REMEDIES = {errno.EMFILE: _CLOSE_SOME, errno.ENFILE: _CLOSE_SOME, errno.EACCES: "Get permission to read it"}
_HANDLES = 8  # that a library may need at once, for a file, its companions and its own tables


def refusal(path: Path, error: OSError) -> RegionsError:
    """The error for a file that the system does not hand over."""
    remedy = _REMEDIES.get(error.errno or 0, "Check the drive, and try again")
    return RegionsError(f"Cannot read {path}: {error.strerror or error}. {remedy}.")


@contextmanager
def opening(path: Path) -> Iterator[None]:
    """A block that gets at the bytes of `path`."""
    try:
        yield
    except OSError as error:
        raise refusal(path, error) from None


@contextmanager
def parsing(path: Path, kind: str, remedy: str = "save it again, or as CSV") -> Iterator[None]:
    """A block in which a library reads `path`. They raise all sorts of errors, and warn about styles."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (RegionsError, MemoryError):
        raise
    except BaseException as error:
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":  # as Rust code fails
            raise
        if isinstance(error, OSError) and error.errno in _REMEDIES:
            raise refusal(path, error) from None
        _check_access(path)
        if isinstance(error, ImportError):
            raise RegionsError(f"Cannot read {path}: a library does not load ({error}). Install it again.") from None
        raise RegionsError(f"{path} cannot be read as {kind} ({error}); {remedy}.") from None


def _check_access(path: Path) -> None:
    """A library calls a file that it could not open one of an unknown format."""
    with opening(path), ExitStack() as stack:
        for _ in range(_HANDLES if path.is_file() else 0):
            stack.enter_context(path.open("rb"))
