"""Plots, maps and the HTML report."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from regions.report.choices import plot_choices
    from regions.report.geojson import write_regions
    from regions.report.html import write_report
    from regions.report.maps import plot_division
    from regions.report.pareto import plot_front
    from regions.report.rivals import plot_rivals
    from regions.report.shaded import plot_changes, plot_incidence

__all__ = [
    "plot_changes",
    "plot_choices",
    "plot_division",
    "plot_front",
    "plot_incidence",
    "plot_rivals",
    "write_regions",
    "write_report",
]

# Resolved on first use, because matplotlib is slow to import.
_MODULES = {
    "plot_changes": "shaded",
    "plot_choices": "choices",
    "plot_division": "maps",
    "plot_front": "pareto",
    "plot_incidence": "shaded",
    "plot_rivals": "rivals",
    "write_regions": "geojson",
    "write_report": "html",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'regions.report' has no attribute {name!r}")
    return getattr(import_module(f"regions.report.{_MODULES[name]}"), name)
