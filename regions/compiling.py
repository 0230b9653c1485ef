"""Numba's cache of compiled code, made to hold on read-only installs, full disks and damaged files.

Numba has no public way to change its cache, so this builds on the classes of `numba.core.caching`.
"""

import hashlib
import os
import pickle
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core import caching
from numba.core.runtime import rtsys

from regions.errors import explained, warn

_unwritable: set[str] = set()
_all_kept = True


def compiled(function: Callable[..., Any], **options: Any) -> Any:
    """As `numba.njit(cache=True)`, but no state of the cache keeps the function from running."""
    dispatcher = numba.njit(**options)(function)
    dispatcher._cache = _Cache(function)
    return dispatcher


def can_keep() -> bool:
    """Whether each function so far has a folder in which its compiled code can be kept."""
    return _all_kept


class _ByContent:
    """Images and archives change the times of files, so only its content says whether a source has changed."""

    _py_file: str

    def get_source_stamp(self) -> str:
        return hashlib.sha256(Path(self._py_file).read_bytes()).hexdigest()


class _ReadOnly(_ByContent):
    def ensure_cache_path(self) -> None:
        os.listdir(self.get_cache_path())  # type: ignore[attr-defined]


class _CheckedFiles(caching.IndexDataCacheFile):
    """Machine code with a checksum before it. Numba would load damaged code, and crash in it."""

    def _save_data(self, name: str, data: Any) -> None:
        content = self._dump(data)
        with self._open_for_write(self._data_path(name)) as file:
            file.write(hashlib.sha256(content).digest() + content)

    def _load_data(self, name: str) -> Any:
        stored = Path(self._data_path(name)).read_bytes()
        size = hashlib.sha256().digest_size
        checksum, content = stored[:size], stored[size:]
        return pickle.loads(content) if hashlib.sha256(content).digest() == checksum else None


class _CheckedCache(caching.FunctionCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, stamp)


def _cache_in(places: Sequence[type], kind: type) -> type:
    """A class of caches that takes the first of Numba's `places` that suits this `kind` of use."""
    locators = [type(place.__name__, (kind, place), {}) for place in places]
    storage = type("Storage", (caching.CompileResultCacheImpl,), {"_locator_classes": locators})
    return type("Cache", (_CheckedCache,), {"_impl_class": storage})


# NUMBA_CACHE_DIR, the package's own folders, and the user's cache folder.
_PLACES = caching.CompileResultCacheImpl._locator_classes[:3]
_WRITABLE = _cache_in(_PLACES, _ByContent)
_READABLE = [_cache_in([place], _ReadOnly) for place in _PLACES]


class _Cache(caching.NullCache):
    """Writes to the first place that it can, and also reads from the places before that one."""

    def __init__(self, function: Callable[..., Any]) -> None:
        global _all_kept
        self._function = function
        self._writable = _opened(_WRITABLE, function)
        _all_kept = _all_kept and self._writable is not None

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Numba's own `load_overload` first imports its whole compiler, which takes longer than loading every kernel.
        rtsys.initialize(context)
        for kind in _READABLE:
            cache = _opened(kind, self._function)
            if cache is None:
                continue
            # Whatever a damaged file raises, compiling again mends it.
            with suppress(Exception):
                if (found := cache._load_overload(signature, context)) is not None:
                    return found
            if self._writable and cache.cache_path == self._writable.cache_path:
                break
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if self._writable is None:
            return
        try:
            try:
                self._writable.save_overload(signature, result)
            except OSError:
                raise
            except Exception:  # the index is damaged
                self._writable.flush()
                self._writable.save_overload(signature, result)
        except OSError as error:
            if (folder := self._writable.cache_path) not in _unwritable:
                _unwritable.add(folder)
                cause = explained(error, "Let NUMBA_CACHE_DIR name another folder.")
                warn(f"Compiled code cannot be kept in {folder}: {cause} Until then, each run will compile again.")


def _opened(kind: type, function: Callable[..., Any]) -> Any:
    try:
        return kind(function)
    except (RuntimeError, OSError):  # there is no such place
        return None
