"""The partitions of other libraries: lists of sets, clusterings, mappings, Series and lists of labels."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence, Set, ValuesView
from typing import Any

import numpy as np

from regions.errors import RegionsError
from regions.network.division import ByNumber, ByPosition, Division, by_position, from_values
from regions.network.intake.graph_libraries import is_clustering, node_attribute
from regions.network.intake.ids import as_text
from regions.network.intake.labelled import counts_up, is_pandas
from regions.network.intake.region_values import is_collection, overlap_error

_SEVERAL = "These are several divisions, where one is wanted; give one of them."


def from_partition(given: Any) -> Division | None:
    """`given` as a division that no network has checked yet; None if it is no partition at all."""
    if is_clustering(given):
        if key := node_attribute(given.graph):
            return from_values(given.graph.vs[key], given.membership)
        return by_position(given.membership, ByNumber)
    if has_keys(given) and any(isinstance(region, Division) for _, region in given.items()):
        raise RegionsError(_SEVERAL)
    if is_series(given) and type(given.index).__name__ == "RangeIndex" and counts_up(given.index):
        return by_position(given.tolist(), ByNumber)
    if has_keys(given):
        return Division.from_mapping(given)
    items = listed(given)
    if not items:
        return None
    if any(isinstance(getattr(item, "division", item), Division) or is_clustering(item) for item in items):
        raise RegionsError(_SEVERAL)
    if is_communities(items):
        return _from_communities(items)
    # A set has no positions, and is more likely one community by itself.
    return None if isinstance(given, Set) else by_position(items, ByPosition)


def is_series(given: Any) -> bool:
    return is_pandas(given) and given.ndim == 1


def has_keys(given: Any) -> bool:
    """Whether it is a mapping or a Series."""
    return hasattr(given, "items") and getattr(given, "ndim", 1) == 1


def listed(given: Any) -> list[Any] | None:
    """The items of a sequence, a set, a generator or a flat array. None for anything else, such as a graph."""
    if isinstance(given, str | bytes) or is_pandas(given):
        return None
    is_flat_array = hasattr(given, "__array__") and getattr(given, "ndim", None) == 1
    return list(given) if is_flat_array or isinstance(given, Sequence | Set | Iterator | ValuesView) else None


def is_communities(items: Collection[Any]) -> bool:
    """Whether each item is a collection of areas, rather than the region of one."""
    return bool(len(items)) and all(is_collection(item) and not isinstance(item, Mapping) for item in items)


def _from_communities(communities: Iterable[Collection[Any]]) -> Division:
    members = [(node, number) for number, nodes in enumerate(communities) for node in nodes]
    if any(isinstance(node, set | list | np.ndarray) for node, _ in members):
        raise RegionsError(_SEVERAL)
    # Sorted, since the order of a set changes from run to run.
    members.sort(key=lambda member: as_text(member[0]))
    counts = Counter(as_text(node) for node, _ in members)
    if repeated := [area for area, count in counts.items() if count > 1]:
        raise overlap_error(repeated)
    return Division.from_labels([node for node, _ in members], np.array([number for _, number in members], int))
