"""A division as GeoJSON, with one dissolved polygon per region."""

import json
from pathlib import Path

import numpy as np
import shapely

from regions.io.output import format_of, write_text
from regions.network.arrays import sums
from regions.network.burden import region_travel, trips
from regions.network.given import DivisionLike
from regions.network.network import Network
from regions.report.maps.compactness import compactness
from regions.report.maps.dissolve import dissolved


def write_regions(network: Network, division: DivisionLike, path: str | Path) -> bool:
    """Write GeoJSON, with one feature per region in WGS 84.

    A feature's properties are `region` (as in the division file), `name`, `areas`, `population`, `travel_kept` (a
    share), `area_km2` and `compactness` (Polsby-Popper).

    Parameters
    ----------
    network : Network
        The areas.
    division : str, path or division
        Their regions, in any form that `Network.division` takes.
    path : str or path
        The file to write. Any ending but `.geojson` or `.json` is refused.

    Returns
    -------
    bool
        Whether the file was written. False if the network has no polygons.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_regions(regions.example(), "province", f"{folder}/provinces.geojson")
    True
    """
    format_of(path, ["geojson", "json"], "the regions", "geopandas.read_file(path).to_file(other) converts that file.")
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
            shapely.to_geojson(dissolved(network.boundaries, network._contacts, labels)), *columns.values(), strict=True
        )
    ]
    collection = {"type": "FeatureCollection", "credit": network.credit, "synthetic": network.synthetic}
    write_text(path, json.dumps(collection | {"features": features}, ensure_ascii=False, separators=(",", ":")) + "\n")
    return True
