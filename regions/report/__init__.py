"""Plots, maps and the HTML report."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from regions.report.html import write_report
    from regions.report.maps import plot_choices, plot_division
    from regions.report.pareto import plot_front

__all__ = ["plot_choices", "plot_division", "plot_front", "write_report"]

# Resolved on first use, because matplotlib is slow to import.
_MODULES = {"plot_choices": "maps", "plot_division": "maps", "plot_front": "pareto", "write_report": "html"}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'regions.report' has no attribute {name!r}")
    return getattr(import_module(f"regions.report.{_MODULES[name]}"), name)
