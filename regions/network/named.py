"""Divisions that have a name: open, closed, administrative ones and isolations."""

import numpy as np

from regions.errors import RegionsError, listing, suggestion
from regions.network.division import Division
from regions.network.network import Network


def named_division(network: Network, name: str) -> Division:
    folded = name.strip().casefold()
    if folded == "open":
        return Division.from_labels(network.ids, np.zeros(len(network), int))
    if folded == "closed":
        return Division.from_labels(network.ids, np.arange(len(network)))
    if column := _column(network, name):
        return network.divisions[column]
    if folded.startswith("isolate:"):
        inside = _isolated(network, name.partition(":")[2].strip())
        return Division.from_mapping(dict(zip(network.ids, np.where(inside, "isolated", "rest"), strict=True)))
    known = ["open", "closed", *network.divisions]
    raise RegionsError(
        f"Unknown division {name!r}.{suggestion(name, known)} Give {listing(known, 12)}, isolate:AREA_OR_REGION "
        "or an existing file with columns id and region."
    )


def _column(network: Network, name: str) -> str | None:
    if name in network.divisions:
        return name
    return next((column for column in network.divisions if column.casefold() == name.strip().casefold()), None)


def _isolated(network: Network, target: str) -> np.ndarray:
    """The areas meant by `AREA`, `REGION`, `COLUMN=REGION` or `COLUMN=AREA` (the region that holds the area)."""
    prefix, _, rest = target.partition("=")
    if rest and (column := _column(network, prefix)):
        division = network.divisions[column]
        region = _region(division, rest.strip())
        return division.labels == (division.labels[network.index(rest)] if region is None else region)
    meanings = {network.ids[area]: np.arange(len(network)) == area for area in network.find(target)}
    if target in meanings:
        return meanings[target]
    for column, division in network.divisions.items():
        if (region := _region(division, target)) is not None:
            meanings[f"{column}={division.names[region]}"] = division.labels == region
    if not meanings:
        known = [*network.names, *(name for division in network.divisions.values() for name in division.names)]
        raise RegionsError(f"Cannot isolate {target!r}: no area or region has that name.{suggestion(target, known)}")
    if len({inside.tobytes() for inside in meanings.values()}) > 1:
        raise RegionsError(f"isolate:{target} is ambiguous; give one of {listing(f'isolate:{m}' for m in meanings)}.")
    return next(iter(meanings.values()))


def _region(division: Division, name: str) -> int | None:
    if name in division.names:
        return division.names.index(name)
    return next((label for label, text in enumerate(division.names) if text.casefold() == name.casefold()), None)
