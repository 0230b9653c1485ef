"""The forms in which a caller may give a division, or several. `Network.division` turns each into a `Division`."""

import os
from collections.abc import Collection, Iterable, Mapping
from itertools import count
from typing import TYPE_CHECKING, Any, Protocol

from regions.errors import RegionsError
from regions.network.division import Division

if TYPE_CHECKING:
    from regions.network.network import Network


class HasDivision(Protocol):
    """A result, a proposal, a front's point or a plan's period."""

    @property
    def division(self) -> Division: ...


DivisionLike = Division | str | os.PathLike[str] | HasDivision
NamedDivision = tuple[str, DivisionLike]
Divisions = DivisionLike | Iterable[DivisionLike | NamedDivision] | Mapping[str, DivisionLike]


def is_division_like(given: object) -> bool:
    return isinstance(given, Division | str | os.PathLike) or isinstance(getattr(given, "division", None), Division)


def unwrapped(given: Any, what: str = "The division") -> Division | str | os.PathLike[str]:
    """`given` as a `Division`, unless it is a name or a path, which only a network can look up."""
    if is_division_like(given):
        return getattr(given, "division", given)
    if hasattr(given, "items") and getattr(given, "ndim", 1) == 1:
        return Division.from_mapping(given)
    raise RegionsError(
        f"{what} is of type {type(given).__name__}; give a Division, a column's name or the path of a division file. "
        "Division.from_labels makes one from a label for each area."
    )


def name_of(given: object) -> str:
    """What the output calls a division: its name or path as written, or an evaluation's name. Empty if it has none."""
    if isinstance(given, str | os.PathLike):
        return os.fspath(given)
    return getattr(given, "name", "") if is_division_like(given) else ""


def is_pair(given: object) -> bool:
    """Whether `given` is a name with a division."""
    return isinstance(given, tuple | list) and len(given) == 2 and isinstance(given[0], str)


def named_divisions(network: "Network", given: Any, what: str) -> list[tuple[str, Division]]:
    """Each of one or several divisions with its name, in order. Those without one are `division`, `division 2`, ..."""
    if is_division_like(given):
        given = [given]
    if isinstance(given, Mapping):
        given = [(str(name), item) for name, item in given.items()]
    if not isinstance(given, Iterable):
        raise RegionsError(
            f"{what} is of type {type(given).__name__}; give a Division, a column's name or the path of a division "
            "file, or a list or a mapping of those."
        )
    items = list(given)
    taken = {"open", "closed", *network.divisions}
    taken.update(item[0] for item in items if is_pair(item))
    taken.update(item for item in items if isinstance(item, str))
    found = []
    for item in items:
        if is_pair(item):
            name, item = item
        elif isinstance(item, str):
            name = item
        else:
            name = _free_name(network, item, taken)
            taken.add(name)
        found.append((name, network.division(item)))
    return found


def _free_name(network: "Network", item: DivisionLike, taken: Collection[str]) -> str:
    """A name that the caller did not choose must not push another division out of a table."""
    name = name_of(item) or "division"
    if name not in taken:
        return name
    if name in ("open", "closed", *network.divisions) and network.division(name) == network.division(item):
        return name
    return next(numbered for number in count(2) if (numbered := f"{name} {number}") not in taken)
