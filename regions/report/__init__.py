"""Plots, maps and the HTML report."""

import lazy_loader

# The public names stand in __init__.pyi. Each is imported on first use, because matplotlib is slow to import.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
