"""Each measure's share in the flattedness of the waves. Method: docs/measures.md."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from regions.epidemic.model import check_word
from regions.errors import RegionsError, check_number, listing, warn
from regions.fitting.changes import Test, chow_test, g_test
from regions.fitting.series import DailyCases, Span
from regions.fitting.waves import SHORTEST, WaveFit, curves_for, fit_wave, paper_chow_test, paper_g_test, wave_days
from regions.limits import MAX_DAYS
from regions.network.arrays import Floats
from regions.network.recording import recorded
from regions.results import Recorded
from regions.wording import counted, option

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class Effects:
    """The minimum-norm solution of `weights @ values = flattedness`.

    Parameters
    ----------
    weights : ndarray
        By wave and measure, the share of the wave for which the measure was in force.
    values : ndarray
        Each measure's effect.
    determined : ndarray of bool
        Marks the effects that all solutions share. The data say too little about the others.
    rank : int
        The number of independent equations.

    Examples
    --------
    >>> effects = regions.fitting.measure_effects([[1, 0], [0, 2]], [0.5, 0.5])
    >>> effects.values.round(2).tolist(), effects.rank
    ([0.5, 0.25], 2)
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
            if waves > measures:
                return general + " With more equations than effects, it is a least-squares solution."
            return general
        return (
            f"The equations do not determine the effects: there are {counted(measures, 'measure')}, and only "
            f"{counted(self.rank, 'independent equation')} from {counted(waves, 'wave')}. For {loose} of the measures "
            "any other value, of either sign, fits just as well; shown is the smallest solution, so do not rank "
            f"measures by it. {general}"
        )


def measure_effects(weights: ArrayLike, flattedness: ArrayLike) -> Effects:
    """Share each wave's flattedness among the measures, as Panigrahy and Knyazhitskiy (2021) do.

    Parameters
    ----------
    weights : array_like or DataFrame
        By wave and measure, the share of the wave for which the measure was in force.
    flattedness : array_like or Series
        Each wave's misfit to an SIR curve. A Series is matched to a DataFrame's rows by their labels.

    Returns
    -------
    Effects
        The minimum-norm solution.

    Examples
    --------
    >>> effects = regions.fitting.measure_effects([[1, 0], [1, 0.5]], [0.02, 0.07])
    >>> effects.values.round(3).tolist(), effects.determined.tolist()
    ([0.02, 0.1], [True, True])
    """
    if isinstance(weights, pd.DataFrame) and isinstance(flattedness, pd.Series):
        waves, labels = weights.index, flattedness.index
        if odd := [*waves.symmetric_difference(labels), *waves[waves.duplicated()], *labels[labels.duplicated()]]:
            raise RegionsError(f"Give each wave once, in both weights and flattedness; check {listing(odd)}.")
        flattedness = flattedness.loc[waves]
    try:
        matrix, target = np.array(weights, float), np.array(flattedness, float)
    except (TypeError, ValueError):
        matrix = target = np.empty(0)
    if matrix.ndim != 2 or not matrix.size or target.shape != matrix.shape[:1]:
        raise RegionsError("Give a row of weights, one for each measure, and a flattedness for each wave.")
    if not np.isfinite(matrix).all() or not np.isfinite(target).all():
        raise RegionsError("A weight or a flattedness is missing; give numbers.")
    inverse = np.linalg.pinv(matrix, 1e-10)
    kept = np.diag(inverse @ matrix)
    return Effects(matrix, inverse @ target, kept > 1 - 1e-8, round(kept.sum()))


