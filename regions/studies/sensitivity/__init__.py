"""Divisions under other parameters and starts."""
