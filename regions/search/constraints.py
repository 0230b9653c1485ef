"""What makes a division enforceable. Each kind of constraint stands here once, as a `Kind` and a field.

Its flag, its key in a sweep file, its phrase in every output and its check all follow from that.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from regions.errors import RegionsError, check_number, listing
from regions.network.arrays import Ints
from regions.network.division import Division
from regions.wording import counted

if TYPE_CHECKING:
    from regions.network.network import Network

Form = Literal["switch", "count", "number", "share", "groups", "division", "amounts"]


@dataclass(frozen=True)
class Kind:
    """`form` says how users write the value: `groups` are lists of areas, and `amounts` map columns to numbers.

    `phrase` describes one value, and `holds` says whether the labels of a division meet it. Of `groups` they get
    one group at a time, and of `amounts` one (column, number).
    """

    form: Form
    metavar: str
    help: str
    phrase: Callable[[Any], str]
    holds: Callable[["Network", Ints, Any], bool]

    def parts(self, value: Any) -> Sequence[Any]:
        if self.form == "groups":
            return value
        if self.form == "amounts":
            return list(value.items())
        return [] if value is None or value is False else [value]


def _kind(*arguments: Any, **named: Any) -> Any:
    kind = Kind(*arguments, **named)
    return field(default=() if kind.form == "groups" else None, metadata={"kind": kind})


def _people(network: "Network", labels: Ints) -> np.ndarray:
    return np.bincount(labels, network.population)


def _regions_of(network: "Network", labels: Ints, group: Sequence[str]) -> int:
    return len({labels[network.index(area)] for area in group})


def _connected(network: "Network", labels: Ints, units: Ints) -> bool:
    """Each of `units` counts as one piece of land."""
    first, second = network.adjacency.matrix.nonzero()
    leaders = np.unique(units, return_index=True)[1][units]
    joined = network.adjacency.from_pairs(len(network), np.r_[first, np.arange(len(network))], np.r_[second, leaders])
    return bool(joined.pieces(labels).max() <= labels.max())


def _whole_units(network: "Network", labels: Ints, units: "str | Division") -> bool:
    division = network.division(units)
    return len(set(zip(division.labels.tolist(), labels.tolist(), strict=True))) == len(division)


@dataclass(frozen=True)
class Constraints:
    """Conditions on a division.

    `contiguous` None means: whenever the network has boundaries or an adjacency. Each group of `together` shares a
    region, and no two areas of a group of `apart` do; areas are ids or names. `units` names an administrative
    division (or is a `Division`) whose regions are never split; each of them counts as one piece of land.
    """

    contiguous: bool | None = _kind(
        "switch",
        "",
        "Keep each region in one piece (the default when there are boundaries).",
        lambda _: "contiguous regions",
        _connected,
    )
    max_regions: int | None = _kind(
        "count",
        "K",
        "At most this many regions.",
        lambda most: f"at most {counted(most, 'region')}",
        lambda _, labels, most: labels.max() < most,
    )
    min_population: float | None = _kind(
        "number",
        "N",
        "Fewest people in a region.",
        lambda least: f"at least {least:,.0f} people per region" if least else "",
        lambda network, labels, least: _people(network, labels).min() >= least,
    )
    max_population: float | None = _kind(
        "number",
        "N",
        "Most people in a region.",
        lambda most: f"at most {most:,.0f} people per region",
        lambda network, labels, most: _people(network, labels).max() <= most,
    )
    together: Sequence[Sequence[str]] = _kind(
        "groups",
        "A,B,...",
        "Areas that share a region.",
        lambda group: f"{listing(group)} together",
        lambda network, labels, group: _regions_of(network, labels, group) == 1,
    )
    apart: Sequence[Sequence[str]] = _kind(
        "groups",
        "A,B,...",
        "Areas of which no two share a region.",
        lambda group: f"{listing(group)} apart",
        lambda network, labels, group: _regions_of(network, labels, group) == len(group),
    )
    units: str | Division | None = _kind(
        "division",
        "D",
        "Build only from whole regions of this column or division file.",
        lambda units: f"whole units of {units if isinstance(units, str) else 'a given division'}",
        _whole_units,
    )

    def __post_init__(self) -> None:
        for name, kind in KINDS.items():
            value = getattr(self, name)
            if kind.form == "groups":
                for group in value:
                    if isinstance(group, str) or len(group) < 2:
                        raise RegionsError(f"Each group to keep {name} needs two or more areas, but one is {group!r}.")
                object.__setattr__(self, name, tuple(tuple(group) for group in value))
            elif value is not None and kind.form in ("count", "number", "share"):
                whole = kind.form == "count"
                check_number(name, value, int(whole), 1 if kind.form == "share" else np.inf, whole=whole)

    def _parts(self) -> Iterator[tuple[Kind, Any]]:
        return ((kind, part) for name, kind in KINDS.items() for part in kind.parts(getattr(self, name)))

    def resolved(self, network: "Network") -> "Constraints":
        """With `contiguous` decided for this network."""
        return replace(self, contiguous=network.has_adjacency) if self.contiguous is None else self

    def describe(self) -> list[str]:
        """One phrase per constraint in force."""
        return [phrase for kind, part in self._parts() if (phrase := kind.phrase(part))]

    def broken_by(self, network: "Network", division: Division) -> list[str]:
        """The constraints that `division` does not meet, as phrases."""
        labels = network.check(division).labels
        units = np.arange(len(network)) if self.units is None else network.division(self.units).labels
        return [
            kind.phrase(part)
            for kind, part in self.resolved(network)._parts()
            if not kind.holds(network, labels, units if kind.holds is _connected else part)
        ]


KINDS: dict[str, Kind] = {entry.name: entry.metadata["kind"] for entry in fields(Constraints)}
