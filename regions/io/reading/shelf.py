"""Keep what has been read, so that an import can try its remedies without going back to the files."""

from collections.abc import Callable, Hashable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

from regions.errors import RegionsError

T = TypeVar("T")


class Shelf:
    """Without `keep`, it holds only what was read ahead, and only until that is fetched."""

    def __init__(self, keep: bool = False) -> None:
        self._keep = keep
        self._held: dict[Hashable, Future[Any]] = {}

    def read_ahead(self, key: Hashable, read: Callable[[], object]) -> None:
        """Begin to `read` on another thread. Any error waits for `fetch`."""
        if key not in self._held:
            pool = ThreadPoolExecutor(1)
            self._held[key] = pool.submit(read)
            pool.shutdown(wait=False)

    def fetch(self, key: Hashable, read: Callable[[], T]) -> T:
        """What `read` gave, or raised, when `key` was first asked for."""
        if key not in self._held:
            outcome: Future[Any] = Future()
            try:
                outcome.set_result(read())
            except RegionsError as error:
                outcome.set_exception(error)
            self._held[key] = outcome
        outcome = self._held[key] if self._keep else self._held.pop(key)
        result: T = outcome.result()
        return result
