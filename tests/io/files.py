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


PEOPLE = {"101": 12_010, "102": 8_030, "103": 20_070, "201": 5_150, "202": 9_310, "203": 6_630}
TRIPS = [
    *(("101", "102", 400), ("101", "103", 900), ("102", "101", 300), ("102", "103", 200), ("103", "101", 500)),
    *(("103", "201", 150), ("201", "202", 250), ("202", "201", 100), ("202", "203", 350), ("203", "202", 450)),
]
DAYS = ("2021-02-13", "2021-02-14", "2021-02-15")
NEW = [
    (day, area, (7 * k + 5 * t * t + 3 * k * t) % 11 + 6) for t, day in enumerate(DAYS) for k, area in enumerate(PEOPLE)
]


def csv(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows), ""])


def six_areas(folder, **files):
    """Paths by kind for a country of six areas, with `files` added or in their place."""
    usual = {"areas": csv("id,population", PEOPLE.items()), "flows": csv("origin,destination,count", TRIPS)}
    return {kind: put(folder, f"{kind}.csv", text) for kind, text in (usual | files).items()}
