"""What an early layer needs from a later one, which it may not import. `regions/__init__.py` supplies it."""

from collections.abc import Callable
from typing import Any

# Takes a path and a `Network`, and gives the `Division` in that file.
read_division: Callable[[Any, Any], Any]
