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
    filled = False
    for k, column in enumerate(table.columns):
        if (k >= _LEADING and column not in keys) or (codes := table.grid.codes[:, k]).all():
            continue
        # Any other column with gaps is a label only beside a key that was one, or if the user picks by it and it leads.
        wanted = column in keys or (column in selecting and (filled or any(key in table.columns[k:] for key in keys)))
        wanted = wanted or (filled and not any(map(is_number, table.labels(column)[0])))
        if wanted and _written_once(table, codes, [key for key in keys if key != column and not filled]):
            filled = True
            message = f"{column} stands only on the first row of each block, and was filled down"
            findings.note("filled-down", f"{table.path}: {message} ({counted((codes == 0).sum(), 'row')}).")
            latest = np.maximum.accumulate(np.where(codes != 0, np.arange(len(codes)), 0))
            table = table.with_column(column, codes[latest])
    return table


def _written_once(table: Table, codes: np.ndarray, others: list[str]) -> bool:
    """An empty cell may also mean `unknown`, but then labels repeat, or nothing else sets its row apart."""
    written, blank = np.flatnonzero(codes), np.flatnonzero(codes == 0)
    blocks = np.cumsum(codes != 0)
    if len(blank) < 2 or not codes[0] or len(set(blocks[blank].tolist())) < min(2, len(written)):
        return False
    # A label may come back in each larger block, such as a year.
    cells = table.grid.codes[:, :_LEADING]
    changes = np.r_[np.zeros((1, cells.shape[1]), bool), cells[1:] != cells[:-1]]
    outer = changes[:, cells.all(axis=0) & ~changes[blank].any(axis=0)].any(axis=1)
    if len(np.unique(np.cumsum(outer)[written] * (int(codes.max()) + 1) + codes[written])) < len(written):
        return bool(others) and _are_blocks_in_parts(table, codes, others)
    if not others:
        return 3 * len(blank) >= len(codes)
    inner = table.codes(*others)
    differs = (inner[blank] != inner[blank - 1]).any(axis=1)
    return 2 * len(set(blocks[blank[differs]].tolist())) > len(set(blocks[blank].tolist()))


def _are_blocks_in_parts(table: Table, codes: np.ndarray, others: list[str]) -> bool:
    """Whether labels come back as on the pages of a printed table: each heads a block, and no two rows disagree."""
    written = np.flatnonzero(codes)
    filled = codes[written][np.cumsum(codes != 0) - 1]
    rows = np.column_stack([filled, table.codes(*others)])
    cells = np.column_stack([filled, table.grid.codes[:, (table.grid.codes != codes[:, None]).any(axis=0)]])
    heads_a_block = np.diff(written, append=len(codes)) > 1
    return bool(heads_a_block.mean() >= 0.9) and len(np.unique(rows, axis=0)) == len(np.unique(cells, axis=0))
