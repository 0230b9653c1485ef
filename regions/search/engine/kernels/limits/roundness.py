"""By how much regions break a limit on roundness. The most populous one is excused, and a move can change which."""

import math
from typing import TYPE_CHECKING

import numpy as np

from regions.network.burden import TIE
from regions.search.engine.kernels.bundles import SETTING, WEIGHT, Rules
from regions.search.engine.kernels.native.compiler import inner

if TYPE_CHECKING:
    from regions.search.engine.kernels.limits.books import Books


@inner
def _unround(rules: Rules, limit: int, border: float, surface: float) -> float:
    """The breach of a limit on roundness by one region, were it not the most populous."""
    excess = border - math.sqrt(rules.limits[limit, SETTING] * max(surface, 0.0)) * (1 + 1e-10)
    return excess * rules.limits[limit, WEIGHT] + 0.01 * rules.step if excess > 1e-9 else 0.0


@inner
def find_largest(books: "Books") -> None:
    largest, runner_up = 0, 0.0
    for label in range(1, len(books.people)):
        runner_up = max(runner_up, min(books.people[label], books.people[largest]))
        if books.people[label] > books.people[largest]:
            largest = label
    books.largest[0], books.largest[1] = largest, runner_up


@inner
def _unround_after(rules: Rules, books: "Books", limit: int, label: int, source: int, target: int) -> float:
    """`_unround` for a region, after the move that was weighed last. With −1 for `source` and `target`: as it is."""
    border, surface = books.sums[label, limit], books.sums[label, limit + 1]
    if label == source:
        if books.blocks[label] == 1:
            return 0.0
        border -= books.leaving[limit]
        surface -= books.leaving[limit + 1]
    elif label == target:
        border += books.arriving[limit]
        surface += books.arriving[limit + 1]
    return _unround(rules, limit, border, surface)


@inner
def _excused(rules: Rules, books: "Books", limit: int, source: int, target: int, moving: float) -> float:
    """`_unround_after` for the region that is the most populous once so many people have moved."""
    people, largest = books.people, int(books.largest[0])
    if (people[largest] - moving * (largest == source)) * (1 - TIE) > books.largest[1] + moving * (largest != target):
        return _unround_after(rules, books, limit, largest, source, target)
    most, excused = 0.0, 0.0
    for label in range(len(people)):
        most = max(most, people[label] + moving * ((label == target) - (label == source)))
    for label in range(len(people)):
        if people[label] + moving * ((label == target) - (label == source)) >= most * (1 - TIE):
            excused = max(excused, _unround_after(rules, books, limit, label, source, target))
    return excused


@inner
def unround_total(rules: Rules, books: "Books", limit: int) -> float:
    """The breach of a limit on roundness by the whole division."""
    nowhere = np.int64(-1)
    total = 0.0
    for label in range(len(books.blocks)):
        if books.blocks[label]:
            total += _unround_after(rules, books, limit, label, nowhere, nowhere)
    return total - _excused(rules, books, limit, nowhere, nowhere, np.float64(0))


@inner
def follow_largest(books: "Books", target: int) -> None:
    """Keep `books.largest` right after a move to `target`. The runner-up's people may be overstated."""
    if target != books.largest[0]:
        books.largest[1] = max(books.largest[1], books.people[target])
    if books.people[int(books.largest[0])] <= books.largest[1]:
        find_largest(books)


@inner
def unround_change(rules: Rules, books: "Books", limit: int, source: int, target: int, moving: float) -> float:
    """By how much the move that was weighed last, of so many people, raises `unround_total`."""
    nowhere = np.int64(-1)
    rise = _excused(rules, books, limit, nowhere, nowhere, np.float64(0))
    rise -= _excused(rules, books, limit, source, target, moving)
    for label in (source, target):
        rise += _unround_after(rules, books, limit, label, source, target)
        rise -= _unround_after(rules, books, limit, label, nowhere, nowhere)
    return rise
