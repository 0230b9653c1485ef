"""Score many divisions on the compiled simulator."""

import numpy as np

from regions.network.arrays import Floats, Ints
from regions.running import in_threads
from regions.search.engine.kernels.bundles import Country
from regions.search.engine.kernels.simulation.whole_regions import room, simulate_divisions

AREAS_A_TASK = 10_000  # the areas of all a task's divisions; it then takes milliseconds, and Ctrl-C need not wait


def score(country: Country, labels: Ints, compliance: float, threads: int | None = 1) -> Floats:
    """A row with the movements and the infections for each row of `labels`, which have a label for each area."""
    labels = np.ascontiguousarray(labels, np.int32)
    values = np.zeros((len(labels), 2))
    rows = max(1, AREAS_A_TASK // len(country.population))

    def simulate(first: int) -> None:
        part = slice(first, first + rows)
        simulate_divisions(country, labels[part], float(compliance), values[part], room(country))

    in_threads(simulate, range(0, len(labels), rows), threads if len(labels) > rows else 1)
    return values
