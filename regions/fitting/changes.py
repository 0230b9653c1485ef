"""Tests of whether an SIR model's infection rate changed during a wave. Method: docs/measures.md.

In that model the growth rate of the cases is a straight line in a sum of the cases so far, however randomly the wave
has run. So the logarithm of the cases is linear in three numbers, and a change of β adds a fourth.

With daily cases y, their total C and the recovery rate γ, that sum is y + γC if cases follow the infectious people. If
they are new infections, it is C plus the infectious people. Both readings count, each by its likelihood.
"""

from dataclasses import dataclass

import numpy as np
from scipy import stats
from scipy.integrate import cumulative_trapezoid
from scipy.signal import lfilter

from regions.fitting.log_regression import Blocks, Noise, p_value
from regions.fitting.reported import WEEK
from regions.network.arrays import Floats

# The days after which a measure may show in the reports.
DELAYS = (0, 5, 10)
# A wrong infectious period should not pass for a measure's effect, so the Chow test also tries these multiples of it.
PERIODS = (1, 0.7, 0.5)
# The share by which β is taken to vary at least from week to week: one wave has too few weeks to rule that out. The
# G test needs less to keep its level, since its allowance for the search over days is cautious.
STEADIEST = {"g": 0.05, "chow": 0.09}


@dataclass(frozen=True)
class Test:
    """A `statistic`, the `degrees` of freedom of its χ² or F distribution, and the `p_value`."""

    statistic: float
    degrees: tuple[int, ...]
    p_value: float


def g_test(counts: Floats, recovery_days: float) -> Test | None:
    """Whether β changed on any day of these daily counts. None if the cases are too few."""
    blocks = Blocks.of(counts)
    if (used := _used_days(blocks)) is None:
        return None
    margin = min(WEEK, len(used) // 3)
    days = np.unique(np.quantile(used[margin:-margin], np.linspace(0, 1, min(len(used) // 5, 24))).round())
    chance = _chance(blocks, days, [recovery_days], STEADIEST["g"], steps=False)
    return Test(float(stats.chi2.isf(chance, 1)), (1,), chance)


def chow_test(counts: Floats, before: int, recovery_days: float) -> Test | None:
    """Whether β changed after the first `before` of these daily counts. None if either side has too few cases."""
    blocks = Blocks.of(counts)
    if (used := _used_days(blocks)) is None or min((used < before).sum(), (used >= before).sum()) < WEEK / 2:
        return None
    days = np.array([before + delay for delay in DELAYS if not delay or (used >= before + delay).sum() >= WEEK])
    chance = _chance(blocks, days, [share * recovery_days for share in PERIODS], STEADIEST["chow"], steps=True)
    spare = blocks.spare(3)
    return Test(float(stats.t.isf(chance / 2, spare) ** 2), (1, spare), chance)


def _used_days(blocks: Blocks) -> np.ndarray | None:
    used = np.flatnonzero(blocks.weights.any(axis=0))
    return used if blocks.spare(3) >= 2 else None


def _chance(blocks: Blocks, changes: Floats, periods: list[float], steadiest: float, *, steps: bool) -> float:
    """The p-value of a change on one of these days. Cases may follow the infectious people, or the new infections.

    New infections step up or down with β. With `steps` that counts as evidence, but a search over all days would find
    such a step in any large shock.
    """
    after, models = np.arange(len(blocks.daily))[:, None] >= changes, []
    for at_once in (False, True):
        lines = [_line(blocks, 1 / period, at_once) for period in periods]
        noise = Noise(blocks, lines[0][1], steadiest, at_once)
        for known, infecting in lines:
            effects = _integral(after * infecting[:, None]) + (steps and at_once) * after
            models.append(noise.regressions(known, effects))
    return p_value(models)


def _line(blocks: Blocks, leaving: float, at_once: bool) -> tuple[Floats, Floats]:
    """The regressors of a constant β, and roughly each day's infections per infectious person under it."""
    daily, total, stay = blocks.daily, _integral(blocks.daily), np.exp(-leaving)
    # Up to a factor: who is no longer susceptible, and the infectious people, who also slow new infections down.
    spent = total if at_once else daily + leaving * total
    slowing = spent + at_once * lfilter([(1 - stay) / leaving / 2] * 2, [1, -stay], daily)
    known = np.column_stack([np.arange(len(daily), dtype=float), _integral(slowing) / slowing.max()])
    roughly = (1 / blocks.cases + 0.02) ** -0.5
    design = np.column_stack([blocks.places, blocks.weights @ known]) * roughly[:, None]
    growth, fall = np.linalg.lstsq(design, blocks.logs * roughly, rcond=None)[0][-2:]
    return known, np.clip(growth + leaving + fall * spent / slowing.max(), leaving / 2, 30 * leaving)


def _integral(values: Floats) -> Floats:
    return cumulative_trapezoid(values, axis=0, initial=0)
