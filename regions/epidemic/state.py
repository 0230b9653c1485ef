"""The people in each compartment of SEI2R2, per area."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import rel_entr

from regions.errors import RegionsError
from regions.network.arrays import Floats, frozen
from regions.network.intake.ids import Matcher
from regions.network.intake.labelled import Aligner, as_numbers, by_id, counts_up, is_pandas, is_table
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
    """The people in each compartment of SEI2R2, per area.

    Parameters
    ----------
    ids : sequence of hashable
        The areas. They become text and are sorted.
    people : array_like, DataFrame or mapping
        A row for each of susceptible, exposed, infectious_tested, infectious_untested, removed_tested and
        removed_untested, and a column for each of `ids`. A DataFrame with these compartments on either axis, or a
        mapping from them to values, goes by its labels.

    Examples
    --------
    >>> state = State([2, 1], [[90, 50], [10, 0], [0, 0], [0, 0], [0, 0], [0, 0]])
    >>> state.ids, state.active.tolist()
    (('1', '2'), [0.0, 10.0])
    """

    ids: tuple[str, ...]
    people: Floats

    def __post_init__(self) -> None:
        given = Aligner(self.ids)
        people = _rows(given, self.people)
        if people.shape != (len(COMPARTMENTS), len(given.ids)):
            raise RegionsError(f"A state needs one row for each of {', '.join(COMPARTMENTS)} and one column per area.")
        for row, area in np.argwhere(~(np.isfinite(people) & (people >= 0)))[:1]:
            raise RegionsError(f"{COMPARTMENTS[row]} of {given.ids[area]} is {people[row, area]}; give 0 or more.")
        order = sorted(range(len(given.ids)), key=given.ids.__getitem__)
        vars(self).update(ids=tuple(given.ids[i] for i in order), people=frozen(people[:, order]))

    @property
    def susceptible(self) -> Floats:
        return self.people[0]

    @property
    def infectious(self) -> Floats:
        """Each area's infectious people, tested and untested."""
        return self.people[2] + self.people[3]

    @property
    def active(self) -> Floats:
        """Each area's exposed and infectious people."""
        return self.people[1:4].sum(axis=0)

    def concentration(self, population: Floats) -> float:
        """How concentrated the active infections are: 1 − exp(−KL) of those against population.

        Parameters
        ----------
        population : ndarray
            Each area's inhabitants, in the order of the state's `ids`.

        Returns
        -------
        float
            0 when they are even or absent, and near 1 when all are in one small area.

        Examples
        --------
        >>> state = State("ab", [[90, 100], [10, 0], [0, 0], [0, 0], [0, 0], [0, 0]])
        >>> round(state.concentration(np.array([100, 100])), 6)
        0.5
        """
        active = self.active
        if not active.any():
            return 0.0
        divergence = rel_entr(active / active.sum(), population / population.sum()).sum()
        return max(0.0, float(-np.expm1(-divergence)))

    def check(self, network: Network) -> "State":
        """Refuse a state that does not hold a network's areas and their inhabitants.

        Parameters
        ----------
        network : Network
            The network that the state must fit.

        Returns
        -------
        State
            This state, with the network's ids.

        Examples
        --------
        >>> State([3], [[90], [10], [0], [0], [0], [0]]).check(Network(["GM0003"], [100], [[0]])).ids
        ('GM0003',)
        """
        if self.ids != network.ids:
            areas = Matcher(network.ids, network.names)
            order = areas.order(areas.places(self.ids, "the state"), "the state")
            return State(network.ids, self.people[:, order]).check(network)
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


def _rows(given: Aligner, people: Any) -> Floats:
    """A row for each compartment, in the order of the given ids."""
    if is_table(people := by_id(people)) and not set(COMPARTMENTS) & set(people.columns):
        people = people.T
        if counts_up(people.columns) and people.shape[1] == len(COMPARTMENTS):
            people = people.set_axis(COMPARTMENTS, axis=1)
    if is_table(people) or isinstance(people, Mapping):
        if absent := [name for name in COMPARTMENTS if name not in people]:
            raise RegionsError(f"The state lacks {', '.join(absent)}; give every compartment under its name.")
        return np.array([given.values(name, people[name]) for name in COMPARTMENTS])
    if isinstance(people, list | tuple) and any(map(is_pandas, people)):
        return np.array([given.values("a compartment", row) for row in people])
    return as_numbers(people)
