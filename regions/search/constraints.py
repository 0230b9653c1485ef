"""What makes a division enforceable. Each kind of constraint stands here once, as a `Kind` and a field.

Its flag, its key in a sweep file, its phrase in every output and its check all follow from that. One that gives a
`Sum` needs nothing more: every method of search obeys it.
"""

import numbers
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from regions.errors import RegionsError, check_number, listing
from regions.network.arrays import Ints
from regions.network.burden import CUT_OFF, NEARLY_CUT_OFF, people_losing
from regions.network.division import Division, numbered
from regions.network.given import DivisionLike, name_of, unwrapped
from regions.network.intake.ids import as_text
from regions.network.named import ZONES, means_file, means_zones
from regions.network.weights import numeric_column
from regions.search.sums import Sum
from regions.wording import counted, option

if TYPE_CHECKING:
    from regions.network.network import Network

Form = Literal["switch", "count", "number", "share", "groups", "division", "amounts", "caps"]


@dataclass(frozen=True)
class Kind:
    """One kind of constraint: how users write it, how it is described, and how it is checked.

    `form` says how users write the value: `groups` are lists of areas, `amounts` map columns to numbers, and `caps` map
    shares to people.

    `phrase` describes one value. `sum` states it as a limit on a sum; where that cannot be, `holds` says whether the
    labels of a division meet it. Of `groups` they get one group at a time, and of the mappings one item.
    A `count` is at least `fewest`.
    """

    form: Form
    metavar: str
    help: str
    phrase: Callable[[Any], str]
    holds: Callable[["Network", Ints, Any], bool] | None = None
    sum: Callable[["Network", Any], Sum] | None = None
    fewest: int = 1

    def parts(self, value: Any) -> Sequence[Any]:
        if self.form == "groups":
            return value
        if self.form in ("amounts", "caps"):
            return list((value or {}).items())
        return [] if value is None or value is False else [value]


def _kind(*arguments: Any, **named: Any) -> Any:
    kind = Kind(*arguments, **named)
    default = () if kind.form == "groups" else None
    return field(default=default, hash=kind.form not in ("amounts", "caps"), metadata={"kind": kind})


def check_polygons(network: "Network", limit: str) -> None:
    if network.boundaries is None:
        raise RegionsError(
            f"{option(limit)} needs the areas' polygons to measure borders; add boundaries.geojson to the data set, or "
            "drop that limit."
        )


def check_adjacency(network: "Network", limit: str) -> None:
    if not network.has_adjacency:
        raise RegionsError(
            f"{option(limit)} needs to know which areas touch; add boundaries.geojson or adjacency.csv to the data "
            "set, or drop that limit."
        )


def _border(network: "Network", most: float) -> Sum:
    """The limit on km of border, as a sum.

    Each area brings half of its shared boundary, and each pair in one region takes its stretch away.
    """
    check_polygons(network, "max_border")
    lengths = network.border_lengths
    assert lengths is not None
    return Sum(-most, -lengths.sum(axis=1) / 2, lengths, whole=True)


def _is_round(network: "Network", labels: Ints, least: float) -> bool:
    if not least:
        return True
    check_polygons(network, "min_roundness")
    roundness = network.burden(numbered(network.ids, labels)).least_roundness
    return (roundness or 0) >= least * (1 - 1e-9)


def _few_losing(network: "Network", labels: Ints, cap: tuple[float, float]) -> bool:
    share, most = cap
    rounding = 2e-12 * float(network.population.sum())
    return people_losing(network.travel, network.population, labels, share) <= most + rounding


def _few_necks(network: "Network", labels: Ints, most: int) -> bool:
    check_adjacency(network, "max_necks")
    return len(network.adjacency.necks(labels)) <= most


def _region_travel(network: "Network", least: float) -> Sum:
    """The limit on the share of its trips that each region D keeps, as a sum: F(D,D) − least·F(D,·) ≥ 0."""
    return Sum(0.0, -least * network.travel.sum(axis=1), network.mixing)


def _quantity(network: "Network", amount: tuple[str, float]) -> Sum:
    column, least = amount
    return Sum(least, numeric_column(network, column, "at_least"))


def _name(division: DivisionLike) -> str:
    return name_of(division) or "a given division"


def _amount(number: float) -> str:
    return f"{number:,.0f}" if abs(number) >= 100 else f"{number:.3g}"


def _regions_of(network: "Network", labels: Ints, group: Sequence[str]) -> int:
    return len({labels[network.index(area)] for area in group})


