"""Free a unit that holds its region together, by giving the region another path."""

import math

import numpy as np

from regions.search.engine.kernels.bundles import Aim, Level, Rules
from regions.search.engine.kernels.chains.steps import LENGTH, LONGEST, WORK, Walk, follow, gain_of
from regions.search.engine.kernels.limits.books import Books, cut_off, unused
from regions.search.engine.kernels.native.compiler import inner

STARTS = 40  # a path may begin at this many units of the piece, the nearest to the cut
REACH = 150  # units that a search looks at; the paths that pay are often long
TOLL = 0.002  # the least that a unit costs, as a share of what the path may cost


@inner
def _way_round(
    level: Level, rules: Rules, aim: Aim, books: Books, walk: Walk, unit: int, size: int, most: float
) -> int:  # fmt: skip
    """Dijkstra's search from the piece in `books.queue` to the rest of its region, avoiding `unit`.

    The rows of `walk.steps` from `LONGEST` on get a unit, the cost of reaching it, and the row that it is reached from.
    Returns the row of the path's end, or 0 if none was found that costs less than `most`.
    """
    labels, rows, marks, borders, source = books.labels, walk.steps, walk.marks, level.borders, books.labels[unit]
    for k in range(size):
        rows[LONGEST + k, 0], rows[LONGEST + k, 1], marks[books.queue[k]] = books.queue[size - 1 - k], 0.0, 1
    first, end, found = LONGEST + max(0, size - STARTS), LONGEST + size, 0
    while not found and end < first + REACH:
        best, cost = first, math.inf
        for row in range(first, end):
            if rows[row, 1] < cost:
                best, cost = row, rows[row, 1]
        at, rows[best, 1] = int(rows[best, 0]), math.inf
        if cost >= most:
            break
        if labels[at] != source and cut_off(borders, books, at):
            continue
        for entry in range(borders.pointers[at], borders.pointers[at + 1]):
            other = borders.neighbours[entry]
            if other == unit or marks[other] or found:
                continue
            if labels[other] == source:
                found = best
            else:
                toll = max(-gain_of(level, rules, aim, books, walk, other, source)[0], TOLL * most)
                rows[end, 0], rows[end, 1], rows[end, 2], marks[other] = other, cost + toll, best, 1
                end += 1
    for row in range(LONGEST, end):
        marks[int(rows[row, 0])] = 0
    walk.chain[WORK] += 1.5 * (end - first) + 0.3 * size
    return found


@inner
def detour(
    level: Level, rules: Rules, aim: Aim, books: Books, walk: Walk, unit: int, target: int, size: int, most: float
) -> bool:  # fmt: skip
    """Give the region a path round `unit`, which holds it together, and move that. Says whether this was possible.

    The units behind it, which were the old path, follow it for as long as that pays.
    """
    labels, borders, source = books.labels, level.borders, books.labels[unit]
    row = _way_round(level, rules, aim, books, walk, unit, size, most)
    while row >= LONGEST + size:
        found = follow(level, rules, aim, books, walk, int(walk.steps[row, 0]), source, -math.inf)
        row = int(walk.steps[row, 2]) * found
    k, touches = int(walk.chain[LENGTH]), False
    for entry in range(borders.pointers[unit], borders.pointers[unit + 1]):
        touches |= labels[borders.neighbours[entry]] == target
    target = target if touches else unused(books)
    if not (row and follow(level, rules, aim, books, walk, unit, target, -math.inf)):
        return False
    while k < walk.chain[LENGTH]:
        at, k = int(walk.steps[k, 0]), k + 1
        for entry in range(borders.pointers[at], borders.pointers[at + 1]):
            other = borders.neighbours[entry]
            if labels[other] == source and not walk.marks[other]:
                follow(level, rules, aim, books, walk, other, target, np.float64(0))
    return True
