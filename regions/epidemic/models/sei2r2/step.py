"""SEI2R2's daily step, for all that runs it. Equations: docs/model.md.

Nothing here but arithmetic, so that the same lines serve NumPy's arrays and, once the search has compiled them, single
numbers and vector lanes.
"""

from typing import Any


def pressures(local: float, mobile: float, infectious: Any, untested: Any, mixing: Any, per_head: Any) -> Any:
    """Per area, the infectious contacts of a day that are made at home, and those that come with travel."""
    return local * infectious, mobile * (mixing @ (untested * per_head))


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


def retreat(worth: Any, force: Any, onset_rate: Any, recovery_rate: Any, untested_fraction: Any) -> Any:
    """The adjoint of `advance` at a fixed force: from tomorrow's `worth` to that of an infection today, and today's.

    `worth` holds, for each part of the state, the later infections that one more person there causes.
    """
    susceptible, exposed, infectious, untested = worth
    infection = 1 - susceptible + exposed
    return infection, (
        susceptible + infection * force,
        exposed * (1 - onset_rate) + onset_rate * (infectious + untested_fraction * untested),
        infectious * (1 - recovery_rate),
        untested * (1 - recovery_rate),
    )
