"""The arguments with which a command poses a front's problem again. assets/commands.js completes the line."""

import re
from typing import Any

from regions.epidemic.assumptions import ASSUMED, GIVEN, PAPER
from regions.epidemic.parameters import as_settings
from regions.io.example import example_folder
from regions.io.notation import start_arguments
from regions.search.front import Front
from regions.wording import as_flags, option

DATASET, STATE, COLUMN = "DATASET", "STATE_FILE", "YOUR_COLUMN"
_MEANINGS = {
    DATASET: "a data set folder with the same data",
    STATE: "a state file with the same start",
    COLUMN: "a column of areas.csv with the same values",
}


def scenario(front: Front) -> dict[str, str]:
    """The data set and the flags as `words` for a shell, and a `note` on what the reader must fill in."""
    problem, dataset = front.problem, _dataset(front)
    start = start_arguments(problem.outbreak, problem.network)
    missing = [] if dataset else [DATASET]
    if "state" in start:
        path = front.arguments.get("state")
        if path is None or isinstance(path, list):  # a saved front has the numbers instead
            path = STATE
            missing.append(STATE)
        start["state"] = path
    if "even" in start:
        start["even"] = _unmistakable(f"{start['even']:.17g}")
    if "outbreak" in start:
        start["outbreak"] = [_unmistakable(seed) for seed in start["outbreak"]]
    flags = start | problem.network.reporting.arguments() | {"horizon": problem.horizon} | _model(front)
    for name, given in problem.weights.arguments.items():
        flags[name] = given if isinstance(given, str) else COLUMN
    if not all(isinstance(given, str) for given in problem.weights.arguments.values()):
        missing.append(COLUMN)
    with as_flags():
        # A path is quoted as a flag's value is.
        words = [option("dataset", dataset or DATASET).removeprefix(f"{option('dataset')} ")]
        words += [option(name, value) for name, value in flags.items() if _is_given(value)]
    note = ""
    if missing:
        fillings = ", and ".join(f"{word} by {_MEANINGS[word]}" for word in missing)
        note = f"This report was made in Python, and does not know every path: replace {fillings}."
    return {"words": " ".join(words), "note": note}


def _is_given(value: object) -> bool:
    """Whether an argument is neither None nor empty. A plain comparison with `[]` fails for a NumPy number."""
    return bool(value) if isinstance(value, list | dict) else value is not None


def _dataset(front: Front) -> str | None:
    """The data set's path as the command got it; None for a front that was made in Python."""
    if "dataset" not in front.arguments:
        return None
    path = str(front.arguments["dataset"] or example_folder())
    return f"./{path}" if path.startswith("-") else path


def _model(front: Front) -> dict[str, Any]:
    """The parameters as they were typed, or else those that the problem was given."""
    arguments, assumptions = front.arguments, front.problem.assumptions
    # An estimated start chooses the other values from the reports, unless the preset stops it.
    paper = front.problem.outbreak.is_estimated and not assumptions.from_reports
    preset = PAPER if paper and ASSUMED in assumptions.origins.values() else None
    if arguments.get("fit") or arguments.get("settings"):
        return {"fit": arguments.get("fit"), "set": list(arguments.get("settings") or ()), "preset": preset}
    values = as_settings(assumptions.parameters)
    return {
        "set": {name: value for name, value in values.items() if assumptions.origins[name] == GIVEN},
        "preset": preset,
    }


def _unmistakable(count: str) -> str:
    """`count` with a 0 added to three decimals. The commands refuse 12.125, whose point may part thousands."""
    return re.sub(r"\.\d{3}$", r"\g<0>0", count)
