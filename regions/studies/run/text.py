"""What `regions run` prints: the brief in a few lines and, if asked, the full table."""

from collections.abc import Iterator

import numpy as np

from regions.network.named import REST
from regions.report.brief import words
from regions.report.comparison import LIKE, Comparison, comparisons
from regions.report.phrases import (
    STOPPED,
    benchmark_label,
    blocks_ranking,
    like_terms,
    rival_label,
    strict_advice,
    travel_kept,
    whole_percent,
)
from regions.report.terminal import (
    BURDEN,
    burden_cells,
    burden_legend,
    count_cells,
    count_heads,
    division_table,
    setting,
)
from regions.results import Block, Table
from regions.search.brief.result import Brief
from regions.search.evaluation import Evaluation
from regions.search.front import Front
from regions.search.rivals import UNITS, RivalPoint
from regions.search.standings import saving
from regions.wording import counted

MOST_LINES = 15
MOST_REGIONS = 4


def describe(front: Front) -> list[Block]:
    """The brief in at most 15 lines, and under it a line for each warning."""
    assert front.brief is not None
    warnings = [f"Warning: {text}" for text in words.caveats(front.brief)]
    if not front.complete:
        warnings.append(STOPPED)
    return ["\n".join([*_brief_lines(front.brief), *warnings])]


def _brief_lines(brief: Brief) -> list[str]:
    opening = list(filter(None, [words.title(brief.problem), words.warning(brief), *words.headline(brief)]))
    closing = [f"{heading}: {text}" for heading, text in words.paragraphs(brief).items()]
    closing = [*filter(None, [words.cautions(brief)]), *closing]
    closing.append(words.basis(brief.problem))
    regions = [region for region in brief.regions if region.name != REST]
    # One line is kept for the regions that are not listed.
    listed = regions[: min(MOST_REGIONS, MOST_LINES - len(opening) - len(closing) - 1)]
    lines = [f"  {words.region_line(brief, region, in_full=k == 0)}" for k, region in enumerate(listed)]
    if others := tuple(region for region in brief.regions if region not in listed):
        lines.append(f"  {words.remainder(others)}")
    return [*opening, *lines, *closing]


def describe_in_full(front: Front) -> list[Block]:
    """The brief, and then every answer and rival at each existing division's travel."""
    problem, compared = front.problem, comparisons(front)
    notes = []
    for other in front.benchmarks:
        if front.kinds[other.name] == "isolation":
            notes.append(f"{benchmark_label(problem.network, other.name)}: the front offers {front.offer(other)}.")
    if front.like:
        notes.append(f"{LIKE}: {like_terms(front)}. {strict_advice(front.who_pays.values())}".strip())
    notes += [found.losers for found in compared]
    notes += [blocks_ranking(front), burden_legend(problem.open.border_km is not None)]
    notes.append(setting(problem, front.constraints).partition("\n")[0])
    proof = "proven optimal" if front.proven else "the best found, not proven optimal"
    notes.append(f"The front has {counted(len(front), 'division')}, {proof}. Which to choose is a political question.")
    table = _same_travel(front, compared) if compared else division_table(problem, _along_the_front(front))
    return [*describe(front), table, "\n".join(filter(None, notes))]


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
            rows.append(
                [label, *count_cells(front.problem, option), saved, f"{option.regions:,}", *burden_cells(vars(option))]
            )
    return Table(["division", *count_heads(front.problem), "saved", "regions", *BURDEN], rows)


def _along_the_front(front: Front) -> Iterator[tuple[str, Evaluation]]:
    """The benchmarks, and a few divisions between open and closed borders."""
    closed = [mark for mark in front.benchmarks if front.kinds[mark.name] == "closed"]
    others = [mark for mark in front.benchmarks if mark not in closed]
    kept = np.array([travel_kept(front.problem, point) for point in front.points])
    nearest = [front.points[np.abs(kept - share).argmin()] for share in (0.9, 0.75, 0.5, 0.25)]
    yield from ((found.name, found) for found in (*others, *dict.fromkeys(nearest), *closed))
