"""Trace the whole trade-off between travel and infections. Start at tracer.py."""
