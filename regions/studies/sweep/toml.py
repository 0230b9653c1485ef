"""Read a sweep's TOML file into tasks. The format: docs/sweeps.md."""

import datetime
import os
import tomllib
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from regions.epidemic.assumptions import check_preset
from regions.errors import RegionsError, check_number, explained, listing, suggestion
from regions.io.digest import file_digest
from regions.io.notation import REPORTING, parse_start, with_reporting
from regions.limits import MAX_DAYS, check_size
from regions.network.network import Network
from regions.search.beforehand import check_method
from regions.search.constraints import KINDS, Constraints
from regions.search.problem import Problem
from regions.studies import request
from regions.studies.sweep.tasks import Scenario, Task
from regions.wording import as_flags

MAX_TASKS = 100_000
MAX_BYTES = 10**7
_NUMBER = (int, float)
# Each key's types. In a list: one such value, or a list of them.
_Keys = Mapping[str, Any]
_FILE: _Keys = {
    "datasets": [(str,)],
    "starts": [(dict,)],
    "gammas": [(str, *_NUMBER)],
    "seeds": [(int,)],
    "horizon": (int,),
    "effort": _NUMBER,
    "method": (str,),
    "preset": (str,),
    "parameters": (dict,),
    "constraints": (dict,),
}
_START: _Keys = {
    "outbreak": [(str,)],
    "even": _NUMBER,
    "cases_on": (str, datetime.date),
    "as_of": (str, datetime.date),
    "delay": (int,),
    "state": (str,),
    "warm_up": (int,),
    "missing": [(str,)],
    "zeros_are_real": (bool,),
    "drop_last": (int,),
    "jumps_are_real": (bool,),
    "name": (str,),
    "datasets": [(str,)],
}
_FORMS: _Keys = {
    "switch": (bool,),
    "count": (int,),
    "number": _NUMBER,
    "share": (str, *_NUMBER),
    "groups": [(list,)],
    "division": (str,),
    "amounts": [(dict, str)],
    "caps": [(dict, str)],
}
_CONSTRAINTS: _Keys = {name: _FORMS[kind.form] for name, kind in KINDS.items()}
_WORDS = {
    str: "text in quotes",
    int: "a whole number",
    float: "any other number",
    bool: "true or false",
    dict: "a table",
    list: "a list of areas in a list",
    datetime.date: "a date",
}


@dataclass(frozen=True)
class Grid:
    """The tasks in the file's order, the file's `text`, and the SHA-256 of each file that was read."""

    tasks: tuple[Task, ...]
    text: str
    inputs: Mapping[str, str]
    synthetic: bool

    @property
    def scenarios(self) -> list[Scenario]:
        return list(dict.fromkeys(task.scenario for task in self.tasks))


def read_sweep(path: Path, preset: str | None = None) -> Grid:
    """Read a sweep's file into tasks. It loads every data set and start, so that a mistake shows before any work.

    `preset` stands in if the file has none.
    """
    with _place(path), as_flags(False):
        text = _text(path)
        try:
            file = _checked(tomllib.loads(text), _FILE)
        except RecursionError:
            raise RegionsError("Its lists or tables are nested too deeply; give a sweep's TOML file.") from None
        except tomllib.TOMLDecodeError as error:
            raise RegionsError(f"This is not valid TOML: {error}. Correct that line.") from None
        file.setdefault("seeds", [0])
        for key in ("datasets", "starts", "gammas", "seeds"):
            if not file.get(key):
                raise RegionsError(f"There are no {key}; give at least one, as {key} = [...].")
            _once(key, file[key])
        for seed in file["seeds"]:
            check_number("A seed", seed, whole=True)
        check_number("effort", file.setdefault("effort", 1), 0.001, 1e4)
        check_number("horizon", file.setdefault("horizon", 30), 1, MAX_DAYS, whole=True)
        check_method(file.setdefault("method", "auto"))
        check_preset(file.setdefault("preset", preset))
        return _expand(path.parent, text, file)


