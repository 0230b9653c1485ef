"""Read the folder of `regions run` back as a `Front`."""

import json
import re
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from regions.epidemic.assumptions import GIVEN, Assumptions, ImpliedCases
from regions.epidemic.outbreak import Outbreak
from regions.epidemic.parameters import Parameters
from regions.epidemic.state import State
from regions.errors import RegionsError, explained, holding_notes, warn
from regions.io.example import example_folder
from regions.io.folder import read_whole
from regions.io.notation import parse_start, with_reporting
from regions.io.summary import FORMAT, read_saved_division, stored_division
from regions.network.division import Division
from regions.network.losses import Loss, serious
from regions.network.named import ZONES
from regions.network.network import Network
from regions.search.constraints import KINDS
from regions.search.evaluation import PLAIN, Evaluation
from regions.search.front import Front
from regions.search.problem import Problem
from regions.search.rivals import RivalPoint
from regions.search.standings import NECKS, WHO_PAYS
from regions.search.uncertainty.savings import Saving
from regions.studies import request
from regions.studies.run.brief_files import read_brief

_STARTS = ("outbreak", "even", "cases_on", "as_of", "delay", "warm_up", "state")
_FIGURES = [entry.name for entry in fields(Evaluation)][2:] + list(PLAIN)


def read_front(folder: str | Path, network: Network | None = None) -> Front:
    """Read a saved front, with its figures as they were saved.

    Parameters
    ----------
    folder : str or path
        The folder that `regions run` or `Front.save` wrote, in any release.
    network : Network, default=None
        The data set, which only maps and new evaluations need. By default it is read from where the command found it,
        if it still lies there unchanged.

    Returns
    -------
    Front
        The front. Its tables and divisions, `best`, `offer` and `plot` work without the data set.

    Examples
    --------
    >>> towns = regions.Network("abc", [900, 400, 700], [[0, 25, 5], [5, 0, 9], [30, 2, 0]])
    >>> problem = regions.Problem(towns, regions.Outbreak.concentrated("a", 5))
    >>> front = regions.pareto_front(problem)
    >>> front.save("saved")
    >>> regions.read_front("saved", towns).points == front.points
    True
    """
    return read_whole(Path(folder), lambda: _read(Path(folder), network))


def _read(folder: Path, network: Network | None) -> Front:
    summary = _summary(folder)
    try:
        return _front(folder, summary, network)
    except (KeyError, TypeError, IndexError) as error:
        raise RegionsError(f"{folder / 'summary.json'} is damaged ({error!r}); run the search again.") from None


def _summary(folder: Path) -> dict[str, Any]:
    path, remedy = folder / "summary.json", "Give the folder that `regions run` or Front.save wrote."
    try:
        summary = json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError) as error:
        raise RegionsError(f"Cannot read {path}: {explained(error, remedy)}") from None
    if not isinstance(summary, dict) or summary.get("command") != "run":
        raise RegionsError(f"{folder} holds no front. {remedy}")
    if summary.get("format") not in range(FORMAT + 1):
        raise RegionsError(f"{path} is in format {summary.get('format')}, and this version reads {FORMAT}; upgrade.")
    return summary


