"""A fit of any model, as `regions fit` asks for it."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from regions.epidemic.model import Settings, check_word
from regions.errors import RegionsError, check_number
from regions.fitting.commuter_sir_fit import Lockdown, fit_commuter_sir
from regions.fitting.result import Fit
from regions.fitting.sei2r2_fit import fit_sei2r2
from regions.fitting.sidare_fit import fit_sidare
from regions.former_names import formerly
from regions.iso_dates import Date
from regions.network.given import DivisionLike
from regions.network.network import Network
from regions.network.recording import recorded
from regions.running import Progress
from regions.wording import option


@formerly(start="first", end="last", settings="parameters")
@recorded
def fit(
    network: Network,
    model: str = "sei2r2",
    first: Date | None = None,
    last: Date | None = None,
    *,
    parameters: Settings | None = None,
    preset: str | None = None,
    division: DivisionLike | None = None,
    compliance: float = 1.0,
    periods: Iterable[Date] = (),
    method: str | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> Fit:
    """Estimate a model's rates from reported cases.

    `fit_sei2r2`, `fit_sidare` and `fit_commuter_sir` in `regions.fitting` do the work, and say more.

    Parameters
    ----------
    network : Network
        The areas, their travel and their reported cases.
    model : {"sei2r2", "sidare", "commuter-sir"}, default="sei2r2"
        The model to fit.
    first : str or date, default=None
        The first day whose new cases are fitted. By default SEI2R2 takes 28 days, SIDARE 56 and the commuter SIR all.
    last : str or date, default=None
        The last day whose new cases are fitted; by default the last with complete reports.
    parameters : mapping, default=None
        The values that the fit assumes, by name.
    preset : str, default=None
        A named set of such values. SEI2R2 has none.
    division : division, default=None
        The division that was in force, by default `open`. For the commuter SIR it is the lockdown to try with the
        fitted rates, by default `closed`.
    compliance : float, default=1.0
        The share of the travel between the regions of `division` that stops.
    periods : iterable of str or date, default=()
        For the commuter SIR, the days on which a period with rates of its own begins; by default every 28 days.
    method : "regularised" or "spline", default=None
        For the commuter SIR, how its rates are found; by default the first.
    seed : int, default=0
        For SEI2R2, drives the resampling for the reproduction number's interval.
    progress : callable, default=None
        For the commuter SIR, is called with the share of the work that is done.

    Returns
    -------
    Fit
        A `Sei2r2Fit`, a `SidareFit` or a `CommuterFit`.

    Examples
    --------
    >>> fitted = regions.fit(regions.example(), parameters={"local_fraction": 0.5})
    >>> fitted.to_frame()["parameter"].tolist()
    ['reproduction_number']
    >>> problem = regions.Problem(regions.example(), regions.Outbreak.even(1000), fitted.parameters)
    """
    model = str(model).strip().casefold()
    check_word("The model to fit", model, ("sei2r2", "sidare", "commuter-sir"))
    given: dict[str, Any] = {"parameters": parameters}
    if model == "commuter-sir":
        borders = network.division("closed" if division is None else division)
        check_number("compliance", compliance, 0, 1)
        given |= {"periods": periods, "method": method or "regularised", "preset": preset, "progress": progress}
        rates = fit_commuter_sir(network, first, last, **given)
        infections = rates.infections(borders, compliance)
        return replace(rates, lockdown=Lockdown(borders, compliance, infections, rates.expected))
    if method or list(periods):
        raise RegionsError(
            f"{option('periods', flag='period')} and {option('method')} belong to commuter-sir; fit {model} to one "
            f"span with {option('first', flag='from')} and {option('last', flag='to')}."
        )
    if division is None and compliance != 1:
        raise RegionsError(f"{option('compliance')} needs the {option('division')} that was in force; add it.")
    given |= {"division": "open" if division is None else division, "compliance": compliance}
    if model == "sidare":
        return fit_sidare(network, first, last, preset=preset, **given)
    if preset is not None:
        raise RegionsError(f"sei2r2 has no presets; leave out {option('preset')}.")
    return fit_sei2r2(network, first, last, seed=seed, **given)
