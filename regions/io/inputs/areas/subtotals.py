"""Find the rows among the areas that are sums of other rows: the country, its provinces, and so on."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from math import comb

import numpy as np
from scipy import sparse

from regions.errors import listing
from regions.io.inputs.areas.area_table import Areas
from regions.io.inputs.columns import is_level
from regions.io.inputs.findings import Findings
from regions.io.inputs.source import Inputs
from regions.io.reading.remedies import InputError, Remedy
from regions.network.arrays import Floats
from regions.network.intake.ids import Matcher

_FEW = 10
_CHANCE = 0.005  # that a real area's population equals one of the sums tried


@dataclass(frozen=True)
class _Sums:
    """Positions of the rows that are `certain` to be sums, and of those that may be so by chance.

    Of the latter, the `likely` ones are called a coarser level by a column, and go if the user asks for that.
    """

    certain: list[int]
    likely: list[int]
    possible: list[int]


class Restart(Exception):
    """Some of the areas are sums of others, so reading has to start again without them."""

    def __init__(self, names: dict[str, str]) -> None:
        self.names = names


def idle_areas(inputs: Inputs, flows: sparse.csr_array | None, size: int) -> np.ndarray:
    """The areas without travel of their own. Where flows are given and hold none, that says nothing about any area."""
    pairs = sparse.coo_array((size, size) if flows is None else flows)
    moving = (pairs.row != pairs.col) & (pairs.data > 0)
    idle = np.ones(size, bool)
    idle[pairs.row[moving]] = idle[pairs.col[moving]] = False
    # A total sends as many to each area as all others do together, or takes in as many from it.
    for ours, theirs in (pairs.row, pairs.col), (pairs.col, pairs.row):
        top = int(np.bincount(ours, pairs.data, size).argmax())
        own, every = (np.delete(np.bincount(theirs, pairs.data * rows, size), top) for rows in (ours == top, 1))
        idle[top] |= np.count_nonzero(own) > 2 and np.allclose(2 * own, every, 1e-3)
    return idle & (inputs.flows is None or moving.any())


def check_subtotals(inputs: Inputs, areas: Areas, people: Floats, idle: np.ndarray | None, findings: Findings) -> None:
    """`people` and `idle` are in the order of the areas file."""
    source, table, names = inputs.areas, areas.table, areas.names or areas.ids
    further = (column for column in table.columns if column not in areas.used)
    columns = {column: table.texts(column) for column in further if len(table.labels(column)[0]) < 0.8 * len(table)}
    found = _find(areas.ids, names, people, columns, idle, areas.subtotals)

    def leaving_out(rows: list[int], by_name: bool) -> Remedy:
        rules = [f"{areas.used[0]}!={table.cell(row, areas.used[0])}" for row in rows[:20]]
        arguments = {"where": rules} if by_name else {"drop_subtotals": True}
        return source.remedy("To leave such rows out", **arguments)

    def which(rows: list[int]) -> str:
        return listing(map(Matcher(areas.ids, names).label, rows))

    if inputs.drop_subtotals and (rows := found.certain + found.likely):
        raise Restart({areas.ids[row]: names[row] for row in rows})
    if rows := found.certain:
        raise InputError(
            f"{source.path}: {which(rows)} {'is a total row' if len(rows) == 1 else 'are total rows'}, with the people "
            f"of other rows over again ({people[rows].sum():,.0f} of {people.sum():,.0f}).",
            [leaving_out(rows, by_name=False)],
        )
    if idle is not None and (rows := sorted(found.likely + found.possible)):
        message = f"{source.path}: {which(rows)} may be a total of other rows, by the population."
        remedy = leaving_out(rows, by_name=bool(found.possible))
        findings.warning("total-rows", f"{which(rows)} may be a total", f"{message} {remedy}")


def _find(
    ids: Sequence[str],
    names: Sequence[str],
    people: Floats,
    columns: Mapping[str, Sequence[str]],
    idle: np.ndarray | None,
    dropped: Sequence[float],
) -> _Sums:
    """All in the file's order. `columns` are the further ones, and `idle` marks the areas without travel, if known.

    `dropped` are the populations of the rows that have been left out as sums.
    One sum may be a coincidence. To be certain it takes several that hold most areas, or whole levels without travel.
    """
    rows, certain, possible = np.flatnonzero(people > 0), set(), set()
    informed = idle is not None and not idle.all()
    families = [_by_code(ids, people, rows), *(_by_column(ids, names, people, column) for column in columns.values())]
    # Cities may well hold half of the people, so a coarser level is certain only if it has no travel.
    likely = set().union(*(_by_level(people, columns[name]) for name in filter(is_level, columns)))
    if idle is not None and idle[list(likely)].all():
        certain |= likely
    if informed:
        families += [_by_position(people, order, idle) for order in (rows, rows[::-1])]
    for sums in families:
        several = [row for row, parts in sums.items() if parts > 1]
        if len(several) > 1 and 2 * sum(sums.values()) >= len(rows) - len(sums):
            certain |= set(sums)
        elif idle is not None and informed and idle.sum() <= _FEW:
            possible |= {row for row in several if idle[row]}
    rows = np.setdiff1d(rows, list(certain))
    if idle is not None and informed:
        certain |= _sums_of_sums(people, rows, idle, [*dropped, *people[list(certain)]])
        certain |= _whole_levels(people, np.setdiff1d(rows, list(certain)), idle, [*dropped, *people[list(certain)]])
        possible |= set(rows[idle[rows] & (people[rows] > people[~idle].max())].tolist())
        rows = np.setdiff1d(rows, list(certain))
    everyone = float(people[rows].sum())
    if len(rows) > 3 and _close(2 * people[top := int(rows[people[rows].argmax()])], everyone, len(rows)):
        (certain if certain or (idle is not None and idle.all()) else possible).add(top)
    if not certain:
        for order in (rows, rows[::-1]):
            sums = _by_position(people, order, None)
            # Chance gives a few sums, but they do not hold nearly every row.
            if len(sums) > 1 and sum(sums.values()) + len(sums) >= max(0.95 * len(rows), 7):
                possible |= set(sums)
    return _Sums(sorted(certain), sorted(likely - certain), sorted(possible - certain - likely))


def _close(total: float, parts: float, count: int) -> bool:
    """Each figure may have been rounded by one."""
    return abs(total - parts) <= min(count, 1e-4 * total)


def _by_code(ids: Sequence[str], people: Floats, rows: np.ndarray) -> dict[int, int]:
    """Rows such as 12 or 12000 that hold the codes which begin with 12, with the number of those."""
    held: Counter[str] = Counter()
    parts: Counter[str] = Counter()
    sums: dict[int, dict[int, int]] = {}
    for row in sorted(rows.tolist(), key=lambda k: (-len(ids[k]), -len(ids[k].rstrip("0")), people[k])):
        code = ids[row][:20]
        stems = (code[:end] for end in range(len(code.rstrip("0")), len(code) + 1))
        # Offices round or perturb each level on its own.
        fits = [stem for stem in stems if abs(held[stem] - people[row]) <= 1e-3 * people[row] * (parts[stem] > 1)]
        if fits:
            sums.setdefault(len(fits[0]), {})[row] = parts[fits[0]]
            continue
        for end in range(len(code) + 1):
            held[code[:end]] += people[row]
            parts[code[:end]] += 1
    # A level of a hierarchy holds most areas; among thousands of codes, a few fit by chance.
    levels = [level for level in sums.values() if 4 * sum(level.values()) >= parts[""]]
    return {row: count for level in levels for row, count in level.items()}


def _by_column(ids: Sequence[str], names: Sequence[str], people: Floats, column: Sequence[str]) -> dict[int, int]:
    """Rows whose id or name others give as their region, and that hold those."""
    held: Counter[str] = Counter()
    for label, count in zip(column, people.tolist(), strict=True):
        held[label] += count
    parts, sums = Counter(column), {}
    for row, own in enumerate(column):
        for label in {ids[row], names[row]}.intersection(held):
            others, count = held[label] - people[row] * (own == label), parts[label] - (own == label)
            if count and people[row] and _close(people[row], others, count):
                sums[row] = count
    # A city that is its own province has two rows that fit, and only one can go.
    alike = Counter((column[row], people[row]) for row, count in sums.items() if count == 1)
    return {row: count for row, count in sums.items() if count > 1 or alike[column[row], people[row]] == 1}


def _by_level(people: Floats, column: Sequence[str]) -> set[int]:
    """The rows of the coarser levels, if each level holds everybody."""
    index = np.unique(column, return_inverse=True)[1]
    sizes, held = np.bincount(index), np.bincount(index, people)
    coarser = np.isclose(held, held[sizes.argmax()], rtol=1e-3) & (2 * sizes <= sizes.max())
    return set(np.flatnonzero(coarser[index]).tolist())


def _by_position(people: Floats, order: np.ndarray, idle: np.ndarray | None) -> dict[int, int]:
    """Rows that hold those just before them in `order`, where a sum takes the place of its parts."""
    ends, sums = [0.0], {}
    for row in order.tolist():
        start = min(bisect_left(ends, ends[-1] - people[row] - 0.5), len(ends) - 1)
        parts = len(ends) - 1 - start
        if (parts > 1 if idle is None else parts and idle[row]) and abs(ends[-1] - ends[start] - people[row]) <= 0.5:
            sums[row] = parts
            del ends[start + 1 :]
        ends.append(ends[-1] + people[row])
    return sums


def _sums_of_sums(people: Floats, rows: np.ndarray, idle: np.ndarray, known: list[float]) -> set[int]:
    """The `idle` rows that hold exactly one, two or three `known` sums, where those are too few to fit by chance."""
    found = set()
    ends = np.r_[0, np.cumsum(people[rows[~idle[rows]]])]
    for row in sorted(rows[idle[rows]].tolist(), key=people.__getitem__):
        smaller = [size for size in known if size <= people[row]]
        # An island equals the province that is that island, so one sum counts only if areas with travel make it up.
        fewest = 1 if np.isin(ends + people[row], ends).any() else 2
        counts = [count for count in range(fewest, 4) if comb(len(smaller), count) <= min(_CHANCE * people[row], 1e4)]
        if any(sum(parts) == people[row] for count in counts for parts in combinations(smaller, count)):
            found.add(row)
            known = [*known, people[row]]
    return found


def _whole_levels(people: Floats, rows: np.ndarray, idle: np.ndarray, known: list[float]) -> set[int]:
    """The rows without travel if, but for a few islands, they hold the whole country once or several times.

    One row of their level may be among the `known` sums already.
    """
    suspects = sorted(rows[idle[rows]].tolist(), key=people.__getitem__)
    total = people[rows].sum()
    if idle[rows].all():
        return set()
    for islands in range(min(len(suspects), _FEW // 2)):
        sums = suspects[islands:]
        rest, real = total - people[sums].sum(), len(rows) - len(sums)
        levels = round(total / rest) - 1
        plausible = real > 2 and 4 * len(sums) <= 3 * real * levels and people[sums].max() <= rest * 1.0001
        lacking = rest * (levels + 1) - total
        if plausible and (_close(total, total + lacking, len(rows) * levels) or lacking in known):
            return set(sums)
    return set()
