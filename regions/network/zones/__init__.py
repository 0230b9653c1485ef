"""Commuting zones: contiguous groups of areas that are made from the flows alone. Method: docs/brief.md."""
