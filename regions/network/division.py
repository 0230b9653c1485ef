"""A partition of areas into regions."""

from bisect import bisect_left
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from regions.errors import RegionsError, listing, suggestion
from regions.network.arrays import Ints, are_alike, canonical, frozen
from regions.network.intake.ids import Matcher, as_ids, as_text
from regions.network.intake.labelled import Aligner, is_pandas
from regions.network.intake.nodes import (
    ByNode,
    ask_about_order,
    given_order,
    in_order_of_ids,
    is_of_a_network,
    is_of_unsorted_file,
    nodes_by_id,
    order_question,
    sorted_ids,
)
from regions.network.intake.region_values import as_objects, region_texts


class UnknownAreaError(RegionsError, KeyError):
    """An area that is not known. It is a KeyError too, as code that looks up areas, such as networkx, expects."""

    __str__ = RegionsError.__str__


@dataclass(frozen=True, eq=False, repr=False)
class Division:
    """Which region each area lies in. Two divisions are equal when they group the areas alike.

    `Network.division` makes one from any other form, and `from_mapping` and `from_labels` do without a network.
    `division[area]` is the name of an area's region, by its id or your own node, and `len` counts the regions.

    Parameters
    ----------
    ids : sequence of hashable
        The areas. They become text and are sorted, as in `Network`, which matches them as it would a file's.
    labels : array_like of int
        For each of `ids`, the position of its region in `names`. The regions are renumbered from 0, in the order of
        their first areas.
    names : sequence of str
        A different name for each region.

    Examples
    --------
    >>> division = Division.from_mapping({"b": "south", "a": "north", "c": "north"})
    >>> division.groups(), division["b"]
    ({'north': ('a', 'c'), 'south': ('b',)}, 'south')
    """

    ids: tuple[str, ...]
    labels: Ints
    names: tuple[str, ...]

    # Otherwise Python would iterate by looking up the areas 0, 1, 2, ...
    __iter__ = None

    def __post_init__(self) -> None:
        given, names = Aligner(self.ids), [as_text(name) for name in self.names]
        labels = given.values("labels", self.labels)
        if not np.isin(labels, np.arange(len(names))).all() or len(set(names)) < len(names):
            raise RegionsError("A division needs labels from 0 that point to different names; or use from_labels.")
        vars(self).update(vars(from_values(given.nodes, [names[int(label)] for label in labels])))

    @classmethod
    def _of(cls, ids: tuple[str, ...], labels: Any, names: Iterable[str]) -> "Division":
        """A division from parts that are in order already, without checks, since a search makes thousands."""
        division = object.__new__(cls)
        vars(division).update(ids=ids, labels=frozen(labels, np.int32), names=tuple(names))
        return division

    @classmethod
    def from_mapping(cls, regions: Mapping[Any, Hashable]) -> "Division":
        """The division that puts each area in the region of a given name.

        Parameters
        ----------
        regions : mapping or Series
            From each area's id to the name of its region, which becomes text. Equal sets are one region, and an area
            that is given several regions is refused.

        Returns
        -------
        Division
            With those names.

        Examples
        --------
        >>> Division.from_mapping({1: "north", 2.0: "south"}).to_dict()
        {'1': 'north', '2': 'south'}
        """
        if not hasattr(regions, "items") or getattr(regions, "ndim", 1) != 1:
            raise RegionsError("A division needs a mapping or a Series from ids to regions; or use from_labels.")
        pairs = list(regions.items())
        return from_values([area for area, _ in pairs], [region for _, region in pairs])

    @classmethod
    def from_labels(cls, ids: Iterable[Any], labels: Any) -> "Division":
        """The division in which areas with equal labels share a region.

        Parameters
        ----------
        ids : iterable of hashable
            The areas, in the order of `labels`. For a membership list from a graph, give `network.nodes`. If those are
            in another order than `network.ids`, the latter are refused for a network that came from a graph, and get a
            warning for any other; `list(network.ids)` says that you do mean that order.
        labels : array_like, mapping or Series
            A label for each area. A mapping or a Series goes by its keys.

        Returns
        -------
        Division
            With regions named 1, 2, ...

        Examples
        --------
        >>> Division.from_labels("cab", [7, 7, 3]).to_dict()
        {'a': '1', 'b': '2', 'c': '1'}
        """
        given = Aligner(ids)
        if isinstance(labels, np.ndarray) and labels.dtype.kind in "iub":
            numbers = aligned_regions(given, "labels", labels, None)
        else:
            numbers = canonical(region_texts(given.ids, aligned_regions(given, "labels", labels).tolist()))
        by_text = sorted(range(len(given.ids)), key=given.ids.__getitem__)
        return numbered(sorted_ids(given.nodes, "division"), numbers[by_text])

    def __len__(self) -> int:
        """The number of regions."""
        return len(self.names)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Division) and self.ids == other.ids and np.array_equal(self.labels, other.labels)

    def __hash__(self) -> int:
        return hash(self.labels.tobytes())

    def __repr__(self) -> str:
        return f"Division({len(self.ids)} areas in {len(self)} regions)"

    def __getitem__(self, area: Hashable) -> str:
        """The name of the region of an area, which is given by its id or as the caller's node."""
        text = as_text(area)
        position = bisect_left(self.ids, text)
        if self.ids[position : position + 1] != (text,):
            hint = suggestion(text, self.ids)
            raise UnknownAreaError(f"The division has no area {text!r}.{hint} Give an id or one of your nodes.")
        return self.names[self.labels[position]]

    def __contains__(self, area: Hashable) -> bool:
        return as_text(area) in self.ids

    def __array__(self, *_: Any, **__: Any) -> np.ndarray:
        """The division as a single value. With its length and `[]`, NumPy would otherwise take it for a sequence."""
        return as_objects([self]).reshape(())

    def items(self) -> Iterator[tuple[Any, str]]:
        """Each of your nodes with its region's name. So networkx takes a division as a node attribute.

        Returns
        -------
        iterator of tuple
            The pairs, in the order of `ids`.

        Examples
        --------
        >>> list(Division.from_mapping({2: "north", 1: "south"}).items())
        [(1, 'south'), (2, 'north')]
        """
        return zip(nodes_by_id(self.ids), map(self.names.__getitem__, self.labels.tolist()), strict=True)

    def to_dict(self) -> dict[Any, str]:
        """Each area with its region's name.

        Returns
        -------
        dict
            In the order of `ids`. For a network's division the keys are `Network.nodes`, and an id finds its node too.
            For a division that was made without a network they are the ids.

        Examples
        --------
        >>> regions_of = regions.Network([2, 1], None, [[0, 3], [1, 0]]).division("closed").to_dict()
        >>> regions_of, regions_of["2"]
        ({1: '1', 2: '2'}, '2')
        """
        if is_of_a_network(self.ids) and nodes_by_id(self.ids) != self.ids:
            return ByNode(self.items(), dict(zip(self.ids, nodes_by_id(self.ids), strict=True)))
        return {area: self.names[label] for area, label in zip(self.ids, self.labels.tolist(), strict=True)}

    def groups(self) -> dict[str, tuple[str, ...]]:
        """Each region's name with the ids of its areas.

        Returns
        -------
        dict of str to tuple of str
            In the order of `names`.

        Examples
        --------
        >>> Division.from_labels([1, 2, 3], [0, 1, 0]).groups()
        {'1': ('1', '3'), '2': ('2',)}
        """
        members: list[list[str]] = [[] for _ in self.names]
        for area, label in zip(self.ids, self.labels.tolist(), strict=True):
            members[label].append(area)
        return dict(zip(self.names, map(tuple, members), strict=True))

    def communities(self) -> list[set[Any]]:
        """The regions as sets of your own nodes, as networkx takes them.

        Returns
        -------
        list of set
            In the order of `names`.

        Examples
        --------
        >>> Division.from_labels([1, 2, 3], [0, 1, 0]).communities()
        [{1, 3}, {2}]
        """
        members: list[set[Any]] = [set() for _ in self.names]
        for node, label in zip(nodes_by_id(self.ids), self.labels.tolist(), strict=True):
            members[label].add(node)
        return members

    def membership(self) -> list[int]:
        """The number of each node's region, in the order in which you gave the nodes, as igraph takes it.

        Returns
        -------
        list of int
            Positions in `names` and in `communities()`. For a network's division the order is that of `Network.nodes`.

        Examples
        --------
        >>> Division.from_labels([3, 2, 1], ["x", "y", "y"]).membership()
        [1, 0, 0]
        """
        return list(self.labels[given_order(self.ids)].tolist())


