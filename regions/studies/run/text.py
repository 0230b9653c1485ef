"""What `regions run` prints: the verdict first, and what it rests on last."""

from collections.abc import Iterator

import numpy as np

from regions.report.comparison import LIKE, Comparison, comparisons
from regions.report.phrases import (
    benchmark_label,
    interval_meaning,
    like_terms,
    people,
    ranking_lines,
    rival_label,
    strict_advice,
    travel_kept,
    whole_percent,
)
from regions.report.terminal import BURDEN, burden_cells, burden_legend, division_table, setting, warning_lines
from regions.results import Block, Table
from regions.search.front import Front
from regions.search.problem import Evaluation
from regions.search.rivals import UNITS, RivalPoint
from regions.search.savings import COMPLIANCE, LOCAL_FRACTION, SUBSTITUTION
from regions.search.standings import saving
from regions.wording import counted, percent


def describe(front: Front) -> list[Block]:
    problem, compared = front.problem, comparisons(front)
    verdicts = [line for found in compared for line in found.verdicts] + ranking_lines(front)
    for other in front.benchmarks[2:]:
        if other not in front.existing:
            verdicts.append(f"{benchmark_label(problem.network, other.name)}: the front offers {front.offer(other)}.")
    verdicts.append(warning_lines(problem.caveats))
    verdicts.append("The search was stopped early; a full one may offer much more." * (not front.complete))

    proof = "proven optimal" if front.proven else "the best found, not proven optimal"
    notes = [f"{LIKE}: {like_terms(front)}. {strict_advice(front.who_pays.values())}".strip()] * bool(front.like)
    notes += [burden_legend(problem.open.border_km is not None), *_sureness(front, compared)]
    notes.append(setting(problem, front.constraints))
    notes.append(f"The front has {counted(len(front), 'division')}, {proof}. Which to choose is a political question.")
    table = _same_travel(front, compared) if compared else division_table(problem, _along_the_front(front))
    return ["\n".join(filter(None, verdicts)), table, "\n".join(notes)]


def _same_travel(front: Front, compared: list[Comparison]) -> Table:
    """Each existing division, and under it all that keeps its travel."""
    rows = []
    for found in compared:
        options: list[tuple[str, Evaluation | RivalPoint]] = [(found.benchmark.name, found.benchmark)]
        for answer in found.answers:
            name = "like for like" if answer is found.like else f"any burden: {answer.evaluation.name}"
            options.append((f"  {name}", answer.evaluation))
        for point in found.rivals:
            label = rival_label(point.rival)
            # Whole units that are too coarse to come near this travel are left to the report.
            if not (point.rival.startswith(UNITS) and point.infections > found.benchmark.infections):
                options.append((f"  {label[0].lower()}{label[1:]}", point))
        for label, option in options:
            saved = "" if option is found.benchmark else whole_percent(saving(option, found.benchmark), 1)
            figures = f"{option.movements / front.problem.open.movements:.1%}", people(option.infections), saved
            rows.append([label, *figures, f"{option.regions:,}", *burden_cells(vars(option))])
    return Table(["division", "travel kept", "infections", "saved", "regions", *BURDEN], rows)


def _along_the_front(front: Front) -> Iterator[tuple[str, Evaluation]]:
    """The benchmarks, and a few divisions between open and closed borders."""
    opened, closed, *others = front.benchmarks
    kept = np.array([travel_kept(front.problem, point) for point in front.points])
    nearest = [front.points[np.abs(kept - share).argmin()] for share in (0.9, 0.75, 0.5, 0.25)]
    yield from ((found.name, found) for found in (opened, *others, *dict.fromkeys(nearest), closed))


def _sureness(front: Front, compared: list[Comparison]) -> list[str]:
    """For the first saving; the report has the same for all."""
    found = next((one for one in compared if one.answers), None)
    if found is None or (doubts := found.answers[0].doubts) is None:
        return []
    return [
        f"How sure is this? The saving over {found.benchmark.name} is {percent(doubts.at_compliance)} if "
        f"{COMPLIANCE:.0%} comply, {percent(doubts.with_substitution)} if {SUBSTITUTION:.0%} of blocked contacts are "
        f"made at home, and {percent(doubts.with_local_fraction)} at a local fraction of {LOCAL_FRACTION:g}. "
        + interval_meaning(front.problem)
    ]
