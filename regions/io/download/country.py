"""What each file in `countries/` defines."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from regions.io.download.pinned import Copy
from regions.io.inputs.findings import Finding
from regions.network.network import Network

Files = Mapping[str, Path]


@dataclass(frozen=True)
class Country:
    """`build` makes the network from the paths of the `copies`, and adds the importer's findings to a list.

    `areas` says what the areas are, and `notes` what a user must know before trusting a result. `states` gives
    starting states as tables, by name.
    """

    title: str
    areas: str
    credit: str
    notes: tuple[str, ...]
    copies: Mapping[str, Copy]
    build: Callable[[Files, list[Finding]], Network]
    states: Callable[[Files], Mapping[str, pd.DataFrame]] = lambda _: {}

    @property
    def size(self) -> int:
        """The bytes to download."""
        return sum(copy.size for copy in self.copies.values())

    def to_dict(self) -> dict[str, object]:
        return {"title": self.title, "areas": self.areas, "bytes": self.size, "credit": self.credit}
