"""SEI2R2 on a network: the arrays that all its simulators take. Equations: docs/model.md.

The model is that of Gösgens et al. (2021), doi:10.1098/rsif.2020.0936, with contacts that need not follow travel.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from regions.epidemic.leaks import restricted, substituted
from regions.epidemic.models.sei2r2 import step
from regions.epidemic.next_generation import NextGeneration
from regions.epidemic.parameters import Parameters
from regions.errors import RegionsError
from regions.network.arrays import Floats, Ints, reciprocal
from regions.network.division import Division
from regions.network.network import Network
from regions.network.weights import Weights


@dataclass(frozen=True, eq=False)
class Rates:
    """All that a simulator, the search or the page needs to know of SEI2R2 in one country.

    `local_rates` has each area's daily infections at home by one infectious person, and `infection_weights` what one
    infection there counts for. `contacts` and `movements` are symmetric, with an entry for each pair of areas. Both
    count daily travellers, and one unit of `contacts` infects at the rate `mobile` (the paper's β_mob).
    `local` is the paper's β_loc: every area's local rate if contacts follow travel.

    `trips` are the `movements` by their direction; both are weighted if trips are. `compliance` and `substitution` are
    the defaults of `under`. `contact_costs` are the `contact_shares`, where weights part those from the rates.
    """

    parameters: Parameters
    transmission_probability: float
    local: float
    mobile: float
    population: Floats
    local_rates: Floats
    infection_weights: Floats
    contacts: sparse.csr_array
    movements: sparse.csr_array
    trips: sparse.csr_array
    compliance: float = 1.0
    substitution: float = 0.0
    contact_costs: tuple[Floats, sparse.csr_array] | None = None

    def weighted(self, weights: Weights) -> "Rates":
        """These rates with the user's weights on infections and trips, and their factors on transmission."""
        rates = self.with_transmission(weights.transmission)
        if weights.infections is not None:
            rates = replace(rates, infection_weights=weights.infections)
        if weights.trips is not None:
            movements = sparse.csr_array(weights.trips + weights.trips.T)
            at_home, between = self.contact_shares()
            # A contact on a trip costs what the trip is worth, and all of them together cost as much as before.
            valued = sparse.csr_array(between * movements * self.movements.power(-1))
            costs = at_home, valued * (between.sum() / (valued.sum() or 1))
            rates = replace(rates, trips=weights.trips, movements=movements, contact_costs=costs)
        return rates

    def with_transmission(self, factors: Floats | None) -> "Rates":
        """These rates with each area's transmission times its factor. A pair gets the geometric mean of its two."""
        if factors is None:
            return self
        contacts, roots = self.contacts.copy(), np.sqrt(factors)
        contacts.data = contacts.data * (np.repeat(roots, np.diff(contacts.indptr)) * roots[contacts.indices])
        # A contact costs the same, however readily it infects.
        costs = self.contact_shares()
        return replace(self, local_rates=self.local_rates * factors, contacts=contacts, contact_costs=costs)

    def under(self, division: Division, compliance: float | None = None, substitution: float | None = None) -> "Rates":
        """What is left when the share `compliance` of the travel between the division's regions stops.

        The share `substitution` of the blocked contacts is made in the home area instead.
        """
        compliance = self.compliance if compliance is None else compliance
        substitution = self.substitution if substitution is None else substitution
        left = restricted(self.contacts, division, compliance)
        movements = left if self.movements is self.contacts else restricted(self.movements, division, compliance)
        return replace(self, contacts=substituted(self.contacts, left, substitution), movements=movements)

    def kept_trips(self, division: Division) -> float:
        """The daily trips that the division leaves."""
        return float(restricted(self.trips, division, self.compliance).sum())

    def kept_share(self, division: Division) -> float:
        """The share of all trips that the division leaves."""
        return min(1.0, self.kept_trips(division) / (self.trips.sum() or 1))

    def with_tiers(self, cuts: Floats) -> "Rates":
        """What is left when each area's residents cut a share of their contacts. Two areas follow the stricter one."""
        contacts = self.contacts.copy()
        contacts.data = contacts.data * (1 - _stricter(contacts, cuts))
        return replace(self, local_rates=self.local_rates * (1 - cuts), contacts=contacts)

    def contact_shares(self) -> tuple[Floats, sparse.csr_array]:
        """The shares of all contacts that are made at home in each area, and between each ordered pair of areas."""
        if self.contact_costs is not None:
            return self.contact_costs
        at_home, between = self.population * self.local_rates, self.mobile * self.contacts
        total = at_home.sum() + between.sum()
        return at_home / (total or 1), between / (total or 1)

    def contacts_cut(self, cuts: Floats) -> float:
        """The share of all contacts that `with_tiers` takes."""
        at_home, between = self.contact_shares()
        return float(at_home @ cuts + between.data @ _stricter(between, cuts))

    def next_generation(self) -> NextGeneration:
        per_contact = self.mobile * (1 - self.parameters.tested_fraction)
        days = self.parameters.infectious_days
        return NextGeneration.of(self.population, self.local_rates, self.contacts, per_contact, days)

    def reproduction_number(self) -> float:
        return self.next_generation().reproduction_number()

    def force(self, people: Floats | Ints) -> Floats:
        """Per area, the share of the susceptible who are infected in a day, given `people[compartment, area]`."""
        per_head = reciprocal(self.population)
        return step.force(self.local_rates, self.mobile, people[2] + people[3], people[3], self.contacts, per_head)

    def steps(self, people: Floats, days: int) -> Iterator[tuple[Floats, Floats]]:
        """For each day after the start: `people[compartment, area]`, and that day's new infections per area."""
        for _ in range(days):
            people, new = step.day(people, self.force(people), self.parameters)
            yield people, new

    def trajectory(self, people: Floats, days: int) -> Floats:
        """`people[day, compartment, area]` for day 0 to `days`."""
        return np.array([people, *(today for today, _ in self.steps(people, days))])


def _stricter(pairs: sparse.csr_array, cuts: Floats) -> Floats:
    """For each entry of `pairs`, the higher of its two areas' cuts."""
    return np.maximum(np.repeat(cuts, np.diff(pairs.indptr)), cuts[pairs.indices])


def calibrate(network: Network, parameters: Parameters) -> Rates:
    """Rates for which the unrestricted next-generation matrix has the parameters' reproduction number."""
    epsilon = parameters.transmission_probability
    if epsilon is None:
        certain = rates_at(network, parameters, 1.0).reproduction_number()
        if parameters.reproduction_number > certain:
            raise RegionsError(
                f"reproduction_number {parameters.reproduction_number:g} is impossible: even if every contact "
                f"infected, it would be {certain:.3g}. Lower it, or raise contacts, infectious_days or local_fraction."
            )
        epsilon = parameters.reproduction_number / certain if certain else 0.0
    return rates_at(network, parameters, epsilon)


def rates_at(network: Network, parameters: Parameters, epsilon: float) -> Rates:
    """The rates if a contact infects with the probability `epsilon`."""
    travellers = network.travel.sum()
    at_home = parameters.local_fraction * parameters.contacts
    away = parameters.contacts - at_home
    per_traveller = away * network.population.sum() / (2 * travellers) if travellers else 0.0
    local_shares, contacts = _contacts(network, parameters, per_traveller / parameters.contacts)
    return Rates(
        parameters,
        epsilon,
        local=epsilon * at_home,
        mobile=float(epsilon * per_traveller),
        population=network.population,
        local_rates=epsilon * (local_shares * parameters.contacts),
        infection_weights=np.ones(len(network)),
        contacts=contacts,
        movements=network.mixing,
        trips=network.travel,
    )


def _contacts(network: Network, parameters: Parameters, per_traveller: float) -> tuple[Floats, sparse.csr_array]:
    """Each area's contacts at home, and the travellers whose contacts count between each pair of areas.

    The contacts at home, and those `per_traveller`, are shares of the average person's.
    """
    follow, local = parameters.contacts_follow_travel, parameters.local_fraction
    mixing, people = network.mixing, network.population
    if follow == 1:
        return np.full(len(network), float(local)), mixing
    by_travel = per_traveller * mixing.sum(axis=1)
    without_travel = 1 - follow * (1 - local)
    # A hub cannot give away more contacts than it has: it keeps at least half of the usual local ones.
    possible = np.minimum(1, follow + (without_travel - local / 2) * people * reciprocal(by_travel))
    rows = np.repeat(np.arange(len(network)), np.diff(mixing.indptr))
    contacts = mixing.copy()
    contacts.data = mixing.data * np.minimum(possible[rows], possible[mixing.indices])
    at_home = without_travel + (follow * by_travel - per_traveller * contacts.sum(axis=1)) * reciprocal(people)
    # An area without people must not set the reproduction number.
    return np.where(people > 0, np.maximum(at_home, 0), local / 2), contacts
