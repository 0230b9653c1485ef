"""Put areas into regions by where they lie: on a map of the regions, or beside the areas that have one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from scipy.sparse.csgraph import connected_components

from regions.errors import RegionsError, listing
from regions.io.inputs.findings import Findings
from regions.network.arrays import Floats
from regions.network.geography.geometry import continuous, inner_points, on_sphere, polygonal, repair
from regions.network.intake.ids import Matcher
from regions.wording import counted, option

FILLS = ("nearest", "alone")
_MOSTLY = 0.8  # of an area's surface; with less in one region, it straddles a border
_FEW, _MANY = 8, 30  # areas


@dataclass(frozen=True, eq=False)
class Placer:
    """All `areas` and where they lie, with the user's word on those that lack a region, and on names that are alike."""

    areas: Matcher
    shapes: Any
    points: Floats | None
    fill: str | None
    join_spellings: bool
    foreign: bool

    @property
    def ids(self) -> Sequence[str]:
        return self.areas.ids

    @cached_property
    def _places(self) -> Floats | None:
        if self.points is not None or self.shapes is None:
            return self.points
        return inner_points(self.shapes)

    def centres(self, ids: Sequence[str]) -> Floats | None:
        """None without geography."""
        if self._places is None:
            return None
        position = {area: k for k, area in enumerate(self.ids)}
        return self._places[[position[area] for area in ids]]

    def filled(self, regions: Mapping[str, str], name: str, missing: str, findings: Findings) -> dict[str, str]:
        """`regions` by id, for every area. `missing` begins the message about those that had none."""
        absent = [k for k, area in enumerate(self.ids) if area not in regions]
        if not absent:
            return dict(regions)
        ids, taken = [self.ids[k] for k in absent], set(regions.values())
        if self.fill == "nearest":
            given = self._nearest(regions, ids)
            pairs = (f"{self.areas.label(k)} to {region}" for k, region in zip(absent, given, strict=True))
            message = f"{missing}, so each goes to the region of the nearest area: {listing(pairs, 8)}."
        else:
            given = [area if area not in taken else f"{area} (alone)" for area in ids]
            message = f"{missing} ({listing(ids)}), so each is a region of its own."
            if self.foreign and not self.fill and self._places is not None:
                message += f" To put each with its nearest area, give {option('fill_divisions', 'nearest')}."
        findings.warning("missing-regions", f"{name} has gaps", message)
        return {**regions, **dict(zip(ids, given, strict=True))}

    def _nearest(self, regions: Mapping[str, str], ids: list[str]) -> list[str]:
        from scipy.spatial import KDTree

        known = sorted(regions)
        theirs, ours = self.centres(known), self.centres(ids)
        if theirs is None or ours is None or np.isnan(theirs).any() or np.isnan(ours).any():
            raise RegionsError(
                f"{option('fill_divisions', 'nearest')} needs every area's place; add {option('boundaries')}, or lon "
                f"and lat, or choose {option('fill_divisions', 'alone')}."
            )
        return [regions[known[k]] for k in KDTree(on_sphere(theirs)).query(on_sphere(ours))[1]]

    def overlaid(self, regions: Any, subject: str, findings: Findings) -> dict[str, int]:
        """For each area that touches one of the polygons `regions`, the one that holds most of it."""
        if self.shapes is None and self.points is None:
            raise RegionsError(
                f"{subject} is a map of regions, which needs the areas' places: add {option('boundaries')}."
            )
        own = shapely.points(self.points) if self.shapes is None else self.shapes
        both = repair(continuous(np.concatenate([own, polygonal(regions)])))
        own, regions = both[: len(own)], both[len(own) :]
        shapely.prepare(regions)
        region, area = shapely.STRtree(own).query(regions, "intersects")
        share = np.ones(len(area))
        if self.shapes is not None:
            cut = np.flatnonzero(~shapely.covers(regions[region], own[area]))
            share[cut] = shapely.area(shapely.intersection(regions[region[cut]], own[area[cut]])) / shapely.area(
                own[area[cut]]
            )
        # In rising order, so that an area's largest share is entered last.
        best = {int(area[k]): k for k in np.argsort(share, kind="stable") if share[k] > 0}
        inside = np.bincount(area, share, len(own))
        if split := sorted(k for k, pair in best.items() if share[pair] < _MOSTLY * inside[k]):
            said = f"a border runs through {counted(len(split), 'area')}"
            message = f"{subject}: {said}, each of which goes whole to the region that holds most of it"
            findings.warning("split-areas", said, f"{message}: {listing(map(self.areas.label, split))}.")
        return {self.ids[k]: int(region[pair]) for k, pair in best.items()}


def lie_together(texts: Sequence[str], centres: Floats) -> bool:
    """Whether areas with one label lie together, as those of a region do and those of a category do not."""
    from scipy.spatial import KDTree

    usable = np.isfinite(centres).all(axis=1) & np.array(list(map(bool, texts)))
    points, labels = on_sphere(centres[usable]), np.unique(np.array(texts)[usable], return_inverse=True)[1]
    # Too few areas show nothing, and neither do those that share one made-up place.
    if len(labels) < _FEW or 2 * len(np.unique(points, axis=0)) <= len(points):
        return True
    if len(labels) >= _MANY:
        nearest = KDTree(points).query(points, 2)[1][:, 1]
        chance = ((np.bincount(labels) / len(labels)) ** 2).sum()
        return bool((labels[nearest] == labels).mean() - chance > 0.25 * (1 - chance) or chance == 1)
    # Two areas are beside each other if no third lies in or on the circle between them.
    apart = ((points[:, None] - points) ** 2).sum(axis=2)
    between = (apart[:, None, :] + apart[None, :, :] <= 1.01 * apart[:, :, None]).sum(axis=2)
    pieces = connected_components((between <= 2) & (labels[:, None] == labels), directed=False)[0]
    return bool(pieces <= 1.5 * (labels.max() + 1))
