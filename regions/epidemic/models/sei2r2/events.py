"""SEI2R2 as a Markov chain in continuous time, simulated exactly, one event after another (Gillespie's method).

Infections are drawn from the infectious person's side: each makes attempts at a constant rate, and an attempt on an
area succeeds with that area's susceptible share. This thinning is exact, and an event changes the rates of one area
only, so that it costs the logarithm of the number of areas.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from regions.compiling import compiled
from regions.epidemic.model import Runner, Scenario
from regions.epidemic.models.sei2r2.equations import Rates
from regions.epidemic.models.sei2r2.model import MODEL as DETERMINISTIC
from regions.epidemic.models.sei2r2.model import OneDay, stochastic_version
from regions.errors import RegionsError, warn
from regions.network.arrays import Floats, Ints, reciprocal

SLOW_EVENTS = 5e6
MAX_EVENTS = 2e9


@partial(compiled, nogil=True)
def _refresh(tree: Floats, area: int, people: Ints, each: Floats) -> None:
    """Set an area's total rate in the tree of sums. Adding up afresh keeps rounding errors from building up."""
    node = len(tree) // 2 + area
    total = people[1, area] * each[0, area] + people[2, area] * each[1, area] + people[3, area] * each[2, area]
    tree[node] = total
    while node > 1:
        total += tree[node ^ 1]
        node >>= 1
        tree[node] = total


@partial(compiled, nogil=True)
def _day(
    people: Ints,
    each: Floats,
    per_head: Floats,
    starts: Ints,
    targets: Ints,
    reach: Floats,
    tested: float,
    removal: float,
    local: Floats,
    rng: np.random.Generator,
) -> None:
    """Simulate one day's events, and change `people` in place.

    `each[:, area]` is the event rate of one exposed, tested and untested person; `reach` sums contacts by row.
    """
    size = len(per_head)
    tree = np.zeros(2 * size)
    for area in range(size):
        _refresh(tree, area, people, each)
    time = 0.0
    while tree[1] > 0:
        time += rng.standard_exponential() / tree[1]
        if time >= 1:  # Waiting times have no memory, so tomorrow may draw anew.
            return
        draw, node = rng.random() * tree[1], 1
        while node < size:
            left = tree[2 * node]
            right = draw >= left
            draw -= left * right
            node = 2 * node + right
        area, row = node - size, 1
        while row < 3 and draw >= people[row, area] * each[row - 1, area]:
            draw -= people[row, area] * each[row - 1, area]
            row += 1
        if people[row, area] == 0:  # Only by rounding.
            continue
        kind = rng.random() * each[row - 1, area]
        if row == 1:
            to = 2 if kind < tested * each[0, area] else 3
        elif kind < removal:
            to = row + 2
        else:
            first, last = starts[area], starts[area + 1] - 1
            if row == 3 and kind >= removal + local[area] and first <= last:
                mark = reach[first] + rng.random() * (reach[last + 1] - reach[first])
                while first < last:
                    middle = (first + last) // 2
                    first, last = (first, middle) if mark < reach[middle + 1] else (middle + 1, last)
                area = targets[first]
            if rng.random() >= people[0, area] * per_head[area]:
                continue
            row, to = 0, 1
        people[row, area] -= 1
        people[to, area] += 1
        _refresh(tree, area, people, each)


def _stepper(rates: Rates) -> OneDay:
    parameters, contacts, per_head = rates.parameters, rates.contacts, reciprocal(rates.population)
    removal, local, tested = 1 / parameters.infectious_days, rates.local_rates, float(parameters.tested_fraction)
    each = np.empty((3, len(per_head)))
    each[0], each[1:] = 1 / parameters.latent_days, removal + local
    each[2] += rates.mobile * contacts.sum(axis=1) * per_head
    reach = np.append(0.0, np.cumsum(contacts.data))
    rows = contacts.indptr.astype(np.int64), contacts.indices.astype(np.int64), reach
    return lambda people, rng: _day(people, each, per_head, *rows, tested, removal, local, rng)


_PLAIN = stochastic_version("sei2r2-events", "SEI2R2 person by person, in continuous time", _stepper)


def _prepare(scenario: Scenario) -> Runner:
    """The runner, with a warning or a refusal if the deterministic model shows that a run has too many events."""
    expected = DETERMINISTIC.prepare(scenario)(np.random.default_rng(0))
    removed = (expected.people[-1, 4:] - expected.people[0, 4:]).sum()
    events = removed * (2 + (expected.reproduction_number or 0))
    advice = "With numbers this large, sei2r2-stochastic gives nearly the same in far less time."
    if events > MAX_EVENTS:
        raise RegionsError(f"sei2r2-events would need about {events:.1g} events for one run. {advice}")
    if events > SLOW_EVENTS:
        warn(f"A run of sei2r2-events has about {events / 1e6:,.0f} million events unless it dies out. {advice}")
    return _PLAIN.prepare(scenario)


MODEL = replace(_PLAIN, prepare=_prepare)
