"""The page's content for a plan of borders."""

from regions.network.named import REST
from regions.report.brief import words
from regions.report.brief.page_text import Bar, Content, Row
from regions.report.brief.plan_map import borders_map
from regions.report.maps.canvas import canvas_of
from regions.report.phrases import STOPPED
from regions.search.brief.result import Brief, Option, Region
from regions.search.rivals import HOT_SPOTS
from regions.wording import counted

WELL_AHEAD = 0.02
_BORDER_HEADS = [("Commutes", "stopped"), ("Opening it", "would add*")]


def borders_content(brief: Brief) -> Content:
    problem, network = brief.problem, brief.problem.network
    canvas = canvas_of(network)
    closing = words.paragraphs(brief, with_counts=True)
    # The bars have these figures. Only a rule that is well ahead needs a word on why it is not the plan.
    closing.pop(words.ALTERNATIVE, None)
    if brief.rules[0].prevented < brief.plan.prevented + WELL_AHEAD:
        del closing[words.SIMPLE_RULE]
    small_print = [words.NO_ADVICE, words.zones_meaning(brief), words.basis(problem)]
    return Content(
        network,
        title=words.title(problem),
        premise=words.premise(network),
        warning=words.warning(brief),
        headline=words.headline(brief),
        cautions=words.cautions(brief),
        caveats=[STOPPED, *words.caveats(brief)] if brief.stopped else words.caveats(brief),
        bar_heads=[("Commutes", "stopped"), ("People in areas that lose", "over 80% of commutes")],
        bars=[_bar(brief, key, option) for key, option in shown_options(brief).items()] + [_rule_bar(brief.rules[0])],
        drawing=None if canvas is None else borders_map(brief, canvas),
        noun="region",
        row_heads=[("", "People"), cases_head(brief.has_reports), *_BORDER_HEADS],
        rows=[_row(region) for region in brief.regions if region.name != REST],
        rest=next((_row(region) for region in brief.regions if region.name == REST), None),
        elsewhere="the report lists them",
        rows_note=(
            "* Extra infections in the country if only this border were opened; neighbours share borders, so these do "
            f"not add up. Nationally: {words.rate(brief.cases_per_100k)} {words.cases_label(brief.has_reports)}."
        ),
        closing=closing,
        small_print=" ".join(filter(None, small_print)),
    )


def cases_head(has_reports: bool) -> tuple[str, str]:
    return ("Last week's", "cases/100,000") if has_reports else ("Infected", "per 100,000")


def shown_options(brief: Brief) -> dict[str, Option]:
    """The existing division, the plan unless that is the same, and the alternative, by their keys in `doubts`."""
    plan = None if brief.verdict == "keep_existing" else brief.plan
    options = {"existing": brief.existing, "plan": plan, "alternative": brief.alternative}
    return {key: option for key, option in options.items() if option is not None}


def _bar(brief: Brief, key: str, option: Option) -> Bar:
    if key == "existing":
        label = f"The {words.existing_name(brief, True).removeprefix('the ')}"
    else:
        label = f"{'This plan' if key == 'plan' else 'Alternative'}: {words.built_from(brief, option)}"
    text = f"{words.share(option.prevented)} ({words.interval(brief, key)})"
    return Bar(label, option.prevented, text, _costs(option), key == "plan")


def _rule_bar(rule: Option) -> Bar:
    label = "the same cut everywhere"
    if rule.name == HOT_SPOTS:
        label = f"seal off {counted(words.closed_areas(rule), 'hard-hit area')}"
    return Bar(f"Simple rule: {label}", rule.prevented, words.share(rule.prevented), _costs(rule), False)


def _costs(option: Option) -> list[str]:
    return [words.share(option.travel_stopped), words.rounded_people(option.people_losing_over_80)]


def _row(region: Region) -> Row:
    prevents = region.border_prevents
    added = "" if prevents is None else "under 0.1%" if abs(prevents) < 0.0005 else f"{prevents:.1%}".replace("-", "−")
    people = words.rounded_people(region.population)
    cells = [people, words.rate(region.cases_per_100k), words.share(region.travel_stopped), added]
    return Row(region.name, words.members(region.name, region.largest, region.areas), cells, region.population)
