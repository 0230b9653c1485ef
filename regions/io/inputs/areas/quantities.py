"""Read further numbers per area, such as hospital beds."""

import re
from collections.abc import Collection

from regions.errors import RegionsError
from regions.io.inputs.columns import RESERVED, is_code
from regions.io.inputs.findings import Findings
from regions.io.reading.dates import readings
from regions.io.reading.grid import fold
from regions.io.reading.numbers import is_number
from regions.io.table import Table
from regions.network.arrays import Floats


def quantities_in(table: Table, used: Collection[str | None], findings: Findings) -> dict[str, Floats]:
    """The columns that hold a number in every row. One with gaps or odd cells is only noted, as few runs need it."""
    found = {}
    for column in table.columns:
        if (
            column in used
            or fold(column) in RESERVED
            or is_code(column)
            or readings(column)
            or table.columns.count(column) > 1
        ):
            continue
        labels = [label for label in table.labels(column)[0] if label]
        if 2 * sum(map(is_number, labels)) <= len(labels) or any(re.match(r"0\d", label) for label in labels):
            continue
        try:
            found[column] = table.numbers(column, low=None, doubt="ask" if table.dialect.flags else "point")
        except RegionsError as error:
            findings.note("unused-columns", f"{error} Until then, {column!r} cannot be used in a limit.")
    return found
