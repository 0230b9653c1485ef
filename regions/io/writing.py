"""Write a network as a data set folder."""

import gzip
import json
import re
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from regions.errors import RegionsError
from regions.io.inputs.columns import RESERVED
from regions.io.inputs.divisions.division_table import are_codes
from regions.io.manifest import FORMAT
from regions.io.output import write_json, write_table, write_text
from regions.io.reading.grid import fold
from regions.network.arrays import Floats
from regions.network.cases import Cases
from regions.network.network import Network


def write_contents(network: Network, folder: Path) -> None:
    """Write the files of a data set into a folder that `output_folder` has made."""
    ids = np.array(network.ids, dtype=object)
    write_table(folder / "areas.csv", _areas(network))
    write_table(folder / "flows.csv", _flows(network, ids))
    if network.cases is not None:
        write_table(folder / "cases.csv", _cases(network.cases, ids))
    for date, cases in network.snapshots.items():
        _write_packed(folder / "snapshots" / f"{date}.csv", _cases(cases, ids))
    if network.neighbours is not None:
        first, second = network.neighbours.nonzero()
        write_table(folder / "adjacency.csv", pd.DataFrame({"id": ids[first], "neighbour": ids[second]}))
    if network.boundaries is not None:
        write_text(folder / "boundaries.geojson", _geojson(network))
    about = {"title": network.title, "credit": network.credit, "synthetic": network.synthetic}
    losses = {"losses": list(map(asdict, network.losses))} if network.losses else {}
    write_json(folder / "dataset.json", {"format": FORMAT, **about, "divisions": [*network.divisions], **losses})


def _cases(cases: Cases, ids: np.ndarray) -> pd.DataFrame:
    days = np.array([str(cases.date(day)) for day in range(len(cases.cumulative))], dtype=object)
    rows = {"date": np.repeat(days, len(ids)), "id": np.tile(ids, len(days))}
    return pd.DataFrame({**rows, "cumulative_cases": _counts(cases.cumulative)})


def _write_packed(path: Path, table: pd.DataFrame) -> None:
    """As `path`.gz, without a time stamp, so that the same table gives the same bytes."""
    write_table(path, table)
    path.with_name(f"{path.name}.gz").write_bytes(gzip.compress(path.read_bytes(), 6, mtime=0))
    path.unlink()


def _counts(values: Floats) -> Any:
    """Whole numbers without `.0`. A column of only the likes of 1.234 gets a fourth decimal, to show its mark."""
    values = values.ravel()
    if (values == np.round(values)).all() and (values < 2**53).all():
        return values.astype(np.int64)
    if all(re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", str(value)) for value in values):
        return [f"{value}0" for value in values]
    return values


def _areas(network: Network) -> pd.DataFrame:
    columns: dict[str, Any] = {"id": network.ids}
    if network.names != network.ids:
        columns["name"] = network.names
    columns["population"] = _counts(network.population)
    if network.centres is not None:
        columns["lon"], columns["lat"] = network.centres.T
    for name, division in network.divisions.items():
        if fold(name) in RESERVED:
            raise RegionsError(f"A division cannot be called {name!r} in a data set; rename it.")
        columns[name] = list(division.to_dict().values())
    for name, values in network.quantities.items():
        if fold(name) in RESERVED:
            raise RegionsError(f"A quantity cannot be called {name!r} in a data set; rename it.")
        # Whole numbers that many areas share would be read as a division's codes, so they keep their `.0`.
        counts = _counts(values)
        columns.setdefault(name, values if are_codes(set(map(str, counts)), len(values)) else counts)
    return pd.DataFrame(columns)


def _flows(network: Network, ids: np.ndarray) -> pd.DataFrame:
    def rows(matrix: sparse.csr_array) -> pd.DataFrame:
        pairs = matrix.tocoo()
        return pd.DataFrame({"origin": ids[pairs.row], "destination": ids[pairs.col], "count": pairs.data})

    # A day without travel keeps one row, since it counts in the mean.
    nobody = pd.DataFrame({"origin": ids[:1], "destination": ids[:1], "count": 0.0})
    days = [(rows(flows) if flows.nnz else nobody).assign(date=str(day)) for day, flows in network.daily_flows.items()]
    table = pd.concat(days) if days else rows(network.flows)
    return table.assign(count=_counts(table["count"].to_numpy()))


def _geojson(network: Network) -> str:
    features = (
        json.dumps(
            {"type": "Feature", "properties": {"id": area}, "geometry": shape.__geo_interface__},
            separators=(",", ":"),
            ensure_ascii=False,
        )
        for area, shape in zip(network.ids, network.boundaries, strict=True)
    )
    return '{"type":"FeatureCollection","features":[\n' + ",\n".join(features) + "\n]}\n"
