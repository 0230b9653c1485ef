"""Small synthetic networks for tests."""

import numpy as np
import shapely

from regions import Division, Network


def grid(rows=3, columns=4, seed=0, density=0.7):
    """Square areas a00, a01, ... with random people and flows; `band` is the division into rows."""
    rng = np.random.default_rng(seed)
    size = rows * columns
    y, x = np.divmod(np.arange(size), columns)
    population = np.round(rng.lognormal(10, 0.8, size))
    weight = population * rng.lognormal(0, 1, (size, size)) / (1 + np.hypot(x - x[:, None], y - y[:, None])) ** 2
    weight *= (rng.random((size, size)) < density) & ~np.eye(size, dtype=bool)
    flows = np.round(0.25 * population[:, None] * weight / np.maximum(weight.sum(axis=1, keepdims=True), 1))
    ids = [f"a{i:02}" if size <= 100 else f"a{i:05}" for i in range(size)]
    return Network(
        ids,
        population,
        flows,
        divisions={"band": Division.from_mapping({area: f"band {row}" for area, row in zip(ids, y, strict=True)})},
        boundaries=shapely.box(x / 8, y / 8, (x + 1) / 8, (y + 1) / 8),
        synthetic=True,
    )
