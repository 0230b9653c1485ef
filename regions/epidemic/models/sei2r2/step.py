"""SEI2R2's daily step, for all that runs it. Equations: docs/model.md.

`day` moves people through all six compartments, and is the reference. `advance` is the part that the search needs, in
nothing but arithmetic, so that it compiles for single numbers and for vector lanes alike.
"""

from typing import Any

import numpy as np

from regions.epidemic.parameters import Parameters
from regions.network.arrays import Floats


def pressures(local: Any, mobile: float, infectious: Any, untested: Any, contacts: Any, per_head: Any) -> Any:
    """Per area, the infectious contacts of a day that are made at home, and those that come with travel."""
    return local * infectious, mobile * (contacts @ (untested * per_head))


def force(local: Any, mobile: float, infectious: Any, untested: Any, contacts: Any, per_head: Any) -> Any:
    """Per area, the share of the susceptible who are infected in a day."""
    at_home, by_travel = pressures(local, mobile, infectious, untested, contacts, per_head)
    return np.minimum((at_home + by_travel) * per_head, 1.0)


def day(people: Floats, force: Floats, parameters: Parameters) -> tuple[Floats, Floats]:
    """Tomorrow's `people[compartment, area]`, and today's new infections."""
    susceptible, exposed, known, unknown = people[:4]
    new, onset, tested = susceptible * force, exposed / parameters.latent_days, parameters.tested_fraction
    known_out, unknown_out = known / parameters.infectious_days, unknown / parameters.infectious_days
    change = [-new, new - onset, tested * onset - known_out, (1 - tested) * onset - unknown_out]
    return people + np.array([*change, known_out, unknown_out]), new


def advance(state: Any, force: Any, onset_rate: Any, recovery_rate: Any, untested_fraction: Any) -> Any:
    """A day's new infections, and tomorrow's `state`: the susceptible, exposed, infectious and untested infectious.

    `force` is the share of the susceptible who are infected today.
    """
    susceptible, exposed, infectious, untested = state
    new, onset = susceptible * force, exposed * onset_rate
    return new, (
        susceptible - new,
        exposed + (new - onset),
        infectious + (onset - infectious * recovery_rate),
        untested + (onset * untested_fraction - untested * recovery_rate),
    )


def retreat(worth: Any, force: Any, weight: Any, onset_rate: Any, recovery_rate: Any, untested_fraction: Any) -> Any:
    """The adjoint of `advance` at a fixed force: from tomorrow's `worth` to that of an infection today, and today's.

    `worth` holds, for each part of the state, the later infections that one more person there causes. An infection in
    the area itself counts `weight`.
    """
    susceptible, exposed, infectious, untested = worth
    infection = weight - susceptible + exposed
    return infection, (
        susceptible + infection * force,
        exposed * (1 - onset_rate) + onset_rate * (infectious + untested_fraction * untested),
        infectious * (1 - recovery_rate),
        untested * (1 - recovery_rate),
    )
