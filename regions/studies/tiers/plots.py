"""The page, the map and the trade-off of tiers."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from regions.epidemic.recent import incidence
from regions.report.brief import words
from regions.report.brief.for_borders import cases_head
from regions.report.brief.page_text import Bar, Content, Row
from regions.report.brief.plan_map import map_figure
from regions.report.brief.tier_map import TierMap, named_patches
from regions.report.drawing.house import house_style
from regions.report.drawing.style import BLUE, INK, MUTED, RED, compact_ticks, new_figure, safe, tidy
from regions.report.maps.canvas import base_map, canvas_of
from regions.search.hot_spots import rule_cases
from regions.search.tiers.result import CLOSEST, EVEN, OWN, Scored, Tiers
from regions.studies.tiers import text
from regions.wording import counted


def levels_figure(found: Tiers) -> Figure | None:
    """The map of the tiers; None, with a warning, if the areas have no location."""
    canvas = base_map(found.problem.network)
    return None if canvas is None else map_figure(TierMap(found.problem, canvas, found.cuts))


def page_content(found: Tiers) -> Content:
    problem, network = found.problem, found.problem.network
    canvas = canvas_of(network)
    division, ranked = named_patches(network, found.cuts)
    cases, has_reports = rule_cases(problem)
    rates = incidence(network, division.labels, cases)
    national = incidence(network, np.zeros(len(network), int), cases)[0]
    by_size = np.argsort(-network.population, kind="stable")

    def row(label: int) -> Row:
        areas = by_size[division.labels[by_size] == label]
        name, people, cut = division.names[label], float(network.population[areas].sum()), found.cuts[areas[0]]
        members = words.members(name, [network.names[area] for area in areas[:5]], len(areas))
        return Row(name, members, [words.rounded_people(people), words.rate(rates[label]), words.level(cut)], people)

    shown = [found.rivals[EVEN], found.existing_rule, found.rivals.get(OWN), found.plan, found.rivals[CLOSEST]]
    closing = {"Who pays": text.who_pays(found)} | text.paragraphs(found)
    closing.pop("Your own tiers", None)  # the bars have them
    return Content(
        network,
        title=words.title(problem),
        premise=text.PREMISE,
        warning=text.warning(found),
        headline=text.headline(found),
        cautions=text.cautions(found),
        caveats=list(problem.caveats),
        bar_heads=[("Contacts cut", "in all"), ("People under", "measures")],
        bars=[_bar(found, one) for one in shown if one is not None],
        drawing=None if canvas is None else TierMap(problem, canvas, found.cuts),
        noun="place",
        row_heads=[("", "People"), cases_head(has_reports), ("Contacts", "cut")],
        rows=[row(label) for label in ranked],
        rest=next((row(label) for label in range(len(division)) if label not in ranked), None),
        elsewhere="tiers.csv gives every area's level",
        rows_note=f"Nationally: {words.rate(national)} {words.cases_label(has_reports)}.",
        closing=closing,
        small_print=" ".join(filter(None, [text.NO_ADVICE, text.zones_meaning(found), words.basis(problem)])),
    )


def _bar(found: Tiers, one: Scored) -> Bar:
    is_plan, prevented = one is found.plan, words.share(one.prevented)
    if is_plan:
        prevented += f" ({words.span(found.sureness.low, found.sureness.high)})"
    people = words.rounded_people(float(found.problem.network.population[one.cuts > 0].sum()))
    return Bar(text.rival_name(found, one), one.prevented, prevented, [words.level(one.contacts_cut), people], is_plan)


@house_style()
def trade_off_figure(found: Tiers) -> Figure:
    problem, table = found.problem, found.to_frame("trade_off")
    figure = new_figure(
        "Contacts cut against infections",
        "For the same share of all contacts, a lower point means fewer infections.",
        problem.network,
        size=(8, 4.8),
        caveats=problem.caveats,
        basis=f"{words.title(problem)}. {words.basis(problem)}",
    )
    axes = tidy(figure.add_subplot(), "Share of all contacts cut", f"Infections in {counted(problem.horizon, 'day')}")
    levels = " or ".join(map(words.level, found.levels))
    label = f"Tiers of {levels}, by {text.units_of(found, found.units_name)}"
    axes.plot(table.contacts_cut, table.even_infections, color=MUTED, label="The same cut everywhere")
    axes.plot(table.contacts_cut, table.infections, ".-", color=BLUE, label=safe(label))
    if (rule := found.existing_rule) is not None:
        axes.plot(rule.contacts_cut, rule.infections, "D", color=RED, label=safe(text.rival_name(found, rule)))
    axes.plot(found.plan.contacts_cut, found.plan.infections, "*", color=BLUE, ms=15, mec="white", label="This plan")
    axes.set_ylim(bottom=0)
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.yaxis.set_major_formatter(compact_ticks())
    axes.legend(frameon=False, fontsize=9, labelcolor=INK)
    return figure
