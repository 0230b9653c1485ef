"""What `regions run` prints."""

from collections.abc import Iterator

import numpy as np

from regions.report.text import burden_legend, division_table, heading
from regions.report.wording import benchmark_label, interval_meaning, travel_kept
from regions.results import Block, Table
from regions.search.front import Front, Offer
from regions.search.problem import Evaluation
from regions.search.savings import COMPLIANCE, LEVEL, LOCAL_FRACTION, SUBSTITUTION
from regions.wording import counted, percent


def describe(front: Front) -> list[Block]:
    problem = front.problem
    proof = "proven optimal" if front.proven else "the best found, not proven optimal"
    closing = [f"The front has {counted(len(front), 'division')}, {proof}. Which to choose is a political question."]
    closing += ["The search was stopped early; a full one may offer much more."] * (not front.complete)
    return [
        heading(problem, front.constraints),
        division_table(problem, _divisions(front)),
        burden_legend(problem.open.border_km is not None),
        "\n".join(_verdict(front, benchmark) for benchmark in _existing(front) or front.benchmarks[2:]),
        *_sureness(front),
        "\n".join([*closing, *front.notes]),
    ]


def _existing(front: Front) -> list[Evaluation]:
    return [mark for mark in front.benchmarks[2:] if not mark.name.startswith("isolate:")]


def _divisions(front: Front) -> Iterator[tuple[str, Evaluation]]:
    """Each benchmark, with the answers to it; without any, a few divisions along the front."""
    opened, closed, *others = front.benchmarks
    yield opened.name, opened
    for offer in map(front.offer, others):
        mark = offer.benchmark
        answers = 2 if mark in _existing(front) else 1
        yield mark.name, mark
        if like := front.like.get(mark.name):
            yield "  like for like", like
        for text, point in [("same travel", offer.same_travel), ("same infections", offer.same_infections)][:answers]:
            if point is not None and point.division != mark.division:
                yield f"  {text}: {point.name}", point
    if not others:
        kept = np.array([travel_kept(front.problem, point) for point in front.points])
        nearest = [front.points[np.abs(kept - share).argmin()] for share in (0.9, 0.75, 0.5, 0.25)]
        yield from ((point.name, point) for point in dict.fromkeys(nearest))
    yield closed.name, closed


def _verdict(front: Front, benchmark: Evaluation) -> str:
    label, offer = benchmark_label(front.problem.network, benchmark.name), front.offer(benchmark)
    if (like := front.like.get(benchmark.name)) is None:
        return f"{label}: the front offers {offer}."
    saving = Offer(benchmark, like, None).fewer_infections or 0.0
    found = f"{percent(saving)} fewer infections" if saving >= 0.0005 else "nothing better"
    if saving <= -0.0005:  # the benchmark itself breaks the constraints
        found = f"{percent(-saving)} more infections within the constraints,"
    return (
        f"{label}: {found} at the same travel, with no more regions or border and no region worse off.\n"
        f"  With any burden, {offer}."
    )


def _sureness(front: Front) -> list[Block]:
    if not front.savings:
        return []
    header = ["How sure is this?", "fewer infections", f"{LEVEL:.0%} interval", f"{COMPLIANCE:.0%} comply"]
    header += [f"{SUBSTITUTION:.0%} at home", f"local fraction {LOCAL_FRACTION:g}"]
    rows = [
        [
            f"{found.benchmark.name}, {'like for like' if found.kind == 'like' else 'any burden'}",
            percent(found.saving),
            f"{round(100 * found.low)} to {round(100 * found.high)}%",
            *map(percent, (found.at_compliance, found.with_substitution, found.with_local_fraction)),
        ]
        for found in front.savings
    ]
    legend = (
        f"{interval_meaning(front.problem)}\n"
        "The last three columns: borders leak, blocked contacts are made at home instead, or more contacts are local."
    )
    return [Table(header, rows), legend]
