"""The folder of `regions run`."""

from pathlib import Path
from typing import Any

from regions import report
from regions.io.folder import output_folder
from regions.io.output import write_json, write_table
from regions.io.results import provenance, write_divisions
from regions.search.front import Front
from regions.studies.division.files import write_with_map_layer

BURDEN_KEYS = ["border_km", "least_region_travel", "people_cut_off"]
_FRONT = ["division", "regions", "movements", "infections", "gamma_min", "gamma_max"]
_BENCHMARKS = ["division", "regions", "movements", "infections", "reproduction_number"]
_BENCHMARKS += ["same_travel", "fewer_infections", "same_infections", "more_travel"]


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
    with output_folder(out, "run") as folder:
        write_json(folder / "summary.json", summary(front))
        write_table(folder / "front.csv", front.to_frame()[[*_FRONT, *BURDEN_KEYS]])
        write_table(folder / "benchmarks.csv", front.to_frame("benchmarks")[[*_BENCHMARKS, *BURDEN_KEYS]])
        write_divisions(folder / "divisions", {point.name: point.division for point in front.points})
        if front.like:
            write_table(folder / "like.csv", front.to_frame("like").drop(columns="travel_kept"))
        for like in front.like.values():
            write_with_map_layer(folder / "like" / f"{like.name}.csv", network, like.division)
        report.plot_front(front, folder / "pareto.png")
        report.plot_choices(front, folder / "map.png")
        report.write_report(front, folder / "report.html", compliance=leaks.get("compliance", 1.0))
