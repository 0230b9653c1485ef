"""The folder of `regions run`."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from regions import report
from regions.io.folder import output_folder
from regions.io.output import write_json
from regions.io.summary import provenance, write_divisions, write_figures
from regions.report.charts.front_plot import front_figure
from regions.report.charts.rivals_plot import rivals_figure
from regions.report.drawing.style import save_pngs
from regions.report.maps.choices import choices_figure
from regions.search.front import Front
from regions.search.standings import NECKS, WHO_PAYS
from regions.studies.division.files import write_with_map_layer


def summary(front: Front) -> dict[str, Any]:
    network = front.problem.network
    links = network.adjacency.links if front.constraints and front.constraints.contiguous else ()
    return (
        provenance("run", front.arguments, front.problem)
        | {"links": [[network.ids[first], network.ids[second]] for first, second in links]}
        | front.to_dict()
    )


def save(front: Front, out: str | Path) -> None:
    network = front.problem.network
    leaks = {name: front.arguments[name] for name in ("compliance", "substitution") if name in front.arguments}
    with output_folder(out, "run") as folder, ThreadPoolExecutor(1) as beside:
        # Drawing keeps one core busy. The intervals and the joining of polygons can use another.
        intervals = beside.submit(getattr, front, "savings")
        layers = [
            beside.submit(write_with_map_layer, folder / "like" / f"{like.name}.csv", network, like.division)
            for like in front.like.values()
        ]
        write_divisions(folder / "divisions", {point.name: point.division for point in front.points})
        report.plot_incidence(front.problem, folder / "incidence.png")
        intervals.result()  # all that follows shows them
        write_json(folder / "summary.json", summary(front))
        _save_tables(front, folder)
        _save_pictures(front, folder)
        report.write_report(front, folder / "report.html", **leaks)
        for layer in layers:
            layer.result()


def _save_tables(front: Front, folder: Path) -> None:
    write_figures(folder / "front.csv", front.to_frame().drop(columns=["reproduction_number", "travel_kept"]))
    write_figures(folder / "benchmarks.csv", front.to_frame("benchmarks").drop(columns="travel_kept"))
    if front.like:
        write_figures(folder / "like.csv", front.to_frame("like").drop(columns="travel_kept"), later=WHO_PAYS + NECKS)
    for table in ("rivals", "same_travel"):
        if not (frame := front.to_frame(table)).empty:
            write_figures(folder / f"{table}.csv", frame.drop(columns="travel_kept"))


def _save_pictures(front: Front, folder: Path) -> None:
    figures = {
        "map.png": choices_figure(front),
        "rivals.png": rivals_figure(front) if front.rivals else None,
        "pareto.png": front_figure(front),
    }
    save_pngs({folder / name: figure for name, figure in figures.items() if figure is not None})
