"""The table of `Problem.scores`."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from regions.errors import RegionsError
from regions.network.arrays import Ints
from regions.network.given import is_division_like
from regions.network.network import Network
from regions.running import thread_count
from regions.search.engine.scorer import score
from regions.search.engine.setup.arrays_of_problem import country_of
from regions.search.problem import PLAIN, Problem, as_problem


def scores(problem: Problem, divisions: Any, threads: int | None) -> pd.DataFrame:
    threads = thread_count(threads)
    index = list(divisions) if isinstance(divisions, Mapping) else None
    labels = _labels(problem.network, divisions if index is None else list(divisions.values()))
    counts = {("movements", "infections"): as_problem(problem)}
    if problem.weights.change_counts:
        counts[PLAIN] = problem.plain
    columns: dict[str, Any] = {}
    for names, counted in counts.items():
        columns |= dict(zip(names, score(country_of([counted]), labels, problem.compliance, threads).T, strict=True))
    return pd.DataFrame(columns, index=index)


def _labels(network: Network, divisions: Any) -> Ints:
    """A row for each division."""
    if is_division_like(divisions):
        divisions = [divisions]
    if not isinstance(divisions, Iterable):
        raise RegionsError(f"divisions is of type {type(divisions).__name__}; give a list of divisions.")
    rows = [network.division(division).labels for division in divisions]
    return np.array(rows, np.int32).reshape(len(rows), len(network))
