"""A division as GeoJSON, with one dissolved polygon per region."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely import affinity

from regions.io.output import write_text
from regions.network.arrays import Ints, sums
from regions.network.burden import region_travel, trips
from regions.network.division import Division
from regions.network.network import Network
from regions.report.compactness import compactness


def write_regions(network: Network, division: Division | str, path: str | Path) -> bool:
    """Write one feature per region, in WGS 84. Without polygons, write nothing and return False.

    `division` is a `Division` or a name that `network.division` knows. A feature's properties are `region` (as in
    the division file), `name`, `areas`, `population`, `travel_kept` (a share), `area_km2` and `compactness`
    (Polsby-Popper).

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_regions(regions.example(), "province", f"{folder}/provinces.geojson")
    True
    """
    if network.boundaries is None:
        return False
    division = network.division(division)
    labels = division.labels
    columns = {
        "region": division.names,
        "name": network.region_names(division),
        "areas": np.bincount(labels).tolist(),
        "population": sums(labels, network.population).tolist(),
        "travel_kept": region_travel(*trips(network.travel, labels), labels).tolist(),
        "area_km2": sums(labels, np.asarray(network.surfaces)).round(3).tolist(),
        "compactness": compactness(network, labels).round(4).tolist(),
    }
    features = [
        {"type": "Feature", "properties": dict(zip(columns, row, strict=True)), "geometry": json.loads(geometry)}
        for geometry, *row in zip(
            shapely.to_geojson(dissolved(network.boundaries, labels)), *columns.values(), strict=True
        )
    ]
    collection = {"type": "FeatureCollection", "credit": network.credit, "synthetic": network.synthetic}
    write_text(path, json.dumps(collection | {"features": features}, ensure_ascii=False, separators=(",", ":")) + "\n")
    return True


def dissolved(shapes: Any, labels: Ints) -> Any:
    """The union of each region's polygons, with outer rings anticlockwise as RFC 7946 asks."""
    members = np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])
    return shapely.orient_polygons([_cut_at_180(shapely.union_all(shapes[areas])) for areas in members])


def _cut_at_180(shape: Any) -> Any:
    """A network's longitudes run on past ±180°; those of GeoJSON do not."""
    if shape.bounds[0] >= -180 and shape.bounds[2] <= 180:
        return shape
    halves = [affinity.translate(shape, turn) & shapely.box(-180, -90, 180, 90) for turn in (-360, 0, 360)]
    return shapely.MultiPolygon([part for part in shapely.get_parts(halves) if part.area])
