"""Rates from case data, and the effects of measures."""

from regions.fitting.commuter_sir_fit import CommuterFit, fit_commuter_sir
from regions.fitting.effects import Effects, assess_measures, measure_effects
from regions.fitting.sei2r2_fit import Sei2r2Fit, fit_sei2r2
from regions.fitting.series import DailyCases, Span
from regions.fitting.sidare_fit import SidareFit, fit_sidare

__all__ = [
    "CommuterFit",
    "DailyCases",
    "Effects",
    "Sei2r2Fit",
    "SidareFit",
    "Span",
    "assess_measures",
    "fit_commuter_sir",
    "fit_sei2r2",
    "fit_sidare",
    "measure_effects",
]
