"""dataset.json: what a data set is, and how to read the files beside it."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real
from pathlib import Path
from typing import Any

from regions import limits
from regions.errors import RegionsError, check_number, listing, suggestion
from regions.io.reading.content import decode, read_bytes
from regions.io.reading.dialect import SETTINGS, Dialect
from regions.network.losses import Loss

# It rises only if a file changes its meaning: an earlier version refuses a key that it does not know.
FORMAT = 1
CASE_COUNTS = ("daily", "cumulative", "7-day-sums", "rows")
_SWITCHES = dict.fromkeys(("synthetic", "drop_unknown", "sum_duplicates", "missing_as_zero", "keep_dates"), bool)
_KINDS: dict[str, Any] = {"format": int, "title": str, "credit": str, "divisions": list, "read": dict, **_SWITCHES}
_KINDS |= {"suppressed_as": Real, "case_counts": str, "losses": list}
_WORDS: dict[Any, str] = {
    int: "a whole number",
    str: "text in quotes",
    bool: "true or false",
    list: "a list",
    dict: "an object",
}
_WORDS[Real] = "a number"


@dataclass(frozen=True)
class Manifest:
    title: str = ""
    credit: str = ""
    synthetic: bool = False
    drop_unknown: bool = False
    sum_duplicates: bool = False
    missing_as_zero: bool = False
    divisions: Sequence[str] = ()
    read: Mapping[str, Dialect] = field(default_factory=dict)
    suppressed_as: float | None = None
    case_counts: str | None = None
    losses: Sequence[Loss] = ()
    keep_dates: bool = False

    def dialect(self, path: Path) -> Dialect:
        return self.read.get(path.name, Dialect())


def read_manifest(folder: Path) -> Manifest:
    path = folder / "dataset.json"
    if not path.is_file():
        return Manifest()
    try:
        entries = json.loads(decode(read_bytes(path), path, Dialect(encoding="cp1252")))
    except (json.JSONDecodeError, RecursionError) as error:
        raise RegionsError(f"{path} is not valid JSON: {error}. Correct it.") from None
    if not isinstance(entries, dict):
        raise RegionsError(f'{path} must hold one object, such as {{"title": "My country"}}.')
    if isinstance(version := entries.get("format"), int) and version > FORMAT:
        raise RegionsError(f"{path} is in format {version}, and this version reads {FORMAT}; upgrade regions.")
    for key, value in entries.items():
        if key not in _KINDS:
            raise RegionsError(
                f"{path} has the unknown key {key!r}.{suggestion(key, _KINDS)} Use {listing(_KINDS, 13)}."
            )
        if not isinstance(value, _KINDS[key]):
            raise RegionsError(f"{path}: {key} is {json.dumps(value)}; give {_WORDS[_KINDS[key]]}.")
    entries.pop("format", None)
    entries["divisions"] = tuple(map(str, entries.get("divisions", ())))
    if entries.get("case_counts") not in (None, *CASE_COUNTS):
        raise RegionsError(f"{path}: case_counts is {entries['case_counts']!r}; give {' or '.join(CASE_COUNTS)}.")
    check_number(f"{path}: suppressed_as", entries.get("suppressed_as", 0), -limits.MAX_PEOPLE, limits.MAX_PEOPLE)
    entries["losses"] = tuple(_loss(path, entry) for entry in entries.get("losses", ()))
    read = {name: _dialect(path, name, settings) for name, settings in entries.pop("read", {}).items()}
    return Manifest(**entries, read=read)


def _loss(path: Path, entry: object) -> Loss:
    match entry:
        case {"subject": str(subject), "share": None | int() | float() as share, "message": str(message)}:
            check_number(f"{path}: the share of a loss", share or 0, 0, 1)
            return Loss(subject, share, message)
    raise RegionsError(f"{path}: each of the losses needs a subject, a share (or null) and a message; correct it.")


def _dialect(path: Path, name: str, settings: object) -> Dialect:
    if not isinstance(settings, dict) or not all(k in SETTINGS and isinstance(v, str) for k, v in settings.items()):
        example = '{"read": {"flows.csv": {"decimal": "comma"}}}'
        raise RegionsError(f"{path}: the entry {name!r} may set {listing(SETTINGS)}, as in {example}.")
    try:
        return Dialect(**settings)
    except RegionsError as error:
        raise RegionsError(f"{path}, entry {name!r}: {error}") from None
