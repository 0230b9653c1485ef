"""What infections and trips count for, and how readily each area's contacts infect. Definitions: docs/weights.md."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import sparse

from regions.errors import RegionsError, listing, suggestion
from regions.network.arrays import Floats, frozen
from regions.network.intake.ids import as_text
from regions.network.intake.labelled import Aligner, as_numbers, is_table
from regions.network.intake.nodes import check_order_is_plain
from regions.network.network import Network
from regions.wording import option

WeightsLike = str | Mapping[Any, Any] | Any
"""The name of a numeric column of the areas, or values: a mapping or a Series by label, or an array."""

NAMES = ("infection_weights", "trip_weights", "transmission")
MOST = 1e12  # so that the search's float32 sums stay finite


@dataclass(frozen=True, eq=False)
class Weights:
    """Each area's weight for `infections` and factor on `transmission`, and the daily `trips` times their weights.

    Each is None where the user gave none. `arguments` has those that were given, as JSON can hold them.
    """

    infections: Floats | None = None
    trips: sparse.csr_array | None = None
    transmission: Floats | None = None
    arguments: Mapping[str, Any] = field(default_factory=dict)

    @property
    def change_counts(self) -> bool:
        """Whether figures are weighted, and so differ from plain counts of infections and movements."""
        return self.infections is not None or self.trips is not None

    def source(self, name: str) -> str:
        """The column from which the argument of this name comes, for a sentence."""
        given = self.arguments[name]
        return given if isinstance(given, str) else "the given values"

    def meaning(self) -> str:
        """A sentence such as `Infections are weighted by admissions, and trips by wage.` Empty if neither is."""
        nouns = {"infection_weights": "infections", "trip_weights": "trips"}
        parts = [(noun, self.source(name)) for name, noun in nouns.items() if name in self.arguments]
        if not parts:
            return ""
        (noun, source), *others = parts
        more = "".join(f", and {noun} by {source}" for noun, source in others)
        return f"{noun.capitalize()} are weighted by {source}{more}."


def read_weights(
    network: Network,
    infection_weights: WeightsLike | None = None,
    trip_weights: WeightsLike | None = None,
    transmission: WeightsLike | None = None,
) -> Weights:
    """The `Weights` that a problem's arguments of these names stand for."""
    found: dict[str, Any] = {}
    arguments: dict[str, Any] = {}
    for name, given in zip(NAMES, (infection_weights, trip_weights, transmission), strict=True):
        if given is None:
            continue
        if name == "trip_weights" and _is_by_pair(network, given):
            values = _by_pair(network, given)
            arguments[name] = _pairs_by_id(network, values)
        else:
            values = _by_area(network, name, given)
            by_id = dict(zip(network.ids, values.tolist(), strict=True))
            arguments[name] = given if isinstance(given, str) else by_id
            if name == "trip_weights":
                values = np.repeat(values, np.diff(network.travel.indptr))
        if len(values) and not values.any():
            raise RegionsError(f"{option(name)} is 0 everywhere, so nothing would count; give a value above 0.")
        found[name] = values
    trips = None
    if "trip_weights" in found:
        trips = network.travel.copy()
        trips.data = trips.data * found["trip_weights"]
    return Weights(found.get("infection_weights"), trips, found.get("transmission"), arguments)


def numeric_column(network: Network, column: str, argument: str) -> Floats:
    """The population, or a quantity. The `argument` that names it is for the error."""
    known = {"population": network.population, **network.quantities}
    alike = [name for name in known if name == column] or [n for n in known if n.casefold() == column.casefold()]
    if len(alike) != 1:
        raise RegionsError(
            f"{option(argument)} names {column!r}, which is no numeric column of the areas."
            f"{suggestion(column, known)} Give one of {listing(known, 12)}. A column with gaps or text is not "
            "numeric; `regions check` says why."
        )
    return known[alike[0]]


