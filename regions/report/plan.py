"""A released import path, kept for the programs that use it."""

from regions.studies.plan.plots import plot_plan

__all__ = ["plot_plan"]
