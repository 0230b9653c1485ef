"""Rank moves whose effects are known, alone and in pairs, and apply a batch of them within the constraints.

A move is a row (block, target or −1 for alone), and its effect a row (reward, infections).
"""

import numpy as np

from regions.search.engine.kernels import rules as _rules
from regions.search.engine.kernels.compiler import inner, kernel
from regions.search.engine.kernels.rules import Books, breach_change, move, tally, unused, would_split
from regions.search.engine.kernels.tables import Aim, Array, Level, Rules

_utility = inner(_rules.utility)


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
    return -1 if target < 0 or (rules.contiguous and would_split(borders, books, block)) else target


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
        gain = _utility(aim, movements + effects[k, 0], infections + effects[k, 1])
        gain -= _utility(aim, movements, infections)
        breach = breach_change(level, rules, books, block, target)[0]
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


@kernel
def _pair(
    level: Level, rules: Rules, aim: Aim, books: Books, totals: Array, moves: Array, effects: Array, ties: Array,
    gains: Array, partners: Array,
) -> None:  # fmt: skip
    flows, labels, before = level.flows, books.labels, _utility(aim, totals[0], totals[1])
    for k in range(len(gains)):
        block, source = moves[k, 0], labels[moves[k, 0]]
        target = _destination(level, rules, books, block, moves[k, 1])
        if target < 0:
            continue
        breach = breach_change(level, rules, books, block, target)[0]
        move(level, books, block, target)
        for entry in range(flows.pointers[block], flows.pointers[block + 1]):
            ties[flows.neighbours[entry]] = flows.weights[entry, 1]
        for second in range(len(moves)):
            other, to = moves[second, 0], moves[second, 1]
            shared = (to == target) - (to == source) - (labels[other] == target) + (labels[other] == source)
            movements = totals[0] + effects[k, 0] + effects[second, 0] + shared * ties[other]
            gain = _utility(aim, movements, totals[1] + effects[k, 1] + effects[second, 1]) - before
            # What two linked blocks do to each other's infections is unknown, so a bonus for their tie is not trusted.
            if gain > gains[k] and other != block and shared * ties[other] <= 0:
                to = _destination(level, rules, books, other, to)
                if to >= 0 and breach + breach_change(level, rules, books, other, to)[0] <= 1e-9 * rules.step:
                    gains[k], partners[k] = gain, second
        for entry in range(flows.pointers[block], flows.pointers[block + 1]):
            ties[flows.neighbours[entry]] = 0.0
        move(level, books, block, source)


def pair(
    level: Level, rules: Rules, aim: Aim, labels: Array, totals: Array, moves: Array, effects: Array, first: int
) -> tuple[Array, Array]:
    """For each of the `first` moves: the most that it gains with a second one that makes room for it, and which."""
    gains, partners, books = np.zeros(first), np.zeros(first, np.int32), tally(level, rules, labels.copy())[0]
    _pair(level, rules, aim, books, totals, moves, effects, np.zeros(len(labels)), gains, partners)
    return gains, partners
