"""Dynamic programming over sets of units, for the exact method.

A set is a number with a bit for each unit. `units & -units` is its lowest unit, `units ^ part` takes a subset out of
it, and `(part - 1) & units` is its next smaller subset after `part`.
"""

from typing import NamedTuple

import numpy as np

from regions.network.burden import TIE
from regions.search.engine.kernels.bundles import Array, Country
from regions.search.engine.kernels.native.buffers import bundle
from regions.search.engine.kernels.native.compiler import inner, int64, kernel
from regions.search.engine.kernels.simulation.whole_regions import Region, simulate


@kernel
def tabulate(country: Country, unit_of: Array, sets: Array, infections: Array, region: Region) -> None:
    """Simulate each of `sets` as a region, into `infections[set]`."""
    for k in range(len(sets)):
        size = int64(0)
        for area in range(len(unit_of)):
            if (sets[k] >> unit_of[area]) & 1:
                region.areas[size] = area
                size += 1
        infections[sets[k]] = simulate(country, region, size)[1]


@kernel
def best_splits(worth: Array, rest: Array, best: Array, first: int, end: int) -> None:
    """Fill in `best[S]`, the largest `worth[R] + rest[S − R]` over the regions R that hold the lowest unit of S.

    That unit's region comes first, so of the sets that hold unit 0 only the whole is ever needed.
    """
    for units in range(first, end):
        if units & 1 and units != len(best) - 1:
            continue
        lowest = units & -units
        others = units ^ lowest
        part = others  # the units that stay out of the region
        top = worth[units] + rest[0]
        while part:
            top = max(top, worth[units ^ part] + rest[part])
            part = (part - 1) & others
        best[units] = top


@bundle
class Program(NamedTuple):
    """Partition the units for the largest sum of column 0 of `values[set]`, with each column's sum at least `least`.

    `hopes[set]` bounds each column over all partitions of the set. `worth` is `values @ weights`, or −∞ for a set
    that is no allowed region, and `best[k, set]` its largest sum in at most k regions (one row: in any number).
    A region that is `unround` must be the only one, and have the most `people`.
    """

    values: Array
    least: Array
    hopes: Array
    weights: Array
    worth: Array
    best: Array
    unround: Array
    people: Array


@inner
def _promising(program: Program, sums: Array, depth: int, region: int, rest: int) -> bool:
    """Whether the partition so far, with `region`, can still reach `least`. Writes its sums to the next row."""
    # With a limit on regions, the table has a row for each number of them that the rest may still use.
    row = len(program.best) - 2 - depth if len(program.best) > 1 else 0
    slack = program.best[row, rest]
    size = 0.0
    for column in range(len(program.least)):
        total = sums[depth, column] + program.values[region, column]
        sums[depth + 1, column] = total
        if total + program.hopes[rest, column] < program.least[column]:
            return False
        slack += program.weights[column] * (total - program.least[column])
        size += program.weights[column] * abs(total)
    return slack >= -1e-12 * size


@inner
def _round_enough(program: Program, left: Array, depth: int, region: int) -> bool:
    """Whether the regions so far and `region` are all round, but for one that has the most people."""
    unround = 0
    excused = np.inf
    most = 0.0
    for k in range(depth + 1):
        units = left[k] ^ left[k + 1] if k < depth else region
        most = max(most, program.people[units])
        if program.unround[units]:
            unround += 1
            excused = program.people[units]
    return unround <= 1 and excused >= most * (1 - TIE)


@kernel
def _branch(program: Program, steps: int, left: Array, next_rest: Array, found: Array, sums: Array) -> tuple[int, bool]:
    """Search depth first, and return the number of regions in `found` and whether the search ended.

    At each depth, `left` has the units without a region yet, and `next_rest` those that the next region leaves out.
    """
    depth = int64(0)
    left[0] = len(program.worth) - 1
    next_rest[0] = left[0] - 1
    size = 0
    while depth >= 0 and steps > 0:
        units = left[depth]
        rest = next_rest[depth]
        if rest < 0:  # every region has been tried here
            depth -= 1
            continue
        steps -= 1
        without_lowest = units ^ (units & -units)
        next_rest[depth] = (rest - 1) & without_lowest if rest else -1
        region = units ^ rest
        if program.worth[region] == -np.inf or not _promising(program, sums, depth, region, rest):
            continue
        if not _round_enough(program, left, depth, region):
            continue
        if rest:
            depth += 1
            left[depth] = rest
            next_rest[depth] = rest ^ (rest & -rest)
        else:
            reached = sums[depth + 1, 0]
            program.least[0] = reached + 1e-13 * abs(reached) + 1e-100
            size = depth + 1
            for k in range(depth):
                found[k] = left[k] ^ left[k + 1]
            found[depth] = region
    return size, depth < 0


def branch(program: Program, steps: int) -> tuple[Array, bool]:
    """Solve the program by branch and bound. Each partition found raises `least[0]` just above its own sum.

    Returns the regions of the last one, if any, and whether the search ended within so many `steps`.
    """
    depths = len(program.worth).bit_length()
    left, next_rest, found = np.zeros((3, depths), np.int64)
    size, ended = _branch(program, steps, left, next_rest, found, np.zeros((depths + 1, len(program.least))))
    return found[:size], ended
