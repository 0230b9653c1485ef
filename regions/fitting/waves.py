"""The wave fits and the two tests of Panigrahy and Knyazhitskiy (2021). Method: docs/measures.md.

The curve is a scale times the infectious share of an SIR model that starts at `FIRST_INFECTIOUS`. The paper's preset
fits as its program does: the ends stay fixed, only whole weeks within the wave count, the unit is the range of the
daily counts, and the scale is at most `PAPER_SCALE` units.
"""

import datetime
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np
from scipy import stats
from scipy.special import rel_entr

from regions.errors import RegionsError, check_number, warn
from regions.fitting.changes import Test
from regions.fitting.reported import WEEK, days_after
from regions.fitting.series import DailyCases, Span
from regions.network.arrays import Floats

FIRST_INFECTIOUS = 0.001
FITTED_NUMBERS = 3
PAPER_SCALE = 8
SHORTEST = 2 * WEEK


@dataclass(frozen=True, eq=False)
class WaveFit:
    """The SIR curve that fits one wave. `observed` (7-day means) and `fitted` are cases per day from `start`.

    `scale` multiplies the curve's infectious share. `flattedness` is the mean squared residual in `unit`, the range.
    `g_test` is None if the cases are too few for it.
    """

    wave: Span
    start: datetime.date
    infection_rate: float
    scale: float
    flattedness: float
    unit: float
    observed: Floats
    fitted: Floats
    g_test: Test | None = None

    @property
    def end(self) -> datetime.date:
        return days_after(self.start, len(self.observed) - 1)


class Curves:
    """The SIR model's infectious share, `shares[rate, day]`, for a fine grid of β.

    A search of the grid cannot stop in a local optimum, and one grid serves every choice of a wave's ends.
    """

    def __init__(self, days: int, recovery_days: float = 14, margin: int = 5) -> None:
        check_number("The recovery time", recovery_days, 1, 100)
        check_number("The margin", margin, 0, 30, whole=True)
        self.margin, self.rates = margin, np.geomspace(0.1, 30, 4000) / recovery_days
        self.shares = self._solve(days + 2 * margin, 1 / recovery_days, 1)
        self.earlier = self._solve(margin + 1, 1 / recovery_days, -1)[:, :0:-1]

    def _solve(self, days: int, recovery_rate: float, direction: int) -> Floats:
        def slope(state: Floats) -> Floats:
            # In logarithms, so that no share ever turns negative.
            return np.array([-self.rates * np.exp(state[1]), self.rates * np.exp(state[0]) - recovery_rate])

        state = np.outer(np.log([1 - FIRST_INFECTIOUS, FIRST_INFECTIOUS]), np.ones(len(self.rates)))
        count, shares = int(np.ceil(self.rates[-1] / 1.1)), []
        step = direction / count
        for _ in range(days):
            shares.append(np.exp(np.maximum(state[1], -300)))
            for _ in range(count):
                a = slope(state)
                b = slope(state + step / 2 * a)
                c = slope(state + step / 2 * b)
                state = state + step / 6 * (a + 2 * (b + c) + slope(state + step * c))
        return np.array(shares).T

    def best(self, observed: Floats, lead: int, most: float = np.inf) -> tuple[float, float, float, Floats]:
        """The least sum of squares for a curve begun `lead` days earlier; its β, scale (up to `most`) and values."""
        curves = self.shares[:, max(lead, 0) : lead + len(observed)]
        if lead < 0:
            curves = np.hstack([self.earlier[:, lead:], self.shares[:, : len(observed)]])[:, : len(observed)]
        overlap, size = curves @ observed, np.einsum("rd,rd->r", curves, curves)
        scales = np.minimum(overlap / size, most)
        row = np.argmax(scales * (2 * overlap - scales * size))
        fitted = scales[row] * curves[row]
        return float(((observed - fitted) ** 2).sum()), float(self.rates[row]), float(scales[row]), fitted


@lru_cache(maxsize=1, typed=True)
def curves_for(days: int, recovery_days: float, margin: int) -> Curves:
    """The grid of curves. The last one is kept, since solving it takes longer than the fits that use it."""
    return Curves(days, recovery_days, margin)


def wave_days(cases: DailyCases, wave: Span) -> tuple[int, int]:
    """The wave's first day in `cases`, and the day after its last."""
    begin, stop = cases.day(wave.start, wave.name), cases.day(wave.end, wave.name) + 1
    if stop - begin < SHORTEST:
        raise RegionsError(f"{wave.name} lasts {stop - begin} days, and a fit needs {SHORTEST}; lengthen it.")
    if not np.ptp(cases.means[begin:stop]):
        raise RegionsError(f"The cases are the same on all days of {wave.name}, so there is no wave; check its dates.")
    return begin, stop


def fit_wave(cases: DailyCases, wave: Span, curves: Curves, paper: bool = False) -> WaveFit:
    """The wave's fit with the least flattedness, over β, the scale, and both ends within the margin."""
    begin, stop = wave_days(cases, wave)
    shifts, fits = sorted(range(-curves.margin, curves.margin + 1), key=abs), []
    for first, last in product((begin + shift for shift in shifts), (stop + shift for shift in shifts)):
        if first < 0 or last > len(cases.means) or last - first < SHORTEST:
            continue
        # The paper's program leaves out the last day, takes only weeks within the wave, and scales by daily counts.
        scaled_by = cases.counts[first : last - 1] if paper else cases.means[first:last]
        first, last = (first + 3, last - 5) if paper else (first, last)
        observed, unit = cases.means[first:last], float(np.ptp(scaled_by))
        if unit and observed.any():
            misfit, rate, scale, fitted = curves.best(observed, *((1, PAPER_SCALE * unit) if paper else (0, np.inf)))
            flattedness = misfit / unit**2 / len(scaled_by)
            fits.append(WaveFit(wave, days_after(cases.first, first), rate, scale, flattedness, unit, observed, fitted))
    if not fits:
        raise RegionsError(f"{wave.name} has cases only at its very ends, so there is no wave; check its dates.")
    best = min(fits, key=lambda fit: fit.flattedness)
    if best.fitted.argmax() in (0, len(best.fitted) - 1) or best.infection_rate == curves.rates[-1]:
        warn(f"The best curve for {wave.name} does not rise and fall within it; its flattedness says little.")
    return best


def paper_g_test(fit: WaveFit) -> Test:
    """The paper's G-test, on the 7-day means scaled by their range, against χ² with three degrees of freedom."""
    expected = fit.fitted * fit.observed.sum() / fit.fitted.sum()
    statistic = max(float(2 * rel_entr(fit.observed, expected).sum() / fit.unit), 0.0)
    return Test(statistic, (FITTED_NUMBERS,), float(stats.chi2.sf(statistic, FITTED_NUMBERS)))


def paper_chow_test(observed: Floats, before: int, curves: Curves) -> Test:
    """Whether the curve that fits the first `before` days also fits the rest. β, the scale and the lead are free."""
    leads = range(-curves.margin, curves.margin + 1)
    early, whole = (min(curves.best(part, lead)[0] for lead in leads) for part in (observed[:before], observed))
    degrees = len(observed) - before, before - FITTED_NUMBERS
    # The grid of β cannot resolve a smaller misfit than this.
    noise = max(early, 1e-6 * float(observed[:before] @ observed[:before])) / degrees[1]
    statistic = max(whole - early, 0) / degrees[0] / noise
    return Test(statistic, degrees, float(stats.f.sf(statistic, *degrees)))
