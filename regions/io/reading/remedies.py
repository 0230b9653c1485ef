"""Errors that carry the arguments which would settle them. A message and the next command are both made from those."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from regions.errors import RegionsError
from regions.wording import option, speaks_flags

_IN_MANIFEST = {"drop_unknown", "sum_duplicates", "missing_as_zero", "suppressed_as", "keep_dates", "case_counts"}
_IN_MANIFEST_BY_FILE = {"decimal", "dates", "encoding", "sheet", "crs"}


@dataclass(frozen=True)
class Remedy:
    """The `arguments` of an import that serve a `purpose`, such as `To leave them out`.

    `stored` is the file concerned, if it is not being imported: then its dataset.json takes the place of arguments.
    """

    purpose: str
    arguments: Mapping[str, Any]
    stored: Path | None = None

    def options(self) -> str:
        return (" " if speaks_flags() else " and ").join(option(name, value) for name, value in self.arguments.items())

    def action(self) -> str:
        """What the user does, as the end of a sentence."""
        if self.stored is None:
            return f"give {self.options()}"
        manifest = self.stored.with_name("dataset.json")
        if self.arguments.keys() <= _IN_MANIFEST:
            return f"put {json.dumps(self.arguments)} in {manifest}"
        if self.arguments.keys() <= _IN_MANIFEST_BY_FILE:
            entry = json.dumps({"read": {self.stored.name: self.arguments}}, ensure_ascii=False)
            return f"put {entry} in {manifest}"
        return f"import the files with {self.options()}"

    def __str__(self) -> str:
        return f"{self.purpose}, {self.action()}."


class InputError(RegionsError):
    """A `problem` with its `remedies`, of which the first is advised, unless the choice is the user's: `undecided`."""

    def __init__(self, problem: str, remedies: Sequence[Remedy] = (), undecided: bool = False) -> None:
        super().__init__(" ".join([problem, *map(str, remedies)]))
        self.problem = problem
        self.remedies = tuple(remedies)
        self.undecided = undecided
