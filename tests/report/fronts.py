"""Small fronts for the figures' and the report's tests, made without a search."""

from dataclasses import replace

import numpy as np

from regions import Division, Front, Outbreak, Problem
from tests.builders import grid

MARKUP = "<img src=x onerror=alert(1)></script><b>$\\bad{$ &amp;"


def awkward():
    """A grid whose every text is markup, mathtext or a formula."""
    network = grid(4, 5)
    ids = ["-1", "007", '=A,"B"', "@x", "NA", *network.ids[5:]]
    bands = [["=1+1", MARKUP, "_north", "é;"][label] for label in network.divisions["band"].labels]
    return replace(
        network,
        ids=ids,
        names=[f"{MARKUP} {k}" for k in range(len(ids))],
        divisions={MARKUP: Division.from_mapping(dict(zip(ids, bands, strict=True)))},
        title=MARKUP,
        credit=MARKUP,
    )


def front_of(network, outbreak=None, **fields):
    """The non-dominated among divisions that cut off ever more areas round the outbreak."""
    problem = Problem(network, outbreak or Outbreak.concentrated(network.ids[0], 100))
    order = np.argsort(np.argsort(-problem.state.active / network.population))
    tried = [
        problem.evaluate(Division.from_labels(network.ids, np.where(order < cut, order // ring, -1)))
        for cut in np.unique(np.linspace(0, len(network), 12).astype(int))
        for ring in (1, 3)
    ]
    points = []
    for found in sorted(tried, key=lambda e: (e.infections, -e.movements)):
        if not points or found.movements > points[-1].movements:
            points.append(replace(found, name=f"d{len(points) + 1:03}"))
    names = ["open", "closed", *network.divisions, f"isolate:{network.ids[0]}"]
    return Front(problem, tuple(points), tuple(map(problem.evaluate, names)), **fields)
