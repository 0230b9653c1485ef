"""What reading a data set turned up."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal

from regions.errors import RegionsError


@dataclass(frozen=True)
class Finding:
    """An error stops every command, and a warning is shown by every command. A note says how a file was read."""

    level: Literal["error", "warning", "note"]
    kind: str
    message: str
    brief: str = ""

    def to_dict(self) -> dict[str, str]:
        return {"level": self.level, "kind": self.kind, "message": self.message}


@dataclass(frozen=True)
class Findings:
    """Raises at the first error or, with `keep_going`, lists it and lets the reader carry on without the culprit."""

    keep_going: bool = False
    items: list[Finding] = field(default_factory=list)

    def error(self, kind: str, message: str) -> None:
        if not self.keep_going:
            raise RegionsError(message)
        self.items.append(Finding("error", kind, message))

    def warning(self, kind: str, brief: str, message: str) -> None:
        self.items.append(Finding("warning", kind, message, brief))

    def note(self, kind: str, message: str) -> None:
        self.items.append(Finding("note", kind, message))

    @contextmanager
    def step(self) -> Iterator[None]:
        """A block whose failure need not keep the other files from being checked."""
        try:
            yield
        except RegionsError as error:
            if not self.keep_going:
                raise
            self.error("unreadable", str(error))
