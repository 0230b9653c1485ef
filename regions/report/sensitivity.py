"""A released import path, kept for the programs that use it."""

from regions.studies.sensitivity.plots import plot_borders, plot_sensitivity

__all__ = ["plot_borders", "plot_sensitivity"]
