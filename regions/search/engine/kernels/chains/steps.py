"""A chain of moves under way: its steps, their gain by the model without time, and how they are undone.

A new kind of move needs only `follow` or `force_step`. They keep the books, the model's figures and the record for
undoing in step. To do that by hand, call `preview_step`, `remember` and `make_step`, in this order.
"""

from typing import NamedTuple

from regions.search.engine.kernels.bundles import Aim, Array, Level, Links, Rules
from regions.search.engine.kernels.chains.timeless import (
    SENSITIVITY,
    SPREAD,
    TARGET,
    Figures,
    adopt,
    renew_figures,
    weigh_infections,
)
from regions.search.engine.kernels.chains.walk_settings import Leash
from regions.search.engine.kernels.coarsening import LEADERS
from regions.search.engine.kernels.limits.books import Books, move, move_weighed
from regions.search.engine.kernels.limits.breaches import breach_change
from regions.search.engine.kernels.limits.contiguity import cut_off
from regions.search.engine.kernels.limits.prices import SEVERITY, earned
from regions.search.engine.kernels.native.buffers import bundle
from regions.search.engine.kernels.native.compiler import inner
from regions.search.engine.tuning import Chains

# Places in `Walk.totals`.
LENGTH = 0  # the rows of `Walk.steps` that the chain has filled
GAIN = 1  # of the chain so far
ECHO = 2  # what the neighbours' expected response has taken from that gain
MOVEMENTS = 3  # that the division keeps
AWAY = 4  # the areas that have left their home on the leash
WORK = 5  # done in this stage, in weighings of a move; it stands for time, but is the same on every machine
TOTALS = 6
# Columns of `Walk.steps`.
STEP_COLUMNS = 4
UNIT, OLD_LABEL, OLD_SPREAD, OLD_SENSITIVITY = range(STEP_COLUMNS)


@bundle
class Walk(NamedTuple):
    """All that one run of the chain annealer works on."""

    level: Level
    rules: Rules
    aim: Aim
    leash: Leash
    tuning: Chains
    books: Books
    figures: Figures
    beside: Links  # where a unit may go: along borders or, without contiguity, along flows
    random: Array  # the state of the random numbers
    totals: Array
    steps: Array  # a row for each unit that the chain has touched, with what it had before
    marks: Array  # per unit: 1 if it is among the steps
    paths: Array  # room for detours.py


class Effect(NamedTuple):
    """What one step adds to the chain. Each field adds to its namesake in `Walk.totals`."""

    gain: float
    echo: float
    movements: float
    away: float


@inner
def weigh_step(walk: Walk, unit: int, target: int) -> Effect:
    """The effect of moving `unit` to the label `target`. It also brings the unit's own figures up to date."""
    labels = walk.books.labels
    prices = walk.books.prices
    leash = walk.leash
    movements, infections, echo = weigh_infections(walk.figures, labels, unit, target)
    gain = earned(walk.aim, prices, walk.totals[MOVEMENTS], movements) - walk.aim.gamma * (infections + echo)

    away = 0.0
    if len(leash.home) > 0:
        if labels[unit] == leash.home[unit]:
            away += leash.areas[unit]
        if target == leash.home[unit]:
            away -= leash.areas[unit]
        too_many = walk.totals[AWAY] - leash.most
        gain -= leash.price[0] * prices[SEVERITY] * (max(0.0, too_many + away) - max(0.0, too_many))
        gain -= walk.tuning.idle_price * leash.price[0] * away

    gain -= breach_change(walk.level, walk.rules, walk.books, unit, target)
    return Effect(gain, walk.aim.gamma * echo, movements, away)


@inner
def preview_step(walk: Walk, unit: int, target: int) -> Effect:
    """The effect of a move, as `weigh_step` gives it, but with the unit's figures left as they were.

    New ones would outlive a chain that is undone.
    """
    now = walk.figures.now
    spread = now[unit, SPREAD]
    sensitivity = now[unit, SENSITIVITY]
    effect = weigh_step(walk, unit, target)
    now[unit, SPREAD] = spread
    now[unit, SENSITIVITY] = sensitivity
    return effect


@inner
def remember(walk: Walk, unit: int) -> None:
    """Add `unit` to the chain's steps as it is now, so that `end_chain` can put it back."""
    row = int(walk.totals[LENGTH])
    walk.steps[row, UNIT] = unit
    walk.steps[row, OLD_LABEL] = walk.books.labels[unit]
    walk.steps[row, OLD_SPREAD] = walk.figures.now[unit, SPREAD]
    walk.steps[row, OLD_SENSITIVITY] = walk.figures.now[unit, SENSITIVITY]
    walk.marks[unit] = 1
    walk.totals[LENGTH] += 1
    walk.totals[WORK] += walk.tuning.step_work


