"""Whole people, for the stochastic models."""

import numpy as np

from regions.network.arrays import Floats, Ints


def round_at_random(counts: Floats, rng: np.random.Generator) -> Ints:
    """Round each count up or down at random, so that it keeps its mean and a whole total stays as it is."""
    whole = np.floor(counts)
    # Systematic sampling: one draw places evenly spaced marks along the fractions laid end to end.
    marks = np.floor(np.cumsum(counts - whole) + rng.random())
    return (whole + np.diff(marks, prepend=0)).astype(np.int64)


def whole_people(population: Floats, people: Floats, rng: np.random.Generator) -> Ints:
    """`people[compartment, area]` rounded at random. The first compartment holds the rest of each area."""
    whole = np.empty(people.shape, np.int64)
    whole[0] = np.rint(population)
    for row in range(1, len(people)):
        whole[row] = np.minimum(round_at_random(people[row], rng), whole[0])
        whole[0] -= whole[row]
    return whole
