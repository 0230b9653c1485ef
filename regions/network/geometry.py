"""Projection of longitudes and latitudes to metres."""

from typing import Any

import numpy as np
import pyproj
import shapely

from regions.network.arrays import Floats


def local_crs(points: Floats) -> pyproj.CRS:
    """An equal-area projection centred on `points` (lon, lat); their mean on the sphere survives the date line."""
    lon, lat = np.radians(points[np.isfinite(points).all(axis=1)]).T
    x, y, z = (np.cos(lat) * np.cos(lon)).mean(), (np.cos(lat) * np.sin(lon)).mean(), np.sin(lat).mean()
    centre_lon, centre_lat = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])
    return pyproj.CRS(f"+proj=laea +lon_0={centre_lon:.4f} +lat_0={centre_lat:.4f} +datum=WGS84 +units=m")


def project_points(points: Floats, crs: pyproj.CRS) -> Floats:
    transformer = pyproj.Transformer.from_crs("EPSG:4326", crs, always_xy=True)
    return np.column_stack(transformer.transform(points[:, 0].tolist(), points[:, 1].tolist()))


def project_shapes(shapes: Any, crs: pyproj.CRS) -> Any:
    return shapely.transform(shapes, lambda points: project_points(points, crs))


def repair(shapes: Any) -> Any:
    """Valid polygons; those that were valid stay as they are."""
    shapes = np.array(shapes, dtype=object)
    broken = ~shapely.is_valid(shapes)
    shapes[broken] = shapely.make_valid(shapes[broken], method="structure", keep_collapsed=False)
    return shapes


def inner_points(shapes: Any) -> Floats:
    """One (lon, lat) inside each polygon."""
    return shapely.get_coordinates(shapely.point_on_surface(shapes))
