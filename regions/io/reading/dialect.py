"""The user's word on what a file leaves open."""

import codecs
import errno
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from regions.errors import RegionsError
from regions.io.reading.failures import refusal
from regions.io.reading.remedies import InputError, Remedy

ORDERS = ("day-first", "month-first", "year-first")
CHOICES = {"decimal": ("point", "comma"), "dates": (*ORDERS, "iso-weeks", "mmwr-weeks")}
SETTINGS = (*CHOICES, "encoding", "sheet", "crs")


@dataclass(frozen=True)
class Dialect:
    """Each setting decides only what the file itself does not.

    `flags` says that the caller has them as arguments, and `kind` is what those call the file, such as `flows`.
    """

    decimal: str | None = None
    dates: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    crs: str | None = None
    flags: bool = False
    kind: str = ""

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if getattr(self, name) not in (None, *choices) and not (name == "dates" and self.zone):
                zone = " or a time zone such as Europe/Berlin" if name == "dates" else ""
                raise RegionsError(f"{name} is {getattr(self, name)!r}; give {' or '.join(choices)}{zone}.")
        try:
            "a".encode(codecs.lookup(self.encoding or "utf-8").name)
        except (LookupError, UnicodeError):
            raise RegionsError(f"Unknown encoding {self.encoding!r}; give one such as cp1252 or cp1250.") from None

    @property
    def zone(self) -> ZoneInfo | None:
        """The time zone that `dates` names, if it names one."""
        try:
            return None if self.dates in (None, *CHOICES["dates"]) else ZoneInfo(str(self.dates))
        except (ZoneInfoNotFoundError, ValueError, OSError) as error:
            if isinstance(error, OSError) and error.errno in (errno.EMFILE, errno.ENFILE):
                raise refusal(Path(error.filename or "the time zones"), error) from None
            return None

    def remedy(self, path: Path, purpose: str, setting: str, value: str) -> Remedy:
        """To give `value` for `setting`, for this file alone."""
        if not self.flags:
            return Remedy(purpose, {setting: value}, path)
        return Remedy(purpose, {setting: f"{self.kind}={value}" if self.kind and setting != "crs" else value})

    def question(self, path: Path, problem: str, setting: str, choices: Mapping[str, str]) -> InputError:
        """An error that only the user can settle. `choices` has the purpose of each value of `setting`."""
        remedies = [self.remedy(path, purpose, setting, value) for value, purpose in choices.items()]
        return InputError(problem, remedies, undecided=True)
