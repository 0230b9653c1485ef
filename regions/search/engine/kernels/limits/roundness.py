"""How far regions break a limit on roundness. The most populous one is excused, and a move can change which that is.

A region's breach is the km by which its border is too long for its surface.
"""

import math
from typing import TYPE_CHECKING

from regions.network.burden import TIE
from regions.search.engine.kernels.bundles import SETTING, WEIGHT, Rules
from regions.search.engine.kernels.native.compiler import inner, int64

if TYPE_CHECKING:
    from regions.search.engine.kernels.limits.books import Books

ANY_BREACH = 0.01  # even the slightest breach of any limit counts as this share of `Rules.step`, so that it is mended
# Places in `Books.largest`: the most populous region's label, and an upper bound on the people in any other region.
LABEL, RUNNER_UP = range(2)
NO_MOVE = int64(-1)  # as the source and the target, asks for the division as it is


@inner
def find_largest(books: "Books") -> None:
    largest = 0
    runner_up = 0.0
    for label in range(1, len(books.people)):
        runner_up = max(runner_up, min(books.people[label], books.people[largest]))
        if books.people[label] > books.people[largest]:
            largest = label
    books.largest[LABEL] = largest
    books.largest[RUNNER_UP] = runner_up


@inner
def follow_largest(books: "Books", target: int) -> None:
    """Keep `books.largest` right after a move to `target`."""
    largest = int(books.largest[LABEL])
    if target != largest:
        books.largest[RUNNER_UP] = max(books.largest[RUNNER_UP], books.people[target])
    if books.people[largest] <= books.largest[RUNNER_UP]:
        find_largest(books)


@inner
def _unround(rules: Rules, books: "Books", limit: int, label: int, source: int, target: int) -> float:
    """A region's breach after the move that was weighed last, were it not the most populous."""
    border = books.sums[label, limit]
    surface = books.sums[label, limit + 1]
    if label == source:
        if books.blocks[label] == 1:
            return 0.0
        border -= books.leaving[limit]
        surface -= books.leaving[limit + 1]
    elif label == target:
        border += books.arriving[limit]
        surface += books.arriving[limit + 1]
    too_long = border - math.sqrt(rules.limits[limit, SETTING] * max(surface, 0.0)) * (1 + 1e-10)
    if too_long <= 1e-9:
        return 0.0
    return too_long * rules.limits[limit, WEIGHT] + ANY_BREACH * rules.step


@inner
def _people_after(books: "Books", label: int, source: int, target: int, moving: float) -> float:
    if label == source:
        return books.people[label] - moving
    if label == target:
        return books.people[label] + moving
    return books.people[label]


@inner
def _excused(rules: Rules, books: "Books", limit: int, source: int, target: int, moving: float) -> float:
    """The breach that does not count once so many people have moved: that of the most populous region."""
    largest = int(books.largest[LABEL])
    at_least = books.people[largest]
    if source == largest:
        at_least -= moving
    others_at_most = books.largest[RUNNER_UP]
    if target != largest:
        others_at_most += moving
    if at_least * (1 - TIE) > others_at_most:
        return _unround(rules, books, limit, largest, source, target)

    # It may be overtaken, so look at every region. Of equally populous ones, the least round is excused.
    most = 0.0
    for label in range(len(books.people)):
        most = max(most, _people_after(books, label, source, target, moving))
    excused = 0.0
    for label in range(len(books.people)):
        if _people_after(books, label, source, target, moving) >= most * (1 - TIE):
            excused = max(excused, _unround(rules, books, limit, label, source, target))
    return excused


@inner
def unround_total(rules: Rules, books: "Books", limit: int) -> float:
    """The breach of a limit on roundness by the whole division."""
    total = 0.0
    for label in range(len(books.blocks)):
        if books.blocks[label] > 0:
            total += _unround(rules, books, limit, label, NO_MOVE, NO_MOVE)
    return total - _excused(rules, books, limit, NO_MOVE, NO_MOVE, 0.0)


@inner
def unround_change(rules: Rules, books: "Books", limit: int, source: int, target: int, moving: float) -> float:
    """By how much the move that was weighed last, of so many people, raises `unround_total`."""
    rise = _excused(rules, books, limit, NO_MOVE, NO_MOVE, 0.0)
    rise -= _excused(rules, books, limit, source, target, moving)
    for label in (source, target):
        rise += _unround(rules, books, limit, label, source, target)
        rise -= _unround(rules, books, limit, label, NO_MOVE, NO_MOVE)
    return rise