def _expand(home: Path, text: str, file: dict[str, Any]) -> Grid:
    folders = {given: _path(home, given) for given in file["datasets"]}
    short = [folder.resolve().name for folder in folders.values()]
    names = dict(zip(folders, short if len(set(short)) == len(short) else folders, strict=True))
    pairs = []
    for number, table in enumerate(file["starts"], 1):
        with _place(f"start {number}"):
            start = _checked(table, _START)
            wanted = start.pop("datasets", None) or list(folders)
            for unknown in sorted(set(wanted) - {*names, *names.values()}):
                raise RegionsError(f"{unknown!r} is not one of the datasets, which are {listing(names.values())}.")
        pairs += [(given, number, start) for given in folders if {given, names[given]} & set(wanted)]
    for idle in sorted(set(folders) - {given for given, _, _ in pairs}):
        raise RegionsError(f"No start applies to {idle}; give it one, or take it out of datasets.")
    count = len(pairs) * len(file["gammas"]) * len(file["seeds"])
    check_size(f"A sweep of {count:,} tasks", count, MAX_TASKS, "tasks", "Split it over several files")
    with _place("parameters"):
        parameters = request.parse_parameters([f"{name}={value}" for name, value in file.get("parameters", {}).items()])
    with _place("constraints"):
        rules = _checked(file.get("constraints", {}), _CONSTRAINTS)

    inputs: dict[str, str] = {}
    tasks, synthetic = [], False
    for given, folder in folders.items():
        network, dataset = request.load_with(folder, None), names[given]
        inputs |= {f"{given}/{name}": digest for name, digest in network.sources.items()}
        synthetic |= network.synthetic
        with _place(f"constraints on {dataset}"):
            constraints = _constraints(network, home, rules, inputs)
        for number, start in ((number, dict(start)) for other, number, start in pairs if other == given):
            with _place(f"start {number} on {dataset}"):
                name = start.pop("name", None) or _name(start)
                if "state" in start:
                    start["state"] = _input(home, start["state"], inputs)
                known = with_reporting(network, {key: start.pop(key, None) for key in REPORTING})
                problem = Problem(known, parse_start(known, **start), parameters, file["horizon"], file["preset"])
                scenario = Scenario.pack(dataset, name, problem, constraints, file["method"], float(file["effort"]))
                for gamma in file["gammas"]:
                    tasks += [Task(scenario, str(gamma), problem.gamma(gamma), seed) for seed in file["seeds"]]
    _once("the tasks", tasks)
    return Grid(tuple(tasks), text, inputs, synthetic)


def _constraints(network: Network, home: Path, rules: dict[str, Any], inputs: dict[str, str]) -> Constraints:
    files = {
        name: str(_input(home, text, inputs))
        for name, text in rules.items()
        if KINDS[name].form == "division" and text not in network.divisions and _path(home, text).is_file()
    }
    return request.parse_constraints(network, **rules | files)


def _name(start: Mapping[str, Any]) -> str:
    """A start's name, from its table: `outbreak Uden + Tilburg:50, warm_up 5`."""
    words = (f"{key} {' + '.join(v) if isinstance(v, list) else v}" for key, v in start.items())
    return ", ".join(words) or "as_of the last day"


def _text(path: Path) -> str:
    try:
        check_size("The file", path.stat().st_size, MAX_BYTES, "bytes", "Give a sweep's TOML file")
        content = path.read_bytes()
        return content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except OSError as error:
        raise RegionsError(explained(error, "Give a sweep's TOML file.")) from None
    except UnicodeDecodeError:
        raise RegionsError("This is not UTF-8 text; save it as that.") from None


def _path(home: Path, text: str) -> Path:
    return home / os.path.expanduser(os.path.expandvars(text))


def _input(home: Path, text: str, inputs: dict[str, str]) -> Path:
    if (path := _path(home, text)).is_file():
        inputs[text] = file_digest(path)
    return path


def _checked(table: Mapping[str, Any], keys: _Keys) -> dict[str, Any]:
    """The table, with a list for every key that may hold several values."""
    checked = {}
    for key, value in table.items():
        if key not in keys:
            # In TOML, a line below a [heading] belongs to that heading.
            hint = " It belongs at the top, above any [heading]." if key in _FILE else suggestion(key, keys)
            raise RegionsError(f"Unknown key {key!r}.{hint} Known here: {', '.join(keys)}.")
        several = isinstance(keys[key], list)
        kinds = keys[key][0] if several else keys[key]
        values = value if several and isinstance(value, list) else [value]
        for item in values:
            if type(item) not in kinds:
                raise RegionsError(f"{key} holds {item!r}; give {' or '.join(_WORDS[kind] for kind in kinds)}.")
        checked[key] = values if several else value
    return checked


def _once(subject: str, values: Iterable[object]) -> None:
    if twice := [text for text, count in Counter(map(str, values)).items() if count > 1]:
        raise RegionsError(f"Among {subject}, {twice[0]} comes twice; keep one, or give each start its own name.")


@contextmanager
def _place(where: object) -> Iterator[None]:
    try:
        yield
    except RegionsError as error:
        raise RegionsError(f"{where}: {error}") from None