def _front(folder: Path, summary: dict[str, Any], network: Network | None) -> Front:
    arguments = summary["arguments"]
    with holding_notes():  # the run gave them when it was made
        network = _find_dataset(folder, summary) if network is None else network
        problem = None if network is None else _problem(network, summary)

    def evaluation(row: dict[str, Any], division: Any) -> Evaluation:
        if network is not None and not isinstance(division, _Saved):
            division = network.division(division)
            row = vars(network.burden(division)) | row
        return Evaluation(row["division"], division, **{name: row[name] for name in _FIGURES if name in row})

    def from_file(place: str, row: dict[str, Any]) -> Evaluation:
        return evaluation(row, read_saved_division(folder / place / f"{row['division']}.csv"))

    def benchmark(row: dict[str, Any]) -> Evaluation:
        try:
            return evaluation(row, _Saved(row["regions"]) if network is None else _benchmark(network, row, arguments))
        except RegionsError:  # the user's file has gone
            return evaluation(row, _Saved(row["regions"]))

    points = tuple(from_file("divisions", row) for row in summary["front"])
    benchmarks = tuple(map(benchmark, summary["benchmarks"]))
    areas = len(points[0].division.ids)
    kinds: dict[str, Any] = {
        row["division"]: row.get("kind") or _released_kind(row, areas) for row in summary["benchmarks"]
    }
    # The first benchmark of the kind `open`, and the first of the kind `closed`.
    ends = {kinds[mark.name]: mark for mark in reversed(benchmarks) if kinds[mark.name] in ("open", "closed")}
    opened = ends.get("open")
    if problem is None:
        problem = _saved_problem(summary, points[0].division.ids, benchmarks, kinds, ends)
    elif opened and abs(problem.open.infections - opened.infections) > 1e-6 * opened.infections:
        warn(
            f"{folder} has {opened.infections:,.0f} infections without restrictions, but its start now gives "
            f"{problem.open.infections:,.0f}: the data or the program changed. The figures are those that were saved."
        )
    series: dict[str, tuple[Evaluation, ...]] = {}
    for row in summary.get("series", ()):
        series[row["series"]] = (*series.get(row["series"], ()), from_file("series", row))
    rivals = tuple(RivalPoint(**row) for row in summary.get("rivals", ()))
    front = Front(
        problem,
        points,
        benchmarks,
        _constraints(network, summary),
        summary["proven"],
        summary["stopped"],
        summary["constraint_cost"],
        {row["like"]: from_file("like", row) for row in summary.get("like", ())},
        rivals if "rivals" in summary or isinstance(problem, _Saved) else None,
        series=series,
        kinds=kinds,
        arguments=arguments,
    )
    if summary.get("brief"):
        existing = {mark.name: mark.division for mark in benchmarks}
        vars(front)["brief"] = vars(front)["known_brief"] = read_brief(folder, summary["brief"], problem, existing)
    elif isinstance(problem, _Saved) or isinstance(front.constraints, _Saved):
        vars(front)["brief"] = None  # none was saved, and none can be searched
    if "savings" in summary or isinstance(problem, _Saved):
        named = {figures.name: figures for figures in (*front.points, *front.like.values())}
        marks = {mark.name: mark for mark in front.benchmarks}
        rows = [
            row | {"benchmark": marks[row["benchmark"]], "answer": named[row["answer"]]}
            for row in summary.get("savings", ())
        ]
        vars(front)["savings"] = tuple(Saving(**row) for row in rows)  # in place of computing them
    likes = [row for row in summary.get("like", ()) if row.keys() >= set(WHO_PAYS)]
    if likes or any(isinstance(mark.division, _Saved) for mark in benchmarks):
        vars(front)["who_pays"] = {
            row["like"]: {key: row[key] for key in WHO_PAYS + NECKS if key in row} for row in likes
        }
    return front


def _benchmark(network: Network, row: dict[str, Any], arguments: dict[str, Any]) -> Division:
    """The division of a benchmark's `row`.

    One that was compared in Python is stored whole, since its name may mean another one, or none.
    """
    compared = arguments.get("compare")
    groups = compared.get(row["division"]) if isinstance(compared, dict) else None
    if not isinstance(groups, dict):
        return network.division(row["division"])
    return network.division(stored_division(groups))


def _released_kind(row: dict[str, Any], areas: int) -> str:
    """The kind of a benchmark from a release that stored none, and that went by the name."""
    if row["regions"] in (1, areas):
        return "open" if row["regions"] == 1 else "closed"
    return "isolation" if row["division"].startswith("isolate:") else "existing"


def _find_dataset(folder: Path, summary: dict[str, Any]) -> Network | None:
    """The run's data set, if it is found unchanged. The command may have run here, or anywhere above its output."""
    arguments = summary["arguments"]
    given = arguments.get("dataset")
    if not given and not summary["synthetic"]:
        return None
    for home in [Path(), *folder.resolve().parents] if given else [Path()]:
        adjacency = arguments.get("adjacency")
        try:
            network = request.load_with(home / given if given else example_folder(), adjacency and home / adjacency)
        except (RegionsError, OSError):
            continue
        if network.sources.items() <= summary["inputs"].items():
            return network
    return None


