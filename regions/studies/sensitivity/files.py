"""The ranges that users give, and the files of `regions sensitivity`."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from regions.errors import RegionsError
from regions.io.output import write_table
from regions.io.results import write_division
from regions.io.start import parse_settings
from regions.network.borders import neighbour_pairs, separates
from regions.studies.sensitivity.compute import Case, Sensitivity, case_values

FILES = (
    *("intervals.csv", "one_at_a_time.csv", "draws.csv", "borders.csv", "divisions"),
    *("summary.json", "sensitivity.png", "borders.png"),
)


def parse_ranges(texts: Sequence[str] | None) -> dict[str, tuple[float, float]]:
    """`NAME=LOW:HIGH` pairs; an end may be a fraction such as 1/30."""
    ranges: dict[str, tuple[float, float]] = {}
    for text in texts or ():
        name, _, ends = (part.strip() for part in text.partition("="))
        if name in ranges:
            raise RegionsError(f"--range gives {name} twice; keep one.")
        try:
            low, high = (parse_settings([f"end={end}"])["end"] for end in ends.split(":"))
        except ValueError:
            raise RegionsError(f"--range {text} is not a range; write it as NAME=LOW:HIGH, with two numbers.") from None
        ranges[name] = low, high
    return ranges


def sensitivity_summary(study: Sensitivity) -> dict[str, Any]:
    advantage = study.advantage("robust", "optimised") if "robust" in study.names else None
    return {
        "gamma": study.central.gamma,
        "gamma_star": study.central.problem.gamma_star,
        "relative_gamma": study.relative_gamma,
        "constraints": study.constraints.describe(),
        "draws": len(study.draws),
        "ranges": dict(study.ranges),
        "divisions": study.summary(),
        "robust_advantage": advantage and dict(zip(("mean", "standard_error"), advantage, strict=True)),
        "one_at_a_time": _one_at_a_time(study),
    }


def write_sensitivity(folder: Path, study: Sensitivity) -> None:
    """The tables, and the divisions that were searched for."""
    network, figures = study.central.problem.network, study.central.figures
    write_table(folder / "intervals.csv", pd.DataFrame(study.summary()))
    write_table(folder / "one_at_a_time.csv", pd.DataFrame(_one_at_a_time(study)))
    draws = [
        # The parameter and a division's figure are both called reproduction_number.
        {"draw": number, **{f"drawn_{name}": value for name, value in case_values(case).items()}, **row}
        for number, case in enumerate(study.draws, 1)
        for row in _rows(case)
    ]
    write_table(folder / "draws.csv", pd.DataFrame(draws))
    pairs = neighbour_pairs(network)
    borders = {
        "id": [network.ids[area] for area in pairs[:, 0]],
        "neighbour": [network.ids[area] for area in pairs[:, 1]],
        "share": study.border_shares(pairs),
        "in_optimised": separates(figures["optimised"].division, pairs),
    }
    write_table(folder / "borders.csv", pd.DataFrame(borders))
    for name in {"optimised", "robust"} & set(figures):
        write_division(folder / "divisions" / f"{name}.csv", figures[name].division)


def _one_at_a_time(study: Sensitivity) -> list[dict[str, Any]]:
    return [
        {"parameter": name, "end": end, "value": case_values(case)[name], "gamma": case.gamma, **row}
        for name, cases in study.ends.items()
        for end, case in zip(("low", "high"), cases, strict=True)
        for row in _rows(case)
    ]


def _rows(case: Case) -> Iterable[dict[str, Any]]:
    for name, figures in case.figures.items():
        yield figures.to_dict() | {"gain": case.gain(name), "regret": case.regret(name)}
