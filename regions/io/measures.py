"""A released import path, kept for the programs that use it."""

from regions.studies.measures.reading import read_daily_cases

__all__ = ["read_daily_cases"]
