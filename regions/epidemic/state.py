"""The people in each compartment of SEI2R2, per area."""

from dataclasses import dataclass

import numpy as np
from scipy.special import rel_entr

from regions.errors import RegionsError, listing
from regions.network.arrays import Floats, frozen
from regions.network.network import Network

COMPARTMENTS = (
    "susceptible",
    "exposed",
    "infectious_tested",
    "infectious_untested",
    "removed_tested",
    "removed_untested",
)


@dataclass(frozen=True, eq=False)
class State:
    """`people[compartment, area]`, with rows in the order of `COMPARTMENTS` and columns in that of `ids`."""

    ids: tuple[str, ...]
    people: Floats

    def __post_init__(self) -> None:
        people = np.asarray(self.people, dtype=np.float64)
        if people.shape != (len(COMPARTMENTS), len(self.ids)):
            raise RegionsError(f"A state needs one row for each of {', '.join(COMPARTMENTS)} and one column per area.")
        for row, area in np.argwhere(~(np.isfinite(people) & (people >= 0)))[:1]:
            raise RegionsError(f"{COMPARTMENTS[row]} of {self.ids[area]} is {people[row, area]}; give 0 or more.")
        order = sorted(range(len(self.ids)), key=self.ids.__getitem__)
        object.__setattr__(self, "ids", tuple(self.ids[i] for i in order))
        object.__setattr__(self, "people", frozen(people[:, order]))

    @property
    def susceptible(self) -> Floats:
        return self.people[0]

    @property
    def infectious(self) -> Floats:
        """Tested and untested."""
        return self.people[2] + self.people[3]

    @property
    def active(self) -> Floats:
        """Exposed and infectious."""
        return self.people[1:4].sum(axis=0)

    def concentration(self, population: Floats) -> float:
        """1 − exp(−KL) of active infections against population: 0 when even (or absent), near 1 in one small area."""
        active = self.active
        if not active.any():
            return 0.0
        divergence = rel_entr(active / active.sum(), population / population.sum()).sum()
        return max(0.0, float(-np.expm1(-divergence)))

    def check(self, network: Network) -> "State":
        """This state, if it holds the network's areas and their inhabitants."""
        if self.ids != network.ids:
            odd = sorted(set(self.ids) ^ set(network.ids))
            raise RegionsError(f"The state and the network differ in areas {listing(odd)}; give each area once.")
        infected, total = self.people[1:].sum(axis=0), self.people.sum(axis=0)
        for area in np.flatnonzero(infected > network.population * (1 + 1e-9))[:1]:
            raise RegionsError(
                f"{network.label(area)} has {infected[area]:,.10g} infected or removed people but only "
                f"{network.population[area]:,.0f} inhabitants; lower the count or correct the population."
            )
        # Allows for files in which each compartment was rounded.
        slack = np.where(network.population > 0, 3 + 1e-4 * network.population, 0)
        for area in np.flatnonzero(np.abs(total - network.population) > slack)[:1]:
            raise RegionsError(
                f"The compartments of {network.label(area)} add up to {total[area]:,.0f}, but it has "
                f"{network.population[area]:,.0f} inhabitants; make susceptible the remainder."
            )
        return self
