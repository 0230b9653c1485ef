"""Divisions that have a name: open, closed, administrative ones and isolations."""

from collections.abc import Mapping

import numpy as np

from regions.errors import RegionsError, listing, suggestion
from regions.network.division import Division
from regions.network.ids import Matcher


def named_division(areas: Matcher, divisions: Mapping[str, Division], name: str) -> Division:
    folded = name.strip().casefold()
    if folded == "open":
        return Division.from_labels(areas.ids, np.zeros(len(areas.ids), int))
    if folded == "closed":
        return Division.from_labels(areas.ids, np.arange(len(areas.ids)))
    if column := _column(divisions, name):
        return divisions[column]
    if folded.startswith("isolate:"):
        inside = _isolated(areas, divisions, name.partition(":")[2].strip())
        return Division.from_mapping(dict(zip(areas.ids, np.where(inside, "isolated", "rest"), strict=True)))
    known = ["open", "closed", *divisions]
    raise RegionsError(
        f"Unknown division {name!r}.{suggestion(name, known)} Give {listing(known, 12)}, isolate:AREA_OR_REGION "
        "or an existing file with columns id and region."
    )


def _column(divisions: Mapping[str, Division], name: str) -> str | None:
    if name in divisions:
        return name
    return next((column for column in divisions if column.casefold() == name.strip().casefold()), None)


def _isolated(areas: Matcher, divisions: Mapping[str, Division], target: str) -> np.ndarray:
    """The areas meant by `AREA`, `REGION`, `COLUMN=REGION` or `COLUMN=AREA` (the region that holds the area)."""
    prefix, _, rest = target.partition("=")
    if rest and (column := _column(divisions, prefix)):
        division = divisions[column]
        region = _region(division, rest.strip())
        return division.labels == (division.labels[areas.index(rest.strip())] if region is None else region)
    meanings = {areas.ids[area]: np.arange(len(areas.ids)) == area for area in areas.find(target)}
    if target in meanings:
        return meanings[target]
    for column, division in divisions.items():
        if (region := _region(division, target)) is not None:
            meanings[f"{column}={division.names[region]}"] = division.labels == region
    if not meanings:
        known = [*areas.names, *(name for division in divisions.values() for name in division.names)]
        raise RegionsError(f"Cannot isolate {target!r}: no area or region has that name.{suggestion(target, known)}")
    if len({inside.tobytes() for inside in meanings.values()}) > 1:
        raise RegionsError(f"isolate:{target} is ambiguous; give one of {listing(f'isolate:{m}' for m in meanings)}.")
    return next(iter(meanings.values()))


def _region(division: Division, name: str) -> int | None:
    if name in division.names:
        return division.names.index(name)
    return next((label for label, text in enumerate(division.names) if text.casefold() == name.casefold()), None)
