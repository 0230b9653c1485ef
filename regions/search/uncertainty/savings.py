"""How sure a saving over an existing division is. Method: docs/robustness.md."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

import numpy as np

from regions.epidemic.models.sei2r2.equations import Rates
from regions.epidemic.models.sei2r2.step import advance, force
from regions.network.arrays import Floats, reciprocal
from regions.network.division import Division
from regions.search.evaluation import PLAIN, Evaluation
from regions.search.problem import Problem
from regions.search.uncertainty.draws import draw_starts, varied
from regions.search.uncertainty.unsettled import draw_versions

if TYPE_CHECKING:
    from regions.search.front import Front

Measure = Division | Floats  # closed borders, or the share of its contacts that each area cuts

LEVEL = 0.9
LONG_RUN = 180  # days
COMPLIANCE = 0.8
SUBSTITUTION = 0.5
LOCAL_FRACTION = 0.8
DRAWS = 200
DRAWN_AREAS = 250_000  # draws times areas, beyond which a country gets fewer draws, down to a quarter
_last_drawn: WeakKeyDictionary[Problem, tuple[tuple[int, bool], list[tuple[Rates, Floats]]]] = WeakKeyDictionary()


@dataclass(frozen=True)
class Saving:
    """The share of the `benchmark`'s infections that the `answer` prevents, and how sure that is.

    `kind` is `like` for the answer that is no heavier than the benchmark, and `same_travel` for the front's. `low`
    and `high` bound a 90% interval, for the start and for the values that an estimated start chose itself. The other
    shares are the saving at 80% compliance, with half of the blocked contacts made at home, and with a local fraction
    of 0.8.
    """

    benchmark: Evaluation
    answer: Evaluation
    kind: str
    saving: float
    low: float
    high: float
    at_compliance: float
    with_substitution: float
    with_local_fraction: float

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"benchmark": self.benchmark.name, "answer": self.answer.name}


def savings(front: "Front", seed: int = 0) -> tuple[Saving, ...]:
    """For each existing division, the saving of its like-for-like answer and of the front's, where there is one."""
    found = [
        (mark, answer, kind)
        for mark in front.benchmarks
        if front.kinds[mark.name] == "existing" and mark.infections
        for kind, answer in [("like", front.like.get(mark.name)), ("same_travel", front.offer(mark).same_travel)]
        if answer is not None
    ]
    if not found:
        return ()
    problem = front.problem
    pairs = [(mark.division, answer.division) for mark, answer, _ in found]
    local = varied(problem, {"local_fraction": LOCAL_FRACTION})
    own = problem.state.people[None]
    figures = np.column_stack(
        [
            intervals(problem, pairs, seed),
            _saved(problem.rates, problem.horizon, pairs, own, compliance=COMPLIANCE),
            _saved(problem.rates, problem.horizon, pairs, own, substitution=SUBSTITUTION),
            _saved(local.rates, problem.horizon, pairs, local.state.people[None]),
        ]
    )
    results = []
    for (mark, answer, kind), (low, high, *others) in zip(found, figures.tolist(), strict=True):
        # The search adds up in another order, so its last digits can lie just outside the interval.
        share = 1 - answer.infections / mark.infections
        results.append(Saving(mark, answer, kind, share, min(low, share), max(high, share), *others))
    return tuple(results)


def intervals(
    problem: Problem, pairs: Sequence[tuple[Division, Division]], seed: int = 0, *, start_only: bool = False
) -> Floats:
    """A row (low, high) for each pair of an existing division and its answer. It holds the problem's own saving.

    It covers the start and, unless `start_only`, the values that an estimated start chose itself.
    """
    drawn = drawn_savings(problem, pairs, seed, start_only=start_only)
    own = _saved(problem.rates, problem.horizon, pairs, problem.state.people[None])[:, 0]
    return np.array([bounds(draws, share) for draws, share in zip(drawn, own, strict=True)])


def drawn_savings(
    problem: Problem, pairs: Sequence[tuple[Measure, Measure]], seed: int, *, start_only: bool = False
) -> Floats:
    """The saving of each pair's second measure over its first, as `[pair, draw]`, in the draws of `intervals`."""
    versions = _versions(problem, seed, start_only)
    return np.hstack([_saved(rates, problem.horizon, pairs, starts) for rates, starts in versions])


