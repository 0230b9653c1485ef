"""Rates from case data, and the effects of measures."""

from regions.fitting.commuter_sir import fit_commuter_sir
from regions.fitting.measures import assess_measures, measure_effects
from regions.fitting.sei2r2 import fit_sei2r2
from regions.fitting.series import DailyCases, Span
from regions.fitting.sidare import fit_sidare

__all__ = ["DailyCases", "Span", "assess_measures", "fit_commuter_sir", "fit_sei2r2", "fit_sidare", "measure_effects"]