def _connected(network: "Network", labels: Ints, units: Ints) -> bool:
    """Whether every region is in one piece, where each of `units` counts as one piece of land."""
    first, second = network.adjacency.matrix.nonzero()
    leaders = np.unique(units, return_index=True)[1][units]
    joined = network.adjacency.from_pairs(len(network), np.r_[first, np.arange(len(network))], np.r_[second, leaders])
    return bool(joined.pieces(labels).max() <= labels.max())


def _whole_units(network: "Network", labels: Ints, units: DivisionLike) -> bool:
    division = network.division(units)
    return len(set(zip(division.labels.tolist(), labels.tolist(), strict=True))) == len(division)


def _groups(name: str, given: Any) -> tuple[tuple[str, ...], ...]:
    """The `given` groups of areas, checked and as tuples.

    Each is read once, since it may be an iterator. A set is sorted, since its order changes from run to run.
    """
    if given is None:
        return ()
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise RegionsError(f"{name} is {given!r}; give a list of groups of areas, as in [('Uden', 'Oss')].")
    groups = []
    for group in given:
        areas = [] if isinstance(group, str) or not isinstance(group, Iterable) else list(map(as_text, group))
        if len(areas) < 2:
            raise RegionsError(f"Each group to keep {name} needs two or more areas, but one is {group!r}.")
        groups.append(tuple(sorted(areas) if isinstance(group, Set) else areas))
    return tuple(sorted(groups) if isinstance(given, Set) else groups)


def _switch(name: str, given: Any) -> bool:
    """`given` as Python's own bool, since NumPy's False is not that. Anything but true or false is refused."""
    if not isinstance(given, numbers.Real | np.bool_) or given not in (0, 1):
        raise RegionsError(f"{name} is {given!r}; give True or False.")
    return bool(given)


