"""dataset.json: what a data set is, and how to read the files beside it."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from regions.errors import RegionsError, listing, suggestion
from regions.io.reading.content import decode, read_bytes
from regions.io.reading.dialect import SETTINGS, Dialect

FORMAT = 1
_SWITCHES = dict.fromkeys(("synthetic", "drop_unknown", "sum_duplicates", "missing_as_zero"), bool)
_KINDS = {"format": int, "title": str, "credit": str, "divisions": list, "read": dict, **_SWITCHES}
_WORDS = {int: "a whole number", str: "text in quotes", bool: "true or false", list: "a list", dict: "an object"}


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
                f"{path} has the unknown key {key!r}.{suggestion(key, _KINDS)} Use {listing(_KINDS, 9)}."
            )
        if not isinstance(value, _KINDS[key]):
            raise RegionsError(f"{path}: {key} is {json.dumps(value)}; give {_WORDS[_KINDS[key]]}.")
    entries.pop("format", None)
    entries["divisions"] = tuple(map(str, entries.get("divisions", ())))
    read = {name: _dialect(path, name, settings) for name, settings in entries.pop("read", {}).items()}
    return Manifest(**entries, read=read)


def _dialect(path: Path, name: str, settings: object) -> Dialect:
    if not isinstance(settings, dict) or not all(k in SETTINGS and isinstance(v, str) for k, v in settings.items()):
        example = '{"read": {"flows.csv": {"decimal": "comma"}}}'
        raise RegionsError(f"{path}: the entry {name!r} may set {listing(SETTINGS)}, as in {example}.")
    try:
        return Dialect(**settings)
    except RegionsError as error:
        raise RegionsError(f"{path}, entry {name!r}: {error}") from None
