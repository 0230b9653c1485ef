"""A partition of areas into regions."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from regions.errors import RegionsError, listing
from regions.network.arrays import Ints, canonical, frozen


@dataclass(frozen=True, eq=False, repr=False)
class Division:
    """Which region each area lies in. Two divisions are equal when they group the areas alike.

    `ids` is sorted, as in `Network`. `labels[i]` numbers the region of `ids[i]` from 0, and `names[label]` names it.
    Build one with `from_mapping` or `from_labels`.

    >>> Division.from_mapping({"b": "south", "a": "north", "c": "north"}).groups()
    {'north': ('a', 'c'), 'south': ('b',)}
    """

    ids: tuple[str, ...]
    labels: Ints
    names: tuple[str, ...]

    @classmethod
    def from_mapping(cls, regions: Mapping[str, Hashable]) -> "Division":
        """From area id to region name."""
        by_id = {str(area): str(region) for area, region in regions.items()}
        ids = tuple(sorted(by_id))
        numbers: dict[str, int] = {}
        labels = [numbers.setdefault(by_id[area], len(numbers)) for area in ids]
        return cls(ids, frozen(labels, np.int32), tuple(numbers))

    @classmethod
    def from_labels(cls, ids: Sequence[str], labels: Any) -> "Division":
        """From one label per id. The regions are named 1, 2, ..."""
        if len(ids) != len(labels):
            raise RegionsError(f"There are {len(labels)} labels for {len(ids)} areas; give one label per area.")
        ids = tuple(ids)
        if len(set(ids)) < len(ids):
            raise RegionsError(f"Areas appear twice: {listing(a for a, n in Counter(ids).items() if n > 1)}.")
        if list(ids) != sorted(ids):
            order = sorted(range(len(ids)), key=ids.__getitem__)
            ids, labels = tuple(ids[i] for i in order), np.asarray(labels)[order]
        numbers = canonical(labels)
        return cls(ids, frozen(numbers, np.int32), tuple(map(str, range(1, int(numbers.max(initial=-1)) + 2))))

    def __len__(self) -> int:
        """The number of regions."""
        return len(self.names)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Division) and self.ids == other.ids and np.array_equal(self.labels, other.labels)

    def __hash__(self) -> int:
        return hash(self.labels.tobytes())

    def __repr__(self) -> str:
        return f"Division({len(self.ids)} areas in {len(self)} regions)"

    def to_dict(self) -> dict[str, str]:
        """Area id to region name."""
        return {area: self.names[label] for area, label in zip(self.ids, self.labels.tolist(), strict=True)}

    def groups(self) -> dict[str, tuple[str, ...]]:
        """Region name to area ids."""
        members: dict[str, list[str]] = {name: [] for name in self.names}
        for area, region in self.to_dict().items():
            members[region].append(area)
        return {name: tuple(areas) for name, areas in members.items()}
