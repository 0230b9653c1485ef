"""Small synthetic input files for the tests of reading."""

import json

AREAS = "id,name,population\nGM0003,Aton,1000\nGM0014,Beeton,2500\nGM0856,Ceeton,4000\n"
FLOWS = "origin,destination,count\nGM0003,GM0014,10\nGM0014,GM0856,20\nGM0856,GM0003,30\n"
MATRIX = [[0, 10, 0], [0, 0, 20], [30, 0, 0]]
IDS = ("GM0003", "GM0014", "GM0856")


def put(folder, name, content):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def dataset(folder, settings=None, **files):
    """The three areas and their flows, with `files` added or in their place."""
    for kind, content in ({"areas": AREAS, "flows": FLOWS} | files).items():
        put(folder, kind + (".geojson" if kind == "boundaries" else ".csv"), content)
    if settings:
        put(folder, "dataset.json", json.dumps(settings))
    return folder


def square(left, bottom=0, side=1):
    right, top = left + side, bottom + side
    return [[left, bottom], [right, bottom], [right, top], [left, top], [left, bottom]]


def geojson(properties, rings):
    features = [
        {"type": "Feature", "properties": about, "geometry": {"type": "Polygon", "coordinates": [ring]}}
        for about, ring in zip(properties, rings, strict=True)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})