class ByPosition(Division):
    """Regions for the positions 0, 1, 2, ..., of which only a network can tell what areas they are."""


class ByNumber(ByPosition):
    """Regions for positions that are written out, as on igraph's vertices or a pandas index, and so may be ids."""


def by_position(regions: Sequence[Any], kind: type[ByPosition]) -> Division:
    found = from_values(range(len(regions)), regions)
    return kind._of(found.ids, found.labels, found.names)


def aligned_regions(given: Aligner, what: str, regions: Any, dtype: Any = object) -> np.ndarray:
    """What a sequence, a mapping or a Series gives as the region of each of the `given` ids."""
    if isinstance(regions, Mapping):
        return as_objects(regions.values())[given.order(what, list(regions))]
    found = given.values(what, as_objects(regions) if isinstance(regions, list | tuple) else regions, dtype)
    if not is_pandas(regions) and is_of_a_network(given.nodes):
        ask_about_order(given.nodes, canonical(region_texts(given.ids, found.tolist())))
    return found


def from_values(nodes: Sequence[Any], regions: Sequence[Any]) -> Division:
    """The division from what a caller gave as the region of each of `nodes`."""
    ids = as_ids(nodes)
    names = dict(zip(ids, region_texts(ids, regions), strict=True))
    in_order = sorted_ids(nodes, "division")
    return with_names(in_order, [names[area] for area in in_order])


