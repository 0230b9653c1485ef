"""Rank moves and apply a batch of them within the constraints."""

import numpy as np

from regions.search.engine.kernels.compiler import kernel
from regions.search.engine.kernels.rules import breach_change, move, tally, touches, unused, utility, would_split
from regions.search.engine.kernels.tables import Aim, Array, Level, Rules


@kernel
def judge(
    level: Level,
    rules: Rules,
    aim: Aim,
    labels: Array,
    totals: Array,
    moves: Array,
    effects: Array,
    apply: int,
) -> Array:
    """Per move (block, target or −1 for alone) with its effect (reward, infections): its gain and its breach.

    A move that breaks contiguity has an infinite breach. The first `apply` moves that help are made in `labels`, each
    judged after those before it as if their effects added up; `totals` are the movements and infections before.
    """
    books = tally(level, labels)
    verdicts = np.zeros((len(moves), 2))
    moved = np.zeros(len(labels), np.int32)
    movements, infections = totals[0], totals[1]
    for k in range(len(moves)):
        block, target = np.int64(moves[k, 0]), np.int64(moves[k, 1])
        verdicts[k, 1] = np.inf
        if target < 0:
            if books[1][labels[block]] == 1:
                continue
            target = np.int64(unused(books))
        elif books[1][target] == 0 or (rules.contiguous and not touches(level.borders, labels, block, target)):
            continue
        if moved[block] or (rules.contiguous and would_split(level.borders, labels, books, block)):
            continue
        gain = utility(aim, movements + effects[k, 0], infections + effects[k, 1]) - utility(aim, movements, infections)
        breach = breach_change(level, rules, labels, books, block, target)
        verdicts[k, 0], verdicts[k, 1] = gain, breach
        if apply > 0 and (breach < 0 or (breach == 0 and gain > 0)):
            move(level, labels, books, block, target)
            movements, infections = movements + effects[k, 0], infections + effects[k, 1]
            moved[block] = 1
            apply -= 1
            if apply == 0:
                break
    return verdicts
