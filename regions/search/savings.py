"""How sure a saving over an existing division is. Method: docs/robustness.md."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from regions.epidemic.models.sei2r2.step import advance, force
from regions.network.arrays import Floats, reciprocal
from regions.network.division import Division
from regions.search.draws import draw_starts, varied
from regions.search.problem import Evaluation, Problem

if TYPE_CHECKING:
    from regions.search.front import Front

LEVEL = 0.9
COMPLIANCE = 0.8
SUBSTITUTION = 0.5
LOCAL_FRACTION = 0.8
DRAWS = 200
DRAWN_AREAS = 250_000  # draws times areas, beyond which a country gets fewer draws, down to a quarter


@dataclass(frozen=True)
class Saving:
    """The share of the `benchmark`'s infections that the `answer` prevents, and how sure that is.

    `kind` is `like` for the answer that is no heavier than the benchmark, and `same_travel` for the front's. `low`
    and `high` bound a 90% interval from the start's uncertainty. The other shares are the saving at 80% compliance,
    with half of the blocked contacts made at home, and with a local fraction of 0.8.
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
        if mark.name not in ("open", "closed") and not mark.name.startswith("isolate:") and mark.infections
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
            _saved(problem, pairs, own, compliance=COMPLIANCE),
            _saved(problem, pairs, own, substitution=SUBSTITUTION),
            _saved(local, pairs, local.state.people[None]),
        ]
    )
    return tuple(
        Saving(mark, answer, kind, 1 - answer.infections / mark.infections, *row)
        for (mark, answer, kind), row in zip(found, figures.tolist(), strict=True)
    )


def intervals(problem: Problem, pairs: Sequence[tuple[Division, Division]], seed: int = 0) -> Floats:
    """A row (low, high) for each pair of an existing division and its answer."""
    count = int(np.clip(DRAWN_AREAS // len(problem.network), DRAWS // 4, DRAWS))
    saved = _saved(problem, pairs, draw_starts(problem, count, seed).astype(np.float32))
    # This method keeps the level, however few the draws.
    return np.quantile(saved, [(1 - LEVEL) / 2, (1 + LEVEL) / 2], axis=1, method="weibull").T


def _saved(problem: Problem, pairs: Sequence[tuple[Division, Division]], starts: Floats, **leaks: float) -> Floats:
    """`saving[pair, start]`; nothing is saved where nobody is infected."""
    known: dict[Division, Floats] = {}
    for division in (division for pair in pairs for division in pair):
        if division not in known:
            known[division] = infections(problem, division, starts, **leaks)
    return np.array([(known[old] - known[new]) * reciprocal(known[old]) for old, new in pairs])


def infections(
    problem: Problem, division: Division, starts: Floats, compliance: float = 1.0, substitution: float = 0.0
) -> Floats:
    """The infections of `Problem.evaluate` from each of `starts[draw, compartment, area]`, in their precision."""
    network, parameters = problem.network, problem.parameters
    rates = problem.rates.under(division, compliance, substitution)
    contacts = rates.contacts.astype(starts.dtype)
    local = rates.local_rates.astype(starts.dtype)[:, None]
    per_head = reciprocal(network.population).astype(starts.dtype)[:, None]
    constants = 1 / parameters.latent_days, 1 / parameters.infectious_days, 1 - parameters.tested_fraction
    totals = []
    # Batches that fit the processor's cache run several times as fast.
    for batch in np.array_split(starts, -(-len(starts) // max(16, 25_000 // len(network)))):
        susceptible, exposed, tested, untested = np.ascontiguousarray(batch[:, :4].transpose(1, 2, 0))
        state = susceptible, exposed, tested + untested, untested
        total = np.zeros_like(susceptible)
        for _ in range(problem.horizon):
            today = force(local, rates.mobile, state[2], state[3], contacts, per_head)
            new, state = advance(state, today, *constants)
            total += new
        totals.append((total * rates.infection_weights[:, None]).sum(axis=0))
    return np.concatenate(totals)
