"""Small fronts for the figures' and the report's tests, made without a search."""

from dataclasses import replace

import numpy as np
import shapely

from regions import Division, Front, Network, Outbreak, Problem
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


def front_of(network, outbreak=None, parameters=None, terms=None, **fields):
    """The non-dominated among divisions that cut off ever more areas round the outbreak."""
    problem = Problem(network, outbreak or Outbreak.concentrated(network.ids[0], 100), parameters, **terms or {})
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


def with_like(front):
    """The bands with their best single move stand in for a like-for-like answer."""
    problem = front.problem
    ids, labels = problem.network.ids, problem.network.divisions["band"].labels
    moves = [np.where(np.arange(len(ids)) == area, (labels + 1) % (labels.max() + 1), labels) for area in range(5)]
    tried = [problem.evaluate(Division.from_labels(ids, moved), name="like-band") for moved in moves]
    return replace(front, like={"band": min(tried, key=lambda found: found.infections)})


def capital():
    """Two wide areas, and in the second four tiny ones where the outbreak is."""
    tiny = [shapely.box(x, y, x + 0.02, y + 0.02) for x in (3, 3.02) for y in (1, 1.02)]
    shapes = [shapely.box(0, 0, 2, 2), shapely.box(2, 0, 4, 2) - shapely.union_all(tiny), *tiny]
    names = ["West", "East", "Docks", "Market", "Palace", "Zoo"]
    flows = 100 * (1 - np.eye(6))
    return Network(list("abcdef"), [9e3, 8e3, 7e3, 6e3, 5e3, 4e3], flows, names=names, boundaries=shapes)
