"""Variants of a problem for what is uncertain: its parameters and its starting state. Method: docs/robustness.md.

Parameters are drawn in a Latin hypercube, on a log scale except for the local fraction and for a range from 0. Under
other parameters, an `--as-of` start keeps its forecast of the reports, `--cases-on` keeps the reported cases, and a
supposed outbreak keeps the number first exposed but warms up anew. No area gets more infections than it has people.
"""

from collections.abc import Mapping
from dataclasses import replace
from datetime import timedelta
from math import ceil

import numpy as np

from regions.epidemic.estimate.compartments import draw_infected, infected_from_forecast, with_susceptible
from regions.epidemic.estimate.forecast import Forecast, forecast
from regions.epidemic.models.sei2r2 import equations
from regions.epidemic.outbreak import DEFAULT_DELAY, Outbreak
from regions.epidemic.parameters import Parameters
from regions.epidemic.state import State
from regions.errors import RegionsError, check_number, holding_notes, suggestion, warn
from regions.network.arrays import Floats, reciprocal
from regions.search.problem import Problem
from regions.search.uncertainty.unsettled import MOST_FOLLOWING
from regions.wording import option

Ranges = Mapping[str, tuple[float, float]]

MAX_DRAWS = 10_000
SIZE_FACTOR = 2.0  # the unseen part of an outbreak is up to this many times as large, or as small
MOST_ELSEWHERE = 0.2  # the largest share of unseen infections that lies one trip away
AREA_VARIATION = 0.3  # the coefficient of variation of an area's count, however many cases it reports
FOLLOW = "contacts_follow_travel"
_UNSEEN = [1, 3]  # exposed, and infectious but untested


def central_values(problem: Problem) -> dict[str, float]:
    """The problem's own values of the parameters that vary. A given ε counts as the R that it causes."""
    parameters = problem.parameters
    names = ("reproduction_number", "tested_fraction", "local_fraction", "infectious_days", "latent_days")
    values = {name: float(getattr(parameters, name)) for name in (*names, FOLLOW)}
    if parameters.transmission_probability is not None:
        # Not that of `problem.open`, which has any factors on transmission in it.
        values["reproduction_number"] = equations.calibrate(problem.network, parameters).reproduction_number()
    return values


def parameter_ranges(problem: Problem, given: Ranges | None = None) -> dict[str, tuple[float, float]]:
    """The `given` ranges, and for the rest those of the paper's Table 2, moved along with the problem's values."""
    values = central_values(problem)
    reproduction, tested, local, infectious, latent, follow = values.values()
    # Any lower, and the reported cases would stand for more infections than an area has inhabitants.
    least = 0.0
    if problem.outbreak.uses_cases:
        least = tested * float((problem.state.people[1:].sum(axis=0) * reciprocal(problem.network.population)).max())
    ranges = {
        "reproduction_number": (0.8 * reproduction, 2 * reproduction),
        "tested_fraction": (min(tested, max(0.15 * tested, least)), min(1.0, 15 * tested)),
        "local_fraction": (local / (9 - 8 * local), 9 * local / (1 + 8 * local)),  # the odds, over and times 9
        "infectious_days": (max(1.0, 0.6 * infectious), 1.5 * infectious),
        "latent_days": (max(1.0, 0.75 * latent), 1.875 * latent),
        FOLLOW: (max(0.0, follow - MOST_FOLLOWING), min(1.0, follow + MOST_FOLLOWING)),
    }
    for name, (low, high) in (given or {}).items():
        if name not in ranges:
            raise RegionsError(f"{name!r} has no range.{suggestion(name, ranges)} These vary: {', '.join(ranges)}.")
        for end in (low, high):
            problem.parameters.updated({name: end})
        if not _holds(low, high, values[name]) and low <= high and name in problem.assumptions.unsettled:
            # The user did not give this value, and could not know it when writing the range.
            warn(
                f"The range of {name}, {low:g} to {high:g}, does not hold the {values[name]:.3g} that the start chose. "
                "The draws lie around the middle of the range."
            )
        elif not _holds(low, high, values[name]):
            raise RegionsError(
                f"The range of {name}, {low:g} to {high:g}, must hold its value of {values[name]:.10g}; "
                f"widen the range, or move the value with {option('parameters', flag='set')}."
            )
        if name == "tested_fraction" and low < least * (1 - 1e-9):
            raise RegionsError(
                f"With tested_fraction {low:g}, the reported cases stand for more infections than an area has "
                f"inhabitants; start its range at {1.01 * least:.3g} or higher."
            )
        ranges[name] = float(low), float(high)
    # The paper's model has no such parameter.
    if follow == 1 and FOLLOW not in (given or {}):
        del ranges[FOLLOW]
    return ranges


