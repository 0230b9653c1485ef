"""The rows of a source that may be a table or a map."""

import re

from regions.io.inputs.areas.boundaries import Features, is_geographic, read_features
from regions.io.inputs.findings import Findings
from regions.io.inputs.source import Source
from regions.io.reading.frames import has_geometry
from regions.io.table import Table

_SHAPES = re.compile(rb'"type"\s*:\s*"(Feature|FeatureCollection|Topology)"|"(rings|coordinates)"\s*:\s*\[\s*\[')


def features_of(source: Source, findings: Findings) -> Features | None:
    """None for a plain table, which a JSON file may be too."""
    if source.frame is not None:
        return read_features(source, findings) if has_geometry(source.frame) else None
    if not is_geographic(source.path):
        return None
    is_json = source.path.name.lower().removesuffix(".gz").endswith(".json")
    if is_json and not _SHAPES.search(source.content().replace(b"\0", b"")):  # less the zeros of UTF-16
        return None
    return read_features(source, findings)


def table_of(source: Source, findings: Findings) -> Table:
    features = features_of(source, findings)
    return source.table(findings) if features is None else features.table