@inner
def make_step(walk: Walk, unit: int, target: int, effect: Effect) -> None:
    """Make the move that was weighed last. The unit must have been remembered."""
    walk.totals[GAIN] += effect.gain
    walk.totals[ECHO] += effect.echo
    walk.totals[MOVEMENTS] += effect.movements
    walk.totals[AWAY] += effect.away
    adopt(walk.figures, unit, TARGET)
    move_weighed(walk.level, walk.books, unit, target)


@inner
def force_step(walk: Walk, unit: int, target: int) -> None:
    """Move the unit, whatever that gains. The caller answers for contiguity."""
    remember(walk, unit)
    make_step(walk, unit, target, weigh_step(walk, unit, target))


@inner
def follow(walk: Walk, unit: int, target: int, least: float) -> bool:
    """Move the unit if that gains more than `least` and cuts nothing off its region. Returns whether it moved.

    Under contiguity, the caller makes sure that the unit borders on `target`.
    """
    effect = preview_step(walk, unit, target)
    walk.totals[WORK] += 1
    if effect.gain <= least or walk.totals[LENGTH] >= walk.tuning.longest:
        return False
    if cut_off(walk.level.borders, walk.books.labels, walk.books.search, unit) > 0:
        return False
    remember(walk, unit)
    make_step(walk, unit, target, effect)
    return True


@inner
def _response(walk: Walk) -> float:
    """The infections that show once the chain's units and their strongest partners have settled.

    Step by step, a chain sees too few where it arrives, and takes too many away where it leaves.
    """
    flows = walk.figures.model.flows
    labels = walk.books.labels
    for row in range(int(walk.totals[LENGTH])):
        unit = int(walk.steps[row, UNIT])
        first = flows.pointers[unit]
        for entry in range(first, min(flows.pointers[unit + 1], first + LEADERS)):
            other = flows.neighbours[entry]
            is_affected = labels[other] == labels[unit] or labels[other] == walk.steps[row, OLD_LABEL]
            if is_affected and not walk.marks[other]:
                remember(walk, other)

    # One pass runs from the last row to the first, and another back again.
    length = int(walk.totals[LENGTH])
    rise = 0.0
    for row in range(length - 1, 0, -1):
        unit = int(walk.steps[row, UNIT])
        rise += renew_figures(walk.figures, labels, unit, labels[unit])
    for row in range(length):
        unit = int(walk.steps[row, UNIT])
        rise += renew_figures(walk.figures, labels, unit, labels[unit])
    return rise * walk.tuning.unsettled


@inner
def passes(walk: Walk, bar: float) -> bool:
    """Whether the chain's gain is above `bar`, also once its neighbours have responded."""
    gain = walk.totals[GAIN]
    if gain <= bar:
        return False
    # The echo is a good guess of the response for a short chain. In a longer one each step may respond to every other.
    largest_response = walk.totals[ECHO] * walk.totals[LENGTH]
    if walk.totals[LENGTH] <= 2 or gain - largest_response > bar:
        return True
    return gain + walk.totals[ECHO] - walk.aim.gamma * _response(walk) > bar


@inner
def end_chain(walk: Walk, keep: bool) -> int:
    """Keep the chain's steps or undo them, and get ready for the next chain. Returns how many units end up moved.

    After undoing, the caller restores the MOVEMENTS and the areas AWAY.
    """
    kept = 0
    for row in range(int(walk.totals[LENGTH]) - 1, -1, -1):
        unit = int(walk.steps[row, UNIT])
        old_label = int(walk.steps[row, OLD_LABEL])
        has_moved = old_label != walk.books.labels[unit]
        walk.marks[unit] = 0
        if not keep:
            walk.figures.now[unit, SPREAD] = walk.steps[row, OLD_SPREAD]
            walk.figures.now[unit, SENSITIVITY] = walk.steps[row, OLD_SENSITIVITY]
            if has_moved:
                move(walk.level, walk.books, unit, old_label)
        elif has_moved:
            kept += 1
    walk.totals[LENGTH] = 0.0
    walk.totals[GAIN] = 0.0
    walk.totals[ECHO] = 0.0
    return kept
