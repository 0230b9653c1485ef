"""The prices that an annealer pays for breaking a limit, and how it steers them.

An annealer may break a limit for a while. Nobody knows beforehand what that should cost, so each price rises while its
limit is broken and falls while it is not. All prices stand in one array, in the places named below.
"""

import numpy as np

from regions.search.engine.kernels.bundles import LEAST, WEIGHT, WHOLE, Aim, Array, Rules
from regions.search.engine.kernels.limits.books import Books
from regions.search.engine.kernels.native.compiler import inner

SEVERITY = 0  # a factor on the prices of all but the limits on the whole division
WALL = 1  # how far those limits, and a goal, act as walls (see breaches.py)
SPRING = 2  # how far they act as springs
TRAVEL = 3  # the worth of a movement; it differs from 1 while a goal is being met
REGIONS = 4  # the price of a region too many or too few, per person of `Rules.step`
LIMITS = 5  # from here on, the price of each row of `Rules.limits`, per person of breach

# Chosen on the nl2018 rows of experiments/shared/reference.py.
FULL_PACE = 8  # a price changes at its full pace once its limit is missed, or passed, by one part in this many
TRAVEL_PACE = 0.5  # the most that the worth of a movement changes, as a share of the pace


def even_prices(rules: Rules) -> Array:
    """Prices at which a move's cost is simply the rise in the breach."""
    prices = np.ones(LIMITS + len(rules.limits))
    prices[SPRING] = 0.0
    return prices


def first_prices(rules: Rules, usual: float) -> Array:
    """Prices for an annealer to begin with: each breach has the `usual` one, and springs take the place of walls."""
    prices = np.ones(LIMITS + len(rules.limits))
    prices[WALL] = 0.0
    prices[REGIONS:] = usual
    return prices


@inner
def excess(rules: Rules, limit: int, total: float) -> float:
    """The share by which a total breaks its limit. It is negative if there is room."""
    least = rules.limits[limit, LEAST]
    return (least - total) / max(abs(least), rules.step / rules.limits[limit, WEIGHT])


@inner
def steer(rules: Rules, aim: Aim, books: Books, movements: float, pace: float) -> None:
    """Move the prices towards those at which the limits on the whole division, and the goal, are just met."""
    for limit in range(len(rules.limits)):
        if rules.limits[limit, WHOLE]:
            push = FULL_PACE * excess(rules, limit, books.totals[limit])
            books.prices[LIMITS + limit] *= 1 + pace * min(1.0, max(-1.0, push))
    if aim.min_movements >= 0 or aim.max_infections >= 0:
        stretch = aim.stiffness * (movements - aim.pin)
        books.prices[TRAVEL] *= 1 - pace * min(TRAVEL_PACE, max(-TRAVEL_PACE, stretch))


@inner
def earned(aim: Aim, prices: Array, movements: float, more: float) -> float:
    """What so many `more` movements are worth to an annealer whose division keeps these `movements`."""
    on_spring = more * (prices[TRAVEL] - aim.stiffness * (movements + more / 2 - aim.pin))
    if aim.min_movements < 0:
        return on_spring
    up_to_goal = min(movements + more, aim.min_movements) - min(movements, aim.min_movements)
    return prices[SPRING] * on_spring + prices[WALL] * prices[TRAVEL] * up_to_goal