@dataclass(frozen=True, eq=False, repr=False)
class Assessment(Recorded):
    """What `assess_measures` found.

    Parameters
    ----------
    cases : DailyCases
        The cases that were assessed.
    waves : tuple of WaveFit
        The curve fitted to each wave, by date.
    measures : tuple of Span
        The measures, by date.
    effects : Effects or None
        Their effects; None without measures.
    chow : tuple of Test or str
        For each measure, the test of a change at its start, or the reason why there is none.
    arguments : mapping, optional
        The arguments of the call or command that made this result, for its summary.

    Examples
    --------
    >>> cases = regions.fitting.DailyCases("2020-03-01", np.round(900 * np.exp(-np.linspace(-2, 2, 40) ** 2)))
    >>> regions.fitting.assess_measures(cases, [regions.fitting.Span("Spring", cases.first, cases.last)], margin=0)
    Assessment(1 wave, 0 measures)
    """

    cases: DailyCases
    waves: tuple[WaveFit, ...]
    measures: tuple[Span, ...]
    effects: Effects | None
    chow: tuple[Test | str, ...]

    def to_dict(self) -> dict[str, Any]:
        """What `regions measures --json` prints.

        Returns
        -------
        dict
            With an entry under `waves` for each wave and, if there are any, under `measures` for each measure.

        Examples
        --------
        >>> cases = DailyCases("2020-03-01", np.round(900 * np.exp(-np.linspace(-2, 2, 40) ** 2)))
        >>> assess_measures(cases, [Span("Spring", cases.first, cases.last)], margin=0).to_dict()["waves"][0]["wave"]
        'Spring'
        """
        waves = [
            {
                "wave": fit.wave.name,
                "start": str(fit.wave.start),
                "end": str(fit.wave.end),
                "fitted_start": str(fit.start),
                "fitted_end": str(fit.end),
                "infection_rate": fit.infection_rate,
                "scale": fit.scale,
                "flattedness": fit.flattedness,
                "g_test": _entry(fit.g_test),
            }
            for fit in self.waves
        ]
        if (effects := self.effects) is None:
            return {"country": self.cases.name, "waves": waves, "measures": []}
        measures = [
            {
                "measure": measure.name,
                "start": str(measure.start),
                "end": measure.end and str(measure.end),
                "effect": float(effects.values[k]),
                "determined": bool(effects.determined[k]),
                "weights": effects.weights[:, k].tolist(),
                "chow_test": _entry(test),
            }
            for k, (measure, test) in enumerate(zip(self.measures, self.chow, strict=True))
        ]
        return {"country": self.cases.name, "waves": waves, "measures": measures, "caveat": effects.caveat}

    def to_frame(self, table: str | None = None) -> pd.DataFrame:
        """The measures or the waves as a table.

        Parameters
        ----------
        table : "effects" or "waves", default=None
            Which of the two; by default the measures' effects, if there are any.

        Returns
        -------
        DataFrame
            A row for each measure or each wave, with its test.

        Examples
        --------
        >>> cases = DailyCases("2020-03-01", np.round(900 * np.exp(-np.linspace(-2, 2, 40) ** 2)))
        >>> len(assess_measures(cases, [Span("Spring", cases.first, cases.last)], margin=0).to_frame("waves"))
        1
        """
        table = table or ("effects" if self.measures else "waves")
        check_word("The table", table, ("effects", "waves"))
        key, test = ("waves", "g") if table == "waves" else ("measures", "chow")
        rows = self.to_dict()[key]
        for row in rows:
            found = row.pop(f"{test}_test") or {}
            row |= {f"{test}_{name}": found.get(name, np.nan) for name in ("statistic", "p_value")}
            row |= {f"weight_{k}": weight for k, weight in enumerate(row.pop("weights", ()), 1)}
        return pd.DataFrame(rows)

    def plot(self, ax: "Axes | None" = None) -> "Axes | Figure":
        """Draw a panel for each wave, with its SIR curve and the starts of the measures.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, default=None
            The axes to draw all waves together on, in the current style and without title or small print. By default
            the command's picture is drawn on a new pyplot figure.

        Returns
        -------
        matplotlib.axes.Axes or matplotlib.figure.Figure
            `ax` if it is given, and otherwise the new figure.

        Examples
        --------
        >>> import matplotlib.pyplot as plt
        >>> from regions.fitting import DailyCases, Span, assess_measures
        >>> cases = DailyCases("2020-03-01", [day * (40 - day) for day in range(1, 40)])
        >>> result = assess_measures(cases, [Span("Spring", cases.first, cases.last)], margin=0)
        >>> result.plot(ax=plt.figure().add_subplot()).get_ylabel()
        'new cases per day'
        """
        from regions.studies.measures.plots import plot

        return plot(self, ax)

    def save(self, folder: str | Path, *, format: str = "png") -> None:
        """Write the tables and pictures of `regions measures`.

        Parameters
        ----------
        folder : str or path
            Where to write, whole or not at all. An earlier result there moves to its subfolder `previous`.
        format : {"png", "svg", "pdf"}, default="png"
            The format of the pictures. In an SVG or a PDF their text can be edited.

        Examples
        --------
        >>> from regions.fitting import DailyCases, Span, assess_measures
        >>> cases = DailyCases("2020-03-01", [day * (40 - day) for day in range(1, 40)])
        >>> result = assess_measures(cases, [Span("Spring", cases.first, cases.last)], margin=0)
        >>> result.save("assessed", format="svg")
        """
        from regions.studies.measures.files import save

        save(self, folder, format)

    def _gist(self) -> str:
        counts = counted(len(self.waves), "wave"), counted(len(self.measures), "measure")
        return ", ".join(filter(None, [self.cases.name, *counts]))


def _entry(test: Test | str | None) -> dict[str, Any] | None:
    return asdict(test) | {"degrees": list(test.degrees)} if isinstance(test, Test) else None