def _by_area(network: Network, name: str, given: WeightsLike) -> Floats:
    if isinstance(given, str):
        values = numeric_column(network, given, name)
    else:
        if not hasattr(given, "items"):
            check_order_is_plain(network.ids, name, "dict(zip(areas, values))")
        values = Aligner(network.ids, network.names).values(name, given)
    if len(wrong := np.flatnonzero(~((values >= 0) & (values <= MOST)))):
        raise RegionsError(
            f"{option(name)} is missing, negative or too large for {listing(map(network.label, wrong))}; give every "
            f"area a number from 0 to {MOST:g}."
        )
    return frozen(values)


def _is_by_pair(network: Network, given: WeightsLike) -> bool:
    if isinstance(given, str):
        return False
    if not hasattr(given, "items") or is_table(given):
        return sparse.issparse(given) or np.ndim(np.asarray(given, object)) == 2
    key, value = next(iter(given.items()), (None, None))
    # The nodes of a grid graph are pairs themselves.
    return isinstance(value, Mapping) or (isinstance(key, tuple) and not network.find(key))


def _by_pair(network: Network, given: WeightsLike) -> Floats:
    """A weight for each entry of the network's `travel`."""
    travel, areas = network.travel, Aligner(network.ids, network.names)
    ends = np.repeat(np.arange(len(network)), np.diff(travel.indptr)), travel.indices
    if hasattr(given, "items") and not sparse.issparse(given):
        origins, destinations, numbers = _listed(given)
        places = (_places(areas, labels) for labels in (origins, destinations))
        known = dict(zip(zip(*places, strict=True), as_numbers(numbers).tolist(), strict=True))
        if len(known) < len(numbers):
            raise RegionsError("trip_weights has a pair of areas twice; give each origin and destination once.")
        values = np.array([known.get(pair, np.nan) for pair in zip(*(end.tolist() for end in ends), strict=True)])
    else:
        check_order_is_plain(network.ids, "trip_weights", "pandas.DataFrame(values, areas, areas)")
        values = areas.matrix("trip_weights", given)[ends] if travel.nnz else travel.data
    if len(wrong := np.flatnonzero(~((values >= 0) & (values <= MOST)))):
        trips = (f"{network.label(ends[0][k])} to {network.label(ends[1][k])}" for k in wrong)
        raise RegionsError(
            f"trip_weights is missing, negative or too large for the trips from {listing(trips, 3)}; give every flow a "
            f"number from 0 to {MOST:g}."
        )
    return values


def _listed(given: Any) -> tuple[list[Any], list[Any], list[Any]]:
    """Origins, destinations and weights: from a table, a mapping by pairs, or a mapping of mappings."""
    if is_table(given) and {"origin", "destination"} & set(given.columns):
        if not {"origin", "destination", "weight"} <= set(given.columns):
            raise RegionsError("A table of trip_weights needs the columns origin, destination and weight.")
        return given["origin"].tolist(), given["destination"].tolist(), given["weight"].tolist()
    rows = []
    for key, value in given.T.items() if is_table(given) else given.items():
        if hasattr(value, "items"):
            rows += [(key, destination, weight) for destination, weight in value.items()]
        elif isinstance(key, tuple) and len(key) == 2:
            rows.append((*key, value))
        else:
            raise RegionsError(f"trip_weights has the key {key!r} among pairs; give only (origin, destination) pairs.")
    return [row[0] for row in rows], [row[1] for row in rows], [row[2] for row in rows]


def _places(areas: Aligner, labels: list[Any]) -> list[int]:
    texts = [as_text(label) for label in labels]
    different = list(dict.fromkeys(texts))
    place = dict(zip(different, areas.areas.places(different, "trip_weights").tolist(), strict=True))
    return [place[text] for text in texts]


def _pairs_by_id(network: Network, values: Floats) -> dict[str, dict[str, float]]:
    travel, found = network.travel, {}
    for area, origin in enumerate(network.ids):
        entries = slice(travel.indptr[area], travel.indptr[area + 1])
        destinations = [network.ids[other] for other in travel.indices[entries]]
        found[origin] = dict(zip(destinations, values[entries].tolist(), strict=True))
    return found
