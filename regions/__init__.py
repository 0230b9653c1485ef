"""Design lockdown regions that keep the most travel for the fewest infections."""

from importlib import import_module
from typing import Any

from regions import _released  # noqa: F401

__version__ = "0.1.0"

# Resolved on first use, so that `regions --help` does not wait for NumPy.
_PUBLIC = {
    "RegionsError": "errors",
    "RegionsWarning": "errors",
    "Cases": "network.cases",
    "Division": "network.division",
    "Network": "network.network",
    "from_geodataframe": "network.convert",
    "from_igraph": "network.convert",
    "from_networkx": "network.convert",
    "to_geodataframe": "network.convert",
    "to_igraph": "network.convert",
    "to_networkx": "network.convert",
    "Outbreak": "epidemic.outbreak",
    "Parameters": "epidemic.parameters",
    "State": "epidemic.state",
    "Constraints": "search.constraints",
    "Evaluation": "search.problem",
    "Front": "search.front",
    "Problem": "search.problem",
    "Result": "search.result",
    "adaptive_modularity": "search.modularity",
    "modularity": "search.modularity",
    "optimise": "search.optimise",
    "pareto_front": "search.pareto",
    "propose": "search.proposals",
    "draw_problems": "search.draws",
    "plan": "studies.plan.compute",
    "sensitivity": "studies.sensitivity.compute",
    "Simulation": "epidemic.simulation",
    "compare_models": "epidemic.comparison",
    "simulate": "epidemic.simulation",
    "load": "io.dataset",
    "read_division": "io.dataset",
    "read_state": "io.dataset",
}
__all__ = sorted(_PUBLIC)


def __getattr__(name: str) -> Any:
    if name not in _PUBLIC:
        raise AttributeError(f"module 'regions' has no attribute {name!r}")
    return getattr(import_module(f"regions.{_PUBLIC[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
