"""Find all that is wrong with an import, and the command that settles it.

Each error carries its remedies. The first is tried on the tables in memory, which brings out the problems behind it.
Where only the user can choose, each remedy is tried, and shown with the totals that it gives.
"""

import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from regions.io.inputs.arguments import as_texts
from regions.io.inputs.findings import Finding
from regions.io.overview import totals
from regions.io.reading.remedies import Remedy
from regions.network.network import Network
from regions.wording import option, speaks_flags

Arguments = Mapping[str, Any]
Attempt = Callable[[Arguments], tuple[Network | None, list[Finding]]]

_REPEATABLE = ("column", "where", "division", "crosswalk_for", "decimal", "dates", "encoding", "sheet", "crs")
# Each holds for all files, and would hide the like problem of a file that cannot be read yet.
_SWITCHES = {"drop_unknown", "sum_duplicates", "missing_as_zero", "suppressed_as"}


@dataclass(frozen=True)
class _Outcome:
    """The `errors` of one attempt, and the `totals` of what it could read."""

    errors: list[Finding]
    totals: dict[str, str]

    @classmethod
    def of(cls, network: Network | None, findings: Iterable[Finding]) -> "_Outcome":
        errors = [finding for finding in findings if finding.level == "error"]
        return cls(errors, {} if network is None else totals(network))


@dataclass(frozen=True)
class _Route:
    """The errors that were `passed` by their first remedy, each with the arguments of its attempt, and the `end`."""

    passed: list[tuple[Finding, Arguments]]
    end: _Outcome

    def has(self, error: Finding) -> bool:
        """Whether it met this problem too, whatever the figures in the message."""
        return any(_gist(other) == _gist(error) for other in [*(other for other, _ in self.passed), *self.end.errors])


class _Trials:
    """Makes each attempt once."""

    def __init__(self, attempt: Attempt, arguments: Arguments, first: _Outcome) -> None:
        self._attempt = attempt
        self._given = arguments
        self._outcomes = {repr({}): first}

    def outcome(self, arguments: Arguments) -> _Outcome:
        key = repr(_changes(self._given, arguments))
        if key not in self._outcomes:
            with warnings.catch_warnings(action="ignore"):
                self._outcomes[key] = _Outcome.of(*self._attempt(arguments))
        return self._outcomes[key]

    def follow(self, arguments: Arguments, earlier: Sequence[tuple[Finding, Arguments]] = ()) -> _Route:
        """Take each first remedy, until none is left that changes anything. `earlier` errors are passed already."""
        passed = list(earlier)
        while True:
            outcome = self.outcome(arguments)
            open_ones = [e for e in outcome.errors if _changes(arguments, _with(arguments, e.remedies[:1]))]
            if not open_ones:
                return _Route(passed, outcome)
            first = [error for error in open_ones if not error.remedies[0].arguments.keys() & _SWITCHES] or open_ones
            passed += [(error, arguments) for error in first]
            arguments = _with(arguments, [error.remedies[0] for error in first])


def all_problems(network: Network | None, findings: Sequence[Finding], given: Arguments, attempt: Attempt) -> str:
    """The message for an import with the `given` arguments that had these `findings`. `attempt` tries others."""
    trials = _Trials(attempt, given, _Outcome.of(network, findings))
    route = trials.follow(given)
    answers = {
        error: [route, *(trials.follow(_with(before, [remedy]), route.passed[:k]) for remedy in error.remedies[1:])]
        for k, (error, before) in enumerate(route.passed)
        if error.undecided
    }
    met = [*dict.fromkeys([*(error for error, _ in route.passed), *route.end.errors])]
    # What follows from only one answer to a question belongs with that answer.
    problems = [error for error in met if _is_general(error, route, answers)]
    advised = _advised(problems, route, trials, given)
    paragraphs = [_told(error, answers.get(error, []), problems) for error in problems]
    if len(problems) > 1:
        numbered = [f"{number}. {text}" for number, text in enumerate(paragraphs, 1)]
        paragraphs = [f"The files have {len(problems)} problems.", *numbered]
    if advised:
        command = _with(given, [error.remedies[0] for error in advised])
        left = [str(number) for number, error in enumerate(problems, 1) if error not in advised]
        paragraphs += [_about_command(left, trials.outcome(command)), _command(given, command)]
    return "\n\n".join(paragraphs)