@recorded
def assess_measures(
    cases: "DailyCases | pd.Series",
    waves: Sequence[Span],
    measures: Sequence[Span] = (),
    *,
    recovery_days: float = 14,
    margin: int | None = None,
    preset: str | None = None,
    forecast_days: int = 50,
) -> Assessment:
    """Fit an SIR curve to each wave, share the misfit among the measures, and test for a change at each.

    After Panigrahy and Knyazhitskiy (2021).

    Parameters
    ----------
    cases : DailyCases or Series
        One country's new cases. A Series is labelled by date.
    waves : sequence of Span
        The waves to fit, each with a first and a last day.
    measures : sequence of Span, default=()
        The measures, each with the days for which it was in force.
    recovery_days : float, default=14
        The days for which people are infectious.
    margin : int, default=None
        The days by which a curve's ends may move; by default 5, or 0 with the preset.
    preset : "paper", default=None
        Fit and test as the paper does. Its p-values do not hold.
    forecast_days : int, default=50
        A measure's test uses its wave up to this many days after its start.

    Returns
    -------
    Assessment
        The fitted waves, and each measure's effect and test.

    Examples
    --------
    >>> import numpy as np
    >>> from regions.fitting import DailyCases, Span, assess_measures
    >>> growth = np.r_[np.full(30, 0.2), np.full(40, -0.02)]
    >>> cases = DailyCases("2020-03-01", np.random.default_rng(0).poisson(5 * np.exp(growth.cumsum())))
    >>> result = assess_measures(cases, [Span("Spring", "2020-03-01", "2020-05-09")], [Span("Lockdown", "2020-03-31")])
    >>> result, result.chow[0].p_value < 0.01
    (Assessment(1 wave, 1 measure), True)
    """
    cases = cases if isinstance(cases, DailyCases) else DailyCases(cases)
    waves, measures = _ordered(waves, "Waves"), _ordered(measures, "Measures")
    if paper := preset is not None:
        check_word("The preset", preset, ("paper",))
    if margin is None:
        margin = 0 if paper else 5
    if not waves:
        raise RegionsError(f"There are no waves to fit; give {option('waves', flag='wave')} with a start and an end.")
    check_number("The forecast's length", forecast_days, 1, MAX_DAYS, whole=True)
    days = [wave_days(cases, wave) for wave in waves]
    curves = curves_for(max(stop - begin for begin, stop in days), recovery_days, margin)
    curved = [fit_wave(cases, wave, curves, paper) for wave in waves]
    fits = tuple(
        replace(fit, g_test=paper_g_test(fit) if paper else g_test(cases.counts[begin:stop], recovery_days))
        for fit, (begin, stop) in zip(curved, days, strict=True)
    )
    if not measures:
        return Assessment(cases, fits, (), None, ())
    starts = [(measure.start - cases.first).days for measure in measures]
    stops = [(measure.end - cases.first).days + 1 if measure.end else np.inf for measure in measures]
    weights = [(np.clip(stops, *wave) - np.clip(starts, *wave)) / (wave[1] - wave[0]) for wave in days]
    effects = measure_effects(weights, [fit.flattedness for fit in fits])
    if idle := [measure.name for measure, used in zip(measures, effects.weights.T, strict=True) if not used.any()]:
        warn(f"Not in force during any wave, so nothing is known of the effect: {listing(idle)}. Check the dates.")

    def chow(start: int) -> Test | str:
        around = [(begin, stop) for begin, stop in days if begin <= start < stop]
        if not around:
            return "starts outside the waves"
        begin, stop = around[0][0], min(start + forecast_days, around[0][1])
        if start - begin < SHORTEST:
            return f"starts under {SHORTEST} days into its wave"
        if not cases.means[begin:start].any():
            return "starts before the wave's cases"
        if paper:
            return paper_chow_test(cases.means[begin:stop], start - begin, curves)
        test = chow_test(cases.counts[begin:stop], start - begin, recovery_days)
        return test or "has too few cases or days on one side"

    return Assessment(cases, fits, tuple(measures), effects, tuple(map(chow, starts)))


def _ordered(spans: Sequence[Span], kind: str) -> list[Span]:
    spans = [spans] if isinstance(spans, Span | str) else list(spans)  # type: ignore[list-item]
    if others := [repr(span) for span in spans if not isinstance(span, Span)]:
        raise RegionsError(f"{kind} must each be a Span(name, start, end), not {listing(others, 2)}.")
    if twice := [name for name, count in Counter(span.name for span in spans).items() if count > 1]:
        raise RegionsError(f"{kind} share a name: {listing(twice)}. Give each its own, such as Curfew 1 and Curfew 2.")
    return sorted(spans, key=lambda span: (span.start, span.name))