def _holds(low: float, high: float, value: float) -> bool:
    return low <= value * (1 + 1e-9) and value <= high * (1 + 1e-9)


def varied(problem: Problem, values: Mapping[str, float]) -> Problem:
    """The problem with other parameter values. Reported cases, seeded counts and a given state stay as they are."""
    network, outbreak = problem.network, problem.outbreak
    parameters = problem.parameters.updated(central_values(problem) | dict(values))
    try:
        equations.calibrate(network, parameters)
    except RegionsError:  # this R is out of reach; the nearest is that every contact infects
        parameters = replace(parameters, transmission_probability=1.0)
    if outbreak.delay is not None:
        infected = infected_from_forecast(_forecast(problem), parameters, outbreak.delay)
        outbreak = Outbreak.from_state(State(network.ids, with_susceptible(infected, network.population)))
    elif outbreak.date is not None:
        outbreak = Outbreak.from_state(_implied_state(problem, parameters))
    return replace(problem, outbreak=outbreak, parameters=parameters, preset=None)


def draw_problems(
    problem: Problem, count: int, seed: int = 0, *, ranges: Ranges | None = None, fresh: bool = False
) -> list[Problem]:
    """Joint draws of a problem's parameters and of the unseen part of its starting state.

    An `Outbreak.as_of` start is drawn from the estimate's own uncertainty. Method: docs/robustness.md.

    Parameters
    ----------
    problem : Problem
        Each parameter has its value there as the median. The draws keep its weights.
    count : int
        The number of draws.
    seed : int, default=0
        The same seed gives the same draws.
    ranges : mapping, optional
        By a parameter's name, a (low, high) in place of the usual one.
    fresh : bool, default=False
        Give draws that are independent of the seed's ordinary ones: optimise on one kind and test on the other.

    Returns
    -------
    list of Problem

    Examples
    --------
    >>> problem = regions.Problem(regions.example(), regions.Outbreak.as_of())
    >>> draws = regions.draw_problems(problem, 4, ranges={"reproduction_number": (1.2, 1.4)})
    >>> [1.2 <= draw.parameters.reproduction_number <= 1.4 for draw in draws]
    [True, True, True, True]
    """
    check_number("The number of draws", count, 1, MAX_DRAWS, whole=True)
    check_number("seed", seed, whole=True)
    rng = np.random.default_rng([seed, int(fresh)])
    centre, limits = central_values(problem), parameter_ranges(problem, ranges)
    centre |= {name: (low + high) / 2 for name, (low, high) in limits.items() if not _holds(low, high, centre[name])}

    def strata() -> Floats:
        """One side of a Latin hypercube, so that even a few draws span each range."""
        return (rng.permutation(count) + rng.random(count)) / count

    columns = {name: _quantiles(strata(), centre[name], *limits[name], name != "local_fraction") for name in limits}
    # Reported cases are observed, so there the tested fraction alone decides the size.
    factor = 1.0 if problem.outbreak.uses_cases else SIZE_FACTOR
    sizes, elsewhere = _quantiles(strata(), 1.0, 1 / factor, factor, True), MOST_ELSEWHERE * strata()
    draws, network, delay = [], problem.network, problem.outbreak.delay
    for k in range(count):
        draw = varied(problem, {name: float(column[k]) for name, column in columns.items()})
        if delay is None:
            people = _blurred(draw, sizes[k], elsewhere[k], rng)
        else:
            (infected,) = draw_infected(_forecast(problem), draw.parameters, delay, 1, rng, counted=False)
            people = with_susceptible(infected, network.population)
        draws.append(replace(draw, outbreak=Outbreak.from_state(State(network.ids, people))))
    return draws


