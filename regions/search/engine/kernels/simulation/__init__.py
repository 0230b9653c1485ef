"""Simulate the epidemic within regions."""
