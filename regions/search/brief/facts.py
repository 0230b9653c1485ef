"""Work out all the figures of a chosen plan's brief."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from regions.epidemic.leaks import substituted
from regions.epidemic.recent import PER, incidence
from regions.network.arrays import Floats, same_region, sums
from regions.network.burden import NEARLY_CUT_OFF, people_losing, region_travel, trips
from regions.network.division import Division
from regions.network.named import REST, ZONES
from regions.search.brief.plans import Candidate, PlanSearch
from regions.search.brief.region_names import with_names
from regions.search.brief.result import Brief, Doubts, Option, Payer, Region
from regions.search.constraints import Constraints
from regions.search.evaluation import Evaluation
from regions.search.hot_spots import close_hot_spots, rule_cases
from regions.search.problem import Problem
from regions.search.rivals import HOT_SPOTS, UNIFORM
from regions.search.tiers.chooser import LEVELS, Chooser
from regions.search.tiers.result import PLAN, Scored
from regions.search.tiers.scoring import scored
from regions.search.uncertainty.savings import LONG_RUN, bounds, drawn_savings, own_infections, plain_counts

MOST_PAYERS = 10
MOST_NAMED = 5  # the most areas that are named for a region


def brief_of(problem: Problem, search: PlanSearch, existing_divisions: Sequence[Evaluation], seed: int) -> Brief:
    """The brief of the plan that `search` chooses for `problem`. The `existing_divisions` are ranked."""
    answered = search.existing
    chosen, other = search.choose()
    options = {"plan": _plan(problem, chosen)}
    if other is not None:
        options["alternative"] = _plan(problem, other)
    if answered is not None:
        options["existing"] = _option(problem, answered.name, answered.division)
    division = options["plan"].division
    assert division is not None
    # The rules get the travel that the plan was asked to keep or, if it has less, the plan's own.
    kept = min(search.goal.min_movements, chosen.found.movements) / problem.open.movements
    kept += (1 - problem.compliance) * (1 - kept)
    rules = [_option(problem, HOT_SPOTS, close_hot_spots(problem, [kept])[0]), _uniform(problem, kept)]
    cases, has_reports = rule_cases(problem)
    return Brief(
        problem,
        options["plan"],
        options.get("alternative"),
        options.get("existing"),
        rules=tuple(sorted(rules, key=lambda rule: rule.infections)),
        doubts=_doubts(problem, options, seed),
        ranking=_ranking(problem, existing_divisions),
        regions=_regions(problem, division, cases),
        payers=_payers(problem, division, (answered or problem.open).division),
        cases_per_100k=float(PER * cases.sum() / problem.network.population.sum()),
        has_reports=has_reports,
        constraints=_as_arguments(chosen.constraints),
        stopped=search.stopped,
        tiers=_tiers_instead(problem, division, seed),
    )


def _caused(problem: Problem, division: Division, **leaks: float) -> float:
    return own_infections(problem, problem.rates.under(division, **leaks))


def _option(problem: Problem, name: str, division: Division) -> Option:
    network = problem.network
    movements = problem.horizon * problem.rates.kept_trips(division)
    caused = _caused(problem, division)
    stopped = max(0.0, 1 - movements / problem.open.movements)
    prevented = 1 - caused / problem.open.infections
    losing = people_losing(network.travel, network.population, division.labels, NEARLY_CUT_OFF)
    plain = plain_counts(problem, division)
    return Option(name, division, len(division), movements, caused, stopped, prevented, losing, **plain)


def _plan(problem: Problem, candidate: Candidate) -> Option:
    network, limits = problem.network, candidate.constraints
    blocks = None if limits.units is None else limits.blocks(network)
    return _option(problem, candidate.blocks, with_names(network, candidate.found.division, blocks))


def _uniform(problem: Problem, kept: float) -> Option:
    network, stopped = problem.network, max(0.0, 1 - kept)
    caused = _caused(problem, problem.closed.division, compliance=stopped)
    travelling = float(network.population[network.travel.sum(axis=1) > 0].sum())
    losing = travelling if stopped > NEARLY_CUT_OFF else 0.0
    prevented = 1 - caused / problem.open.infections
    plain = plain_counts(problem, problem.closed.division, stopped)
    return Option(UNIFORM, None, 1, kept * problem.open.movements, caused, stopped, prevented, losing, **plain)


def _tiers_instead(problem: Problem, division: Division, seed: int) -> Scored | None:
    """The best tiers on the zones for the contacts that the division's borders take; None if no level fits."""
    _, between = problem.rates.contact_shares()
    taken = problem.compliance * float(between.data @ ~same_region(between, division.labels))
    chooser = Chooser(problem, problem.network.division(ZONES).labels, np.array(LEVELS), seed)
    found = chooser.best(taken)
    return scored(problem, PLAN, chooser.cuts(found)) if found.steps.any() else None


