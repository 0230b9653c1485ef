"""A fit of any model, as `regions fit` asks for it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from regions.epidemic.model import Settings, check_word
from regions.errors import RegionsError, check_number
from regions.fitting.commuter_sir import CommuterFit, fit_commuter_sir
from regions.fitting.sei2r2 import Sei2r2Fit, fit_sei2r2
from regions.fitting.sidare import SidareFit, fit_sidare
from regions.network.arrays import Floats, reciprocal
from regions.network.division import Division
from regions.network.network import Network


@dataclass(frozen=True, eq=False)
class Lockdown:
    """New infections, `[day, area]`, with the fitted rates: under a division, and with free travel."""

    division: Division
    compliance: float
    infections: Floats
    unrestricted: Floats

    @property
    def change(self) -> Floats:
        """Per area, as a share of its infections with free travel."""
        free = self.unrestricted.sum(axis=0)
        return (self.infections.sum(axis=0) - free) * reciprocal(free)

    @property
    def total_change(self) -> float:
        free = self.unrestricted.sum()
        return float(self.infections.sum() / free - 1) if free else 0.0


@dataclass(frozen=True, eq=False)
class Fitted:
    """`expected[day, area]` are the model's new cases. Only the commuter SIR has a `lockdown`."""

    model: str
    network: Network
    fit: Sei2r2Fit | SidareFit | CommuterFit
    expected: Floats
    lockdown: Lockdown | None = None


def fit_model(
    network: Network,
    model: str,
    start: str | None,
    end: str | None,
    *,
    settings: Settings,
    preset: str | None,
    division: Division | None,
    compliance: float,
    periods: Sequence[str],
    method: str | None,
    seed: int,
    progress: Callable[[float], None],
) -> Fitted:
    """For the commuter SIR `division` is the lockdown to try (closed); for the others, what was in force (open)."""
    model = model.strip().casefold()
    check_word("The model to fit", model, ("sei2r2", "sidare", "commuter-sir"))
    if model == "commuter-sir":
        division = network.division(division or "closed")
        check_number("compliance", compliance, 0, 1)
        method = method or "regularised"
        rates = fit_commuter_sir(
            network, start, end, periods=periods, method=method, settings=settings, preset=preset, progress=progress
        )
        lockdown = Lockdown(division, compliance, rates.infections(division, compliance), rates.infections())
        return Fitted(model, network, rates, lockdown.unrestricted, lockdown)
    if periods or method:
        raise RegionsError(
            f"--period and --method belong to commuter-sir; fit {model} to one span with --from and --to."
        )
    if division is None and compliance != 1:
        raise RegionsError("--compliance needs the --division that was in force; add it.")
    given: dict[str, Any] = {"settings": settings, "division": division or "open", "compliance": compliance}
    if model == "sei2r2" and preset is not None:
        raise RegionsError("sei2r2 has no presets; leave out --preset.")
    fit = (
        fit_sidare(network, start, end, preset=preset, **given)
        if model == "sidare"
        else fit_sei2r2(network, start, end, seed=seed, **given)
    )
    return Fitted(model, network, fit, fit.expected)
