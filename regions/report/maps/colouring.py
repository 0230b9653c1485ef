"""Colours for regions, such that neighbours differ. page/assets/colouring.js does the same in the report."""

import numpy as np
from matplotlib.colors import to_hex, to_rgb

from regions.network.arrays import Floats, Ints
from regions.report.drawing.style import FILLS

# Scattered regions can have more neighbours than there are fills; darker and paler ones are the reserve.
RESERVE = tuple(to_hex(0.6 * np.array(to_rgb(fill)) + lift) for lift in (0.1, 0.4) for fill in FILLS)
# An area that is a region by itself is grey, which tells it from an outlying part of a larger region.
GREYS = ("#d3d5d6", "#b9bdc0", "#ececea", "#c6c7ca", "#dfe1e3", "#f6f6f4", "#bfbfc6", "#d9d9de")


def region_colours(labels: Ints, neighbours: Ints, population: Floats) -> list[str]:
    """One colour per region. The most populous choose first, so they keep their colour along a front."""
    sizes = np.bincount(labels).tolist()
    beside: list[list[int]] = [[] for _ in sizes]
    pairs = labels[neighbours]
    for first, second in pairs[pairs[:, 0] != pairs[:, 1]].tolist():
        beside[first].append(second)
        beside[second].append(first)
    colours = [""] * len(sizes)
    covered = dict.fromkeys(FILLS + RESERVE, 0)
    for region in np.argsort(-np.bincount(labels, population), kind="stable").tolist():
        taken = {colours[other] for other in beside[region]}
        if sizes[region] == 1:
            colours[region] = next((grey for grey in GREYS if grey not in taken), GREYS[0])
        else:
            free = [c for c in FILLS if c not in taken] or [c for c in RESERVE if c not in taken] or list(FILLS)
            colours[region] = min(free, key=covered.__getitem__)
            covered[colours[region]] += sizes[region]
    return colours
