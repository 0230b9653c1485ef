"""Sizes above which input is refused, well above real use."""

MAX_DAYS = 3_650
