"""Updating an earlier result: what the new search takes over from it, and whether changing is worth it."""

import os
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from regions.errors import RegionsError, listing, warn
from regions.network.division import Division
from regions.network.named import means_file
from regions.network.network import Network
from regions.search.constraints import KINDS, Constraints
from regions.search.engine.goals import Goal
from regions.search.problem import Problem
from regions.search.standings import AS_GOOD
from regions.search.uncertainty.savings import intervals
from regions.wording import option

# Up to the first full stop or semicolon that is not within a quoted name.
_FIRST_CLAUSE = re.compile(r"(?:'[^']*'|.)*?(?=[.;]\s|\.?$)", re.DOTALL)


@dataclass(frozen=True)
class Earlier:
    """An earlier result, with its `constraints` by name, as they were given: `like` does not stand for limits yet.

    `lost` says, by name, what could not be read back and why. `inputs` has the SHA-256 of the files that were read.
    `terms` names the weights and the leaks that its problem had.
    """

    name: str
    division: Division
    constraints: Mapping[str, Any]
    lost: Mapping[str, str] = field(default_factory=dict)
    inputs: Mapping[str, str] = field(default_factory=dict)
    terms: Collection[str] = ()


@dataclass(frozen=True)
class Handover:
    """What became of the constraints and the travel of the `earlier` result, in phrases."""

    earlier: Earlier
    taken_over: tuple[str, ...]
    overridden: tuple[str, ...]
    lapsed: tuple[str, ...]


def stated(constraints: Constraints) -> dict[str, Any]:
    """The constraints that have a value, by name."""
    values = {name: getattr(constraints, name) for name in KINDS}
    return {name: value for name, value in values.items() if value is False or KINDS[name].parts(value)}


def lasting(constraints: Constraints, network: Network) -> Constraints:
    """`constraints` as a result keeps them for its update, which then needs no file that may have gone by then."""
    values = stated(constraints)
    for name, value in values.items():
        is_file = isinstance(value, os.PathLike) or (isinstance(value, str) and means_file(network.divisions, value))
        if KINDS[name].form == "division" and is_file:
            values[name] = network.division(value)
    if network.has_adjacency:
        values.setdefault("contiguous", True)
    return Constraints(**values)


def take_over(earlier: Earlier, given: Constraints, network: Network) -> tuple[Constraints, Handover]:
    """The `given` constraints, and those of `earlier` of every other kind, as far as they still apply."""
    own = stated(given)
    taken, overridden, waiting = [], [], []
    for name, value in earlier.constraints.items():
        if name not in own:
            waiting += [(name, part) for part in KINDS[name].parts(value) or [value]]
        elif own[name] == value:
            taken += _phrases(name, value)
        else:
            overridden.append(f"{' and '.join(_phrases(name, value))} (now {' and '.join(_phrases(name, own[name]))})")
    values, failed = _as_far_as_they_apply(own, waiting, earlier.division, network)
    lapsed = [text for name, text in earlier.lost.items() if name not in own]
    for name, part in waiting:
        if (name, part) in failed:
            lapsed.append(f"{_phrase(name, part)} ({failed[name, part]})")
        else:
            taken.append(_phrase(name, part))
    if lapsed:
        warn(f"Of {earlier.name}, these lapse: {'; '.join(lapsed)}.")
    return Constraints(**values), Handover(earlier, tuple(taken), tuple(overridden), tuple(lapsed))


def _as_far_as_they_apply(
    values: dict[str, Any], parts: list[tuple[str, Any]], division: Division, network: Network
) -> tuple[dict[str, Any], dict[tuple[str, Any], str]]:
    """`values` with each of the `parts` that `network` can judge, and the reason for each of the others."""
    reasons = dict.fromkeys(parts, "")
    # One constraint may make sense only beside another, so those that fail are tried again after the rest.
    for name, part in [*parts, *parts]:
        if (name, part) not in reasons:
            continue
        more = values | {name: _with_part(name, values.get(name), part)}
        try:
            Constraints(**more).resolved(network).broken_by(network, division)
        except RegionsError as error:
            reasons[name, part] = reason(error)
        else:
            values = more
            del reasons[name, part]
    if reasons:  # a fault in what the user gives now is an error, and no reason for the rest to lapse
        Constraints(**values).resolved(network).broken_by(network, division)
    return values, reasons


def _with_part(name: str, value: Any, part: Any) -> Any:
    if KINDS[name].form == "groups":
        return (*(value or ()), part)
    if KINDS[name].form in ("amounts", "caps"):
        return {**(value or {}), part[0]: part[1]}
    return part


def reason(error: RegionsError) -> str:
    """What is wrong, without the remedy, which is meant for someone who has just typed the constraint."""
    found = _FIRST_CLAUSE.match(str(error))
    return found[0] if found else str(error)


def _phrase(name: str, part: Any) -> str:
    if part is False:
        return option(name, False)
    return KINDS[name].phrase(part) or option(name, part)


def _phrases(name: str, value: Any) -> list[str]:
    return [_phrase(name, part) for part in KINDS[name].parts(value) or [value]]


