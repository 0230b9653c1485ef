"""Fill in the labels that a pivot table writes only on the first row of their block."""

from collections.abc import Collection

import numpy as np

from regions.io.inputs.findings import Findings
from regions.io.reading.numbers import is_number
from regions.io.table import Table
from regions.wording import counted

_LEADING = 8


def filled_down(table: Table, keys: Collection[str], selecting: Collection[str], findings: Findings) -> Table:
    """`keys` are the columns that say whose a row is, and `selecting` those by which the user picks rows."""
    if len(table) < 3:
        return table
    outer, filled = np.arange(len(table)) == 0, False
    for k, column in enumerate(table.columns[:-1][:_LEADING]):
        codes = table.codes(column)[:, 0]
        if not codes.all():
            wanted = column in keys or column in selecting
            beside = filled and not all(is_number(label) for label in table.labels(column)[0] if label)
            leads = column in keys or filled or any(key in table.columns[k:] for key in keys)
            others = [key for key in keys if key != column]
            if not ((wanted or beside) and leads and _written_once(table, codes, outer, [] if filled else others)):
                continue
            filled = True
            message = f"{column} stands only on the first row of each block, and was filled down"
            findings.note("filled-down", f"{table.path}: {message} ({counted((codes == 0).sum(), 'row')}).")
            codes = codes[np.maximum.accumulate(np.where(codes != 0, np.arange(len(codes)), 0))]
            table = table.with_column(column, codes)
        if not (changes := codes[1:] != codes[:-1]).all():  # else it numbers the rows
            outer[1:] |= changes
    return table


def _written_once(table: Table, codes: np.ndarray, outer: np.ndarray, others: list[str]) -> bool:
    """An empty cell may also mean `unknown`, but then labels repeat, or nothing else sets its row apart."""
    written, blank = np.flatnonzero(codes), np.flatnonzero(codes == 0)
    blocks = np.cumsum(codes != 0)
    if len(blank) < 2 or not codes[outer].all() or len(set(blocks[blank].tolist())) < min(2, len(written)):
        return False
    if len(np.unique(np.cumsum(outer)[written] * (int(codes.max()) + 1) + codes[written])) < len(written):
        return False
    if not others:
        return 3 * len(blank) >= len(codes)
    inner = table.codes(*others)
    differs = (inner[blank] != inner[blank - 1]).any(axis=1)
    return 2 * len(set(blocks[blank[differs]].tolist())) > len(set(blocks[blank].tolist()))
