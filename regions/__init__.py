"""Design lockdown regions that keep the most travel for the fewest infections."""

from importlib import import_module as _import

import lazy_loader

from regions import hooks

__version__ = "0.2.0"

# The public names stand in __init__.pyi. Each is imported on first use, so that `regions --help` is instant.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
__all__ = [name for name in __all__ if name not in ("fitting", "report")]

# A network takes a division's path, but knows no file formats.
hooks.read_division = lambda path, network: __getattr__("read_division")(path, network)
# Nor does the search, which takes an earlier result's folder.
hooks.read_earlier = lambda path, network: _import("regions.studies.division.reading").read_earlier(path, network)
hooks.read_owner = lambda path, network: _import("regions.studies.division.reading").read_owner(path, network)
hooks.read_tiers = lambda path, network: _import("regions.io.tier_file").read_tiers(path, network)
hooks.read_request = lambda given: _import("regions.studies.tiers.files").read_request(given)
