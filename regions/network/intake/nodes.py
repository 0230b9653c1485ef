"""Remember the nodes that a caller gave as ids, and their order.

They travel on the tuple of ids itself. Every division of a network shares that tuple, so it knows them at no cost.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Literal

import numpy as np

from regions.errors import RegionsError, listing, warn
from regions.network.arrays import Ints, are_alike
from regions.network.intake.ids import as_text

Source = Literal["division", "network", "graph", "unsorted file"]


class GraphNodes(tuple[Hashable, ...]):
    """The nodes of a graph, in its order, as the ids of a new network."""


class Ids(tuple[str, ...]):
    """Ids as text. `nodes[k]` is what the caller gave for the kth, and `order` has their positions in the given order.

    `source` says whether they were given to a division or a network, or came from a graph or an unsorted file. Ids
    that were given as sorted text stay a plain tuple.
    """

    nodes: tuple[Hashable, ...]
    order: Ints
    source: Source


def nodes_by_id(ids: Sequence[str]) -> Sequence[Any]:
    """The caller's node for each of `ids`."""
    return getattr(ids, "nodes", ids)


def given_order(ids: Sequence[str]) -> Ints:
    """The positions among `ids`, in the caller's order."""
    return getattr(ids, "order", np.arange(len(ids)))


def given_nodes(ids: Sequence[str]) -> tuple[Any, ...]:
    """The caller's nodes, in the caller's order."""
    nodes = nodes_by_id(ids)
    return tuple(nodes[position] for position in given_order(ids).tolist())


def is_of_a_network(ids: Sequence[str]) -> bool:
    """Whether these are a network's ids, and differ from its caller's nodes in type or in order."""
    return getattr(ids, "source", None) in ("network", "graph")


def sorted_ids(given: Sequence[Any], source: Source) -> tuple[str, ...]:
    """`given` as sorted text that remembers it. Ids that remember other nodes already keep those."""
    if isinstance(given, GraphNodes):
        source = "graph"
    elif is_of_a_network(given) or (is_of_unsorted_file(given) and source == "network"):
        source = getattr(given, "source", source)
    # NumPy's scalars equal Python's, but print differently and do not go into JSON.
    nodes = [node.item() if isinstance(node, np.integer | np.str_) else node for node in given_nodes(given)]
    # Not made from remembered nodes: an object that prints its address has another one after a pickle.
    texts = [as_text(given[position]) for position in given_order(given).tolist()]
    by_text = sorted(range(len(texts)), key=texts.__getitem__)
    ids = tuple(texts[position] for position in by_text)
    if ids == tuple(nodes) and source != "unsorted file":
        return ids
    return _remembering(ids, [nodes[position] for position in by_text], np.argsort(by_text), source)


def ids_of_file(ids: Sequence[str], rows: Ints) -> tuple[str, ...]:
    """Sorted `ids` from these `rows` of a file. Its order changes no result, but a caller's array may follow it."""
    in_order = np.arange(len(ids))
    return tuple(ids) if np.array_equal(rows, in_order) else _remembering(ids, ids, in_order, "unsorted file")


def is_of_unsorted_file(ids: Sequence[str]) -> bool:
    return getattr(ids, "source", None) == "unsorted file"


def subset(ids: Sequence[str], positions: Ints) -> tuple[str, ...]:
    """The ids at these positions, with their nodes and the order among those."""
    chosen = tuple(ids[position] for position in positions)
    if not isinstance(ids, Ids):
        # Without an order of their own, a new network would take that of `positions` for its caller's.
        return _remembering(chosen, chosen, np.argsort(positions), "network")
    places_as_given = np.argsort(ids.order)[positions]
    return _remembering(chosen, [ids.nodes[k] for k in positions], np.argsort(places_as_given), ids.source)


def reordered(rows: tuple[Any, ...], nodes: Sequence[Any]) -> tuple[Any, ...]:
    """The ids of a table's `rows`, remembering these `nodes` and their order if they are the same areas."""
    texts = [as_text(row) for row in rows]
    node_of = {as_text(node): node for node in nodes}
    if len(node_of) != len(texts) or set(node_of) != set(texts):
        return rows
    position = {text: k for k, text in enumerate(texts)}
    order = np.array([position[text] for text in node_of])
    return _remembering(texts, [node_of[text] for text in texts], order, "network")


def _remembering(texts: Iterable[str], nodes: Iterable[Hashable], order: Ints, source: Source) -> Ids:
    ids = Ids(texts)
    ids.nodes = tuple(nodes)
    ids.order = order
    ids.source = source
    return ids


def in_order_of_ids(ids: Sequence[str], values: np.ndarray) -> np.ndarray:
    """`values`, which are in the caller's order, put in the order of the ids."""
    return values[np.argsort(given_order(ids))]


def ask_about_order(ids: Sequence[str], labels: Ints) -> None:
    """Refuse labels beside a network's `ids` that may be in the order of its nodes, as a graph library gives them.

    For a network that came from no graph that is less likely, so it is only noted.
    """
    if not is_of_a_network(ids) or are_alike(labels, in_order_of_ids(ids, labels)):
        return
    question = order_question(ids)
    if getattr(ids, "source", None) == "graph":
        raise RegionsError(question)
    warn(f"{question} They are read in the order of the ids.")


def check_order_is_plain(ids: Sequence[str], what: str, remedy: str) -> None:
    """Refuse values by position, if the caller knows the areas in another order than that of a network's `ids`."""
    if is_of_a_network(ids):
        is_plain = np.array_equal(given_order(ids), np.arange(len(ids)))
    else:
        may_count_up = all(map(str.isdecimal, ids)) and list(ids) != sorted(ids, key=int)
        is_plain = not is_of_unsorted_file(ids) and not may_count_up
    if not is_plain:
        raise RegionsError(
            f"{what} goes by position, but the network has sorted its ids as text ({listing(ids, 4)}), and your order "
            f"may differ. Say which area each value is for: give {remedy}."
        )


def order_question(ids: Sequence[str]) -> str:
    return (
        f"The regions are given by position, which may follow the network's nodes ({listing(given_nodes(ids), 4)}) or "
        f"its ids, which are sorted as text ({listing(ids, 4)}). Say which: give dict(zip(network.nodes, labels)) or "
        "dict(zip(network.ids, labels)) as the division."
    )


class ByNode(dict[Any, str]):
    """A dict by the caller's nodes, in which an id finds its node too."""

    def __init__(self, items: Iterable[tuple[Any, str]] = (), nodes: Mapping[str, Any] | None = None) -> None:
        super().__init__(items)
        self._nodes = nodes or {}

    def __missing__(self, area: Any) -> str:
        if area not in self:
            raise KeyError(area)
        return self[self._nodes[area]]

    def __contains__(self, area: object) -> bool:
        return super().__contains__(self._key(area))

    def __setitem__(self, area: Any, region: str) -> None:
        super().__setitem__(self._key(area), region)

    def __delitem__(self, area: Any) -> None:
        super().__delitem__(self._key(area))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Mapping):
            return NotImplemented
        return len(self) == len(other) and dict(self) == {self._key(area): other[area] for area in other}

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __reduce__(self) -> tuple[Any, ...]:
        return ByNode, (list(self.items()), self._nodes)

    def get(self, area: Any, default: Any = None) -> Any:
        return super().get(self._key(area), default)

    def _key(self, area: Any) -> Any:
        return self._nodes.get(area, area)
