"""Tiers: which units cut which share of their contacts. Method: docs/tiers.md."""
