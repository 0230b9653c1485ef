"""A released import path, kept for the programs that use it."""

from regions.studies.evaluate.compute import compare_models
from regions.studies.simulate.starts import compare_starts

__all__ = ["compare_models", "compare_starts"]
