"""One chain of moves.

Under limits, good regions hang together by single units, and a move that helps takes several steps: a unit with what
it would cut off, a detour round it, or a path to another region and the merger with it. A chain makes such
steps one by one. It succeeds as soon as its gain is above a `bar`, and fails if the gain falls below a `floor`. Both
are losses, and so negative. In most chains they are equal, and the first step decides.
"""

from typing import NamedTuple

from regions.search.engine.kernels.chains.detours import detour
from regions.search.engine.kernels.chains.steps import (
    GAIN,
    LENGTH,
    WORK,
    Walk,
    force_step,
    make_step,
    passes,
    preview_step,
    remember,
    weigh_step,
)
from regions.search.engine.kernels.chance import happens, uniform
from regions.search.engine.kernels.limits.books import unused
from regions.search.engine.kernels.limits.contiguity import cut_off, list_region
from regions.search.engine.kernels.native.compiler import inner, int64

FAILED, MOVED, BYPASSED = range(3)  # what `_move_unit` did


class Step(NamedTuple):
    unit: int  # −1 for no step
    target: int
    merges: bool  # whether the unit's whole region goes


@inner
def random_neighbour(walk: Walk, unit: int) -> int:
    """A random unit beside `unit`, or `unit` itself if there is none."""
    first = walk.beside.pointers[unit]
    count = walk.beside.pointers[unit + 1] - first
    if count == 0:
        return unit
    return walk.beside.neighbours[first + int(uniform(walk.random) * count)]


@inner
def _move_region(walk: Walk, unit: int, target: int) -> bool:
    """Merge the region of `unit` into `target`, unless the chain would get too long."""
    books = walk.books
    size = list_region(walk.beside, books.labels, books.search, unit)
    walk.totals[WORK] += walk.tuning.search_work * size
    if walk.totals[LENGTH] + size >= walk.tuning.longest:
        return False
    for k in range(size):
        force_step(walk, books.search.found[k], target)
    return True


@inner
def _move_unit(walk: Walk, unit: int, target: int, bar: float, floor: float) -> int:
    """Move `unit` to `target`. Each piece that this cuts off its region comes along, or becomes a region."""
    books = walk.books
    totals = walk.totals
    while True:
        is_first = totals[LENGTH] == 0
        effect = weigh_step(walk, unit, target) if is_first else preview_step(walk, unit, target)
        totals[WORK] += 1
        # Most chains end here, so the dearer test of contiguity comes second.
        if totals[GAIN] + effect.gain <= floor:
            return FAILED
        piece = cut_off(walk.level.borders, books.labels, books.search, unit) if walk.rules.contiguous else 0
        if piece == 0:
            if totals[LENGTH] >= walk.tuning.longest:
                return FAILED
            remember(walk, unit)
            make_step(walk, unit, target, effect)
            return MOVED

        if is_first and effect.gain > bar and happens(walk.random, walk.tuning.detour):
            return BYPASSED if detour(walk, unit, target, piece, effect.gain - bar) else FAILED

        totals[WORK] += walk.tuning.search_work * piece
        if totals[LENGTH] + piece >= walk.tuning.longest or not happens(walk.random, walk.tuning.piece_size / piece):
            return FAILED
        comes_along = happens(walk.random, 0.5) or books.blocks[target] == 0
        home = target if comes_along else unused(books)
        for k in range(piece):
            force_step(walk, books.search.found[k], home)
        if cut_off(walk.level.borders, books.labels, books.search, unit) == 0:
            force_step(walk, unit, target)
            return MOVED


@inner
def _next_step(walk: Walk, last: int, target: int) -> Step:
    """Choose how the chain goes on: a unit beside the `last` one joins it in `target`, or their two regions merge."""
    labels = walk.books.labels
    for _ in range(walk.tuning.looks):
        unit = random_neighbour(walk, last)
        if labels[unit] == target or walk.marks[unit]:
            continue
        own_size = walk.books.blocks[labels[unit]]
        smaller = min(own_size, walk.books.blocks[target])
        merges = happens(walk.random, walk.tuning.merger_size / smaller) and smaller < walk.tuning.longest
        if merges and smaller < own_size:  # the smaller region joins the larger
            return Step(last, labels[unit], True)
        return Step(unit, target, merges)
    return Step(int64(-1), target, False)


@inner
def run_chain(walk: Walk, unit: int, target: int, merges: bool, bar: float, floor: float) -> bool:
    """Move `unit`, or if it `merges` its whole region, and then its neighbours. Returns whether the chain succeeded."""
    while unit >= 0:
        if merges:
            if not _move_region(walk, unit, target):
                return False
        else:
            outcome = _move_unit(walk, unit, target, bar, floor)
            if outcome == FAILED:
                return False
            if outcome == BYPASSED:
                return passes(walk, bar)
        if walk.totals[GAIN] > bar:
            return passes(walk, bar)
        if walk.totals[GAIN] < floor or not happens(walk.random, walk.tuning.onward):
            return False
        unit, target, merges = _next_step(walk, unit, target)
    return False
