"""Dynamic programming over sets of units, each set a bit mask."""

import numpy as np

from regions.search.engine.kernels.compiler import inner, kernel
from regions.search.engine.kernels.simulate import simulate, workspace
from regions.search.engine.kernels.tables import Array, Country, Level, Rules


@inner
def _allowed(units: Level, rules: Rules, region: int) -> bool:
    people, bonds, borders = 0.0, units.bonds, units.borders
    for unit in range(len(units.population)):
        if region >> unit & 1:
            people += units.population[unit]
            for entry in range(bonds.pointers[unit], bonds.pointers[unit + 1]):
                if (region >> bonds.neighbours[entry] & 1 == 1) == (bonds.weights[entry, 0] > 0):
                    return False
    if not rules.min_population <= people <= rules.max_population:
        return False
    before, reached = 0, region & -region if rules.contiguous else region
    while reached != before:
        new, before = reached & ~before, reached
        for unit in range(len(units.population)):
            if new >> unit & 1:
                for entry in range(borders.pointers[unit], borders.pointers[unit + 1]):
                    reached |= region & 1 << borders.neighbours[entry]
    return reached == region


@kernel
def tabulate(country: Country, units: Level, rules: Rules, first: int, end: int, values: Array) -> None:
    """`values[region]` = (reward, infections) for the allowed regions from `first` to `end`."""
    areas, work = np.zeros(len(country.population), np.int32), workspace(country)
    for region in range(first, end):
        if _allowed(units, rules, region):
            size = np.int64(0)
            for area in range(len(areas)):
                if region >> units.block_of[area] & 1:
                    areas[size] = area
                    size += 1
            values[region, 0], values[region, 1] = simulate(country, areas, size, work)


@kernel
def best_splits(worth: Array, rest: Array, best: Array, first: int, end: int) -> None:
    """`best[S]` = max of `worth[R] + rest[S − R]` over the regions R that hold the lowest unit of S.

    That unit's region comes first, so of the sets that hold unit 0 only the whole is ever needed.
    """
    for units in range(first, end):
        if units & 1 and units != len(best) - 1:
            continue
        lowest = units & -units
        others = part = units ^ lowest
        top = worth[units] + rest[0]
        while part:
            top = max(top, worth[np.uint64(units ^ part)] + rest[np.uint64(part)])
            part = (part - 1) & others
        best[units] = top


@kernel
def best_within(
    values: Array, worth: Array, bounds: Array, gamma: float, floor: float, ceiling: float, known: Array, steps: int
) -> tuple[Array, bool]:
    """Branch and bound for the fewest infections with at least `floor` movements or, if `floor` is negative, the most
    movements with at most `ceiling` infections.

    `bounds[k, S]` is the best objective at γ of S in at most k regions (the last row: any allowed number), and `known`
    the (movements, infections) to beat. Returns the regions of a better division, if any, and whether the search ended
    within `steps`.
    """
    depth_limit, capped = 64, len(bounds) > 1
    left, part = np.zeros(depth_limit, np.int64), np.zeros(depth_limit, np.int64)
    sums, found = np.zeros((depth_limit, 2)), np.zeros(depth_limit, np.int64)
    best_movements, best_infections = known[0], known[1]
    left[0], part[0], depth, size = len(worth) - 1, len(worth) - 2, 0, 0
    while depth >= 0 and steps > 0:
        if part[depth] < 0:
            depth -= 1
            continue
        steps -= 1
        units, rest = left[depth], part[depth]
        part[depth] = (rest - 1) & (units ^ units & -units) if rest else -1
        region = units ^ rest
        movements, infections = sums[depth, 0] + values[region, 0], sums[depth, 1] + values[region, 1]
        reach = sums[depth, 0] - gamma * sums[depth, 1] + worth[region]
        reach += bounds[len(bounds) - 2 - depth if capped else 0, rest]
        needed = floor - gamma * best_infections if floor >= 0 else best_movements - gamma * ceiling
        if reach < needed - 1e-12 * (abs(needed) + best_movements) or movements + values[rest, 2] < floor:
            continue
        if infections > (best_infections if floor >= 0 else ceiling):
            continue
        if rest:
            depth += 1
            left[depth], part[depth] = rest, rest ^ rest & -rest
            sums[depth, 0], sums[depth, 1] = movements, infections
        elif (infections < best_infections) if floor >= 0 else (movements > best_movements):
            best_movements, best_infections, size = movements, infections, depth + 1
            for k in range(size):
                found[k] = left[k] ^ (left[k + 1] if k < depth else 0)
    return found[:size], depth < 0
