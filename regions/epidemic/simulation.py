"""A released import path, kept for the programs that use it."""

from regions.studies.simulate.compute import Simulation, simulate

__all__ = ["Simulation", "simulate"]