def warn_of_lapses(earlier: Earlier, given: Constraints, network: Network, remedy: str) -> None:
    """For a search that takes only the division of `earlier`: name the constraints that are not `given` again."""
    own = stated(given)
    defaults = {"contiguous": network.has_adjacency}
    lapsed = [text for name, text in earlier.lost.items() if name in KINDS and name not in own]
    for name, value in earlier.constraints.items():
        if name not in own and value is not defaults.get(name, False):
            lapsed += _phrases(name, value)
    if lapsed:
        warn(f"Only the division of {earlier.name} is used, so these lapse: {'; '.join(lapsed)}. {remedy}")


def warn_of_lapsed_terms(name: str, terms: Collection[str], problem: Problem) -> None:
    """Weights and leaks belong to a problem, so an update does not take over those of the result `name`."""
    if lapsed := [option(term) for term in terms if term not in problem._terms]:
        warn(f"This update lacks {listing(lapsed)}, which {name} had. To ask the same question, give that again.")


class Gain(NamedTuple):
    """What a change gains, with a 90% interval, as a share of the previous `infections` or of all `travel`."""

    share: float
    low: float
    high: float
    of: Literal["infections", "travel"]


@dataclass(frozen=True)
class Update:
    """The division that was `found` beside the `previous` one, and whether to change to it.

    `aim` is the search's goal or its γ. `handover` is None if the search took over nothing but the division.
    The figures are worked out when they are first asked for.
    """

    problem: Problem = field(repr=False)
    previous: Division
    found: Division
    constraints: Constraints
    aim: Goal | float
    draws: Sequence[Problem] = field(repr=False)
    seed: int
    handover: Handover | None

    @cached_property
    def gain(self) -> Gain:
        """What changing gains: infections for a goal on travel, travel for a cap on infections, else the objective."""
        problem, aim, pair = self.problem, self.aim, (self.previous, self.found)
        old, new = map(problem.evaluate, pair)
        all_travel = problem.open.movements or 1
        more_travel = (new.movements - old.movements) / all_travel
        if isinstance(aim, Goal) and not aim.is_on_travel:
            return Gain(more_travel, more_travel, more_travel, "travel")  # which does not depend on the outbreak
        saving = 1 - new.infections / old.infections if old.infections else 0.0
        low, high = intervals(problem, [pair], self.seed)[0].tolist()
        below, above = max(saving - low, 0.0), max(high - saving, 0.0)
        before, after = (mean_infections(problem, self.draws, division) for division in pair)
        if isinstance(aim, Goal):
            share = (before - after) / (before or 1)
            return Gain(share, share - below, share + above, "infections")
        share = more_travel + aim * (before - after) / all_travel
        worth = aim * old.infections / all_travel
        return Gain(share, share - worth * below, share + worth * above, "travel")

    @cached_property
    def previous_fails(self) -> tuple[str, ...]:
        """The constraints that the previous division no longer meets, and `the goal` if it misses that."""
        network, aim = self.problem.network, self.aim
        # A region in pieces may stay so in a search for a few moves, and is then no reason to change.
        excused = self.constraints.broken_by(network, self.found)
        fails = [phrase for phrase in self.constraints.broken_by(network, self.previous) if phrase not in excused]
        if isinstance(aim, Goal):
            if aim.is_on_travel:
                is_met = self.problem.evaluate(self.previous).movements >= aim.min_movements * (1 - 1e-9)
            else:
                is_met = mean_infections(self.problem, self.draws, self.previous) <= aim.max_infections
            if not is_met:
                fails.append("the goal")
        return tuple(fails)

    @property
    def advice(self) -> Literal["keep", "change"]:
        """`keep` if the previous division will still do, and the gain is tiny or cannot be told from none."""
        is_noise = self.gain.low <= 0 or self.gain.share < AS_GOOD
        return "keep" if is_noise and not self.previous_fails else "change"

    def to_dict(self) -> dict[str, Any]:
        """What the command prints under `update` with `--json`."""
        gain, handover = self.gain, self.handover
        return {
            "advice": self.advice,
            "gain": gain.share,
            "gain_low": gain.low,
            "gain_high": gain.high,
            "gain_of": gain.of,
            "previous_fails": list(self.previous_fails),
            "taken_over": list(handover.taken_over) if handover else [],
            "overridden": list(handover.overridden) if handover else [],
            "lapsed": list(handover.lapsed) if handover else [],
        }


def mean_infections(problem: Problem, draws: Sequence[Problem], division: Division) -> float:
    """The infections that a search counts: the mean over the `draws`, if there are any."""
    return float(np.mean([one.evaluate(division).infections for one in draws or [problem]]))


def with_travel(handover: Handover, share: float, is_kept: bool) -> Handover:
    """`handover` with the earlier result's `share` of travel, which is kept unless the user states another aim."""
    phrase = f"{share:.1%} of travel"
    if is_kept:
        return replace(handover, taken_over=(phrase, *handover.taken_over))
    return replace(handover, overridden=(phrase, *handover.overridden))
