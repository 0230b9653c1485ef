"""A search as users ask for it: data set, parameters, constraints and goal."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

from regions.epidemic.parameters import Parameters
from regions.errors import RegionsError
from regions.io.dataset import load, read_adjacency
from regions.io.start import parse_division, parse_settings
from regions.network.network import Network
from regions.search.constraints import Constraints


def example_folder() -> Path:
    """The synthetic country: inside an installed package, or beside it in a clone."""
    package = Path(__file__).parent.parent
    return package / "example" if (package / "example").is_dir() else package.parent / "data" / "example"


def example_date(network: Network) -> str:
    """The example's start: the last day whose exposed people its cases still show."""
    assert network.cases is not None
    return str(network.cases.last - timedelta(days=Parameters().latent_days))


def load_with(dataset: Path, adjacency: Path | None) -> Network:
    network = load(dataset)
    return network if adjacency is None else replace(network, neighbours=read_adjacency(adjacency, network))


def parse_parameters(settings: Sequence[str] | None, fit: Path | None = None) -> Parameters:
    """The defaults, changed by a fit and then by `NAME=VALUE` settings."""
    parameters = Parameters()
    if fit is not None:
        from regions.studies.fit.files import read_fit

        parameters = parameters.updated(read_fit(fit))
    return parameters.updated(parse_settings(settings))


def parse_constraints(
    network: Network,
    contiguous: bool | None = None,
    max_regions: int | None = None,
    min_population: float | None = None,
    max_population: float | None = None,
    together: Sequence[str] | None = None,
    apart: Sequence[str] | None = None,
    units: str | None = None,
) -> Constraints:
    return Constraints(
        contiguous,
        max_regions,
        min_population,
        max_population,
        [_areas(network, text) for text in together or ()],
        [_areas(network, text) for text in apart or ()],
        units if units is None or units in network.divisions else parse_division(network, units),
    )


def _areas(network: Network, text: str) -> list[str]:
    """Split at commas, but not within a known name such as `Kings County, New York`."""
    parts, areas, names = text.split(","), [], {name.casefold() for name in network.names}
    while parts:
        size = next((n for n in (3, 2) if ",".join(parts[:n]).strip().casefold() in names), 1)
        areas.append(",".join(parts[:size]).strip())
        parts = parts[size:]
    return areas


def parse_share(text: str | None) -> float | None:
    """`80%` or `0.8`."""
    if text is None:
        return None
    try:
        share = float(text.strip().removesuffix("%")) / (100 if text.strip().endswith("%") else 1)
    except ValueError:
        share = -1
    if not 0 <= share <= 1:
        raise RegionsError(f"--keep-travel is {text}; give a share from 0% to 100%, as 80% or 0.8.")
    return share
