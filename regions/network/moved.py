"""Which areas have to move to turn one division into another."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

from regions.errors import RegionsError
from regions.network.arrays import Ints, with_short_indices
from regions.network.division import Division, with_names


class Move(NamedTuple):
    """An area's id, and the names of the regions that it leaves and joins; `target` is None for a new region."""

    area: str
    source: str
    target: str | None


def aligned(previous: Ints, labels: Ints) -> Ints:
    """`labels` renumbered so that the most areas keep their `previous` label. New regions get the numbers above."""
    before, after = int(previous.max()) + 1, int(labels.max()) + 1
    shared = sparse.csr_array((np.ones(len(labels)), (labels, previous)), shape=(after, before))
    shared.data += 1  # every region gets a partner, if only a number of its own, so this changes no choice
    options = with_short_indices(sparse.csr_matrix(sparse.hstack([shared, sparse.eye_array(after)])))
    numbers = min_weight_full_bipartite_matching(options, maximize=True)[1]
    numbers[numbers >= before] = before + np.arange((numbers >= before).sum())
    return numbers[labels].astype(np.int32)


def moved_areas(previous: Division, division: Division) -> tuple[Move, ...]:
    """The fewest areas that must change region to turn `previous` into `division`, whatever their regions are called.

    >>> before = regions.Division.from_mapping({"a": "north", "b": "north", "c": "south", "d": "south"})
    >>> moved_areas(before, regions.Division.from_labels("abcd", [7, 7, 7, 3]))
    (Move(area='c', source='south', target='north'),)
    """
    if previous.ids != division.ids:
        raise RegionsError("The two divisions have different areas; give divisions of one network.")
    labels, names = aligned(previous.labels, division.labels), previous.names
    return tuple(
        Move(previous.ids[k], names[previous.labels[k]], names[labels[k]] if labels[k] < len(names) else None)
        for k in np.flatnonzero(labels != previous.labels)
    )


def named_after(previous: Division, division: Division) -> Division:
    """`division` with the names of the regions of `previous` that it carries on; the others are `new 1`, `new 2`..."""
    taken = set(previous.names)
    fresh = (name for k in range(1, len(previous) + len(division) + 1) if (name := f"new {k}") not in taken)
    names = [*previous.names, *fresh]
    labels = aligned(previous.labels, division.labels)
    return with_names(division.ids, [names[label] for label in labels])
