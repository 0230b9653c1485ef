"""What an early layer needs from a later one, which it may not import. `regions/__init__.py` supplies it."""

from collections.abc import Callable
from typing import Any

# Takes a path and a `Network`, and gives the `Division` in that file.
read_division: Callable[[Any, Any], Any]

# Takes a result's folder and a `Network`, and gives that result as an `Earlier`.
read_earlier: Callable[[Any, Any], Any]

# Takes a division file and a `Network`. Gives the `Earlier` that the file is part of, with the way to keep its
# constraints, or None if it is part of no result.
read_owner: Callable[[Any, Any], Any]

# Takes a path and a `Network`. Gives the rows of that file of tiers, and the division whose regions they name, if any.
read_tiers: Callable[[Any, Any], Any]

# Takes what was given as earlier tiers. Gives the arguments that made them if that is their folder, and else none.
read_request: Callable[[Any], Any]
