"""Divisions that have a name (open, closed, administrative ones and isolations), and names for regions."""

import os
from collections import Counter
from collections.abc import Mapping

import numpy as np

from regions.errors import RegionsError, listing, suggestion
from regions.network.arrays import Floats, Ints, largest
from regions.network.division import Division
from regions.network.intake.ids import Matcher

REST = "The rest of the country"


def means_file(divisions: Mapping[str, Division], text: str) -> bool:
    """Whether `text` is a path rather than a name. A missing file counts, so that its reader says what is wrong."""
    if text in ("open", "closed", *divisions):
        return False
    if os.path.isfile(text):
        return True
    if _column(divisions, text) or text.strip().casefold().startswith("isolate:"):
        return False
    return bool(os.path.dirname(text) or os.path.splitext(text)[1])


def named_division(areas: Matcher, divisions: Mapping[str, Division], name: str) -> Division:
    folded = name.strip().casefold()
    if folded == "open":
        return Division.from_labels(areas.ids, np.zeros(len(areas.ids), int))
    if folded == "closed":
        return Division.from_labels(areas.ids, np.arange(len(areas.ids)))
    if column := _column(divisions, name):
        return divisions[column]
    if folded.startswith("isolate:"):
        inside = areas_in(areas, divisions, name.partition(":")[2].strip())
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


def areas_in(areas: Matcher, divisions: Mapping[str, Division], target: str, argument: str = "") -> np.ndarray:
    """The areas meant by `AREA`, `REGION`, `COLUMN=REGION` or `COLUMN=AREA` (the region that holds the area).

    Errors name the `argument` that gave the target, or else speak of `isolate:`.
    """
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
        failure = f"{argument} names" if argument else "Cannot isolate"
        raise RegionsError(f"{failure} {target!r}: no area or region has that name.{suggestion(target, known)}")
    if len({inside.tobytes() for inside in meanings.values()}) > 1:
        form = f"{argument} " if argument else "isolate:"
        raise RegionsError(f"{form}{target} is ambiguous; give one of {listing(form + m for m in meanings)}.")
    return next(iter(meanings.values()))


def _region(division: Division, name: str) -> int | None:
    if name in division.names:
        return division.names.index(name)
    return next((label for label, text in enumerate(division.names) if text.casefold() == name.casefold()), None)


def _rest_of_the_country(labels: Ints, population: Floats) -> int | None:
    """The region that holds over half of the areas or, failing that, the most areas and over half of the people."""
    areas, people = np.bincount(labels), np.bincount(labels, population)
    if 2 * areas.max() > areas.sum():
        return int(areas.argmax())
    if 2 * people.max() > people.sum() and (areas >= areas[people.argmax()]).sum() == 1:
        return int(people.argmax())
    return None


def region_names(areas: Matcher, population: Floats, division: Division) -> tuple[str, ...]:
    """The division's names, with each mere number replaced by the name of the region's most populous area.

    A region that holds most of the country is `REST` instead: the name of one town would mislead.
    """
    numbered = [k for k, name in enumerate(division.names) if name.isascii() and name.isdigit()]
    # Leading zeros or large numbers make official codes, which their users know.
    if any(
        division.names[k] != str(int(division.names[k])) or int(division.names[k]) > len(areas.ids) for k in numbered
    ):
        return division.names
    if numbered and len(division) == 1 < len(areas.ids):
        return ("All areas",)
    towns, names = largest(division.labels, population), list(division.names)
    for k in numbered:
        names[k] = areas.names[towns[k]]
    rest = _rest_of_the_country(division.labels, population)
    if rest in numbered and len(division) > 1 and REST not in names:
        names[rest] = REST
    uses = Counter(names)
    for k in numbered:
        if uses[names[k]] > 1:
            names[k] = areas.label(towns[k])
            while uses[names[k]]:
                names[k] += " area"
            uses[names[k]] += 1
    return tuple(names)