def draw_starts(problem: Problem, count: int, seed: int = 0) -> Floats:
    """`people[draw, compartment, area]`: the states that a division may really meet, under the problem's parameters.

    For a start from cases, they are what the reports after the last one that it used may imply.
    """
    rng, network, outbreak = np.random.default_rng([seed, 2]), problem.network, problem.outbreak
    if not outbreak.uses_cases:
        sizes = _quantiles(rng.random(count), 1.0, 1 / SIZE_FACTOR, SIZE_FACTOR, True)
        return np.array([_blurred(problem, size, MOST_ELSEWHERE * rng.random(), rng) for size in sizes])
    delay = DEFAULT_DELAY if outbreak.delay is None else outbreak.delay
    infected = draw_infected(_forecast(problem), problem.parameters, delay, count, rng, counted=True)
    return with_susceptible(infected, network.population)


def _forecast(problem: Problem) -> Forecast:
    """The forecast from the reports that the problem's start has used."""
    network, date = problem.network, problem.outbreak.report_date(problem.network)
    if not problem.outbreak.is_estimated and network.cases is not None:
        date += timedelta(min(ceil(problem.parameters.latent_days), (network.cases.last - date).days))
    return forecast(network, date)


def _quantiles(shares: Floats, centre: float, low: float, high: float, by_ratio: bool) -> Floats:
    """The values at these quantiles of a distribution from `low` to `high`, with `centre` as its median.

    Its density falls in a straight line to zero at each end, on a log scale if `by_ratio`.
    """
    end, way = np.where(shares < 0.5, low, high), 1 - np.sqrt(2 * np.minimum(shares, 1 - shares))
    return centre * (end / centre) ** way if by_ratio and low > 0 else centre + (end - centre) * way


def _implied_state(problem: Problem, parameters: Parameters) -> State:
    """What the reported cases mean under other parameters, with no more unseen infections than an area can hold."""
    network, tested = problem.network, parameters.tested_fraction
    with holding_notes():  # the problem itself has given any about the ends of the data
        people = problem.outbreak.initial(network, replace(parameters, tested_fraction=1.0)).people.copy()
    unseen = people[[1, 2, 4]] * (1 - tested) / max(tested, 1e-12)
    people[[1, 3, 5]] += _within(unseen, people[0])
    people[0] = np.maximum(network.population - people[1:].sum(axis=0), 0)
    return State(network.ids, people)


def _blurred(problem: Problem, size: float, elsewhere: float, rng: np.random.Generator) -> Floats:
    """The starting state with its unseen infections scaled, partly moved along the flows, and noisy per area."""
    network, people = problem.network, problem.state.people.copy()
    before, trips = people[_UNSEEN], network.mixing.sum(axis=1)
    leaving = elsewhere * before * (trips > 0)
    unseen = before - leaving + (network.mixing @ (leaving * reciprocal(trips)).T).T
    # An area that reports few cases says little about its true count.
    variance = AREA_VARIATION**2 + 1 / (1 + problem.parameters.tested_fraction * unseen.sum(axis=0))
    unseen *= rng.gamma(1 / variance, variance)
    unseen *= size * before.sum(axis=1, keepdims=True) * reciprocal(unseen.sum(axis=1, keepdims=True))
    room = people[0] + before.sum(axis=0)
    # A state file may be rounded to a few more people than an area has.
    seen = people[[2, 4, 5]].sum(axis=0)
    people[_UNSEEN] = _within(unseen, np.clip(network.population - seen, 0, room))
    people[0] = np.maximum(room - people[_UNSEEN].sum(axis=0), 0)
    return people


def _within(people: Floats, room: Floats) -> Floats:
    total = people.sum(axis=0)
    return people * np.where(total > room, room * reciprocal(total), 1)
