"""Judge single moves whose effects are known, and make a batch of them within the constraints.

A move is a row with a block and its target, which is a label or NEW_REGION. Its effect is a row with the movements and
the infections that it adds.
"""

import numpy as np

from regions.search.engine.kernels.bundles import Aim, Array, Level, Rules
from regions.search.engine.kernels.groups.anneal import NEW_REGION
from regions.search.engine.kernels.limits.books import Books, move_weighed, unused
from regions.search.engine.kernels.limits.breaches import breach_change, open_books
from regions.search.engine.kernels.limits.contiguity import cut_off, touches
from regions.search.engine.kernels.native.compiler import inner, kernel
from regions.search.engine.kernels.objective import compiled_utility
from regions.search.engine.kernels.simulation.whole_regions import INFECTIONS, MOVEMENTS

BLOCK, TARGET = range(2)  # the columns of a move
IMPOSSIBLE = -1


@inner
def _destination(level: Level, rules: Rules, books: Books, block: int, target: int) -> int:
    """The label that `block` gets, or IMPOSSIBLE if the move is void or breaks contiguity."""
    if target == NEW_REGION:
        if books.blocks[books.labels[block]] == 1:
            return IMPOSSIBLE
        target = unused(books)
    elif books.blocks[target] == 0 or (rules.contiguous and not touches(level.borders, books.labels, block, target)):
        return IMPOSSIBLE
    if rules.contiguous and cut_off(level.borders, books.labels, books.search, block) > 0:
        return IMPOSSIBLE
    return target


@kernel
def _judge(
    level: Level, rules: Rules, aim: Aim, books: Books, totals: Array, moves: Array, effects: Array, to_make: int,
    has_moved: Array, gains: Array, breaches: Array,
) -> None:  # fmt: skip
    """Fill in each move's gain and breach, and make the first `to_make` moves that help."""
    movements = totals[MOVEMENTS]
    infections = totals[INFECTIONS]
    for k in range(len(moves)):
        block = moves[k, BLOCK]
        if has_moved[block]:
            continue
        target = _destination(level, rules, books, block, moves[k, TARGET])
        if target == IMPOSSIBLE:
            continue
        after = compiled_utility(aim, movements + effects[k, MOVEMENTS], infections + effects[k, INFECTIONS])
        gains[k] = after - compiled_utility(aim, movements, infections)
        breaches[k] = breach_change(level, rules, books, block, target)
        if to_make > 0 and (breaches[k] < 0 or (breaches[k] == 0 and gains[k] > 0)):
            move_weighed(level, books, block, target)
            movements += effects[k, MOVEMENTS]
            infections += effects[k, INFECTIONS]
            has_moved[block] = 1
            to_make -= 1
            if to_make == 0:
                break


def _go_through(
    level: Level, rules: Rules, aim: Aim, labels: Array, totals: Array, moves: Array, effects: Array, to_make: int
) -> tuple[Array, Array]:
    gains = np.zeros(len(moves))
    breaches = np.full(len(moves), np.inf)
    moves = np.ascontiguousarray(moves, np.int32)
    effects = np.ascontiguousarray(effects)
    books = open_books(level, rules, labels)
    _judge(level, rules, aim, books, totals, moves, effects, to_make, np.zeros(len(labels), np.int32), gains, breaches)
    return gains, breaches


def judge(
    level: Level, rules: Rules, aim: Aim, labels: Array, totals: Array, moves: Array, effects: Array
) -> tuple[Array, Array]:
    """Each move's gain, and what it adds to the breach, which is infinite if it breaks contiguity.

    `totals` are the movements and the infections of the division with these `labels` (per block).
    """
    return _go_through(level, rules, aim, labels, totals, moves, effects, 0)


def after_moves(
    level: Level, rules: Rules, aim: Aim, labels: Array, totals: Array, moves: Array, effects: Array, most: int
) -> Array:
    """The labels after the first moves that help, at `most` so many. Each is judged as if the effects added up."""
    labels = labels.copy()
    _go_through(level, rules, aim, labels, totals, moves, effects, most)
    return labels
