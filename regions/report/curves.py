"""A released import path, kept for the programs that use it."""

from regions.studies.simulate.curves import plot_comparison

__all__ = ["plot_comparison"]
