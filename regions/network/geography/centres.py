"""Whether the areas' centres can be right."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import shapely

from regions.errors import listing
from regions.network.arrays import Floats, Ints
from regions.network.geography.geometry import metres_per_degree, wrapped
from regions.wording import counted

_FAR_KM = 1000


def doubts(centres: Floats, shapes: Any, label: Callable[[Any], str]) -> Iterator[tuple[str, str]]:
    """For each kind of doubtful centre: a few words, and a sentence with the remedy. `shapes` may be None."""

    def which(areas: Ints) -> str:
        return listing((f"{label(k)} at lon {centres[k, 0]:g}, lat {centres[k, 1]:g}" for k in areas), 3)

    known = np.isfinite(centres).all(axis=1)
    _, place, uses = np.unique(centres, axis=0, return_inverse=True, return_counts=True)
    zero, shared = (centres == 0).all(axis=1), uses[place.ravel()] > 2
    if shapes is None:
        outside = _beyond_the_rest(centres, known & ~shared)
        wrong, remedy = known & (outside(centres) | shared), "Correct them."
        evidence = "far from the other areas, and among them"
    else:
        outside = _beyond(shapely.bounds(shapes), 1)
        wrong, remedy = known & outside(centres), "Correct them, or leave out lon and lat to use the polygons."
        evidence = "outside their polygons, and fit"
    swapped = wrong & outside(centres) & ~outside(centres[:, ::-1])
    placeholder = wrong & ~swapped & (zero | shared)
    if len(areas := np.flatnonzero(swapped)):
        said = f"lon and lat look swapped in {counted(len(areas), 'area')}"
        yield said, f"{said}. The centres lie {evidence} when swapped: {which(areas)}. {remedy}"
    if len(areas := np.flatnonzero(placeholder)):
        said = f"a placeholder for the centre of {counted(len(areas), 'area')}"
        yield said, f"there seems to be {said}: {which(areas)}. {remedy}"
    # Without polygons, a far-off centre may be an overseas territory.
    if shapes is not None and len(areas := np.flatnonzero(wrong & ~swapped & ~placeholder)):
        said = f"the centre is far from the polygon in {counted(len(areas), 'area')}"
        yield said, f"{said}: {which(areas)}. {remedy}"


def _beyond(boxes: Floats, km: float) -> Callable[[Floats], np.ndarray]:
    """A test for points that miss their box by over `km` and a quarter of its diagonal."""
    middle, half = (boxes[:, :2] + boxes[:, 2:]) / 2, (boxes[:, 2:] - boxes[:, :2]) / 2
    scale = metres_per_degree(middle[:, 1])
    allowed = np.maximum(np.hypot(*(half * scale).T) / 2, 1000 * km)
    return lambda points: np.hypot(*(np.maximum(np.abs(wrapped(points - middle)) - half, 0) * scale).T) > allowed


def _beyond_the_rest(centres: Floats, trusted: np.ndarray) -> Callable[[Floats], np.ndarray]:
    """The same test for the box round the middle half of the `trusted` centres."""
    if trusted.sum() < 3:
        return lambda points: np.zeros(len(points), bool)
    return _beyond(np.quantile(centres[trusted], [0.25, 0.75], axis=0, method="nearest").reshape(1, 4), _FAR_KM)