def on_areas(division: Division, areas: Matcher) -> Division:
    """`division` with the ids of `areas`, which it must cover exactly, and so with the nodes that those remember."""
    ids: Any = areas.ids
    if isinstance(division, ByPosition):
        labels = _placed(division, areas)
    elif division.ids is ids:
        return division
    elif division.ids == ids:
        is_plain = type(ids) is tuple and type(division.ids) is tuple
        return division if is_plain else Division._of(ids, division.labels, division.names)
    else:
        labels = division.labels[areas.order(areas.places(division.ids, "the division"), "the division")]
    return with_names(ids, [division.names[label] for label in labels])


def _placed(division: ByPosition, areas: Matcher) -> Ints:
    """The label of each area, if all the orders that the positions may follow give the same regions."""
    ids, labels = areas.ids, np.array(division.membership(), int)
    if len(labels) != len(ids):
        raise RegionsError(f"The division has {len(labels)} entries for {len(ids)} areas; give one per area.")
    as_nodes = in_order_of_ids(ids, labels)
    numbered_areas = areas.match([str(number) for number in range(len(ids))])
    if isinstance(division, ByNumber) and sorted(numbered_areas) == [[area] for area in range(len(ids))]:
        as_numbers = labels[np.argsort(np.ravel(numbered_areas))]
        if is_of_a_network(ids) and not are_alike(as_numbers, as_nodes):
            raise RegionsError(
                "The division is numbered 0, 1, 2, ..., which may be the network's nodes or their positions, and those "
                "differ. Say which: give dict(enumerate(labels)) or dict(zip(network.nodes, labels)) as the division."
            )
        return as_numbers
    if not are_alike(labels, as_nodes):
        raise RegionsError(order_question(ids))
    may_count_up = all(map(str.isdecimal, ids)) and list(ids) != sorted(ids, key=int)
    if is_of_unsorted_file(ids) or (may_count_up and not is_of_a_network(ids)):
        raise RegionsError(
            f"The regions are given by position, but the network has sorted its ids as text ({listing(ids, 4)}), and "
            "your order may differ. Say which area each is for: give dict(zip(areas, labels)) as the division."
        )
    return labels


def with_names(ids: tuple[str, ...], regions: Iterable[str]) -> Division:
    """The division from the name of each area's region. The `ids` are a network's own, checked and sorted."""
    numbers: dict[str, int] = {}
    labels = [numbers.setdefault(region, len(numbers)) for region in regions]
    return Division._of(ids, labels, numbers)


def numbered(ids: tuple[str, ...], labels: Ints) -> Division:
    """The division with these labels and numbered regions. The `ids` are a network's own, checked and sorted."""
    numbers = canonical(labels)
    return Division._of(ids, numbers, map(str, range(1, int(numbers.max(initial=-1)) + 2)))
