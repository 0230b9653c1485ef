"""Free a unit that holds its region together, by giving the region another path."""

import math

from regions.search.engine.kernels.chains.steps import (
    LENGTH,
    UNIT,
    WORK,
    Walk,
    follow,
    weigh_step,
)
from regions.search.engine.kernels.limits.books import unused
from regions.search.engine.kernels.limits.contiguity import cut_off, touches
from regions.search.engine.kernels.native.compiler import inner, int64

# Columns of `Walk.paths`: a unit, the cost of reaching it, and the row that it is reached from.
PATH_COLUMNS = 3
REACHED, COST, CAME_FROM = range(PATH_COLUMNS)
NO_PATH = int64(-1)


@inner
def _way_round(walk: Walk, unit: int, piece: int, most: float) -> int:
    """Dijkstra's search from the piece that `cut_off` has just listed to the rest of its region, avoiding `unit`.

    The first rows of `walk.paths` get the piece's units. Returns the row of the path's end, or NO_PATH if none was
    found that costs less than `most`.
    """
    labels = walk.books.labels
    borders = walk.level.borders
    paths = walk.paths
    region = labels[unit]
    for row in range(piece):
        member = walk.books.search.found[piece - 1 - row]
        paths[row, REACHED] = member
        paths[row, COST] = 0.0
        walk.marks[member] = 1

    first = max(0, piece - walk.tuning.detour_starts)
    end = piece
    found = NO_PATH
    while found == NO_PATH and end < first + walk.tuning.detour_reach:
        cheapest = first
        cost = math.inf
        for row in range(first, end):
            if paths[row, COST] < cost:
                cheapest = row
                cost = paths[row, COST]
        if cost >= most:
            break
        paths[cheapest, COST] = math.inf  # so that it is not picked again
        here = int(paths[cheapest, REACHED])
        if labels[here] != region and cut_off(borders, labels, walk.books.search, here) > 0:
            continue  # it holds another region together
        for entry in range(borders.pointers[here], borders.pointers[here + 1]):
            other = borders.neighbours[entry]
            if other == unit or walk.marks[other]:
                continue
            if labels[other] == region:
                found = cheapest
                break
            paths[end, REACHED] = other
            paths[end, COST] = cost + max(-weigh_step(walk, other, region).gain, walk.tuning.detour_toll * most)
            paths[end, CAME_FROM] = cheapest
            walk.marks[other] = 1
            end += 1

    for row in range(end):
        walk.marks[int(paths[row, REACHED])] = 0
    walk.totals[WORK] += walk.tuning.step_work * (end - first) + walk.tuning.search_work * piece
    return found


@inner
def detour(walk: Walk, unit: int, target: int, piece: int, most: float) -> bool:
    """Give the region a path round `unit` that costs at `most` so much, and move that unit. Returns whether it could.

    Without the unit, the region would lose the `piece` of so many units that `cut_off` has just listed.
    """
    labels = walk.books.labels
    borders = walk.level.borders
    region = labels[unit]
    row = _way_round(walk, unit, piece, most)
    if row == NO_PATH:
        return False
    while row >= piece:
        if not follow(walk, int(walk.paths[row, REACHED]), region, -math.inf):
            return False
        row = int(walk.paths[row, CAME_FROM])

    step = int(walk.totals[LENGTH])
    if not touches(borders, labels, unit, target):  # the new path may have taken that neighbour
        target = unused(walk.books)
    if not follow(walk, unit, target, -math.inf):
        return False

    # The units behind it were the old path. They follow it for as long as that pays.
    while step < walk.totals[LENGTH]:
        left = int(walk.steps[step, UNIT])
        step += 1
        for entry in range(borders.pointers[left], borders.pointers[left + 1]):
            other = borders.neighbours[entry]
            if labels[other] == region and not walk.marks[other]:
                follow(walk, other, target, 0.0)
    return True
