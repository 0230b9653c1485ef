"""Write files whole or not at all."""

import json
import math
import os
import re
import uuid
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from regions.errors import RegionsError

if TYPE_CHECKING:
    import pandas as pd

# A spreadsheet would run this as a formula. Text that only looks escaped is escaped too, so that reading undoes it.
_FORMULA = re.compile(r"'*\s*[=+\-@]")
_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]')


@contextmanager
def atomic(path: str | Path) -> Iterator[Path]:
    """A scratch path with the same suffix, which takes the place of `path` if the block succeeds."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{uuid.uuid4().hex[:8]}-{path.name}")
    try:
        yield scratch
        os.replace(scratch, path)
    finally:
        scratch.unlink(missing_ok=True)


def format_of(path: str | Path, formats: Sequence[str], what: str, remedy: str = "") -> str:
    """The one of the `formats` that the path's suffix names; without a suffix, the first.

    Any other suffix is refused, since it would mislead about the file, which holds `what`.
    """
    suffix = Path(path).suffix[1:].lower()
    if not suffix[:1].isalpha():  # such as in plan-0.5
        return formats[0]
    if suffix not in formats:
        endings = " or ".join(f".{one}" for one in formats[:3])
        raise RegionsError(f"Cannot write {what} as .{suffix}; give {path} the ending {endings}. {remedy}".strip())
    return suffix


def write_text(path: str | Path, text: str) -> None:
    with atomic(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")


def write_json(path: str | Path, value: Any) -> None:
    """NumPy's numbers count as Python's."""
    text = json.dumps(value, indent=2, ensure_ascii=False, allow_nan=False, default=lambda number: number.item())
    write_text(path, text + "\n")


def write_table(path: str | Path, table: "pd.DataFrame") -> None:
    """CSV in which floats keep every digit, and text that begins like a formula gets an apostrophe before it."""
    with atomic(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        file.write(",".join(csv_cell(str(name)) for name in table.columns) + "\n")
        for start in range(0, len(table), 100_000):
            columns = [_cells(column) for _, column in table.iloc[start : start + 100_000].items()]
            file.writelines(",".join(row) + "\n" for row in zip(*columns, strict=True))


def write_rows(path: str | Path, columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> None:
    """As `write_table`, without the wait for pandas. What a row lacks, None and NaN are empty cells."""
    lines = [[csv_cell(name) for name in columns]]
    for row in rows:
        values = [row.get(name) for name in columns]
        lines.append(["" if _is_absent(value) else csv_cell(value) for value in values])
    write_text(path, "".join(",".join(line) + "\n" for line in lines))


def _is_absent(value: object) -> bool:
    return value is None or (isinstance(value, float) and math.isnan(value))


def _cells(column: "pd.Series") -> list[str]:
    values = (column.astype(str) if column.dtype.kind == "M" else column).tolist()
    return ["" if absent else csv_cell(value) for value, absent in zip(values, column.isna().tolist(), strict=True)]


def csv_cell(value: object) -> str:
    if not isinstance(value, str):
        text = str(value)
        return _quoted(text) if "," in text else text
    text = escaped(value)
    return _quoted(text) if _NEEDS_QUOTES.search(text) else text


def escaped(text: str) -> str:
    return "'" + text if _FORMULA.match(text) else text


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
