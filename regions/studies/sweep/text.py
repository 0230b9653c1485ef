"""What `regions sweep` prints."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from regions.report.phrases import people
from regions.report.terminal import BURDEN, burden_cells, gain_cell
from regions.results import Block, Table
from regions.studies.sweep.result import Sweep


def describe(sweep: Sweep) -> list[Block]:
    """The table, and what each estimated start assumes."""
    notes = [
        f"{one.dataset}, {one.start}. {one.assumptions} Without restrictions, {one.implied_cases}"
        for one in sweep.grid.scenarios
        if one.implied_cases is not None
    ]
    return [_table(sweep.rows), "\n".join(notes)]


def _table(rows: Sequence[dict[str, Any]]) -> Table:
    """For each data set, start and γ: the best seed's division, and how far the worst seed's gain is below it."""
    header = [
        "data set",
        "start",
        "γ",
        "best",
        "seeds",
        "regions",
        "movements",
        "infections",
        *BURDEN,
        "gain",
        "spread",
    ]
    lines = []
    for label, group in groupby(rows, key=lambda row: (row["dataset"], row["start"], row["given_gamma"])):
        if not (done := [row for row in group if not row["error"]]):
            lines.append([*label, "failed", "0"])
            continue
        best = max(done, key=lambda row: row["gain"])
        spread = best["gain"] - min(row["gain"] for row in done)
        counts = [f"{number:,.0f}" for number in (len(done), best["regions"], best["movements"])]
        gains = map(gain_cell, (best["gain"], spread))
        burden = burden_cells(best)
        lines.append([*label, best["division"], *counts, people(best["infections"]), *burden, *gains])
    return Table(header, lines, text_columns=4)
