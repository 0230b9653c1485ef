"""Read polygons and their properties, in longitude and latitude."""

import json
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.geometry import shape

from regions.errors import RegionsError, listing
from regions.io.inputs.findings import Findings
from regions.io.inputs.rows.locate import Locator
from regions.io.inputs.source import Source
from regions.io.output import escaped
from regions.io.reading.content import check_file, check_unpacked, decode, members
from regions.io.reading.failures import parsing
from regions.io.reading.grid import from_rows
from regions.io.reading.typed import as_cell
from regions.io.table import Table
from regions.network.arrays import Ints
from regions.network.geography.geometry import are_valid, continuous, polygonal, repair
from regions.network.geography.overlaps import without_overlaps
from regions.wording import counted

SUFFIXES = (".geojson", ".json", ".topojson", ".gpkg", ".shp", ".fgb", ".gml", ".kml", ".geoparquet")
_LON_LAT = re.compile(r"CRS:?84$|EPSG:+4326$")


@dataclass(frozen=True, eq=False)
class Features:
    """Row `k` of `table` holds the properties of `shapes[table.grid.lines[k] - 1]`."""

    table: Table
    shapes: Any

    def of(self, table: Table) -> Any:
        return self.shapes[table.grid.lines - 1]


def is_geographic(path: Path) -> bool:
    check_file(path, folder_allowed=path.suffix.lower() == ".gdb")
    if path.suffix.lower() == ".zip":
        return any(member.filename.lower().endswith(SUFFIXES) for member in members(path))
    return path.name.lower().removesuffix(".gz").endswith((*SUFFIXES, ".gdb"))


def read_features(source: Source, findings: Findings) -> Features:
    features, said = source.shelf.fetch(("map", *source.key), lambda: _load(source))
    findings.items.extend(said.items)
    return Features(source.filtered(replace(features.table, dialect=source.dialect), findings), features.shapes)


def _load(source: Source) -> tuple[Features, Findings]:
    path, data, frame, findings = source.path, None, source.frame, Findings()
    if frame is None and path.name.lower().removesuffix(".gz").endswith("json"):
        try:
            data = json.loads(decode(source.content(), path, source.dialect))
        except (json.JSONDecodeError, RecursionError) as error:
            raise RegionsError(f"{path} is not valid JSON: {error}. Export it again.") from None
    with parsing(path, "boundaries", "export it again as GeoJSON"):
        # GeoJSON is on every command's path, and geopandas takes long to import.
        standard = isinstance(data, dict) and data.get("type") == "FeatureCollection"
        if frame is None and not standard:
            frame = _read_frame(source, data)
        records, geometries, crs = _from_geojson(data) if standard else _from_frame(frame)
    shapes = np.empty(len(geometries), object)
    shapes[:] = geometries
    points, feature = shapely.get_coordinates(shapes, return_index=True)
    for number in feature[~np.isfinite(points).all(axis=1)][:1] + 1:
        raise RegionsError(f"{path}: feature {number} has a coordinate that is no number; correct it.")
    shapes = _in_degrees(source, shapely.force_2d(shapes), crs, standard, findings)
    columns = tuple(dict.fromkeys(name for record in records for name in record))
    if not columns:
        raise RegionsError(f"{path} has no features with properties; give each polygon its area's id.")
    # The reader takes a spreadsheet's apostrophe off a cell, and a map has none.
    values = ([record.get(name) for name in columns] for record in records)
    rows = ([escaped(value) if isinstance(value, str) else as_cell(value) for value in row] for row in values)
    table = Table(path, source.dialect, from_rows(enumerate(rows, 1), path), columns=columns)
    return Features(table, shapes), findings


def _from_geojson(data: Any) -> tuple[list[dict[str, Any]], list[Any], str | None]:
    features = data["features"]
    records = [dict(feature.get("properties") or {}) for feature in features]
    for record, feature in zip(records, features, strict=True):
        if "id" in feature:
            record.setdefault("feature_id" if "id" in record or isinstance(feature["id"], int) else "id", feature["id"])
    shapes = [_shape(feature.get("geometry"), number) for number, feature in enumerate(features, 1)]
    return records, shapes, ((data.get("crs") or {}).get("properties") or {}).get("name")


def _shape(geometry: Any, number: int) -> Any:
    try:
        return shape(geometry) if geometry else None
    except (TypeError, ValueError, shapely.errors.ShapelyError) as error:
        raise ValueError(f"feature {number} has faulty coordinates: {error}") from None


