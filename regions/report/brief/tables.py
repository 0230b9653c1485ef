"""The brief's two tables, as text: the options beside each other, and the plan's regions."""

from typing import NamedTuple

from regions.network.named import REST
from regions.report.brief import words
from regions.search.brief.result import Brief, Option, Region
from regions.search.rivals import HOT_SPOTS
from regions.wording import counted


class OptionRow(NamedTuple):
    label: str
    option: Option
    prevented: str
    is_plan: bool


def option_rows(brief: Brief) -> list[OptionRow]:
    """The existing division, the plan, its alternative and the best simple rule."""
    plan, rule = brief.plan, brief.rules[0]
    labels = {}
    if brief.existing is not None:
        labels["existing"] = f"The {words.existing_name(brief, True).removeprefix('the ')}", brief.existing
    if brief.verdict != "keep_existing":
        labels["plan"] = f"This plan: {words.built_from(brief, plan)}", plan
    if (other := brief.alternative) is not None:
        labels["alternative"] = f"Alternative: {words.built_from(brief, other)}", other
    rows = [
        OptionRow(label, option, f"{words.share(option.prevented)} ({words.interval(brief, key)})", key == "plan")
        for key, (label, option) in labels.items()
    ]
    label = "the same cut everywhere"
    if rule.name == HOT_SPOTS:
        label = f"seal off {counted(words.closed_areas(rule), 'hard-hit area')}"
    return [*rows, OptionRow(f"Simple rule: {label}", rule, words.share(rule.prevented), False)]


def cost_cells(option: Option) -> list[str]:
    return [words.share(option.travel_stopped), words.rounded_people(option.people_losing_over_80)]


def regions_note(brief: Brief) -> str:
    return (
        "A border prevents this share of the country's infections: they would return if only it were opened. "
        f"Nationally: {words.rate(brief.cases_per_100k)} {words.cases_label(brief)}."
    )


def listed_regions(brief: Brief, most: int) -> tuple[list[Region], tuple[Region, ...]]:
    """The regions that get one of `most` rows, the rest of the country among them, and those that share the last."""
    if len(brief.regions) <= most:
        return list(brief.regions), ()
    rest = [region for region in brief.regions if region.name == REST]
    others = [region for region in brief.regions if region.name != REST]
    count = most - 1 - len(rest)
    return others[:count] + rest, tuple(others[count:])


def region_cells(region: Region) -> list[str]:
    """Its people, its cases, the commutes that it loses and what its border prevents."""
    prevents = region.border_prevents
    saved = "" if prevents is None else "under 0.1%" if abs(prevents) < 0.0005 else f"{prevents:.1%}"
    people = words.rounded_people(region.population)
    return [people, words.rate(region.cases_per_100k), words.share(region.travel_stopped), saved.replace("-", "−")]
