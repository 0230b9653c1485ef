"""Read the folder of `optimise`, `propose` or `run` back, for an update: its division and its constraints."""

import json
import math
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from regions.errors import RegionsError, check_number, explained, listing, warn
from regions.io.dataset import read_adjacency, read_division
from regions.io.digest import file_digest
from regions.io.folder import read_whole
from regions.io.summary import FORMAT, read_saved_division, stored_division
from regions.network.division import Division
from regions.network.network import Network
from regions.search.constraints import KINDS
from regions.search.update import Earlier, reason, stated
from regions.studies.request import parse_constraints
from regions.wording import option

_ANSWERS = {"optimise": "division.csv", "propose": "division.csv", "run": "brief.csv", "brief": "brief.csv"}
_OF_A_RUN = re.compile(r"divisions/d\d+\.csv|like/like-.*\.csv")
_DAMAGE = (KeyError, TypeError, AttributeError)


def read_earlier(path: str | Path, network: Network) -> Earlier:
    """The result in the folder at `path`, as far as it fits `network`."""
    folder = Path(path)
    return read_whole(folder, lambda: _read(folder, network))


def read_owner(path: str | Path, network: Network) -> tuple[Earlier, str] | None:
    """The result that wrote the division file at `path`, and how to keep its constraints. None for any other file."""
    file = Path(path)
    is_of_a_run = _OF_A_RUN.fullmatch(f"{file.absolute().parent.name}/{file.name}")
    folder = Path(os.path.normpath(file.parent / "..")) if is_of_a_run else file.parent
    try:
        summary = _summary(folder)
        if not is_of_a_run and file.name == _ANSWERS[summary["command"]]:
            stored = _stored(summary)
            remedy = f"The folder would keep them: give {option('previous', str(folder), flag='from')}."
        elif is_of_a_run and summary["command"] == "run":
            stored = _among(summary["arguments"])
            for row in summary.get("like", ()):
                if row["division"] == file.stem:
                    stored["like"] = row["like"]
            remedy = "To keep them, give them again."
        else:
            return None
        return Earlier(str(folder), read_saved_division(file), *_constraints(stored, summary, folder, network)), remedy
    except (RegionsError, *_DAMAGE):  # the file is all that was asked for, and its own reader judges it
        return None


def _read(folder: Path, network: Network) -> Earlier:
    summary = _summary(folder)
    file = folder / _ANSWERS[summary["command"]]
    if summary["command"] == "run" and not file.is_file():
        files = [*sorted(folder.glob("like/like-*.csv")), *sorted(folder.glob("divisions/d*.csv"))]
        example = f", as in {option('previous', str(files[0]), flag='from')}" if files else ""
        raise RegionsError(
            f"{folder} holds a run without {file.name}, so it does not say which division was chosen. Give one of its "
            f"division files{example}, and its constraints as well."
        )
    try:
        constraints, lost = _constraints(_stored(summary), summary, folder, network)
    except _DAMAGE as error:
        remedy = f"give {option('previous', str(file), flag='from')}, and the constraints as well"
        raise RegionsError(f"{folder / 'summary.json'} is damaged ({error!r}); {remedy}.") from None
    if file.name == _ANSWERS["run"] and network.has_adjacency and "max_necks" not in constraints:
        lost["max_necks"] = "the plan's rule against corridors (only a new run applies it)"
    saved = read_saved_division(file)
    if gone := _areas_gone(saved, network):
        lost["areas"] = f"the region of {listing(gone)} (no longer in the data set)"
    division = _without(saved, gone) if gone else read_division(file, network)
    if _advised_no_change(summary):
        warn(
            f"{folder} advised no change, and holds the alternative that it found. If you kept the division before it, "
            "update that one."
        )
    inputs = {str(path): file_digest(path) for path in (folder / "summary.json", file)}
    return Earlier(str(folder), division, constraints, lost, inputs, _terms(summary))


def _terms(summary: dict[str, Any]) -> list[str]:
    terms = summary.get("problem")
    return list(terms) if isinstance(terms, dict) else []


def _advised_no_change(summary: dict[str, Any]) -> bool:
    update = summary.get("update")
    return isinstance(update, dict) and update.get("advice") == "keep" and bool(summary.get("moves"))


