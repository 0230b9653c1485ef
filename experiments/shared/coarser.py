"""A country with larger areas."""

from dataclasses import replace

import numpy as np


def coarser(country, areas):
    """The smallest area joins the one that it travels to most, per head, until `areas` are left."""
    mixing, people, group = country.mixing.toarray(), country.population.copy(), np.arange(len(country))
    while len(left := np.unique(group)) > areas:
        small = left[people[left].argmin()]
        others = left[left != small]
        large = others[((mixing[small, others] + 1e-9) / people[others]).argmax()]
        mixing[large] += mixing[small]
        mixing[:, large] += mixing[:, small]
        people[large] += people[small]
        group[group == small] = large
    ids = np.array(country.ids)
    return country.merged(ids[group == large] for large in left if (group == large).sum() > 1)


def by_region(country, column):
    """Each region of an administrative division becomes one area, with the region's name."""
    division = country.division(column)
    ids = np.array(country.ids)
    merged = country.merged(ids[division.labels == label] for label in range(len(division)))
    region_of = division.to_dict()
    return replace(merged, names=[region_of[area] for area in merged.ids])
