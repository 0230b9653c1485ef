"""What `regions sweep` prints."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from regions.report.wording import people


def sweep_table(rows: Sequence[dict[str, Any]]) -> tuple[list[str], list[list[str]]]:
    """For each data set, start and γ: the best seed's division, and how far the worst seed's gain is below it."""
    header = ["data set", "start", "γ", "best", "seeds", "regions", "movements", "infections", "gain", "spread"]
    lines = []
    for label, group in groupby(rows, key=lambda row: (row["dataset"], row["start"], row["given_gamma"])):
        if not (done := [row for row in group if not row["error"]]):
            lines.append([*label, "failed", "0"])
            continue
        best = max(done, key=lambda row: row["gain"])
        spread = best["gain"] - min(row["gain"] for row in done)
        counts = [f"{number:,.0f}" for number in (len(done), best["regions"], best["movements"])]
        gains = [f"{round(number, 4) + 0.0:.4f}" for number in (best["gain"], spread)]
        lines.append([*label, best["division"], *counts, people(best["infections"]), *gains])
    return header, lines
