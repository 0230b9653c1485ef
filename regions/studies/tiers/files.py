"""The folder of `regions tiers`."""

from pathlib import Path
from typing import Any

from regions.io.folder import output_folder
from regions.io.output import write_json, write_table
from regions.io.summary import provenance
from regions.report.brief.one_page import page_figure
from regions.report.drawing import style
from regions.search.tiers.result import Tiers
from regions.studies.tiers.plots import levels_figure, page_content, trade_off_figure


def summary(found: Tiers) -> dict[str, Any]:
    return provenance("tiers", found.arguments, found.problem) | found.to_dict()


def save(found: Tiers, out: str | Path, format: str) -> None:
    with output_folder(out, "tiers", format) as folder:
        write_json(folder / "summary.json", summary(found))
        write_table(folder / "tiers.csv", found.to_frame())
        rivals = found.to_frame("rivals")
        rivals["thresholds"] = [" ".join(f"{value:.6g}" for value in one or ()) for one in rivals["thresholds"]]
        write_table(folder / "rivals.csv", rivals.astype({"patches": "Int64"}))
        write_table(folder / "trade_off.csv", found.to_frame("trade_off"))
        style.save(trade_off_figure(found), folder / f"trade_off.{format}")
        if (figure := levels_figure(found)) is not None:
            style.save(figure, folder / f"map.{format}")
        style.save(page_figure(page_content(found)), folder / "brief.pdf", editable=format != "png")
