"""The folder of `regions run`."""

from collections.abc import Mapping
from math import inf
from pathlib import Path
from typing import Any

from regions import report
from regions.io.folder import output_folder
from regions.io.output import write_json
from regions.io.summary import provenance, write_divisions, write_figures
from regions.report.brief.one_page import brief_figure
from regions.report.drawing import style
from regions.search.front import Front
from regions.search.standings import NECKS, WHO_PAYS
from regions.studies.division.files import write_with_map_layer
from regions.studies.run.brief_files import write_plans


def summary(front: Front) -> dict[str, Any]:
    network = front.problem.network
    links = network.adjacency.links if front.constraints and front.constraints.contiguous else ()
    return (
        provenance("run", front.arguments, front.problem)
        | {"links": [[network.ids[first], network.ids[second]] for first, second in links]}
        | front.to_dict()
    )


def save(front: Front, out: str | Path, format: str) -> None:
    leaks = {name: front.arguments[name] for name in ("compliance", "substitution") if name in front.arguments}
    with output_folder(out, "run", format) as folder:
        figures = summary(front)
        write_json(folder / "summary.json", figures)
        _save_tables(figures, folder)
        _save_divisions(front, folder)
        if front.brief is not None:
            write_plans(front.brief, folder)
            style.save(brief_figure(front.brief), folder / "brief.pdf", editable=format != "png")
        report.plot_incidence(front.problem, folder / f"incidence.{format}")
        report.plot_choices(front, folder / f"map.{format}")
        report.plot_rivals(front, folder / f"rivals.{format}")
        report.plot_front(front, folder / f"pareto.{format}")
        report.write_report(front, folder / "report.html", **leaks)


def _save_divisions(front: Front, folder: Path) -> None:
    write_divisions(folder / "divisions", {point.name: point.division for point in front.points})
    members = [figures for series in front.series.values() for figures in series]
    write_divisions(folder / "series", {figures.name: figures.division for figures in members})
    for like in front.like.values():
        write_with_map_layer(folder / "like" / f"{like.name}.csv", front.problem.network, like.division)


def _save_tables(figures: Mapping[str, Any], folder: Path) -> None:
    """Write the front's tables as CSV files, from their rows in summary.json."""
    points = [
        point | {"gamma_max": inf} if point["gamma_min"] is not None and point["gamma_max"] is None else point
        for point in figures["front"]
    ]
    write_figures(folder / "front.csv", points, without=["reproduction_number"])
    for table in ("benchmarks", "like", "rivals", "same_travel", "series"):
        if figures[table]:
            write_figures(folder / f"{table}.csv", figures[table], later=(*WHO_PAYS, *NECKS, "kind"))
