"""What makes a division enforceable."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from regions.errors import RegionsError, check_number, listing
from regions.network.adjacency import Adjacency
from regions.network.division import Division
from regions.network.network import Network


@dataclass(frozen=True)
class Constraints:
    """Conditions on a division.

    `contiguous` None means: whenever the network has boundaries or an adjacency. Each group of `together` shares a
    region, and no two areas of a group of `apart` do; areas are ids or names. `units` names an administrative
    division (or is a `Division`) whose regions are never split; each of them counts as one piece of land.
    """

    contiguous: bool | None = None
    max_regions: int | None = None
    min_population: float | None = None
    max_population: float | None = None
    together: Sequence[Sequence[str]] = ()
    apart: Sequence[Sequence[str]] = ()
    units: str | Division | None = None

    def __post_init__(self) -> None:
        if self.max_regions is not None:
            check_number("max_regions", self.max_regions, 1, whole=True)
        for name in ("min_population", "max_population"):
            if getattr(self, name) is not None:
                check_number(name, getattr(self, name))
        for name in ("together", "apart"):
            for group in getattr(self, name):
                if isinstance(group, str) or len(group) < 2:
                    raise RegionsError(f"Each group to keep {name} needs two or more areas, but one is {group!r}.")
            object.__setattr__(self, name, tuple(tuple(group) for group in getattr(self, name)))

    def resolved(self, network: Network) -> "Constraints":
        """With `contiguous` decided for this network."""
        return replace(self, contiguous=network.has_adjacency) if self.contiguous is None else self

    def describe(self) -> list[str]:
        """One phrase per constraint in force."""
        phrases = ["contiguous regions"] if self.contiguous else []
        if self.max_regions is not None:
            phrases.append(f"at most {self.max_regions:,} region{'s' * (self.max_regions != 1)}")
        if self.min_population:
            phrases.append(f"at least {self.min_population:,.0f} people per region")
        if self.max_population is not None:
            phrases.append(f"at most {self.max_population:,.0f} people per region")
        phrases += [f"{listing(group)} together" for group in self.together]
        phrases += [f"{listing(group)} apart" for group in self.apart]
        if self.units is not None:
            phrases.append(f"whole units of {self.units if isinstance(self.units, str) else 'a given division'}")
        return phrases

    def broken_by(self, network: Network, division: Division) -> list[str]:
        """The constraints that `division` does not meet, as phrases."""
        labels = network.check(division).labels
        people = np.bincount(labels, network.population)
        units = np.arange(len(network)) if self.units is None else network.division(self.units).labels
        broken = []
        if self.resolved(network).contiguous and _pieces(network, labels, units) > len(division):
            broken.append(Constraints(True))
        if self.max_regions is not None and len(division) > self.max_regions:
            broken.append(Constraints(max_regions=self.max_regions))
        if self.min_population is not None and people.min() < self.min_population:
            broken.append(Constraints(min_population=self.min_population))
        if self.max_population is not None and people.max() > self.max_population:
            broken.append(Constraints(max_population=self.max_population))
        for group in self.together:
            if len({labels[network.index(area)] for area in group}) > 1:
                broken.append(Constraints(together=[group]))
        for group in self.apart:
            if len({labels[network.index(area)] for area in group}) < len(group):
                broken.append(Constraints(apart=[group]))
        if len(set(zip(units.tolist(), labels.tolist(), strict=True))) > units.max() + 1:
            broken.append(Constraints(units=self.units))
        return [constraint.describe()[0] for constraint in broken]


def link_notes(network: Network) -> list[str]:
    """A sentence on the links that make islands adjacent to the mainland, if there are any."""
    links = [f"{network.names[island]} to {network.names[shore]}" for island, shore in network.adjacency.links]
    return [f"For contiguity, detached land is linked to the nearest area: {listing(links, 8)}."] if links else []


def _pieces(network: Network, labels: np.ndarray, units: np.ndarray) -> int:
    first, second = network.adjacency.matrix.nonzero()
    leaders = np.unique(units, return_index=True)[1][units]
    joined = Adjacency.from_pairs(len(network), np.r_[first, np.arange(len(network))], np.r_[second, leaders])
    return int(joined.pieces(labels).max()) + 1
