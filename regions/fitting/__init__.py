"""Rates from case data, and the effects of measures."""

from regions.fitting.commuter_sir_fit import fit_commuter_sir
from regions.fitting.effects import assess_measures, measure_effects
from regions.fitting.sei2r2_fit import fit_sei2r2
from regions.fitting.series import DailyCases, Span
from regions.fitting.sidare_fit import fit_sidare

__all__ = ["DailyCases", "Span", "assess_measures", "fit_commuter_sir", "fit_sei2r2", "fit_sidare", "measure_effects"]
