"""SEIHR with a uniform draw for every person and contact, as its thesis describes it.

This is the plain twin of `seihr`, for the benchmark and the tests. It has the thesis's default parameters. Unlike
the thesis, it skips pairs of areas without travel, which favours it in the benchmark.
"""

import numpy as np

import regions


def stage_today(levels: list[int]) -> int:
    """The highest level that was held for 8 days on end, ending in the last 14."""
    windows = [levels[end - 8 : end] for end in range(max(8, len(levels) - 13), len(levels) + 1)]
    return max(map(min, windows), default=0)


def per_person(network: regions.Network, exposed: np.ndarray, days: int, scenario: str, seed: int) -> np.ndarray:
    """`people[day, compartment, area]`, with the compartments susceptible, exposed, infectious, hospital, recovered."""
    rng, size, inhabitants = np.random.default_rng(seed), len(network), network.population
    personal = (1, 0.55, 0.26) if "1" in scenario else (1, 1, 1)
    travel = (1, 0.75, 0.6) if "2" in scenario else (1, 1, 1)
    pairs = network.travel.tocoo()
    new = [np.array(exposed, dtype=int)]
    levels: list[list[int]] = [[] for _ in range(size)]
    people = []

    def hits(draws: float, chance: float) -> int:
        return int(np.count_nonzero(rng.random(max(round(draws), 0)) < chance))

    for day in range(days + 1):
        today = np.zeros((5, size), int)
        for infected_on, count in enumerate(new):
            age, admitted = day - infected_on, count // 5
            today[1 if age < 5 else 2 if age < 10 else 4] += count - admitted
            today[1 if age < 5 else 2 if age < 6 else 3 if age < 31 else 4] += admitted
        today[0] = inhabitants - today.sum(axis=0)
        people.append(today)
        if day == days:
            break
        susceptible, infectious = today[0], today[2]
        for area, share in enumerate(infectious / inhabitants):
            levels[area].append(2 if share > 0.001 else 1 if share > 0.0001 else 0)
        stage = [stage_today(history) for history in levels]
        by_visitors, on_visits, at_home = np.zeros((3, size), int)
        for home, away, flow in zip(pairs.row, pairs.col, pairs.data, strict=True):
            if infectious[home]:
                visitors = hits(infectious[home], round(flow * travel[stage[home]]) / inhabitants[home])
                by_visitors[away] += hits(
                    16 * visitors, personal[stage[home]] * 0.07 * susceptible[away] / inhabitants[away]
                )
        for home, away, flow in zip(pairs.row, pairs.col, pairs.data, strict=True):
            if infectious[away]:
                visitors = hits(
                    susceptible[home] - by_visitors[home], round(flow * travel[stage[away]]) / inhabitants[home]
                )
                on_visits[home] += hits(
                    16 * visitors, personal[stage[away]] * 0.07 * infectious[away] / inhabitants[away]
                )
        for area in range(size):
            left = (susceptible[area] - by_visitors[area] - on_visits[area]) / inhabitants[area]
            at_home[area] = hits(travel[stage[area]] * infectious[area] * 16, personal[stage[area]] * 0.101 * left)
        new.append(np.minimum(by_visitors + on_visits + at_home, susceptible))
    return np.array(people)
