"""The best tiers for a share of all contacts, or for a cap on infections."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from regions.epidemic.contact_cuts import TiersLike, area_cuts, as_argument, parse_cut
from regions.errors import RegionsError, check_number, listing
from regions.network.arrays import Floats
from regions.network.division import Division
from regions.network.given import DivisionLike, name_of
from regions.network.named import AREAS, ZONES
from regions.network.network import Network
from regions.network.recording import recorded
from regions.network.weights import NAMES
from regions.search.brief.plans import division_to_answer
from regions.search.constraints import Constraints
from regions.search.problem import Problem, as_problem
from regions.search.standings import AS_GOOD
from regions.search.tiers import scoring
from regions.search.tiers.chooser import LEVELS, Chooser, Levels
from regions.search.tiers.result import CLOSEST, EVEN, OWN, PLAN, Change, Tiers
from regions.search.uncertainty.savings import bounds, drawn_savings
from regions.search.update import warn_of_lapsed_terms
from regions.studies.tiers.reading import read_request
from regions.wording import option

MOST_LEVELS = 8
TRADE_OFF_POINTS = 24
HALVINGS = 7  # how often the range of cuts is halved, to find the least that meets a cap on infections
# An earlier plan may stay if it is this close to the cut, since the estimated contacts shift from week to week.
NEARLY = 1.01


class Request(NamedTuple):
    """The arguments of `tiers` that an earlier plan can supply."""

    cut: Any = None
    max_infections: Any = None
    levels: Any = None
    units: Any = None
    zones: Any = None


@recorded
def tiers(
    problem: Problem,
    cut: float | str | None = None,
    *,
    max_infections: float | None = None,
    levels: Sequence[float | str] | str | None = None,
    units: DivisionLike | None = None,
    zones: int | None = None,
    against: DivisionLike | None = None,
    compare: TiersLike | None = None,
    previous: TiersLike | None = None,
    seed: int = 0,
) -> Tiers:
    """Give each unit a level of measures, so that the fewest are infected in a `problem`.

    Method: docs/tiers.md.

    Parameters
    ----------
    problem : Problem
        The network, the outbreak and any weights.
    cut : float or str, optional
        The share of all contacts that may be cut, as `0.1` or `"10%"`.
    max_infections : float, optional
        In place of `cut`: find the least cut that stays within this number.
    levels : sequence or str, optional
        The shares of its residents' contacts that a unit can cut; by default 20% and 40%.
    units : "zones", "areas" or any form of a division, default="zones"
        What gets a level.
    zones : int, optional
        The number of commuting zones.
    against : any form of a division, optional
        The existing division whose threshold rule the brief shows; by default as for `brief`.
    compare : path, mapping or str, optional
        Tiers of your own: a file, a mapping, or a rule such as `"state:50=30%"`. Without a `cut`, the plan takes their
        cost and levels.
    previous : Tiers, folder or any form of tiers, optional
        An earlier plan, which changes only where that is worth it. A `Tiers` or its folder also supplies the aim, the
        levels and the units that you leave out.
    seed : int, default=0
        Sets the search's random choices and the interval's draws.

    Returns
    -------
    Tiers

    Examples
    --------
    >>> problem = regions.Problem(regions.example(), regions.Outbreak.as_of())
    >>> found = regions.tiers(problem, "10%", levels="15%,30%", units="district")
    >>> found.plan.contacts_cut <= 0.1, found.plan.infections < found.rivals["even"].infections
    (True, True)
    """
    network = as_problem(problem).network
    check_number(option("seed"), seed, whole=True)
    if not problem.open.infections:
        raise RegionsError("Nobody is infected without measures, so tiers prevent nothing; choose another start.")
    own = None if compare is None else area_cuts(network, problem.outbreak, compare)
    earlier = None if previous is None else area_cuts(network, problem.outbreak, previous)
    asked = Request(cut, max_infections, levels, units, zones)
    asked = _completed(problem, _inherited(problem, asked, previous), earlier if own is None else own)
    steps = parse_levels(asked.levels)
    existing = division_to_answer(network, against, {})
    units_name, blocks = choose_units(network, asked.units, asked.zones)

    chooser = Chooser(problem, blocks.labels, np.array(steps), seed, earlier)
    free = chooser if earlier is None else Chooser(problem, blocks.labels, np.array(steps), seed)
    curve = list(free.raised(steps[-1], steps[-1] / TRADE_OFF_POINTS))
    if asked.max_infections is None:
        budget = parse_budget(asked.cut, steps)
        found = chooser.best(budget)
        if not found.steps.any():
            raise RegionsError(
                f"A cut of {100 * budget:.3g}% of all contacts is too small to give any unit a level that helps. Raise "
                f"{option('cut')}, or give lower {option('levels')} or smaller {option('units')}."
            )
    else:
        budget = 0.0
        found = _least_within(chooser, curve, asked.max_infections)
    cuts, change = chooser.cuts(found), None
    if earlier is not None:
        change = _change(problem, blocks, steps, earlier, cuts, budget, asked.max_infections, seed)
        cuts = earlier if change.is_kept else cuts

    plan = scoring.scored(problem, PLAN, cuts)
    maps = scoring.rule_maps(network, dict([(units_name, blocks), *([existing] if existing else [])]))
    rivals = scoring.rivals_at(problem, plan.contacts_cut, steps, maps)
    rivals[CLOSEST] = scoring.closest_rule(problem, plan.contacts_cut, steps, blocks)
    if own is not None:
        rivals[OWN] = scoring.scored(problem, OWN, own)
    trade_off = _trade_off(problem, [*curve, found])
    sureness = scoring.sureness(problem, plan, rivals[EVEN], seed)
    given = {"compare": compare, "previous": previous}
    arguments = asked._asdict() | {name: as_argument(network, one) for name, one in given.items()}
    name = existing and existing[0]
    return Tiers(
        problem, blocks, units_name, steps, name, plan, rivals, trade_off, sureness, change, arguments=arguments
    )


def parse_levels(given: Sequence[float | str] | str | float | None) -> tuple[float, ...]:
    """The levels as rising shares, from numbers or from a text such as `20%,40%`."""
    if given is None:
        return LEVELS
    parts = given.split(",") if isinstance(given, str) else np.ravel(np.array(given, object)).tolist()
    levels = [parse_cut(part, f"A level in {option('levels')}") for part in parts]
    if not levels or levels[0] <= 0 or (np.diff(levels) <= 0).any() or len(levels) > MOST_LEVELS:
        raise RegionsError(
            f"{option('levels')} has {listing((f'{100 * level:g}%' for level in levels), 12) or 'no level'}. Give 1 to "
            f"{MOST_LEVELS} rising levels above 0%, such as 20%,40%; no cut at all is always possible."
        )
    return tuple(levels)


def parse_budget(cut: float | str, levels: Sequence[float]) -> float:
    budget = parse_cut(cut, option("cut"))
    if not 0 < budget <= levels[-1] * (1 + 1e-9):
        raise RegionsError(
            f"{option('cut')} is {100 * budget:g}%. Give more than 0%, and at most the highest level, "
            f"{100 * levels[-1]:g}%, which is the cut if every area has that level; or add a higher one to "
            f"{option('levels')}."
        )
    return budget


def choose_units(network: Network, units: DivisionLike | None, zones: int | None) -> tuple[str, Division]:
    """The name of the units, and their division."""
    if units == AREAS and AREAS not in network.divisions and zones is None:
        return AREAS, network.division("closed")
    if units is None and zones is None:
        units = ZONES
    name = ZONES if zones is not None else name_of(units) or "the given units"
    return AREAS if name == "closed" else name, Constraints(units=units, zones=zones).blocks(network)


def _inherited(problem: Problem, asked: Request, previous: TiersLike | None) -> Request:
    """`asked`, with the aim, the levels and the units of an earlier result where the user gives none."""
    if previous is None:
        return asked
    stored: Mapping[str, Any] = previous.arguments if isinstance(previous, Tiers) else read_request(previous)
    weights = previous.problem.weights.arguments if isinstance(previous, Tiers) else stored
    warn_of_lapsed_terms("the earlier plan", [name for name in NAMES if weights.get(name)], problem)
    for group in (("cut", "max_infections"), ("levels",), ("units", "zones")):
        if all(getattr(asked, name) is None for name in group):
            asked = asked._replace(**{name: stored.get(name) for name in group})
    return asked


def _completed(problem: Problem, asked: Request, model: Floats | None) -> Request:
    """`asked` with exactly one aim. If it has none, the cut and the levels are those of the `model` tiers."""
    if asked.cut is None and asked.max_infections is None and model is not None:
        if not model.any():
            raise RegionsError(f"The given tiers cut no contacts on this date; give {option('cut')} as well.")
        levels = np.unique(model[model > 0]).tolist() if asked.levels is None else asked.levels
        return asked._replace(cut=problem.rates.contacts_cut(model), levels=levels)
    if (asked.cut is None) == (asked.max_infections is None):
        raise RegionsError(f"Give either {option('cut')}, such as 10%, or {option('max_infections')}.")
    return asked


def _least_within(chooser: Chooser, curve: Sequence[Levels], most: float) -> Levels:
    """The cheapest plan that was found with at most this many infections."""
    check_number(option("max_infections"), most)
    if curve[0].infections <= most:
        raise RegionsError(
            f"Without any measures there are {curve[0].infections:,.0f} infections, so no tiers are needed; lower "
            f"{option('max_infections')} to see some."
        )
    enough = next((k for k, plan in enumerate(curve) if plan.infections <= most), None)
    if enough is None:
        raise RegionsError(
            f"Even with the highest level everywhere there are {curve[-1].infections:,.0f} infections. Raise "
            f"{option('max_infections')}, or add a higher level to {option('levels')}."
        )
    # The curve's plans are not the best, so the answer may cost less than the last one that misses the cap.
    start, best = curve[max(enough - 2, 0)], curve[enough]
    too_little = start.cost
    for _ in range(HALVINGS):
        budget = (too_little + best.cost) / 2
        if (plan := chooser.best(budget, start)).infections <= most:
            best = plan
        else:
            too_little = budget
    return best


def _change(
    problem: Problem,
    units: Division,
    levels: Sequence[float],
    earlier: Floats,
    cuts: Floats,
    budget: float,
    most: float | None,
    seed: int,
) -> Change:
    """What changing from the `earlier` cuts to these gains, and whether the earlier plan stays.

    It stays if it still meets the aim, and the change gains too little or too uncertainly.
    """
    before, after = scoring.caused_under(problem, earlier), scoring.caused_under(problem, cuts)
    gain = 1 - after / before if before else 0.0
    low, high = bounds(drawn_savings(problem, [(earlier, cuts)], seed)[0], gain)
    cost = problem.rates.contacts_cut(earlier)
    fits = np.isin(earlier, [0, *levels]).all() and len(set(zip(units.labels, earlier, strict=True))) == len(units)
    if most is None:
        will_do = cost <= NEARLY * budget and (low <= 0 or gain < AS_GOOD)
    else:
        will_do = before <= most and cost <= NEARLY * problem.rates.contacts_cut(cuts)
    people = float(problem.network.population[cuts != earlier].sum())
    return Change(people, gain, low, high, bool(fits and will_do))


def _trade_off(problem: Problem, plans: Sequence[Levels]) -> list[dict[str, float]]:
    """The plans that no cheaper one beats."""
    rows: list[dict[str, float]] = []
    for plan in sorted(plans, key=lambda plan: (plan.cost, plan.infections)):
        if not rows or plan.infections < rows[-1]["infections"] * (1 - 1e-9):
            even = scoring.caused_under(problem, plan.cost)
            rows.append({"contacts_cut": plan.cost, "infections": plan.infections, "even_infections": even})
    return rows