def _gist(error: Finding) -> tuple[str, str]:
    return error.kind, repr(error.remedies[0].arguments) if error.remedies else error.message


def _is_general(error: Finding, route: _Route, answers: Mapping[Finding, list[_Route]]) -> bool:
    """Whether `error` arises whatever the answers to the questions before it."""
    asked_under = dict(route.passed)
    for question, routes in answers.items():
        if question == error or asked_under.get(error) is asked_under[question]:
            return True
        if not all(other.has(error) for other in routes):
            return False
    return True


def _advised(problems: list[Finding], route: _Route, trials: _Trials, given: Arguments) -> list[Finding]:
    """The problems whose first remedies, tried together and without any answer of the user's, do settle them."""
    advised = [error for error in problems if error.remedies and not error.undecided and error not in route.end.errors]
    # One switch may answer several problems, and is left out if it is the user's to choose for any of them.
    asked = [error.remedies[0] for error in problems if error.undecided and error.remedies]
    withheld = {name for remedy in asked for name in remedy.arguments if name in _SWITCHES}
    advised = [error for error in advised if not withheld & error.remedies[0].arguments.keys()]
    while advised:
        errors = trials.outcome(_with(given, [error.remedies[0] for error in advised])).errors
        settled = [error for error in advised if error not in errors]
        if settled == advised:
            break
        advised = settled
    return advised


def _told(error: Finding, routes: list[_Route], problems: list[Finding]) -> str:
    """A question has a line for each answer, with the totals in which the answers differ."""
    if not routes:
        return error.message
    names = dict.fromkeys(name for route in routes for name in route.end.totals)
    differing = [name for name in names if len({route.end.totals.get(name) for route in routes}) > 1]

    def is_own(other: Finding) -> bool:
        """Whether it comes with some answers only."""
        return other not in problems and not all(route.has(other) for route in routes)

    lines = [error.brief]
    for remedy, route in zip(error.remedies, routes, strict=True):
        further = [other for other, _ in route.passed if is_own(other)]
        flags = _with(remedy.arguments, [other.remedies[0] for other in further if not other.undecided])
        line = f"   - {replace(remedy, arguments=flags)}"
        figures = [route.end.totals[name] for name in differing if name in route.end.totals]
        if new := [other for other in route.end.errors if is_own(other)]:
            line += f" That meets another problem: {new[0].brief}"
        elif figures:
            line += f" That gives {'; '.join(figures)}."
        lines.append(line)
    return "\n".join(lines)


def _with(arguments: Arguments, remedies: Sequence[Remedy]) -> dict[str, Any]:
    result = dict(arguments)
    for name, value in (item for remedy in remedies for item in remedy.arguments.items()):
        given = result.get(name)
        if name in _REPEATABLE and not set(as_texts(value)) <= set(as_texts(given)):
            result[name] = [*dict.fromkeys([*as_texts(given), *as_texts(value)])]
        elif given is None or given is False:  # two problems may disagree, and the user's word stands
            result[name] = value
    return result


def _changes(given: Arguments, arguments: Arguments) -> dict[str, Any]:
    return {name: value for name, value in arguments.items() if value is not given[name]}


def _about_command(left: list[str], outcome: _Outcome) -> str:
    what = "This command" if speaks_flags() else "This change"
    if left:
        which = f"problems {', '.join(left[:-1])} and {left[-1]}" if left[1:] else f"problem {left[0]}"
        return f"{what} settles the others. It leaves {which}, which only you can settle:"
    figures = [text for name, text in outcome.totals.items() if name != "most"]
    return f"{what} takes each first remedy. Tried on your files, it gives {'; '.join(figures)}. Check that, and run:"


def _command(given: Arguments, arguments: Arguments) -> str:
    if not speaks_flags():
        changed = [option(name, value) for name, value in _changes(given, arguments).items()]
        return f"import_dataset(..., {', '.join(changed)})"
    flags = []
    for name, value in arguments.items():
        typed = as_texts(value) if name in (*_REPEATABLE, "divisions", "merge") else value
        if typed is not None and typed is not False and typed not in ("", []):
            flags.append(option(name, typed))
    return f"regions import {' '.join(flags)}"
