"""The synthetic country that ships with the package."""

from pathlib import Path

from regions.io.dataset import load
from regions.network.network import Network


def example_folder() -> Path:
    """Inside an installed package, or beside it in a clone."""
    package = Path(__file__).parent.parent
    return package / "_example" if (package / "_example").is_dir() else package.parent / "data" / "example"


def example() -> Network:
    """A made-up country with flows, boundaries, two administrative divisions and cases.

    Returns
    -------
    Network
        Veldmark, which is synthetic and has 380 areas.

    Examples
    --------
    >>> network = regions.example()
    >>> len(network), network.synthetic
    (380, True)
    """
    return load(example_folder())