@dataclass(frozen=True)
class Constraints:
    """Conditions on a division.

    Parameters
    ----------
    contiguous : bool, optional
        Keep each region in one piece; by default, whenever the network has boundaries or an adjacency.
    max_regions : int, optional
        The most regions.
    min_population : float, optional
        The fewest people in a region.
    max_population : float, optional
        The most people in a region.
    together : iterable of groups, optional
        The areas of each group, by id or name, share a region.
    apart : iterable of groups, optional
        No two areas of a group share a region.
    units : "zones" or any form of a division, optional
        Its regions are never split, and each counts as one piece of land.
    max_border : float, optional
        The most km of border, over all regions.
    min_region_travel : float, optional
        The share of its residents' trips that every region keeps, from 0 to 1.
    at_least : mapping, optional
        From numeric columns of the areas to the least total that a region needs.
    like : any form of a division, optional
        Stands for its own number of regions, border, worst-off region's travel, people cut off and least roundness.
    max_losing : mapping, optional
        From a share of trips to the most people in areas that lose over that share, as in `{0.9: 200_000}`.
    min_roundness : float, optional
        From 0 to 1, for every region but the most populous.
    max_necks : int, optional
        The most areas, in all regions together, at which a region is only one area wide.
    strict : bool, optional
        `like` also stands for its own necks, and its people who lose over 80% of their trips.
    zones : int, optional
        Build from this many commuting zones.
    min_regions : int, optional
        The fewest regions.

    Examples
    --------
    >>> Constraints(max_regions=12, min_region_travel=0.3, at_least={"beds": 40}).describe()
    ['at most 12 regions', 'at least 30% of its travel kept by each region', 'at least 40 beds per region']
    >>> network = regions.example()
    >>> Constraints(max_border=100).broken_by(network, network.division("closed"))
    ['at most 100 km of border']
    """

    contiguous: bool | None = _kind(
        "switch",
        "",
        "Keep each region in one piece (the default when there are boundaries).",
        lambda _: "contiguous regions",
        _connected,
    )
    max_regions: int | None = _kind(
        "count",
        "K",
        "At most this many regions.",
        lambda most: f"at most {counted(most, 'region')}",
        lambda _, labels, most: labels.max() < most,
    )
    min_population: float | None = _kind(
        "number",
        "N",
        "Fewest people in a region.",
        lambda least: f"at least {least:,.0f} people per region" if least else "",
        sum=lambda network, least: Sum(least, network.population),
    )
    max_population: float | None = _kind(
        "number",
        "N",
        "Most people in a region.",
        lambda most: f"at most {most:,.0f} people per region",
        sum=lambda network, most: Sum(-most, -network.population),
    )
    together: Sequence[Sequence[str]] = _kind(
        "groups",
        "A,B,...",
        "Areas that share a region.",
        lambda group: f"{listing(group)} together",
        lambda network, labels, group: _regions_of(network, labels, group) == 1,
    )
    apart: Sequence[Sequence[str]] = _kind(
        "groups",
        "A,B,...",
        "Areas of which no two share a region.",
        lambda group: f"{listing(group)} apart",
        lambda network, labels, group: _regions_of(network, labels, group) == len(group),
    )
    units: DivisionLike | None = _kind(
        "division",
        "D",
        "Build only from whole commuting zones (zones), or from whole regions of a column or a division file.",
        lambda units: f"whole units of {_name(units)}",
        _whole_units,
    )
    max_border: float | None = _kind(
        "number",
        "KM",
        "At most this length of border between regions.",
        lambda most: f"at most {_amount(most)} km of border",
        sum=_border,
    )
    min_region_travel: float | None = _kind(
        "share",
        "SHARE",
        "Every region keeps at least this share of its residents' trips, such as 30%.",
        lambda least: f"at least {100 * least:.3g}% of its travel kept by each region" if least else "",
        sum=_region_travel,
    )
    at_least: Mapping[str, float] | None = _kind(
        "amounts",
        "COLUMN=N",
        "Every region has at least this total of a numeric column of areas.csv.",
        lambda amount: f"at least {_amount(amount[1])} {amount[0]} per region",
        sum=_quantity,
    )
    like: DivisionLike | None = _kind(
        "division",
        "D",
        "Hold the regions, border, worst-off region, people cut off and roundness of this column or division file.",
        lambda like: f"no heavier than {_name(like)}",  # `resolved` turns it into five of the others
    )
    max_losing: Mapping[float, float] | None = _kind(
        "caps",
        "SHARE=PEOPLE",
        "At most this many people in areas that lose over this share of their trips, as in 90%=200000.",
        lambda cap: f"at most {cap[1]:,.0f} people losing over {100 * cap[0]:.4g}% of their trips",
        _few_losing,
    )
    min_roundness: float | None = _kind(
        "share",
        "X",
        "Every region but the most populous is at least this round: 1 is a disc, and a corridor is near 0.",
        lambda least: f"a roundness of at least {least:.3g}" if least else "",
        _is_round,
    )
    max_necks: int | None = _kind(
        "count",
        "N",
        "At most this many areas at which a region is only one area wide. A corridor is a row of them.",
        lambda most: f"at most {counted(most, 'place')} where a region is one area wide",
        _few_necks,
        fewest=0,
    )
    strict: bool | None = _kind(
        "switch",
        "",
        "Like for like, also hold the people who lose over 80% of their trips and the places one area wide.",
        lambda _: "",  # `resolved` turns it into two of the others
    )
    zones: int | None = _kind(
        "count",
        "N",
        "Build from this many commuting zones.",
        lambda count: f"whole commuting zones ({count:,} in all)",
        lambda network, labels, count: _whole_units(network, labels, network.zones(count)),
    )
    min_regions: int | None = _kind(
        "count",
        "K",
        "At least this many regions.",
        lambda least: f"at least {counted(least, 'region')}",
        lambda _, labels, least: labels.max() + 1 >= least,
    )

    def __post_init__(self) -> None:
        for name, kind in KINDS.items():
            value = getattr(self, name)
            if kind.form == "groups":
                object.__setattr__(self, name, _groups(name, value))
            elif value is not None and kind.form == "switch":
                object.__setattr__(self, name, _switch(name, value))
            elif value is not None and kind.form == "amounts":
                if not hasattr(value, "items"):
                    raise RegionsError(f"{name} is {value!r}; give columns with their numbers, as in {{'beds': 40}}.")
                for column, number in value.items():
                    check_number(f"{option(name)} for {column}", number, -1e300, 1e300)
                object.__setattr__(self, name, {str(column): float(number) for column, number in value.items()} or None)
            elif value is not None and kind.form == "caps":
                if not hasattr(value, "items"):
                    raise RegionsError(f"{name} is {value!r}; give shares with their people, as in {{0.9: 200_000}}.")
                for share, people in value.items():
                    check_number(f"The share in {option(name)}", share, 0, 1)
                    check_number(f"The number of people in {option(name)}", people)
                object.__setattr__(self, name, {float(share): float(value[share]) for share in sorted(value)} or None)
            elif value is not None and kind.form == "division":
                object.__setattr__(self, name, unwrapped(value, name))
            elif value is not None and kind.form in ("count", "number", "share"):
                whole = kind.form == "count"
                least = kind.fewest if whole else 0
                check_number(option(name), value, least, 1 if kind.form == "share" else np.inf, whole=whole)

    def _parts(self) -> Iterator[tuple[Kind, Any]]:
        # With a number of zones, `units` only repeats that there are zones.
        kinds = {name: kind for name, kind in KINDS.items() if name != "units" or self.zones is None}
        return ((kind, part) for name, kind in kinds.items() for part in kind.parts(getattr(self, name)))

    def blocks(self, network: "Network") -> Division:
        """What regions are built from: the `units`, the `zones`, or else single areas.

        Parameters
        ----------
        network : Network
            The country that they apply to.
        """
        found = self._with_zones(network)
        if found.zones is not None:
            return network.zones(found.zones)
        return network.division("closed" if found.units is None else found.units)

    def _with_zones(self, network: "Network") -> "Constraints":
        """These constraints with both `units` and `zones` set, if either asks for commuting zones."""
        if means_zones(network.divisions, self.units):
            return replace(self, zones=self.zones or len(network.zones()))
        if self.zones is None:
            return self
        if self.units is not None:
            raise RegionsError(
                f"{option('zones')} sets the number of commuting zones, but {option('units')} names another division, "
                f"{_name(self.units)}. Drop one of the two."
            )
        return replace(self, units=ZONES) if means_zones(network.divisions, ZONES) else self

    def resolved(self, network: "Network") -> "Constraints":
        """A copy for this network: `contiguous` decided, division files read, zones counted, `like` made into limits.

        Parameters
        ----------
        network : Network
            The country that they apply to.
        """
        found = self._with_zones(network)
        if found.contiguous is None:
            found = replace(found, contiguous=network.has_adjacency)
        for name in ("units", "like"):
            given = getattr(self, name)
            if isinstance(given, os.PathLike) or (isinstance(given, str) and means_file(network.divisions, given)):
                found = replace(found, **{name: network.division(given)})  # type: ignore[arg-type]
        if found.like is None:
            return found
        division = network.division(found.like)
        burden = network.burden(division)
        caps = dict(self.max_losing or {})
        for share in (CUT_OFF, NEARLY_CUT_OFF) if self.strict else (CUT_OFF,):
            own = people_losing(network.travel, network.population, division.labels, share)
            caps[share] = min(own, caps.get(share, np.inf))
        necks = self.max_necks
        if self.strict and network.has_adjacency:
            own_necks = len(network.adjacency.necks(division.labels))
            necks = own_necks if necks is None else min(necks, own_necks)
        return replace(
            found,
            max_losing=caps,
            max_necks=necks,
            min_roundness=max((x for x in (burden.least_roundness, self.min_roundness) if x is not None), default=None),
            max_regions=min(len(division), self.max_regions or len(division)),
            max_border=min((km for km in (burden.border_km, self.max_border) if km is not None), default=None),
            min_region_travel=min(1.0, max(burden.least_region_travel, self.min_region_travel or 0)),
        )

    def sums(self, network: "Network") -> list[tuple[str, Sum]]:
        """The limits on sums that are in force, each with its phrase.

        Parameters
        ----------
        network : Network
            The country that they apply to.
        """
        parts = self.resolved(network)._parts()
        return [(phrase, kind.sum(network, part)) for kind, part in parts if kind.sum and (phrase := kind.phrase(part))]

    def describe(self) -> list[str]:
        """One phrase per constraint in force."""
        return [phrase for kind, part in self._parts() if (phrase := kind.phrase(part))]

    def broken_by(self, network: "Network", division: DivisionLike) -> list[str]:
        """The constraints that `division` does not meet, as phrases.

        Parameters
        ----------
        network : Network
            The country that they apply to.
        division : any form of a division
            The one to check.
        """
        labels = network.division(division).labels
        units = self.blocks(network).labels
        return [
            kind.phrase(part)
            for kind, part in self.resolved(network)._parts()
            if (kind.holds and not kind.holds(network, labels, units if kind.holds is _connected else part))
            or (kind.sum and not kind.sum(network, part).holds(labels))
        ]


KINDS: dict[str, Kind] = {entry.name: entry.metadata["kind"] for entry in fields(Constraints)}


def as_constraints(given: object) -> Constraints:
    """The `constraints` argument of a search. None stands for the default ones."""
    if given is None:
        return Constraints()
    if not isinstance(given, Constraints):
        raise RegionsError(
            f"constraints is of type {type(given).__name__}; give regions.Constraints(max_regions=8), or make them "
            "from a dictionary with regions.Constraints(**values)."
        )
    return given
