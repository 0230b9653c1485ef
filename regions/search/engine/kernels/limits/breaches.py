"""How far a division breaks the limits, and what a move does to that. Contiguity is checked apart from this."""

import numpy as np

from regions.search.engine.kernels.bundles import (
    KIND,
    LEAST,
    ROUNDNESS,
    SUM,
    SURFACE,
    WEIGHT,
    WHOLE,
    Array,
    Level,
    Rules,
)
from regions.search.engine.kernels.limits.books import Books, blank_books, fill, weigh_terms
from regions.search.engine.kernels.limits.prices import LIMITS, REGIONS, SEVERITY, SPRING, WALL, even_prices, excess
from regions.search.engine.kernels.limits.roundness import ANY_BREACH, unround_change, unround_total
from regions.search.engine.kernels.native.compiler import brief, inner

# Chosen on the nl2018 rows of experiments/shared/reference.py.
TENSION = 5.0  # passing a limit on the whole division by 1% raises its price by this many percent


@inner
def _shortfall(rules: Rules, limit: int, value: float, people: float) -> float:
    """The breach of one limit by a sum of this `value`, in a region of this many people."""
    least = rules.limits[limit, LEAST]
    if value >= least:
        return 0.0
    if least > 0:
        # Concave, so that merging two small regions, or moving people to the larger one, always helps.
        return people * (1 - value / least) + ANY_BREACH * rules.step
    return (least - value) * rules.limits[limit, WEIGHT] + ANY_BREACH * rules.step


@inner
def miscount(rules: Rules, regions: int) -> int:
    """How far this number of `regions` lies above the maximum or below the minimum."""
    return max(regions - rules.max_regions, rules.min_regions - regions, 0)


@inner
def region_breach(rules: Rules, books: Books, limit: int) -> float:
    """The breach of a limit that holds in each region."""
    if rules.limits[limit, KIND] == ROUNDNESS:
        return unround_total(rules, books, limit)
    total = 0.0
    if rules.limits[limit, KIND] == SUM:
        for label in range(len(books.blocks)):
            if books.blocks[label] > 0:
                total += _shortfall(rules, limit, books.sums[label, limit], books.people[label])
    return total


@inner
def recount(level: Level, rules: Rules, books: Books) -> float:
    """Fill the books from their labels, and return the breach."""
    fill(level, books)
    everyone = rules.step * len(books.labels)
    total = 0.0
    for limit in range(len(rules.limits)):
        if rules.limits[limit, WHOLE]:
            total += _shortfall(rules, limit, books.totals[limit], everyone)
        else:
            total += region_breach(rules, books, limit)
    return total + miscount(rules, books.regions[0]) * rules.step


@brief
def _recount(level: Level, rules: Rules, books: Books) -> float:
    return recount(level, rules, books)


def open_books(level: Level, rules: Rules, labels: Array, prices: Array | None = None) -> Books:
    """Filled books on `labels`, which moves then change in place."""
    books = blank_books(level, rules, labels, even_prices(rules) if prices is None else prices)
    _recount(level, rules, books)
    return books


def breach_of(level: Level, rules: Rules, labels: Array) -> float:
    """How far the division breaks the limits, in people; 0 if it meets them all."""
    return _recount(level, rules, blank_books(level, rules, labels, np.zeros(0)))


@inner
def _change_in_regions(rules: Rules, books: Books, limit: int, source: int, target: int, moving: float) -> float:
    """The rise in the breach of a sum that holds in each region, when so many people make the move weighed last."""
    here = books.sums[source, limit]
    there = books.sums[target, limit]
    rise = _shortfall(rules, limit, there + books.arriving[limit], books.people[target] + moving)
    rise -= _shortfall(rules, limit, here, books.people[source])
    if books.blocks[source] > 1:
        rise += _shortfall(rules, limit, here - books.leaving[limit], books.people[source] - moving)
    if books.blocks[target] > 0:
        rise -= _shortfall(rules, limit, there, books.people[target])
    return rise


@inner
def _change_in_whole(rules: Rules, books: Books, limit: int) -> float:
    """The priced rise in the breach of a limit on the whole division, by the move weighed last.

    The limit acts as a wall, as a spring, or as some of each. A wall costs nothing until the limit is passed, and alone
    it would freeze every border. A spring always pulls, and harder as the limit nears. So it lets one border grow while
    another shrinks later.
    """
    everyone = rules.step * len(books.labels)
    total = books.totals[limit]
    rise = books.arriving[limit] - books.leaving[limit]
    wall = _shortfall(rules, limit, total + rise, everyone) - _shortfall(rules, limit, total, everyone)
    tension = max(0.0, 1 + TENSION * excess(rules, limit, total + rise / 2)) * rules.limits[limit, WEIGHT]
    return books.prices[WALL] * wall - books.prices[SPRING] * tension * rise


@inner
def breach_change(level: Level, rules: Rules, books: Books, block: int, target: int) -> float:
    """Weigh a move of `block` to `target`, and return how much it raises the breach, at the books' prices."""
    weigh_terms(level, books, block, target)
    source = books.labels[block]
    moving = level.population[block]
    prices = books.prices

    regions = books.regions[0]
    if books.blocks[target] == 0:
        regions += 1
    if books.blocks[source] == 1:
        regions -= 1
    in_regions = (miscount(rules, regions) - miscount(rules, books.regions[0])) * rules.step * prices[REGIONS]

    in_whole = 0.0
    for limit in range(len(rules.limits)):
        price = prices[LIMITS + limit]
        if rules.limits[limit, KIND] == ROUNDNESS:
            in_regions += price * unround_change(rules, books, limit, source, target, moving)
        elif rules.limits[limit, WHOLE]:
            in_whole += price * _change_in_whole(rules, books, limit)
        elif rules.limits[limit, KIND] != SURFACE:
            in_regions += price * _change_in_regions(rules, books, limit, source, target, moving)

    change = in_regions * prices[SEVERITY] + in_whole
    is_rounding = abs(change) <= 1e-9 * rules.step * prices[REGIONS]
    return 0.0 if is_rounding else change
