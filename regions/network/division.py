"""A partition of areas into regions."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from regions.errors import RegionsError, listing
from regions.network.arrays import Ints, canonical, frozen
from regions.network.intake.ids import Matcher, as_ids, as_text
from regions.network.intake.labelled import Aligner


@dataclass(frozen=True, eq=False, repr=False)
class Division:
    """Which region each area lies in. Two divisions are equal when they group the areas alike.

    `labels[i]` numbers the region of `ids[i]` from 0, and `names[label]` names it. The ids become text and are
    sorted, as in `Network`, and the regions are numbered in that order. `from_mapping` and `from_labels` are the
    easy ways to build one. A network matches its ids as it would a file's.

    >>> Division.from_mapping({"b": "south", "a": "north", "c": "north"}).groups()
    {'north': ('a', 'c'), 'south': ('b',)}
    """

    ids: tuple[str, ...]
    labels: Ints
    names: tuple[str, ...]

    def __post_init__(self) -> None:
        given, names = Aligner(self.ids), [as_text(name) for name in self.names]
        labels = given.values("labels", self.labels)
        if not np.isin(labels, np.arange(len(names))).all() or len(set(names)) < len(names):
            raise RegionsError("A division needs labels from 0 that point to different names; or use from_labels.")
        regions = {area: names[int(label)] for area, label in zip(given.ids, labels, strict=True)}
        vars(self).update(vars(self.from_mapping(regions)))

    @classmethod
    def _of(cls, ids: tuple[str, ...], labels: Any, names: Iterable[str]) -> "Division":
        """From parts that are in order already; a search makes thousands."""
        division = object.__new__(cls)
        vars(division).update(ids=ids, labels=frozen(labels, np.int32), names=tuple(names))
        return division

    @classmethod
    def from_mapping(cls, regions: Mapping[Any, Hashable]) -> "Division":
        """From a mapping or a Series, from each area's id to the name of its region.

        >>> Division.from_mapping({1: "north", 2.0: "south"}).to_dict()
        {'1': 'north', '2': 'south'}
        """
        if not hasattr(regions, "items") or getattr(regions, "ndim", 1) != 1:
            raise RegionsError("A division needs a mapping or a Series from ids to regions; or use from_labels.")
        ids = as_ids(regions.keys())
        pairs = sorted(zip(ids, (as_text(region) for _, region in regions.items()), strict=True))
        if absent := [area for area, region in pairs if not region]:
            raise RegionsError(f"The region of {listing(absent)} is missing; give every area a region.")
        numbers: dict[str, int] = {}
        labels = [numbers.setdefault(region, len(numbers)) for _, region in pairs]
        return cls._of(tuple(area for area, _ in pairs), labels, numbers)

    @classmethod
    def from_labels(cls, ids: Iterable[Any], labels: Any) -> "Division":
        """From one of `labels` for each of `ids`; a Series goes by its index. The regions are named 1, 2, ...

        >>> Division.from_labels("cab", [7, 7, 3]).to_dict()
        {'a': '1', 'b': '2', 'c': '1'}
        """
        given = Aligner(ids)
        ids, labels = given.ids, given.values("labels", labels, None)
        if labels.dtype.kind not in "iub":
            labels = cls.from_mapping(dict(zip(ids, labels, strict=True))).labels
        elif list(ids) != sorted(ids):
            labels = labels[sorted(range(len(ids)), key=ids.__getitem__)]
        return numbered(tuple(sorted(ids)), labels)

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


def on_areas(division: Division, areas: Matcher) -> Division:
    """`division` with the ids of `areas`, which it must cover exactly."""
    if division.ids == areas.ids:
        return division
    labels = division.labels[areas.order(areas.places(division.ids, "the division"), "the division")]
    return Division.from_mapping({area: division.names[label] for area, label in zip(areas.ids, labels, strict=True)})


def numbered(ids: tuple[str, ...], labels: Ints) -> Division:
    """As `Division.from_labels`, for a network's own ids, which need no checking or sorting."""
    numbers = canonical(labels)
    return Division._of(ids, numbers, map(str, range(1, int(numbers.max(initial=-1)) + 2)))
