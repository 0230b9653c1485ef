"""The parts of report.html that need no script. Each function returns markup."""

from collections.abc import Callable
from html import escape
from typing import Any

from regions.network.network import Network
from regions.report.comparison import LIKE, Answer, Comparison, comparisons
from regions.report.page import rival_chart
from regions.report.page.markup import button, each
from regions.report.page.payload import positions
from regions.report.page.rival_divisions import rival_divisions
from regions.report.phrases import (
    benchmark_label,
    blocks_ranking,
    interval_meaning,
    like_terms,
    model_lines,
    people,
    rival_label,
    strict_advice,
    travel_kept,
    whole_percent,
)
from regions.search.front import Front
from regions.search.problem import Problem
from regions.search.rivals import UNIFORM, RivalPoint
from regions.search.standings import saving
from regions.search.uncertainty.savings import COMPLIANCE, LEVEL, LOCAL_FRACTION, SUBSTITUTION
from regions.wording import counted

SAME_TRAVEL = 0.005  # shares of travel that differ by no more count as the same
LIMITS = (
    "The saving rests on blocked contacts vanishing. If people make them in their own area instead, as other models "
    "assume, little of it is left: try “blocked contacts made at home”. No test on cases shows which is true.",
    "These figures come from a model. They are meant for comparing divisions, not as a forecast.",
    "The start is uncertain, most of all the number of untested infections. The command “regions sensitivity” "
    "tries other values.",
    "Travel is the same every day. Nothing else changes over the horizon: no other measures, no change in behaviour, "
    "no infections from abroad. Everybody in an area is alike, and chance plays no part.",
    "The cost and the legality of enforcing a border are not counted.",
)


def _figures(problem: Problem) -> dict[str, Callable[[Any], str]]:
    def known(text: str, value: float | None) -> str:
        return "–" if value is None else text.format(value)

    counts: dict[str, Callable[[Any], str]] = {
        "Infections": lambda found: people(found.infections),
        "Travel kept": lambda found: f"{travel_kept(problem, found):.1%}",
    }
    if all_trips := problem.open.plain_movements:
        counts["Plain infections"] = lambda found: people(found.plain_infections)
        counts["Plain travel"] = lambda found: f"{found.plain_movements / all_trips:.1%}"
    return counts | {
        "Regions": lambda found: f"{found.regions:,}",
        "Border": lambda found: known("{:,.0f}\N{NO-BREAK SPACE}km", found.border_km),
        "Worst-off region keeps": lambda found: known("{:.1%}", found.least_region_travel),
        "People cut off": lambda found: known("{:,.0f}", found.people_cut_off),
        "Least roundness": lambda found: known("{:.2f}", found.least_roundness),
    }


def terms(front: Front) -> str:
    """What the words in the tables of burden mean."""
    text = f"{LIKE}: {like_terms(front)}. " if front.like else ""
    text += "The worst-off region keeps the smallest share of its residents' trips. People are cut off when their "
    text += "area loses over 90% of its trips. Roundness is 1 for a disc and near 0 for a corridor; the most populous "
    text += "region is left out."
    if advice := strict_advice(front.who_pays.values()):
        text += f" A run with {advice}"
    losers = [compared.losers for compared in comparisons(front)]
    return each("p", filter(None, [text, *losers, blocks_ranking(front)]), "note")


def rivals(front: Front) -> str:
    """The chart of the rivals, and their table at each existing division's travel."""
    if not front.rivals:
        return "<p>Travel causes no infections here, so there is nothing to compare.</p>"
    return rival_chart.chart(front) + "".join(_rival_table(front, compared) for compared in comparisons(front))


def _rival_table(front: Front, compared: Comparison) -> str:
    """The table of one existing division's answers and rivals.

    Options that miss its travel stand apart, since their savings do not compare.
    """
    problem, existing, position = front.problem, compared.benchmark, positions(front)
    figures, home = _figures(problem), position[id(existing)]
    options: list[tuple[str, Any]] = [(button(compared.label, home), existing)]
    options += [(button(a.title, position[id(a.evaluation)], home), a.evaluation) for a in compared.answers]
    options += [(_rival_head(front, point, home), point) for point in compared.rivals]
    level, apart = "", ""
    for label, found in options:
        cells = each("td", [whole_percent(saving(found, existing), 1), *(text(found) for text in figures.values())])
        gap = travel_kept(problem, found) - travel_kept(problem, existing)
        if abs(gap) <= SAME_TRAVEL:
            level += f'<tr><th scope="row">{label}</th>{cells}</tr>'
        else:
            note = f"keeps {100 * abs(gap):.1f} points {'more' if gap > 0 else 'less'} travel"
            apart += f'<tr><th scope="row">{label}<small>{note}</small></th>{cells}</tr>'
    if apart:
        why = "Not at this travel, so these savings do not compare"
        heading = f'<tr><th scope="rowgroup" colspan="{len(figures) + 2}">{why}</th></tr>'
        apart = f'<tbody class="apart">{heading}{apart}</tbody>'
    head = "".join(f'<th scope="col">{title}</th>' for title in ["Option", "Fewer infections", *figures])
    title = escape(f"At the travel of {compared.label}")
    return (
        f'<h3>{title}</h3><div class="scroll" tabindex="0" role="group" aria-label="{title}"><table class="rivals">'
        f"<thead><tr>{head}</tr></thead><tbody>{level}</tbody>{apart}</table></div>"
    )


