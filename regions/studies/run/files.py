"""The folder of `regions run`."""

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from math import inf
from pathlib import Path
from typing import Any

from regions import report
from regions.io.folder import output_folder
from regions.io.output import write_json
from regions.io.summary import provenance, write_divisions, write_figures
from regions.report.brief.one_page import brief_figure
from regions.report.drawing import style
from regions.report.maps.choices import choices_figure
from regions.running import in_second_process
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
        with ThreadPoolExecutor(2) as beside:  # for work that leaves the interpreter free
            waiting = [beside.submit(getattr, front, "savings"), beside.submit(_save_likes, front, folder / "like")]
            write_divisions(folder / "divisions", {point.name: point.division for point in front.points})
            members = [figures for series in front.series.values() for figures in series]
            write_divisions(folder / "series", {figures.name: figures.division for figures in members})
            if front.brief is not None:
                write_plans(front.brief, folder)
            report.plot_incidence(front.problem, folder / f"incidence.{format}")
        for task in waiting:
            task.result()
        # All that follows shows the savings.
        with _drawing_maps(front, folder, format):
            figures = summary(front)
            write_json(folder / "summary.json", figures)
            _save_tables(figures, folder)
            report.plot_rivals(front, folder / f"rivals.{format}")
            report.plot_front(front, folder / f"pareto.{format}")
            report.write_report(front, folder / "report.html", **leaks)


def _save_likes(front: Front, folder: Path) -> None:
    for like in front.like.values():
        write_with_map_layer(folder / f"{like.name}.csv", front.problem.network, like.division)


def _drawing_maps(front: Front, folder: Path, format: str) -> AbstractContextManager[None]:
    """Draws the brief and the maps beside a block. They are composed first, so that any warning reaches the user."""
    page = None if front.brief is None else brief_figure(front.brief)
    composed = {"brief.pdf": page, f"map.{format}": choices_figure(front)}
    figures = {name: style.lettered(figure, name) for name, figure in composed.items() if figure is not None}

    def draw() -> None:
        for name, figure in figures.items():
            style.write(figure, folder / name, editable=format != "png")

    return in_second_process(draw, front.arguments.get("threads"))


def _save_tables(figures: Mapping[str, Any], folder: Path) -> None:
    """From the rows in summary.json."""
    points = [
        point | {"gamma_max": inf} if point["gamma_min"] is not None and point["gamma_max"] is None else point
        for point in figures["front"]
    ]
    write_figures(folder / "front.csv", points, without=["reproduction_number"])
    for table in ("benchmarks", "like", "rivals", "same_travel", "series"):
        if figures[table]:
            write_figures(folder / f"{table}.csv", figures[table], later=(*WHO_PAYS, *NECKS, "kind"))
