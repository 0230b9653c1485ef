"""The forms in which a caller may give a division, or several. `Network.division` turns each into a `Division`."""

import os
from collections.abc import Collection, Hashable, Iterable, Mapping, Set
from itertools import count
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from regions.errors import RegionsError
from regions.network.arrays import Ints
from regions.network.division import Division
from regions.network.intake.graph_libraries import is_clustering, is_igraph, is_networkx
from regions.network.intake.ids import as_text
from regions.network.intake.labelled import Aligner, is_table
from regions.network.intake.nodes import check_order_is_plain
from regions.network.intake.region_values import is_collection
from regions.network.named import is_name
from regions.network.partitions import from_partition, has_keys, is_communities, is_series, listed

if TYPE_CHECKING:
    from regions.network.network import Network


class HasDivision(Protocol):
    """A result, a proposal, a front's point or a plan's period."""

    @property
    def division(self) -> Division: ...


class Clustering(Protocol):
    """An igraph `VertexClustering` or a leidenalg partition."""

    @property
    def membership(self) -> list[int]: ...


Partition = Clustering | Iterable[Collection[Any]] | Mapping[Any, Any] | Iterable[Hashable]
DivisionLike = Division | str | os.PathLike[str] | HasDivision | Partition
NamedDivision = tuple[str, DivisionLike]
Divisions = DivisionLike | Iterable[DivisionLike | NamedDivision] | Mapping[str, DivisionLike]

_FORMS = (
    "a Division, a column's name, the path of a division file, a list of sets of areas, an igraph or leidenalg "
    "clustering, or a mapping or a Series from areas to regions"
)


def is_division_like(given: object) -> bool:
    return isinstance(given, Division | str | os.PathLike) or isinstance(getattr(given, "division", None), Division)


def unwrapped(given: Any, what: str = "The division") -> Division | str | os.PathLike[str]:
    """`given` as a `Division`, unless it is a name or a path, which only a network can look up."""
    if is_division_like(given):
        return getattr(given, "division", given)
    if (division := from_partition(given)) is not None:
        return division
    kind = "empty" if isinstance(given, Collection) and not len(given) else f"of type {type(given).__name__}"
    advice = " Its as_clustering() is one." if hasattr(given, "as_clustering") else ""
    raise RegionsError(f"{what} is {kind}; give {_FORMS}.{advice}")


def network_of(subject: Any) -> "Network":
    """A network, or that of a problem."""
    network = getattr(subject, "network", subject)
    if hasattr(type(network), "kept_travel"):
        return network
    advice = "give a Network or a Problem first"
    if is_networkx(subject) or is_igraph(subject):
        advice = f"convert it with regions.from_{'networkx' if is_networkx(subject) else 'igraph'}"
    raise RegionsError(f"The network is of type {type(subject).__name__}; {advice}.")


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
    given = with_partitions_read(network, given)
    if is_division_like(given):
        given = [given]
    if isinstance(given, Mapping):
        given = [(str(name), item) for name, item in given.items()]
    if not isinstance(given, Iterable) or is_networkx(given):
        raise RegionsError(f"{what} is of type {type(given).__name__}; give {_FORMS}, or a list or a mapping of those.")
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


def label_rows(network: "Network", given: Any) -> tuple[Any, Ints]:
    """The names of several divisions, if they have any, and a row of labels for each, in the order of the ids."""
    if is_table(given):
        order = Aligner(network.ids, network.names).order("the columns of divisions", list(given.columns))
        return given.index, _whole_numbers(given.to_numpy()[:, order])
    if isinstance(given, np.ndarray) and given.ndim == 2:
        if given.shape[1] != len(network):
            raise RegionsError(f"divisions has {given.shape[1]} columns for {len(network)} areas; give one per area.")
        check_order_is_plain(network.ids, "An array of divisions", "pandas.DataFrame(labels, columns=areas)")
        return None, _whole_numbers(given)
    names = given.index if is_series(given) else None
    given = with_partitions_read(network, given)
    if is_division_like(given):
        names, given = None, [given]
    elif isinstance(given, Mapping):
        names, given = list(given), given.values()
    if not isinstance(given, Iterable) or is_networkx(given):
        raise RegionsError(f"divisions is of type {type(given).__name__}; give {_FORMS}, or a list of those.")
    rows = [network.division(division).labels for division in given]
    return names, np.array(rows, np.int32).reshape(len(rows), len(network))


