"""Read a data set folder, and state and division files."""

import hashlib
import json
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse

from regions.epidemic.state import COMPARTMENTS, State
from regions.network.cases import Cases
from regions.network.division import Division
from regions.network.network import Network


def load(folder: str | Path) -> Network:
    """The data set in `folder`."""
    folder = Path(folder)
    areas = pd.read_csv(folder / "areas.csv", dtype={"id": str})
    ids = pd.Index(areas["id"])
    table = pd.read_csv(folder / "flows.csv", dtype={"origin": str, "destination": str})
    ends = (ids.get_indexer(table["origin"]), ids.get_indexer(table["destination"]))
    boundaries = cases = None
    if (path := folder / "boundaries.geojson").exists():
        from shapely.geometry import shape

        shapes = {f["properties"]["id"]: shape(f["geometry"]) for f in json.loads(path.read_bytes())["features"]}
        boundaries = [shapes[area] for area in ids]
    if (path := folder / "cases.csv").exists():
        wide = pd.read_csv(path, dtype={"id": str}).pivot(index="date", columns="id", values="cumulative_cases")
        wide = wide.set_axis(pd.to_datetime(wide.index)).asfreq("D").ffill()
        cases = Cases(wide.index[0].date(), wide[ids].to_numpy())
    return Network(
        tuple(ids),
        areas["population"].to_numpy(),
        sparse.csr_array((table["count"], ends), shape=(len(ids), len(ids))),
        names=tuple(areas.get("name", ())),
        divisions={
            column: Division.from_mapping(dict(zip(ids, areas[column], strict=True)))
            for column in areas.columns.difference(["id", "name", "population", "lon", "lat"])
        },
        centres=areas[["lon", "lat"]].to_numpy() if "lon" in areas else None,
        boundaries=boundaries,
        cases=cases,
        title=folder.resolve().name,
        sources={p.name: hashlib.sha256(p.read_bytes()).hexdigest() for p in sorted(folder.iterdir()) if p.is_file()},
    )


def read_state(path: str | Path, network: Network) -> State:
    table = pd.read_csv(path, dtype={"id": str}, float_precision="round_trip")
    return State(tuple(table["id"]), np.array([table[name] for name in COMPARTMENTS])).check(network)


def read_division(path: str | Path, network: Network) -> Division:
    table = pd.read_csv(path, dtype=str)
    return network.check(Division.from_mapping(dict(zip(table["id"], table["region"], strict=True))))


def write_dataset(network: Network, folder: str | Path) -> None:
    """Write `network` as a data set folder that `load` reads back. Earlier files there move to `previous/`."""
    from regions.io.writing import write_files

    write_files(network, folder)