def _problem(network: Network, summary: dict[str, Any]) -> Problem | None:
    network = with_reporting(network, summary["arguments"])
    start = {name: summary["arguments"][name] for name in _STARTS if name in summary["arguments"]}
    # The first release left its default start out of the arguments.
    if not start and (found := re.fullmatch(r"reported cases on (\S+)", summary.get("start", ""))):
        start = {"cases_on": found[1]}
    try:
        if isinstance(start.get("state"), list):
            outbreak = Outbreak.from_state(State(network.ids, np.array(start["state"]).T))
        else:
            outbreak = parse_start(network, **start)
    except RegionsError:  # its state file has gone
        return None
    parameters = Parameters(**summary["parameters"])
    problem = Problem(network, outbreak, parameters, summary["horizon"], **summary.get("problem", {}))
    vars(problem)["assumptions"] = _assumptions(summary)
    return problem


def _assumptions(summary: dict[str, Any]) -> Assumptions:
    """The run's saved assumptions. A run that saved none had the paper's model, and its values count as given."""
    saved = summary.get("assumptions", {})
    parameters = Parameters(**summary["parameters"])
    if "transmission_probability" not in saved:
        parameters = replace(parameters, transmission_probability=None)
    origins = {name: saved[name]["origin"] if name in saved else GIVEN for name in vars(parameters)}
    from_reports = "as_of" in summary["arguments"] and not summary["arguments"].get("preset")
    return Assumptions(parameters, origins, from_reports)


def _constraints(network: Network | None, summary: dict[str, Any]) -> Any:
    arguments = summary["arguments"]
    given = {name: value for name, value in arguments.get("constraints", arguments).items() if name in KINDS}
    if network is None or any(
        KINDS[name].form == "division" and given[name] not in [*network.divisions, ZONES] for name in given
    ):
        return _Saved(describe=lambda: summary["constraints"], contiguous=False, strict=given.get("strict"))
    return request.parse_constraints(network, **given).resolved(network)


class _Saved:
    """Stands for something of which only a few facts were saved."""

    def __init__(self, size: int = 0, **facts: Any):
        vars(self).update(facts, _size=size)

    def __len__(self) -> int:
        return self._size

    def __bool__(self) -> bool:
        return True

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        raise RegionsError(
            f"{name!r} needs the run's data set and other input files, which were not found; "
            "call read_front(folder, network) from where the run was made."
        )


def _saved_problem(
    summary: dict[str, Any],
    ids: tuple[str, ...],
    benchmarks: tuple[Evaluation, ...],
    kinds: dict[str, Any],
    ends: dict[Any, Evaluation],
) -> Any:
    """A stand-in for the problem of a run that is read without its data set.

    `kinds` are the benchmarks', and `ends` has the `open` and the `closed` one.
    """
    own = summary["arguments"].get("division") or summary["arguments"].get("compare") or ()
    losses = tuple(Loss(**loss) for loss in summary.get("losses", ()))
    caveats = tuple(summary.get("caveats", serious(losses)))
    network = _Saved(
        len(ids),
        ids=ids,
        names=ids,
        title=summary["dataset"],
        credit=summary.get("credit", ""),
        synthetic=summary["synthetic"],
        losses=losses,
        caveats=caveats,
        divisions={b.name: b.division for b in benchmarks if b.name not in own and kinds[b.name] == "existing"},
    )
    problem = _Saved(
        network=network,
        caveats=caveats,
        outbreak=_Saved(describe=lambda _: summary["start"]),
        horizon=summary["horizon"],
        assumptions=_assumptions(summary),
        implied_cases=ImpliedCases(**summary["implied_cases"]) if summary.get("implied_cases") else None,
        gamma_star=summary["gamma_star"],
    )
    vars(problem).update(ends)
    vars(problem).update({name: getattr(Problem, name).__get__(problem) for name in ("gamma", "gain")})
    return problem
