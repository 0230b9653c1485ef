"""Rank moves whose effects are known, and apply a batch of them within the constraints.

A move is a row (block, target or −1 for alone), and its effect a row (reward, infections).
"""

import numpy as np

from regions.search.engine.kernels.bundles import Aim, Array, Level, Rules
from regions.search.engine.kernels.limits import books as _rules
from regions.search.engine.kernels.limits.books import Books, breach_change, cut_off, move, tally, unused
from regions.search.engine.kernels.native.compiler import inner, kernel

worth = inner(_rules.utility)


@inner
def _destination(level: Level, rules: Rules, books: Books, block: int, target: int) -> int:
    """The label that `block` gets, or −1 if the move is void or breaks contiguity."""
    borders, labels = level.borders, books.labels
    if target < 0:
        target = unused(books) if books.blocks[labels[block]] > 1 else -1
    else:
        reachable = books.blocks[target] > 0 and not rules.contiguous
        for entry in range(borders.pointers[block], borders.pointers[block + 1]):
            reachable |= labels[borders.neighbours[entry]] == target
        if not reachable:
            return -1
    return -1 if target < 0 or (rules.contiguous and cut_off(borders, books, block) > 0) else target


@kernel
def _judge(
    level: Level, rules: Rules, aim: Aim, books: Books, totals: Array, moves: Array, effects: Array, apply: int,
    moved: Array, verdicts: Array,
) -> None:  # fmt: skip
    movements, infections = totals[0], totals[1]
    for k in range(len(moves)):
        block = moves[k, 0]
        target = -1 if moved[block] else _destination(level, rules, books, block, moves[k, 1])
        if target < 0:
            continue
        gain = worth(aim, movements + effects[k, 0], infections + effects[k, 1])
        gain -= worth(aim, movements, infections)
        breach = breach_change(level, rules, books, block, target)
        verdicts[k, 0], verdicts[k, 1] = gain, breach
        if apply > 0 and (breach < 0 or (breach == 0 and gain > 0)):
            move(level, books, block, target)
            movements, infections = movements + effects[k, 0], infections + effects[k, 1]
            moved[block] = 1
            apply -= 1
            if apply == 0:
                break


def judge(
    level: Level, rules: Rules, aim: Aim, labels: Array, totals: Array, moves: Array, effects: Array, apply: int
) -> Array:
    """Per move its gain and its breach, which is infinite if it breaks contiguity.

    The first `apply` moves that help are made in `labels`, each judged after those before it as if their effects added
    up; `totals` are the movements and infections before.
    """
    verdicts, books = np.zeros((len(moves), 2)), tally(level, rules, labels)[0]
    verdicts[:, 1] = np.inf
    moves, effects = np.ascontiguousarray(moves, np.int32), np.ascontiguousarray(effects)
    _judge(level, rules, aim, books, totals, moves, effects, apply, np.zeros(len(labels), np.int32), verdicts)
    return verdicts
