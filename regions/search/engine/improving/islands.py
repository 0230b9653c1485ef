"""Give an island that is cut off for nothing back to its shore."""

import numpy as np

from regions.search.engine.kernels.coarsening import on_blocks
from regions.search.engine.kernels.graphs import rows_of
from regions.search.engine.setup.instance import Instance, Solution

NOTHING = 1e-4  # the share of a division's infections below which an island's own region saves nothing


def with_islands_joined(instance: Instance, solution: Solution) -> Solution:
    """`solution` with each island region joined to a larger one, if the limits allow and it costs nothing.

    The search does not see such a region as a burden, since it adds no km of border.
    """
    borders = instance.units.borders
    over_water = borders.weights[:, 0] == 0
    if solution.breach or over_water.all():  # without polygons, no link is known to cross water
        return solution
    units = rows_of(borders)
    most = solution.infections * (1 + NOTHING)
    tried = np.zeros(len(units), bool)
    while True:
        labels = on_blocks(instance.units, solution.labels)
        here = labels[units]
        there = labels[borders.neighbours]
        km = np.bincount(here, np.where(here != there, borders.weights[:, 0], 0), solution.regions)
        people = np.bincount(labels, instance.units.population)
        links = np.flatnonzero((km[here] == 0) & (people[here] < people[there]) & ~tried)
        if not len(links):
            return solution
        link = links[people[here[links]].argmin()]  # from the smallest island
        tried[link] = True
        joined = instance.solution(np.where(solution.labels == here[link], there[link], solution.labels), solution)
        if not joined.breach and joined.infections <= most:
            solution = joined