def _whole_numbers(labels: np.ndarray) -> Ints:
    """The same groups, with labels that fit 32 bits."""
    if labels.dtype.kind not in "iub":
        raise RegionsError(f"The labels of divisions are of type {labels.dtype}; give a whole number for every area.")
    if labels.size and np.abs(labels.astype(float)).max() >= 2**31:
        return np.unique(labels, return_inverse=True)[1].reshape(labels.shape)
    return labels


def _free_name(network: "Network", item: DivisionLike, taken: Collection[str]) -> str:
    """The name of `item`, with a number added if another division has `taken` it, so that none is pushed out."""
    name = name_of(item) or "division"
    if name not in taken:
        return name
    if name in ("open", "closed", *network.divisions) and network.division(name) == network.division(item):
        return name
    return next(numbered for number in count(2) if (numbered := f"{name} {number}") not in taken)


def with_partitions_read(network: "Network", given: Any) -> Any:
    """One division or several, with each of other libraries' partitions among them as a `Division`."""
    if is_division_like(given):
        return given
    if is_clustering(given) or (has_keys(given) and _is_by_area(network, given)):
        return network.division(given)
    if isinstance(given, Mapping):
        return {name: _read_item(network, item) for name, item in given.items()}
    items = given.tolist() if is_series(given) else listed(given)
    if items is None:
        return given
    if _is_one_partition(network, items):
        return network.division(given if isinstance(given, Collection) else items)
    return [
        (item[0], _read_item(network, item[1])) if _is_named(network, item) else _read_item(network, item)
        for item in items
    ]


def _read_item(network: "Network", item: Any) -> Any:
    """Read one of several divisions. Any keys are areas, unless it holds divisions, as a scan's column does."""
    if has_keys(item) and not is_division_like(item):
        values = (getattr(value, "division", value) for _, value in item.items())
        if not any(isinstance(value, Division) for value in values):
            return network.division(item)
    return with_partitions_read(network, item)


def _is_named(network: "Network", item: Any) -> bool:
    return is_pair(item) and not _is_community(network, item)


def _is_by_area(network: "Network", given: Any) -> bool:
    """Whether a mapping or a Series gives each area a region, rather than each of several divisions a name."""
    pairs = list(given.items())
    if 2 * sum(bool(network.find(key)) for key, _ in pairs) <= len(network):
        return False
    return all(_is_region(network, value) for _, value in pairs)


def _is_region(network: "Network", value: Any) -> bool:
    """Whether `value` can only be a region, and no division."""
    if isinstance(value, str):
        return not is_name(network.divisions, value)
    if is_division_like(value) or is_clustering(value) or has_keys(value):
        return False
    if not is_collection(value):
        return not isinstance(value, Iterable)
    if isinstance(value, Set):
        return _is_community(network, value)
    return len(value) != len(network) and all(not is_collection(part) and _is_region(network, part) for part in value)


def _is_one_partition(network: "Network", items: list[Any]) -> bool:
    """Whether a list holds the communities or the labels of one division, rather than several divisions."""
    if is_communities(items):
        return all(_is_community(network, item) for item in items)
    return len(items) == len(network) and all(not is_collection(item) and _is_region(network, item) for item in items)


def _is_community(network: "Network", item: Any) -> bool:
    """Whether `item` holds areas. A set is taken for that even if some are unknown, so that the error names those."""
    if has_keys(item) or is_clustering(item):
        return False
    if isinstance(item, Set):
        return all(not isinstance(part, frozenset | Division) or network.find(part) for part in item)
    if any(isinstance(part, set | list | Division) or not network.find(part) for part in item):
        return False
    # Labels that are also areas' ids repeat.
    return len(set(map(as_text, item))) == len(item)
