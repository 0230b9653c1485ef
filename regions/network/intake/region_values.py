"""Read what a caller gave as each area's region: a name, a number or a collection."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence, Set
from typing import Any

import numpy as np

from regions.errors import RegionsError, listing
from regions.network.intake.ids import as_text


def is_collection(value: Any) -> bool:
    """Whether `value` holds several things, as text does not."""
    return isinstance(value, Collection) and not isinstance(value, str | bytes) and getattr(value, "ndim", 1) > 0


def as_objects(values: Collection[Any]) -> np.ndarray:
    """An entry for each of `values`, where NumPy would make rows of lists and tuples."""
    return np.fromiter(values, object, len(values))


def region_texts(ids: Sequence[str], values: Sequence[Any]) -> list[str]:
    """The name of each area's region.

    A list or a set holds the area's communities, as from a method that lets them overlap, or the members of its one
    community. Equal sets are one region, and different ones must have nothing in common.
    """
    if nested := [area for area, value in zip(ids, values, strict=True) if isinstance(value, Mapping)]:
        raise RegionsError(f"The region of {listing(sorted(nested))} is a mapping; give each area one name or number.")
    held = _collections(values)
    if held is None:
        texts = [as_text(value) for value in values]
    else:
        _refuse_overlap(ids, values, held)
        names = {parts: _name(parts) for parts in set(held)}
        texts = [names[parts] for parts in held]
    if absent := sorted(area for area, text in zip(ids, texts, strict=True) if not text):
        raise RegionsError(f"The region of {listing(absent)} is missing; give every area a region.")
    return texts


def _collections(values: Sequence[Any]) -> list[frozenset[str]] | None:
    """Each value as a set, or None if all are names. A tuple is a name, unless its parts are regions by themselves."""
    if not any(is_collection(value) for value in values if not isinstance(value, str)):
        return None
    tuples = [value for value in values if isinstance(value, tuple)]
    single = {as_text(value[0]) for value in tuples if len(value) == 1}
    tuples_list_regions = any(len(value) != 1 and single.issuperset(map(as_text, value)) for value in tuples)

    def lists_regions(value: Any) -> bool:
        return tuples_list_regions if isinstance(value, tuple) else is_collection(value)

    if not any(map(lists_regions, values)):
        return None
    # The members of a community usually share one set, which is then read once.
    distinct = {id(value): value for value in values}
    sets = {key: frozenset(map(as_text, one if lists_regions(one) else [one])) for key, one in distinct.items()}
    return [sets[id(value)] for value in values]


def _refuse_overlap(ids: Sequence[str], values: Sequence[Any], held: Sequence[frozenset[str]]) -> None:
    uses = Counter(part for parts in set(held) for part in parts)
    shared = {parts for parts in set(held) if any(uses[part] > 1 for part in parts)}
    # A list without the area itself is no community. Nor does it name one, since its order may have a meaning.
    overlapping = [
        area
        for area, value, parts in zip(ids, values, held, strict=True)
        if len(parts) > 1 and (parts in shared or not (isinstance(value, Set) or area in parts))
    ]
    if overlapping:
        raise overlap_error(overlapping)


def overlap_error(areas: Collection[str]) -> RegionsError:
    return RegionsError(
        f"There is more than one region for {listing(sorted(areas))}, but regions cannot overlap. Give each area one."
    )


def _name(parts: frozenset[str]) -> str:
    """A region's name from a few of its `parts`. Those are enough, since regions have none in common."""
    return f"{{{listing(sorted(parts))}}}" if len(parts) > 1 else next(iter(parts), "")
