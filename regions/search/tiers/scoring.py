"""Score tiers, their rivals, and how sure a plan is."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from regions.network.arrays import Floats, canonical
from regions.network.division import Division, numbered
from regions.network.named import AREAS, ZONES
from regions.network.network import Network
from regions.search.problem import Problem
from regions.search.tiers.result import CLOSEST, EVEN, THRESHOLDS, Scored, Sureness
from regions.search.tiers.thresholds import FACTORS, Thresholds
from regions.search.uncertainty.savings import LONG_RUN, bounds, drawn_savings, own_infections


def caused_under(problem: Problem, cuts: Floats | float, horizon: int | None = None) -> float:
    """The infections under these cuts of the areas, or under one cut everywhere."""
    rates = problem.rates.with_tiers(np.broadcast_to(cuts, len(problem.network)))
    return own_infections(problem, rates, horizon)


def patches(network: Network, cuts: Floats) -> Division:
    """The separate pieces of land that have one level or, without an adjacency, the levels themselves."""
    labels = canonical(cuts.round(12))
    return numbered(network.ids, network.adjacency.pieces(labels) if network.has_adjacency else labels)


def scored(problem: Problem, name: str, cuts: Floats, thresholds: list[float] | None = None) -> Scored:
    network, cost = problem.network, problem.rates.contacts_cut(cuts)
    caused, even = caused_under(problem, cuts), caused_under(problem, cost)
    count = len(set(patches(network, cuts).labels[cuts > 0].tolist())) if network.has_adjacency else None
    found = Scored(name, cuts, cost, caused, 1 - caused / problem.open.infections, 1 - caused / even, count, thresholds)
    if not problem.weights.change_counts:
        return found
    plain = problem.plain
    return replace(found, plain_contacts_cut=plain.rates.contacts_cut(cuts), plain_infections=caused_under(plain, cuts))


def rule_maps(network: Network, own: Mapping[str, Division]) -> dict[str, Division]:
    """The maps that a threshold rule could go by: each existing division, the user's `own`, zones and single areas."""
    maps = {name: known for name, known in network.divisions.items() if 1 < len(known) < len(network)}
    return {**maps, ZONES: network.division(ZONES), **own, AREAS: network.division("closed")}


def rivals_at(
    problem: Problem, cost: float, levels: Sequence[float], maps: Mapping[str, Division]
) -> dict[str, Scored]:
    """An even cut, and the threshold rule on each of the `maps`, all at this `cost`."""
    found = [scored(problem, EVEN, np.full(len(problem.network), cost))]
    for name, units in maps.items():
        found.append(scored(problem, THRESHOLDS + name, *Thresholds(problem, units.labels, levels).at_cost(cost)))
    return {one.name: one for one in found}


def closest_rule(problem: Problem, cost: float, levels: Sequence[float], units: Division) -> Scored:
    """The threshold rule on these `units` with the fewest infections, of those that cut no more than `cost`."""
    rules = Thresholds(problem, units.labels, levels)
    tried = [rules.to_publish(cost, factor) for factor in (FACTORS if len(levels) > 1 else FACTORS[:1])]
    return scored(problem, CLOSEST, *min(tried, key=lambda rule: caused_under(problem, rule.cuts)))


def sureness(problem: Problem, plan: Scored, even: Scored, seed: int) -> Sureness:
    """How sure the plan and its lead over the `even` cut are, from the same draws as the intervals of borders."""
    nothing = problem.open.division
    ours, theirs = drawn_savings(problem, [(nothing, plan.cuts), (nothing, even.cuts)], seed)
    lead = plan.prevented - even.prevented
    later, *later_with = (caused_under(problem, cuts, LONG_RUN) for cuts in (0.0, plan.cuts, even.cuts))
    return Sureness(
        *bounds(ours, plan.prevented),
        lead,
        *bounds(ours - theirs, lead),
        at_half_strength=1 - caused_under(problem, plan.cuts / 2) / problem.open.infections,
        after_six_months=1 - later_with[0] / later,
        even_after_six_months=1 - later_with[1] / later,
    )