def _rival_head(front: Front, point: RivalPoint, home: int) -> str:
    """A rival's name, with a way to each of its divisions."""
    label, position = rival_label(point.rival), positions(front)
    behind = [rival.evaluation for rival in rival_divisions(front) if rival.point is point]
    if len(behind) == 1:
        return button(label, position[id(behind[0])], home)
    if behind:
        low, high = (button(f"{travel_kept(front.problem, one):.1%}", position[id(one)], home) for one in behind)
        return f"{escape(label)}<small>between its divisions at {low} and {high} of travel</small>"
    why = (
        "no borders to map" if point.rival == UNIFORM else "its division was not saved; run the search again to map it"
    )
    return f"{escape(label)}<small>{why}</small>"


def doubts(front: Front) -> str:
    """The table of "How sure is this?"; empty without an existing division."""

    def row(label: str, answer: Answer) -> str:
        assert answer.doubts is not None
        others = answer.doubts.at_compliance, answer.doubts.with_substitution, answer.doubts.with_local_fraction
        cells = [whole_percent(answer.share), answer.interval, *map(whole_percent, others)]
        return f'<tr><th scope="row">{escape(label)}, {answer.title.lower()}</th>{each("td", cells)}</tr>'

    rows = [row(found.label, answer) for found in comparisons(front) for answer in found.answers if answer.doubts]
    if not rows:
        return ""
    heads = ["Compared with", "Fewer infections", f"{LEVEL:.0%} interval", f"If {COMPLIANCE:.0%} of crossings stop"]
    heads += [f"If {SUBSTITUTION:.0%} of blocked contacts move home", f"If {LOCAL_FRACTION:.0%} of contacts are local"]
    head = "".join(f'<th scope="col">{text}</th>' for text in heads)
    return (
        '<div class="scroll" tabindex="0" role="group" aria-labelledby="doubts-heading"><table id="doubts">'
        f"<thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody></table></div>"
        f'<p class="note">{interval_meaning(front.problem)} Each of the other columns changes one '
        "assumption, for both divisions; the borders stay where they are.</p>"
    )


def benchmarks(front: Front, what_if: Problem) -> str:
    problem, position, rows = front.problem, positions(front), []
    figures, listed = _figures(problem), []
    for benchmark in front.benchmarks:
        listed.append((benchmark_label(problem.network, benchmark.name, benchmark.regions), benchmark))
        listed += [(c.like_label, c.like.evaluation) for c in comparisons(front) if c.like and c.benchmark is benchmark]
    for label, strict in listed:
        leaky = strict if what_if is problem else what_if.evaluate(strict.division)
        rows.append(
            f'<tr data-division="{position[id(strict)]}"><th scope="row">{button(label, position[id(strict)])}</th>'
            + each("td", (figure(strict) for figure in figures.values()))
            + each("td", (figures[title](leaky) for title in ("Infections", "Travel kept")), "leaky")
            + each("td", [str(front.offer(strict))], "words")
            + "</tr>"
        )
    head = "".join(f'<th scope="col">{title}</th>' for title in ["Division", *figures])
    head += each("th", ["Infections, what if", "Travel kept, what if"], "leaky")
    return f"<thead><tr>{head}{each('th', ['The front offers'], 'words')}</tr></thead><tbody>{''.join(rows)}</tbody>"


def unmeasured(network: Network) -> str:
    if network.boundaries is not None:
        return ""
    pieces = "" if network.has_adjacency else ", nor whether a region is in one piece"
    text = f"The data set has no polygons, so border length and compactness cannot be measured{pieces}."
    return each("p", [text], "note")


def assumptions(front: Front) -> str:
    problem = front.problem
    rules = [] if front.constraints is None else front.constraints.describe()
    texts = [
        "Travel inside a region is free, and travel between regions stops. Travel kept counts movements between "
        f"areas: {problem.plain.open.movements:,.0f} in {counted(problem.horizon, 'day')} without restrictions.",
        f"At the start {people(float(problem.state.active.sum()))} people are exposed or infectious. "
        "Infections are the new ones from then on, tested or not.",
        "The model is SEI2R2 (Gösgens et al. 2021), in which those whose infection is reported do not travel. R is "
        "the reproduction number without restrictions or immunity. Contacts that are not local come with travel.",
        *model_lines(problem),
        f"Constraints on the front's divisions: {'; '.join(rules)}. Benchmarks need not meet them."
        if rules
        else "There are no constraints on the regions: one may lie in several pieces.",
        *front.notes,
    ]
    return each("li", texts)


def limits(front: Front) -> str:
    found = "are proven optimal" if front.proven else "are the best that the search found, not proven optimal"
    problem = front.problem
    optimality = f"The front's divisions {found}."
    if problem.compliance < 1:
        optimality += " They were searched with no traveller exempt, and then ranked again."
    elif not problem.substitution:
        optimality += " They were chosen for borders that do not leak."
    counting = problem.weights.meaning() or "Every trip and every infection counts the same."
    losses = (f"Left out of the data: {loss.message}" for loss in front.problem.network.losses)
    return each("li", [*LIMITS, counting, optimality, *losses])