def _doubts(problem: Problem, options: Mapping[str, Option], seed: int) -> dict[str, Doubts]:
    """How sure each option's prevented share and lead are, by its key.

    All options are simulated from the same draws, so that a lead is far surer than either of its two shares.
    """
    divisions = {key: one.division for key, one in options.items() if one.division is not None}
    pairs = [(problem.open.division, division) for division in divisions.values()]
    drawn = dict(zip(divisions, drawn_savings(problem, pairs, seed), strict=True))
    existing = options["existing"].prevented if "existing" in options else 0.0

    def long_run(division: Division) -> float:
        return own_infections(problem, problem.rates.under(division), LONG_RUN)

    unrestricted = long_run(problem.open.division)
    found = {}
    for key, division in divisions.items():
        prevented = options[key].prevented
        lead = prevented - existing
        found[key] = Doubts(
            *bounds(drawn[key], prevented),
            lead,
            *bounds(drawn[key] - drawn.get("existing", 0.0), lead),
            if_contacts_move_home=1 - _caused(problem, division, substitution=1.0) / problem.open.infections,
            after_six_months=1 - long_run(division) / unrestricted,
        )
    return found


def _ranking(problem: Problem, divisions: Sequence[Evaluation]) -> tuple[tuple[Option, float], ...]:
    """Each division with the share of a uniform cut's infections that it prevents, the best first.

    A division that stops more travel prevents more, so each is set beside a uniform cut of as much travel.
    """
    ranked = []
    for existing in divisions:
        option = _option(problem, existing.name, existing.division)
        ranked.append((option, 1 - option.infections / _uniform(problem, 1 - option.travel_stopped).infections))
    return tuple(sorted(ranked, key=lambda pair: -pair[1]))


def _regions(problem: Problem, division: Division, cases: Floats) -> tuple[Region, ...]:
    network, labels = problem.network, division.labels
    people = sums(labels, network.population)
    rates = incidence(network, labels, cases)
    kept = region_travel(*trips(network.travel, labels), labels)
    by_size = np.argsort(-network.population, kind="stable")
    caused = _caused(problem, division)
    found = []
    for label, name in enumerate(division.names):
        areas = by_size[labels[by_size] == label]
        prevents = None
        if name != REST and len(division) > 1:
            prevents = (_with_border_open(problem, division, label) - caused) / problem.open.infections
        largest = [network.names[area] for area in areas[:MOST_NAMED]]
        figures = float(people[label]), float(rates[label]), float(1 - kept[label])
        found.append(Region(name, len(areas), largest, *figures, prevents))
    return tuple(sorted(found, key=lambda one: np.inf if one.border_prevents is None else -one.border_prevents))


def _with_border_open(problem: Problem, division: Division, label: int) -> float:
    """The infections if travel to and from one region is free, and all other borders stay closed."""
    rates = problem.rates
    left = rates.contacts.copy()
    is_open = same_region(left, division.labels) | ~same_region(left, division.labels == label)
    left.data *= np.where(is_open, 1, 1 - problem.compliance)
    left.eliminate_zeros()
    return own_infections(problem, replace(rates, contacts=substituted(rates.contacts, left, problem.substitution)))


def _payers(problem: Problem, division: Division, existing: Division) -> tuple[Payer, ...]:
    network = problem.network
    share, before = network.blocked_share(division), network.blocked_share(existing)
    stopped = share * network.travel.sum(axis=1)
    most = [area for area in np.argsort(-stopped, kind="stable")[:MOST_PAYERS] if share[area] > 1e-9]
    return tuple(
        Payer(network.ids[area], network.names[area], float(stopped[area]), float(share[area]), float(before[area]))
        for area in most
    )


def _as_arguments(constraints: Constraints) -> dict[str, Any]:
    """The constraints in force as keyword arguments, in a form that JSON can hold."""
    found: dict[str, Any] = {}
    if constraints.zones is not None:
        constraints = replace(constraints, units=None)  # which would only repeat that there are zones
    for name, value in vars(constraints).items():
        if isinstance(value, Division):
            found[name] = {region: list(areas) for region, areas in value.groups().items()}
        elif isinstance(value, Mapping):
            found[name] = {str(key): number for key, number in value.items()}
        elif isinstance(value, tuple):
            found[name] = [list(group) for group in value]
        else:
            found[name] = value.item() if isinstance(value, np.generic) else value
    return {name: value for name, value in found.items() if value is not None and value != []}
