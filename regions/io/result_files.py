"""Which files make up each command's result. Any other file in an output folder is the user's."""

import json
import re
from pathlib import Path

from regions.errors import RegionsError
from regions.io.output import write_json
from regions.wording import option

PICTURE_FORMATS = ("png", "svg", "pdf")
_DIVISION = r"division\.(csv|geojson)|map\.png"
_BRIEF = r"brief\.(pdf|csv|geojson)|(alternative|tiers)\.csv"
_DATA_SET = r"(areas|flows|cases|adjacency)\.csv|boundaries\.geojson|snapshots/\d{4}-\d\d-\d\d\.csv\.gz"
# For each command: the JSON file that marks its result, a key that only that file has, and the result's other files.
# A summary.json with a `command` needs no such key. Pictures have another ending than png if the JSON file says so.
LAYOUTS = {
    "run": (
        "summary.json",
        "",
        r"(front|benchmarks|like|rivals|same_travel|series)\.csv|(pareto|map|incidence|rivals)\.png|report\.html"
        rf"|divisions/d\d+\.csv|series/s\d+\.csv|like/like-.*\.(csv|geojson)|{_BRIEF}",
    ),
    "brief": ("summary.json", "", _BRIEF),
    "tiers": ("summary.json", "", r"(tiers|rivals|trade_off)\.csv|(map|trade_off)\.png|brief\.pdf"),
    "optimise": ("summary.json", "", rf"{_DIVISION}|moves\.csv"),
    "propose": ("summary.json", "", _DIVISION),
    "evaluate": ("summary.json", "", r"comparison\.(csv|png)"),
    "backtest": (
        "summary.json",
        "",
        r"(backtest|forecasts?)\.(csv|png)|forecast_test\.csv|model\.png|divisions/\d{4}-\d\d-\d\d.*\.csv",
    ),
    "plan": ("summary.json", "", r"plan\.(csv|png)|divisions/period-\d+\.(csv|geojson)"),
    "sensitivity": (
        "summary.json",
        "",
        r"(intervals|one_at_a_time|draws|borders)\.csv|(sensitivity|borders)\.png"
        r"|divisions/(optimised|robust)\.(csv|geojson)",
    ),
    "sweep": ("summary.json", "", r"results\.csv|divisions/t\d+\.csv"),
    "simulate": (
        "summary.json",
        "peak_day",
        r"(trajectories|totals|by_area|runs|starts)\.csv|(curves|maps|by_area|starts)\.png|spread\.gif",
    ),
    "measures": ("summary.json", "waves", r"(waves|curves|effects)\.csv|(waves|effects)\.png"),
    "fit": ("fit.json", "fitted_cases", r"(daily|by_area|rates)\.csv|(fit|change)\.png"),
    "import": ("dataset.json", "format", _DATA_SET),
    "download": (
        "download.json",
        "files",
        rf"{_DATA_SET}|dataset\.json|states/(concentrated|even|2020-03-10|2020-04-21)\.csv",
    ),
}
_FOLDERS = ("divisions", "like", "series", "snapshots", "states")


def check_format(format: object) -> None:
    if format not in PICTURE_FORMATS:
        raise RegionsError(f"{option('format')} is {format!r}; give png, svg or pdf.")


def note_format(command: str, folder: Path, format: str) -> None:
    """Record the pictures' format in a new result. A picture in any other, such as a converted one, is the user's."""
    if format != "png":
        path = folder / LAYOUTS[command][0]
        content = json.loads(path.read_bytes())
        for record in content if isinstance(content, list) else [content]:
            record["picture_format"] = format
        write_json(path, content)


def files_of(command: str, folder: Path, format: object = "png") -> set[str]:
    """The files in `folder` that have the names of this command's, with pictures in this `format`."""
    marker, _, others = LAYOUTS[command]
    if format in PICTURE_FORMATS:
        others = others.replace("png", str(format))
    places = [folder, *(folder / name for name in _FOLDERS)]
    names = (path.relative_to(folder).as_posix() for place in places if place.is_dir() for path in place.iterdir())
    return {name for name in names if name == marker or re.fullmatch(others, name)}


def results_in(folder: Path) -> list[set[str]]:
    """The files of each result that the program has written to `folder`."""
    markers = {name: _read(folder / name) for name in {marker for marker, _, _ in LAYOUTS.values()}}
    return [
        files_of(command, folder, found.get("picture_format"))
        for command, (marker, key, _) in LAYOUTS.items()
        if (found := markers[marker]).get("command", command * (key in found)) == command
    ]


def _read(path: Path) -> dict[str, object]:
    try:
        content = json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError):
        return {}
    content = content[0] if isinstance(content, list) and content else content
    return content if isinstance(content, dict) and content.keys() & {"version", "synthetic"} else {}
