"""Find all that is wrong with an import, and the command that settles it.

An error's first remedy is taken for its best answer. The files are read again with those answers, which brings out
the problems behind them, until none is left or none has an answer.
"""

import re
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from regions.errors import RegionsError
from regions.io.inputs.arguments import as_texts
from regions.io.inputs.findings import Finding, Findings
from regions.wording import option, options_offered, speaks_flags

Arguments = Mapping[str, Any]
_REPEATABLE = ("column", "where", "division", "crosswalk_for", "decimal", "dates", "encoding", "sheet", "crs")
_PLACEHOLDER = re.compile(r"\b(NAME|VALUE|COLUMN|CODE)\b")
_MOST_READINGS = 20


@dataclass(frozen=True)
class _Problem:
    """`answer` are the arguments that get past it. Unless that is `advised`, only the user can decide."""

    message: str
    answer: dict[str, Any]
    advised: bool


def all_problems(first: RegionsError, arguments: Arguments, read: Callable[[Arguments, Findings], object]) -> str:
    """The message for an import that failed with `first`. `read` does the import with other arguments."""
    problems: dict[str, _Problem] = {}
    trial = dict(arguments)
    for _ in range(_MOST_READINGS):
        seen = _problems(trial, read)
        first_ones = _to_settle_first(trial, seen)
        # The others may only follow from these, so they count if they are still there in the end.
        problems |= {problem.message: problem for problem in first_ones or seen}
        if not first_ones:
            break
        trial = _with_answers(trial, first_ones) or trial
    found = list(problems.values()) or [_Problem(str(first), {}, False)]
    paragraphs = [found[0].message]
    if len(found) > 1:
        paragraphs = [f"The files have {len(found)} problems."]
        paragraphs += [f"{number}. {problem.message}" for number, problem in enumerate(found, 1)]
    step = _next_step(arguments, found)
    if step and len(found) == 1:
        paragraphs, step = [f"{paragraphs[0]} {step[0]}"], step[1:]
    return "\n\n".join([*paragraphs, *step])


def _to_settle_first(arguments: Arguments, problems: list[_Problem]) -> list[_Problem]:
    """Those that name columns or choose rows, or else those that one switch settles; the areas' own come first.

    A switch holds for all files, and would hide the like problem of one that cannot be read yet.
    """
    answerable = [problem for problem in problems if _with_answers(arguments, [problem])]
    if naming := [problem for problem in answerable if set(problem.answer) <= set(_REPEATABLE)]:
        return naming
    answerable.sort(key=lambda problem: "drop_subtotals" not in problem.answer)
    return [problem for problem in answerable if problem.answer == answerable[0].answer]


def _problems(arguments: Arguments, read: Callable[[Arguments, Findings], object]) -> list[_Problem]:
    findings = Findings(keep_going=True)
    with warnings.catch_warnings(action="ignore"), options_offered() as offered, findings.step():
        read(arguments, findings)
    return [_problem(finding, offered) for finding in findings.items if finding.level == "error"]


def _problem(error: Finding, offered: Mapping[str, tuple[str, object]]) -> _Problem:
    """Its answer is what follows the first `give` that names a value, as in `give --a 1 and --b`."""
    texts = [text for text, (_, value) in offered.items() if value is not None and not _PLACEHOLDER.search(text)]
    one = "|".join(map(re.escape, sorted(texts, key=len, reverse=True)))
    found = re.search(rf"[gG]ive ((?:{one})(?: and (?:give )?(?:{one}))*)(?P<or> or (?:{one}))?", error.message)
    if not texts or not found:
        return _Problem(error.message, {}, False)
    answer = dict(offered[text] for text in re.findall(one, found[1]))
    return _Problem(error.message, answer, advised=not found["or"] and not error.undecided)


def _with_answers(arguments: Arguments, problems: list[_Problem]) -> dict[str, Any] | None:
    """None if the answers change nothing."""
    changes: dict[str, Any] = {}
    for problem in problems:
        for name, value in problem.answer.items():
            given = changes.get(name, arguments.get(name))
            if name in _REPEATABLE:
                given = as_texts(given)
                value = [*dict.fromkeys([*given, *as_texts(value)])]
            elif given is not None and given is not False:  # two problems may disagree, and the user's word stands
                continue
            if value != given:
                changes[name] = value
    return {**arguments, **changes} if changes else None


def _next_step(arguments: Arguments, problems: list[_Problem]) -> list[str]:
    # One flag may answer several problems, and is left out if it is the user's to choose for any of them.
    withheld = {name for problem in problems if not problem.advised for name in problem.answer}
    advised = [problem for problem in problems if problem.advised and not withheld.intersection(problem.answer)]
    if not (answered := _with_answers(arguments, advised)):
        return []
    text = "takes the first remedy, so check that it is right for your files"
    if len(problems) > 1:
        text = "takes the first remedy that each problem names, so check that those are right for your files"
    if left := [str(number) for number, problem in enumerate(problems, 1) if problem not in advised]:
        text += f". It leaves {'problems' if left[1:] else 'problem'} {' and '.join(left)}, which only you can settle"
    if speaks_flags():
        given = {name: value for name, value in answered.items() if value is not None and value is not False}
        flags = [option(name, _as_typed(name, value)) for name, value in given.items() if value not in ("", [])]
        return [f"This command {text}:", f"regions import {' '.join(flags)}"]
    changed = [option(name, value) for name, value in answered.items() if value is not arguments.get(name)]
    return [f"This change {text}:", f"import_dataset(..., {', '.join(changed)})"]


def _as_typed(name: str, value: Any) -> Any:
    return as_texts(value) if name in (*_REPEATABLE, "divisions", "merge") else value
