"""Each measure's share in the flattedness of the waves. Method: docs/measures.md."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from regions.epidemic.model import check_word
from regions.errors import RegionsError, check_number, listing, warn
from regions.fitting.waves import SHORTEST, Curves, DailyCases, Span, Test, WaveFit, chow_test, fit_wave, wave_days
from regions.limits import MAX_DAYS
from regions.network.arrays import Floats


@dataclass(frozen=True, eq=False)
class Effects:
    """The minimum-norm solution of `weights[wave, measure] @ values = flattedness`.

    `determined` marks the effects that all solutions share, and `rank` counts the independent equations.
    """

    weights: Floats
    values: Floats
    determined: np.ndarray
    rank: int

    @property
    def caveat(self) -> str:
        """What the equations can and cannot tell, in words."""
        (waves, measures), loose = self.weights.shape, int((~self.determined).sum())
        general = "An effect is a share of a curve's misfit, not proof that the measure caused anything."
        if not loose:
            return general + (" With more equations than effects, it is a least-squares solution." * (waves > measures))
        return (
            f"The equations do not determine the effects: {waves} wave(s) give {self.rank} independent equation(s) for "
            f"{measures} measure(s). For {loose} of them any other value, of either sign, fits just as well; shown is "
            f"the smallest solution, so do not rank measures by it. {general}"
        )


def measure_effects(weights: ArrayLike, flattedness: ArrayLike) -> Effects:
    """`weights[wave, measure]` is the share of the wave for which the measure was in force."""
    matrix, target = np.array(weights, float), np.array(flattedness, float)
    if matrix.ndim != 2 or not matrix.size or target.shape != matrix.shape[:1]:
        raise RegionsError("Give a row of weights, one for each measure, and a flattedness for each wave.")
    if not np.isfinite(matrix).all() or not np.isfinite(target).all():
        raise RegionsError("A weight or a flattedness is missing; give numbers.")
    inverse = np.linalg.pinv(matrix, 1e-10)
    kept = np.diag(inverse @ matrix)
    return Effects(matrix, inverse @ target, kept > 1 - 1e-8, round(kept.sum()))


@dataclass(frozen=True, eq=False)
class Assessment:
    """`chow[measure]` is the forecast test at the measure's start, or the reason why there is none."""

    cases: DailyCases
    waves: tuple[WaveFit, ...]
    measures: tuple[Span, ...]
    effects: Effects | None
    chow: tuple[Test | str, ...]


def assess_measures(
    cases: DailyCases,
    waves: Sequence[Span],
    measures: Sequence[Span] = (),
    *,
    recovery_days: float = 14,
    margin: int | None = None,
    preset: str | None = None,
    forecast_days: int = 50,
) -> Assessment:
    """Fit each wave, with its ends free by `margin` days (5), and share the flattedness among the measures.

    The preset `paper` fits as the paper's program does; its margin is 0 unless given.
    """
    if paper := preset is not None:
        check_word("The preset", preset, ("paper",))
    if margin is None:
        margin = 0 if paper else 5
    if not waves:
        raise RegionsError("There are no waves to fit; give --wave START:END or --waves FILE.")
    check_number("The forecast's length", forecast_days, 1, MAX_DAYS, whole=True)
    waves, measures = _ordered(waves, "Waves"), _ordered(measures, "Measures")
    days = [wave_days(cases, wave) for wave in waves]
    curves = Curves(max(stop - begin for begin, stop in days), recovery_days, margin)
    fits = tuple(fit_wave(cases, wave, curves, paper) for wave in waves)
    if not measures:
        return Assessment(cases, fits, (), None, ())
    starts = [(measure.start - cases.first).days for measure in measures]
    stops = [(measure.end - cases.first).days + 1 if measure.end else np.inf for measure in measures]
    weights = [(np.clip(stops, *wave) - np.clip(starts, *wave)) / (wave[1] - wave[0]) for wave in days]
    effects = measure_effects(weights, [fit.flattedness for fit in fits])
    if idle := [measure.name for measure, used in zip(measures, effects.weights.T, strict=True) if not used.any()]:
        warn(f"Not in force during any wave, so nothing is known of the effect: {listing(idle)}. Check the dates.")
    chow = tuple(_forecast(cases, days, start, forecast_days, curves) for start in starts)
    return Assessment(cases, fits, tuple(measures), effects, chow)


def _ordered(spans: Sequence[Span], kind: str) -> list[Span]:
    if twice := [name for name, count in Counter(span.name for span in spans).items() if count > 1]:
        raise RegionsError(f"{kind} share a name: {listing(twice)}. Give each its own, such as Curfew 1 and Curfew 2.")
    return sorted(spans, key=lambda span: (span.start, span.name))


def _forecast(cases: DailyCases, waves: list[tuple[int, int]], start: int, days: int, curves: Curves) -> Test | str:
    around = [(begin, stop) for begin, stop in waves if begin <= start < stop]
    if not around:
        return "starts outside the waves"
    begin, stop = around[0]
    if start - begin < SHORTEST:
        return f"starts under {SHORTEST} days into its wave"
    if not cases.means[begin:start].any():
        return "starts before the wave's cases"
    return chow_test(cases.means[begin : min(start + days, stop)], start - begin, curves)
