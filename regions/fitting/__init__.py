"""Rates from case data, and the effects of measures."""
