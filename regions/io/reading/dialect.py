"""The user's word on what a file leaves open."""

import codecs
import json
from dataclasses import dataclass
from pathlib import Path
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from regions.errors import RegionsError
from regions.wording import option

ORDERS = ("day-first", "month-first", "year-first")
CHOICES = {"decimal": ("point", "comma"), "dates": (*ORDERS, "iso-weeks", "mmwr-weeks")}
SETTINGS = (*CHOICES, "encoding", "sheet", "crs")


@dataclass(frozen=True)
class Dialect:
    """Each setting decides only what the file itself does not. `flags` says that the caller has them as arguments."""

    decimal: str | None = None
    dates: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    crs: str | None = None
    flags: bool = False

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if getattr(self, name) not in (None, *choices) and not (name == "dates" and self.zone):
                zone = " or a time zone such as Europe/Berlin" * (name == "dates")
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
        except (ZoneInfoNotFoundError, ValueError, OSError):
            return None

    def remedy(self, path: Path, setting: str, *values: str) -> str:
        """How to give one of `values` for `setting`, as the end of a sentence."""
        if self.flags:
            return "give " + " or ".join(option(setting, value) for value in values)
        entry = json.dumps({"read": {path.name: {setting: values[0]}}}, ensure_ascii=False)
        others = "".join(f' (or "{value}")' for value in values[1:])
        return f"put {entry}{others} in {path.with_name('dataset.json')}; an import takes {option(setting)}"
