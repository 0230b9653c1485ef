"""The folder of `regions run`."""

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
from regions.running import meanwhile
from regions.search.front import Front
from regions.search.standings import WHO_PAYS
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
    leaks = {name: front.arguments[name] for name in ("compliance", "substitution") if name in front.arguments}
    with output_folder(out, "run") as folder:
        # The intervals take a while, and everything after this block shows them.
        with meanwhile(getattr, front, "savings"):
            _save_divisions(front, folder)
        write_json(folder / "summary.json", summary(front))
        write_figures(folder / "front.csv", front.to_frame().drop(columns=["reproduction_number", "travel_kept"]))
        write_figures(folder / "benchmarks.csv", front.to_frame("benchmarks").drop(columns="travel_kept"))
        if front.like:
            like_table = front.to_frame("like").drop(columns="travel_kept")
            write_figures(folder / "like.csv", like_table, later=WHO_PAYS)
        for table in ("rivals", "same_travel"):
            if not (frame := front.to_frame(table)).empty:
                write_figures(folder / f"{table}.csv", frame.drop(columns="travel_kept"))
        figures = {
            "map.png": choices_figure(front),
            "rivals.png": rivals_figure(front) if front.rivals else None,
            "pareto.png": front_figure(front),
        }
        save_pngs({folder / name: figure for name, figure in figures.items() if figure is not None})
        report.plot_incidence(front.problem, folder / "incidence.png")
        report.write_report(front, folder / "report.html", **leaks)


def _save_divisions(front: Front, folder: Path) -> None:
    write_divisions(folder / "divisions", {point.name: point.division for point in front.points})
    for like in front.like.values():
        write_with_map_layer(folder / "like" / f"{like.name}.csv", front.problem.network, like.division)