def _versions(problem: Problem, seed: int, start_only: bool) -> list[tuple[Rates, Floats]]:
    """The drawn rates, each with its drawn starts. A run's brief and its savings need the same, so the last is kept."""
    if (last := _last_drawn.get(problem)) is not None and last[0] == (seed, start_only):
        return last[1]
    count = int(np.clip(DRAWN_AREAS // len(problem.network), DRAWS // 4, DRAWS))
    if problem.assumptions.unsettled and not start_only:
        drawn = draw_versions(problem, count, seed)
    else:
        drawn = [(problem.rates, draw_starts(problem, count, seed))]
    versions = [(rates, starts.astype(np.float32)) for rates, starts in drawn]
    _last_drawn[problem] = (seed, start_only), versions
    return versions


def bounds(draws: Floats, own: float) -> tuple[float, float]:
    """The 90% interval of some `draws`, widened to hold the problem's `own` value."""
    # This method keeps the level, however few the draws.
    low, high = np.quantile(draws, [(1 - LEVEL) / 2, (1 + LEVEL) / 2], method="weibull")
    return float(min(low, own)), float(max(high, own))


def _saved(
    rates: Rates, horizon: int, pairs: Sequence[tuple[Measure, Measure]], starts: Floats, **leaks: float
) -> Floats:
    """The saving of each pair's second measure over its first, as `[pair, start]`; 0 where nobody is infected."""

    def key(measure: Measure) -> Division | bytes:
        return measure if isinstance(measure, Division) else measure.tobytes()

    known: dict[Division | bytes, Floats] = {}
    for measure in (measure for pair in pairs for measure in pair):
        if key(measure) not in known:
            left = rates.under(measure, **leaks) if isinstance(measure, Division) else rates.with_tiers(measure)
            known[key(measure)] = infections_under(left, horizon, starts)
    caused = [(known[key(old)], known[key(new)]) for old, new in pairs]
    return np.array([(old - new) * reciprocal(old) for old, new in caused])


def infections(
    problem: Problem,
    division: Division,
    starts: Floats,
    compliance: float | None = None,
    substitution: float | None = None,
) -> Floats:
    """The infections of `Problem.evaluate` from each of `starts[draw, compartment, area]`, in their precision."""
    return infections_under(problem.rates.under(division, compliance, substitution), problem.horizon, starts)


def plain_counts(problem: Problem, division: Division, compliance: float | None = None) -> dict[str, Any]:
    """For a problem with weights: the division's movements and infections without them, by name. Otherwise nothing."""
    if not problem.weights.change_counts:
        return {}
    plain = problem.plain.with_leaks(compliance)
    counts = plain.horizon * plain.rates.kept_trips(division), own_infections(plain, plain.rates.under(division))
    return dict(zip(PLAIN, counts, strict=True))


def own_infections(problem: Problem, rates: Rates, horizon: int | None = None) -> float:
    """The infections under these `rates` from the problem's own start, by default over its own horizon."""
    return float(infections_under(rates, horizon or problem.horizon, problem.state.people[None])[0])


def infections_under(rates: Rates, horizon: int, starts: Floats) -> Floats:
    """The infections of `horizon` days from each of the `starts`."""
    parameters = rates.parameters
    contacts = rates.contacts.astype(starts.dtype)
    local = rates.local_rates.astype(starts.dtype)[:, None]
    per_head = reciprocal(rates.population).astype(starts.dtype)[:, None]
    constants = 1 / parameters.latent_days, 1 / parameters.infectious_days, 1 - parameters.tested_fraction
    totals = []
    # Batches that fit the processor's cache run several times as fast.
    for batch in np.array_split(starts, -(-len(starts) // max(16, 25_000 // len(per_head)))):
        susceptible, exposed, tested, untested = np.ascontiguousarray(batch[:, :4].transpose(1, 2, 0))
        state = susceptible, exposed, tested + untested, untested
        total = np.zeros_like(susceptible)
        for _ in range(horizon):
            today = force(local, rates.mobile, state[2], state[3], contacts, per_head)
            new, state = advance(state, today, *constants)
            total += new
        totals.append((total * rates.infection_weights[:, None]).sum(axis=0))
    return np.concatenate(totals)
