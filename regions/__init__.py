"""Design lockdown regions that keep the most travel for the fewest infections."""

import lazy_loader

__version__ = "0.2.0"

# The public names stand in __init__.pyi. Each is imported on first use, so that `regions --help` is instant.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
__all__ = [name for name in __all__ if name not in ("fitting", "report")]
