"""Longitudes and latitudes: metres, the date line and valid polygons."""

from typing import TYPE_CHECKING, Any

import numpy as np
import shapely

from regions.network.arrays import Floats, Ints

if TYPE_CHECKING:
    import pyproj

_EQUATOR_METRES, _ECCENTRICITY_SQUARED = 6_378_137.0, 0.00669438  # WGS 84
_OPEN_SEA = 60  # degrees of longitude without land; a map with less goes round the world


def metres_per_degree(latitude: Floats) -> Floats:
    """The metres in a degree eastwards and in one northwards, as a row for each latitude."""
    angle = np.radians(latitude)
    squeeze = 1 - _ECCENTRICITY_SQUARED * np.sin(angle) ** 2
    radii = np.cos(angle) / squeeze**0.5, (1 - _ECCENTRICITY_SQUARED) / squeeze**1.5
    return np.radians(_EQUATOR_METRES) * np.column_stack(radii)


def on_sphere(points: Floats) -> Floats:
    """A row (x, y, z) on the unit sphere for each row (lon, lat)."""
    lon, lat = np.radians(points).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def local_crs(points: Floats) -> "pyproj.CRS":
    """An equal-area projection centred on `points` (lon, lat); their mean on the sphere survives the date line."""
    import pyproj

    x, y, z = on_sphere(points[np.isfinite(points).all(axis=1)]).mean(axis=0)
    centre_lon, centre_lat = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])
    return pyproj.CRS(f"+proj=laea +lon_0={centre_lon:.4f} +lat_0={centre_lat:.4f} +datum=WGS84 +units=m")


def project_points(points: Floats, crs: "pyproj.CRS") -> Floats:
    import pyproj

    transformer = pyproj.Transformer.from_crs("EPSG:4326", crs, always_xy=True)
    return np.column_stack(transformer.transform(points[:, 0].tolist(), points[:, 1].tolist()))


def project_shapes(shapes: Any, crs: "pyproj.CRS") -> Any:
    return shapely.transform(shapes, lambda points: project_points(points, crs))


def polygonal(shapes: Any) -> Any:
    """The polygons of each shape, and None for one that has none."""
    shapes, kinds = np.array(shapes, dtype=object), shapely.GeometryType
    for k in np.flatnonzero(shapely.get_type_id(shapes) == kinds.GEOMETRYCOLLECTION):
        parts = shapely.get_parts(shapely.get_parts(shapes[k]))
        shapes[k] = shapely.multipolygons(parts[shapely.get_type_id(parts) == kinds.POLYGON])
    return np.where(np.isin(shapely.get_type_id(shapes), (kinds.POLYGON, kinds.MULTIPOLYGON)), shapes, None)


def are_valid(shapes: Any) -> np.ndarray:
    """`shapely.is_valid` silences every thread's warnings while it works, so notes to the user would get lost."""
    return np.asarray(shapely.is_valid_reason(shapes) == "Valid Geometry")


def repair(shapes: Any) -> Any:
    """The shapes made into valid polygons; those that were valid stay as they are."""
    shapes = np.array(shapes, dtype=object)
    broken = ~are_valid(shapes)
    shapes[broken] = shapely.make_valid(shapes[broken], method="structure", keep_collapsed=False)
    return shapes


def continuous(shapes: Any) -> Any:
    """The shapes without a jump at 180°: in a country on both sides, the lesser side's longitudes run on past ±180."""
    lon = shapely.get_coordinates(shapes)[:, 0]
    if not len(lon) or np.ptp(lon) <= 180:
        return shapes
    around = np.unique(lon % 360)
    gaps = np.diff(around, append=around[0] + 360)
    if gaps.max() < _OPEN_SEA:
        return shapes
    cut = around[gaps.argmax()] + gaps.max() / 2
    middle = np.quantile((lon - cut) % 360 + cut, 0.5, method="lower")
    cut -= 360 * np.round(middle / 360)

    def shifted(points: Floats) -> Floats:
        return np.column_stack([points[:, 0] - 360 * np.floor((points[:, 0] - cut) / 360), points[:, 1]])

    moved, sound = shapely.transform(shapes, shifted), are_valid(shapes)
    # The halves of a polygon that was cut at 180° now touch, and become one again.
    moved[sound] = repair(moved[sound])
    return moved


def nearby(shapes: Any, reach: float) -> tuple[Ints, Ints]:
    """The pairs of shapes whose bounding boxes come within `reach`, each once."""
    boxes = shapely.box(*(shapely.bounds(shapes) + reach * np.array([-1, -1, 1, 1])).T)
    first, second = shapely.STRtree(shapes).query(boxes)
    return first[first < second], second[first < second]


def wrapped(lon: Floats) -> Floats:
    """The longitudes brought into the range from -180 to 180."""
    return lon - 360 * np.round(lon / 360)


def inner_points(shapes: Any) -> Floats:
    """One (lon, lat) inside each polygon."""
    lon, lat = shapely.get_coordinates(shapely.point_on_surface(shapes)).T
    return np.column_stack([wrapped(lon), lat])


def surfaces(shapes: Any) -> Floats:
    """Each polygon's km² on the ellipsoid, so that far-off territories count right too."""

    def equal_area(points: Floats) -> Floats:
        """Project (lon, lat) so that surfaces are in km²: x in radians, and y in km² per radian from the equator."""
        sine, eccentricity = np.sin(np.radians(points[:, 1])), _ECCENTRICITY_SQUARED**0.5
        zone = sine / (1 - _ECCENTRICITY_SQUARED * sine**2) + np.arctanh(eccentricity * sine) / eccentricity
        scale = (_EQUATOR_METRES / 1000) ** 2 * (1 - _ECCENTRICITY_SQUARED) / 2
        return np.column_stack([np.radians(points[:, 0]), scale * zone])

    return np.asarray(shapely.area(shapely.transform(shapes, equal_area)))
