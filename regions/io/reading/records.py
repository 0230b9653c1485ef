"""Cells from JSON, in the shapes in which programs and statistics offices write tables."""

import itertools
import json
import math
import re
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

from regions.errors import RegionsError, listing
from regions.io.reading.grid import Grid, check_cells, fold, from_rows
from regions.io.reading.typed import as_cell

_Rows = tuple[list[Any], Iterable[Iterable[Any]]]


def is_json(text: str) -> bool:
    return bool(re.match(r'\s*(\{\s*["}]|\[\s*[{\["\]])', text[:200]))


def json_grid(text: str, path: Path, expected: Collection[str]) -> Grid:
    """The header is row 0. `expected` holds folded column names."""
    try:
        header, rows = _table(_parse(text), path, expected)
        return from_rows(enumerate([*map(as_cell, row)] for row in itertools.chain([header], rows)), path)
    except (json.JSONDecodeError, RecursionError) as error:
        raise RegionsError(f"{path} is not valid JSON: {error}. Export it again.") from None
    except RegionsError:
        raise
    except (TypeError, KeyError, IndexError, AttributeError, ValueError):
        raise RegionsError(f"{path} is JSON but no table. Give a list with one object for each row, or CSV.") from None


def _parse(text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        if error.msg != "Extra data":
            raise
    return [json.loads(line) for line in text.split("\n") if line.strip()]


def _table(data: Any, path: Path, expected: Collection[str]) -> _Rows:
    if isinstance(data, list):
        if all(isinstance(row, list) for row in data):
            return (data[0], data[1:]) if data else ([], [])
        return _records(data)
    if isinstance(data.get("dataset", data), dict) and {"dimension", "value"} <= set(data.get("dataset", data)):
        return _json_stat(data.get("dataset", data), path)
    if set(data) == {"columns", "index", "data"}:
        rows = ([label, *row] for label, row in zip(data["index"], data["data"], strict=True))
        return ["", *data["columns"]], rows
    if set(data) == {"columns", "data"} and isinstance(data["data"][0], list):
        return data["columns"], data["data"]
    if lists := [key for key, entry in data.items() if isinstance(entry, list) and entry and type(entry[0]) is dict]:
        usual = [key for key in lists if key in ("data", "records", "features", "value", "results", "rows", "body")]
        if len(usual or lists) > 1:
            raise RegionsError(f"{path} holds several tables ({listing(lists)}); save the one that you need alone.")
        return _records(data[(usual or lists)[0]])
    if all(isinstance(entry, list) for entry in data.values()):
        return list(data), zip(*data.values(), strict=True)
    if all(isinstance(entry, dict) for entry in data.values()):
        return _nested(data, path, expected)
    if any(isinstance(entry, dict | list) for entry in data.values()):
        raise TypeError
    if set(map(fold, data)).intersection(expected):
        return _records([data])
    return ["id", "value"], data.items()


def _records(records: list[dict[str, Any]]) -> _Rows:
    def flat(record: dict[str, Any], prefix: str = "") -> Iterable[tuple[str, Any]]:
        for key, entry in record.items():
            if isinstance(entry, dict):
                # ArcGIS and GeoJSON wrap each row's cells.
                yield from flat(entry, "" if key in ("attributes", "properties") else f"{prefix}{key}.")
            else:
                yield prefix + key, entry

    rows = [dict(flat(record)) for record in records]
    header = list(dict.fromkeys(key for row in rows for key in row))
    return header, (map(row.get, header) for row in rows)


def _nested(data: dict[str, dict[str, Any]], path: Path, expected: Collection[str]) -> _Rows:
    """Objects in an object: the known names show whether the outer keys are columns or rows."""
    inner = list(dict.fromkeys(key for entry in data.values() for key in entry))
    check_cells(path, len(inner) * len(data))
    outside, inside = (len(set(map(fold, keys)).intersection(expected)) for keys in (data, inner))
    if outside == inside:
        raise RegionsError(
            f"{path} does not show whether its outer keys ({listing(data, 3)}) are rows or columns. "
            "Give a list with one object for each row, or CSV."
        )
    if outside > inside:
        return ["", *data], ([key, *(column.get(key) for column in data.values())] for key in inner)
    return ["", *inner], ([key, *map(row.get, inner)] for key, row in data.items())


def _json_stat(data: dict[str, Any], path: Path) -> _Rows:
    """A column of codes for each dimension, one of their labels, and `value`. The last dimension runs fastest."""
    names = data.get("id") or data["dimension"]["id"]
    axes = []
    for category in (data["dimension"][name]["category"] for name in names):
        index, labels = category.get("index") or list(category["label"]), category.get("label", {})
        codes = sorted(index, key=index.__getitem__) if isinstance(index, dict) else index
        axes.append([(code, labels.get(code, code)) for code in codes])
    check_cells(path, math.prod(map(len, axes)) * (2 * len(axes) + 1))
    values = data["value"]
    if isinstance(values, dict):
        values = [values.get(str(k)) for k in range(math.prod(map(len, axes)))]
    header = [title for name in names for title in (name, f"{name} name")]
    rows = ([*itertools.chain(*cell), value] for cell, value in zip(itertools.product(*axes), values, strict=True))
    return [*header, "value"], rows
