"""What the contacts at home and between units are worth: in contacts, and in the infections that they cause."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from regions.epidemic.models.sei2r2 import step
from regions.epidemic.models.sei2r2.equations import Rates
from regions.network.arrays import Floats, Ints, reciprocal, sums
from regions.search.problem import Problem


@dataclass(frozen=True, eq=False)
class Amounts:
    """An amount that lies `within` each unit, and `between` pairs of them. A cut takes its share of the amount.

    `between` is symmetric, and holds the whole of a pair's amount on either side. A pair follows its stricter unit.
    """

    within: Floats
    between: sparse.coo_array

    @classmethod
    def of_units(cls, labels: Ints, at_home: Floats, pairs: sparse.csr_array) -> "Amounts":
        """The units' amounts, summed from those for each area and for each ordered pair of areas."""
        member = sparse.csr_array((np.ones(len(labels)), (np.arange(len(labels)), labels)))
        joined = sparse.csr_array(member.T @ pairs @ member)
        inside = joined.diagonal()
        between = sparse.csr_array(joined + joined.T - sparse.diags_array(2 * inside))
        between.eliminate_zeros()
        return cls(sums(labels, at_home) + inside, between.tocoo())

    def taken(self, cuts: Floats) -> float:
        """The total amount that these cuts of the units take."""
        first, second = self.between.coords
        return float(self.within @ cuts + self.between.data @ np.maximum(cuts[first], cuts[second]) / 2)

    def change(self, cuts: Floats, others: Floats) -> Floats:
        """For each unit, how much more is taken if it alone goes from its cut to its one in `others`."""
        first, second = self.between.coords
        shift = np.maximum(others[first], cuts[second]) - np.maximum(cuts[first], cuts[second])
        return self.within * (others - cuts) + sums(first, self.between.data * shift, len(cuts))


def contact_shares(rates: Rates, labels: Ints) -> Amounts:
    """The contacts within and between the units, as shares of all contacts."""
    at_home, pairs = rates.contact_shares()
    return Amounts.of_units(labels, at_home, pairs)


def infections_caused(problem: Problem, labels: Ints, cuts: Floats) -> tuple[float, Amounts]:
    """The infections under these cuts of the units, and by how much they fall for each further share that is cut.

    One run forwards and one backwards give that slope for all contacts at once.
    """
    free, parameters = problem.rates, problem.parameters
    rates = free.with_tiers(cuts[labels])
    people = rates.trajectory(problem.state.people, problem.horizon)
    per_head = reciprocal(rates.population)
    constants = 1 / parameters.latent_days, 1 / parameters.infectious_days, 1 - parameters.tested_fraction
    worth = tuple(np.zeros((4, len(labels))))
    # By day and area: the later infections that one more infectious contact with that area brings.
    harm = np.zeros((problem.horizon, len(labels)))
    for day in reversed(range(problem.horizon)):
        force = rates.force(people[day])
        infection, (susceptible, exposed, infectious, untested) = step.retreat(
            worth, force, rates.infection_weights, *constants
        )
        harm[day] = infection * people[day, 0] * per_head * (force < 1)
        by_travel = rates.mobile * (rates.contacts @ harm[day]) * per_head
        worth = susceptible, exposed, infectious + rates.local_rates * harm[day], untested + by_travel
    at_home = free.local_rates * (harm * people[:-1, 2:4].sum(axis=1)).sum(axis=0)
    pairs = free.contacts.copy()
    rows = np.repeat(np.arange(len(labels)), np.diff(pairs.indptr))
    meetings = np.zeros(pairs.nnz)
    for today, travelling in zip(harm, people[:-1, 3] * per_head, strict=True):
        meetings += today[rows] * travelling[pairs.indices]
    pairs.data = free.mobile * pairs.data * meetings
    caused = float((people[0, 0] - people[-1, 0]) @ rates.infection_weights)
    return caused, Amounts.of_units(labels, at_home, pairs)
