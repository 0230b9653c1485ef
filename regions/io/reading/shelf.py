"""Keep what has been read, so that an import can try its remedies without going back to the files."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from regions.errors import RegionsError

T = TypeVar("T")


class Shelf:
    """Without `keep` it holds nothing, since a stored data set is read once and its cells would only take memory."""

    def __init__(self, keep: bool = False) -> None:
        self._keep = keep
        self._held: dict[Hashable, Any] = {}

    def fetch(self, key: Hashable, read: Callable[[], T]) -> T:
        """What `read` gave, or raised, when `key` was first asked for."""
        if not self._keep:
            return read()
        if key not in self._held:
            try:
                self._held[key] = read()
            except RegionsError as error:
                self._held[key] = error
        outcome: T = self._held[key]
        if isinstance(outcome, RegionsError):
            raise outcome
        return outcome
