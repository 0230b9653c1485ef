"""The threshold rule: a unit's level goes by its cases a head, as in Germany's rule of 50 per 100,000."""

from bisect import bisect_right
from collections.abc import Sequence
from math import floor, log10
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from regions.epidemic.contact_cuts import levels_by_threshold
from regions.epidemic.recent import incidence
from regions.network.arrays import Floats, Ints, sums
from regions.search.hot_spots import rule_cases
from regions.search.problem import Problem
from regions.search.tiers.amounts import contact_shares

DOUBLING = 2.0  # the usual factor from one level's threshold to the next
FACTORS = (1.1, 1.25, 1.5, 2.0, 3.0, 5.0, 10.0)  # those tried for the rule that comes closest to a plan
DIGITS = 3  # of a threshold that is to be published


class Rule(NamedTuple):
    """The cuts of the areas, and the cases per 100,000 from which each level holds."""

    cuts: Floats
    thresholds: list[float]


class Thresholds:
    """Makes threshold rules for the units of `labels`. Without reports they go by those infected at the start."""

    def __init__(self, problem: Problem, labels: Ints, levels: Sequence[float]):
        cases, _ = rule_cases(problem)
        self.labels = labels
        self.levels = np.array(levels)
        self.rates = incidence(problem.network, labels, cases).clip(0)
        self.contacts = contact_shares(problem.rates, labels)

    def at_cost(self, cost: float, factor: float = DOUBLING) -> Rule:
        """The rule that cuts exactly this share of all contacts. A unit on a threshold gets part of its step."""
        count, scale = len(self.rates), factor ** np.arange(len(self.levels))
        # For each level and unit, the first threshold up to which the unit has that level.
        reach = (self.rates / scale[:, None]).ravel()
        order = np.argsort(-np.round(reach / (reach.max() or 1), 10), kind="stable")
        rises = np.diff(self.levels, prepend=0)[order // count]

        def cuts(steps: float) -> Floats:
            taken = np.clip(steps - np.arange(len(order)), 0, 1)
            return sums(order % count, taken * rises, count)

        def excess(steps: float) -> float:
            return self.contacts.taken(cuts(steps)) - cost

        whole = bisect_right(range(1, len(order) + 1), 0.0, key=excess)
        steps = whole if whole == len(order) or excess(whole) >= 0 else brentq(excess, whole, whole + 1, xtol=1e-14)
        first = reach[order[min(whole, len(order) - 1)]]
        return Rule(cuts(steps)[self.labels], (first * scale).tolist())

    def to_publish(self, cost: float, factor: float) -> Rule:
        """The rule of `at_cost` with round thresholds and whole steps. Rounding up keeps it within the cost."""
        thresholds = [_just_above(threshold) for threshold in self.at_cost(cost, factor).thresholds]
        return Rule(levels_by_threshold(self.rates, thresholds, self.levels.tolist())[self.labels], thresholds)


def _just_above(value: float) -> float:
    """The next number above `value` that has few digits."""
    unit = 10.0 ** (floor(log10(max(value, 0.1))) - DIGITS + 1)
    return float(f"{(floor(value / unit + 1e-6) + 1) * unit:.{DIGITS}g}")