def _read_frame(source: Source, data: Any) -> Any:
    import geopandas

    path = source.path
    check_file(path, folder_allowed=True)
    check_unpacked(path, sum(member.file_size for member in members(path)))
    if path.suffix.lower().endswith("parquet"):
        frame = geopandas.read_parquet(path)
        return frame.reset_index() if frame.index.name else frame
    content = path if data is None else json.dumps(data).encode()
    layers = geopandas.list_layers(content).dropna()["name"].tolist()
    if len(layers) > 1 and source.dialect.sheet not in layers:
        choices = {name: f"To read {name!r}" for name in layers[:3]}
        raise source.dialect.question(
            path, f"{path} has the layers {listing(map(repr, layers), 12)}.", "sheet", choices
        )
    return geopandas.read_file(content, layer=source.dialect.sheet if len(layers) > 1 else layers[0])


def _from_frame(frame: Any) -> tuple[list[dict[str, Any]], list[Any], str | None]:
    records = frame.drop(columns=frame.geometry.name).dropna(axis=1, how="all").to_dict("records")
    return records, list(frame.geometry), frame.crs and frame.crs.to_string()


def _in_degrees(source: Source, shapes: Any, crs: str | None, standard: bool, findings: Findings) -> Any:
    """GeoJSON is in degrees by its `standard`; other formats have to say so."""

    def in_range(found: Any) -> bool:
        return bool((np.abs(shapely.get_coordinates(found)) <= (360, 90)).all())

    remedy = source.dialect.remedy(source.path, "", "crs", "EPSG:CODE").action()
    if crs is None or (_LON_LAT.search(crs) and not in_range(shapes)):
        crs = source.dialect.crs
    if (crs is None or _LON_LAT.search(crs)) and not in_range(shapes):
        first, second = shapely.get_coordinates(shapes).T
        if np.abs(first).max() <= 90 and np.abs(second).max() <= 180:
            raise RegionsError(
                f"{source.path}: latitude and longitude look swapped (latitude {second.min():.4g} to "
                f"{second.max():.4g}). Export it with longitude first."
            )
    if crs is None and not in_range(shapes):
        raise RegionsError(
            f"{source.path} has a missing or wrong CRS: its coordinates are not degrees. Name it: {remedy}."
        )
    if crs is None and not standard:
        message = f"{source.path} names no CRS, and was read as longitude and latitude. If that is wrong, {remedy}."
        findings.warning("missing-crs", f"{source.path.name} has no CRS", message)
    if crs is None or (_LON_LAT.search(crs) and in_range(shapes)):
        return shapes
    import pyproj

    try:
        transformer = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    except pyproj.exceptions.ProjError:
        raise RegionsError(f"{source.path}: the CRS {crs[:60]!r} is unknown; give one such as EPSG:28992.") from None
    shapes = shapely.transform(shapes, lambda points: np.column_stack(transformer.transform(*points.T)))
    if not in_range(shapes):
        raise RegionsError(f"{source.path}: its coordinates do not fit the CRS {crs[:60]}. Correct the CRS.")
    findings.note("crs", f"{source.path}: converted from {crs[:60]} to longitude and latitude.")
    return shapes


def are_points(features: Features) -> bool:
    return bool((shapely.get_type_id(features.shapes) == shapely.GeometryType.POINT).all())


def polygons_of(source: Source, features: Features, rows: Table, key: str, areas: Ints, locator: Locator) -> Any:
    """One valid polygon for each area, given the area of each of `rows`, whose ids are in the column `key`."""
    shapes, findings, label = polygonal(features.of(rows)), locator.findings, locator.areas.label
    usable = ~shapely.is_missing(shapes)
    shapes, areas = continuous(shapes[usable]), areas[usable]
    if len(broken := np.unique(areas[~are_valid(shapes)])):
        said = f"{counted(len(broken), 'invalid polygon')} repaired"
        findings.warning("invalid-polygons", said, f"{source.path}: {said}: {listing(map(label, broken))}.")
        shapes = repair(shapes)
    if len(absent := np.setdiff1d(np.arange(len(locator)), areas[~shapely.is_empty(shapes)])):
        raise RegionsError(f"{source.path} has no polygon for {listing(map(label, absent))}; give one for every area.")
    polygons = np.empty(len(locator), object)
    polygons[areas] = shapes
    for area in np.flatnonzero(np.bincount(areas) > 1):
        polygons[area] = shapely.union_all(sorted(shapes[areas == area], key=shapely.to_wkb))
    # That a crosswalk joins the polygons of different codes is no surprise.
    codes = rows.labels(key)[1][usable]
    if len(several := np.unique(areas[np.bincount(codes)[codes] > 1])):
        said = f"joined the polygons of {counted(len(several), 'area')} with several"
        findings.warning("duplicate-areas", said, f"{source.path}: {said}: {listing(map(label, several.tolist()))}.")
    polygons, pairs = without_overlaps(polygons)
    if pairs:
        which = listing(f"{label(small)} on {label(large)}" for small, large in pairs)
        message = f"{source.path}: areas are drawn on top of each other: {which}. That land counts for the smaller one."
        findings.warning("overlapping-areas", f"{counted(len(pairs), 'overlap')} between polygons", message)
    return polygons