def _summary(folder: Path) -> dict[str, Any]:
    path = folder / "summary.json"
    remedy = "Give a folder that `regions optimise`, `regions propose` or `regions run` wrote, or a division file."
    if not path.exists():
        raise RegionsError(f"{folder} is a folder without {path.name}, so it holds no result. {remedy}")
    try:
        summary = json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError) as error:
        raise RegionsError(f"Cannot read {path}: {explained(error, remedy)}") from None
    if not isinstance(summary, dict) or str(summary.get("command")) not in _ANSWERS:
        raise RegionsError(f"{folder} holds no division to update. {remedy}")
    if summary.get("format", FORMAT) not in range(FORMAT + 1):
        raise RegionsError(f"{path} is in format {summary['format']}, and this version reads {FORMAT}; upgrade.")
    return summary


def _stored(summary: dict[str, Any]) -> dict[str, Any]:
    """The constraints on the result's own division, by name, as the summary has them."""
    if summary["command"] in ("run", "brief"):
        return dict(summary["brief"]["constraints"].items())
    if "given_constraints" in summary:
        return dict(summary["given_constraints"].items())
    # Earlier releases kept only the arguments, which leave out the contiguity that held by default.
    by_default = {"contiguous": True} if "contiguous regions" in summary.get("constraints", ()) else {}
    return by_default | _among(summary["arguments"])


def _among(arguments: dict[str, Any]) -> dict[str, Any]:
    """The constraints among stored `arguments`. Python has one argument for all, and a command a flag for each."""
    return {name: value for name, value in arguments.get("constraints", arguments).items() if name in KINDS}


def _constraints(
    stored: Mapping[str, Any], summary: dict[str, Any], folder: Path, network: Network
) -> tuple[dict[str, Any], dict[str, str]]:
    """The `stored` constraints as `Constraints` takes them, and the words for those that cannot be read back."""
    values: dict[str, Any] = {}
    lost = {}
    for name, value in stored.items():
        try:
            if name not in KINDS:
                raise RegionsError("this version does not know it")
            if KINDS[name].form == "division":
                values[name] = _division(value, summary, folder, network)
            elif KINDS[name].form in ("switch", "count", "number"):
                check_number(option(name), value, -math.inf)
                values[name] = value
            else:
                values |= stated(parse_constraints(network, **{name: value}))
        except RegionsError as error:
            lost[name] = f"{option(name) if isinstance(value, dict) else option(name, value)} ({reason(error)})"
    adjacency = summary.get("arguments", {}).get("adjacency")
    if adjacency and not _has_adjacency(adjacency, summary, folder, network):
        lost["adjacency"] = f"{option('adjacency', adjacency)} (it belongs with the data set, so give it each time)"
    return values, lost


def _division(value: Any, summary: dict[str, Any], folder: Path, network: Network) -> Division | str:
    """A stored division, from its regions' ids or its file. Any other name is left for the constraints to judge."""
    if not isinstance(value, str):
        division = stored_division(value)
        return network.division(_without(division, _areas_gone(division, network)))
    if value in network.divisions or _digest(value, summary) is None:
        return value
    return read_division(_unchanged(value, summary, folder), network)


def _digest(name: str, summary: dict[str, Any]) -> str | None:
    digest: str | None = summary.get("inputs", {}).get(str(Path(name)))
    return digest


def _unchanged(name: str, summary: dict[str, Any], folder: Path) -> Path:
    """An input file of the result. The command may have run from here, or from any folder above its output."""
    files = [home / name for home in (Path(), *folder.resolve().parents) if os.path.isfile(home / name)]
    for file in files:
        if file_digest(file) == _digest(name, summary):
            return file
    raise RegionsError("the file has changed since" if files else "the file has gone")


def _has_adjacency(name: str, summary: dict[str, Any], folder: Path, network: Network) -> bool:
    """Whether `network` has the neighbours of this file. If the file has moved, any that it was given will do."""
    if network.neighbours is None:
        return False
    try:
        return not (read_adjacency(_unchanged(name, summary, folder), network) != network.neighbours).nnz
    except RegionsError:
        return True


def _areas_gone(division: Division, network: Network) -> list[str]:
    """The areas that `network` has lost. If it has gained some too, the division does not fit it at all."""
    return sorted(set(division.ids) - set(network.ids)) if set(network.ids) <= set(division.ids) else []


def _without(division: Division, gone: list[str]) -> Division:
    regions = division.to_dict()
    for area in gone:
        del regions[area]
    return Division.from_mapping(regions)
