"""What the brief says. Its reader has one minute and no glossary, so no sentence here uses a term of ours."""

import datetime
from collections.abc import Sequence

from regions.network.named import AREAS, REST, ZONES
from regions.network.network import Network
from regions.report.phrases import benchmark_label, many_people, model_lines, whole_percent
from regions.search.brief.result import Brief, Option, Region
from regions.search.problem import Problem
from regions.search.rivals import HOT_SPOTS
from regions.search.standings import AS_GOOD
from regions.wording import counted

SIMPLE_RULE, ALTERNATIVE = "The best simple rule", "The alternative"
MOST_PAYERS = 3
NO_ADVICE = "How much travel to give up is a political choice; this page recommends none."
# A column's name is only made plural if it ends in one of these English words.
_PLURALS = {"county": "counties", "municipality": "municipalities", "community": "communities"} | {
    word: f"{word}s"
    for word in (
        *("area", "board", "borough", "canton", "department", "district", "division", "governorate"),
        *("prefecture", "province", "region", "state", "voivodeship", "zone"),
    )
}


def premise(network: Network) -> str:
    example = network.names[network.population.argmax()].partition(", ")[0]
    return (
        f"Travel is allowed within a region, not out of it. A region is one or more areas such as {example}. "
        "All figures are model estimates."
    )


def title(problem: Problem) -> str:
    """The brief's title: `The Netherlands, 17 August to 16 September 2020`."""
    network, first = problem.network, problem.outbreak.start_date(problem.network)
    place = network.title or "Lockdown regions"
    if network.synthetic and "synthetic" not in place.casefold():
        place += " (synthetic data)"
    if first is None:
        return f"{place}: {counted(problem.horizon, 'day')} from {problem.outbreak.describe(network)}"
    last = first + datetime.timedelta(problem.horizon)
    return f"{place}, {_day(first, with_year=first.year != last.year)} to {_day(last)}"


def _day(date: datetime.date, with_year: bool = True) -> str:
    text = f"{date.day} {date:%B}"
    return f"{text} {date.year}" if with_year else text


def plural(network: Network, name: str) -> str:
    """What a division's regions are called: `provinces`, `security regions`, or else `regions of NAME`."""
    if name not in network.divisions:
        return "commuting zones" if name == ZONES else f"regions of {benchmark_label(network, name)}"
    *first, last = name.replace("_", " ").casefold().split() or [""]
    if not first and last == "region":
        return "existing regions"  # the plan's are regions too
    if last in _PLURALS or last in _PLURALS.values():
        return " ".join([*first, _PLURALS.get(last, last)])
    return f"regions of {benchmark_label(network, name)}"


def existing_name(brief: Brief, counted_too: bool = False) -> str:
    """The existing division in words: `the provinces`, or `the 12 provinces`."""
    assert brief.existing is not None
    number = f"{brief.existing.regions:,} " if counted_too else ""
    return f"the {number}{plural(brief.problem.network, brief.existing.name)}"


def share(value: float) -> str:
    """A share in whole percents. One that would round to nothing is not called nothing."""
    return "under 1%" if 0.0005 <= value < 0.005 else whole_percent(value)


def level(cut: float) -> str:
    """A share of contacts: `20%`, `4.3%`."""
    return f"{100 * cut:.0f}%" if cut >= 0.0995 else f"{100 * cut:.2g}%"


def rounded_people(number: float) -> str:
    """A rounded number of people: `2.5 million`, `210,000`."""
    return many_people(number if number >= 1e6 else float(f"{number:.2g}"))


def prevents(value: float, verb: str = "prevent") -> str:
    """The words for a prevented share: `prevent 12%`, or `add 3%` if it is negative.

    An option can add infections, such as when contacts move into a town with many cases.
    """
    return f"{verb} {share(value)}" if value > -0.005 else f"{verb.replace('prevent', 'add')} {share(-value)}"


def span(low: float, high: float, unit: str = "%") -> str:
    """A range in words: `12 to 45%`."""
    return f"{whole_percent(low)[:-1]} to {whole_percent(high)[:-1]}{unit}"


def lead(value: float) -> str:
    """A lead in words: `3 points ahead of`."""
    if abs(value) <= 0.005:
        return "within half a point of"
    return f"{counted(abs(100 * value), 'point')} {'ahead of' if value > 0 else 'behind'}"


def warning(brief: Brief) -> str:
    """The first sentence, if the plan is not clearly better than what else could be done; otherwise empty."""
    if brief.verdict == "better":
        return ""
    if brief.verdict == "rule_as_good":
        assert brief.rule_as_good is not None
        rule = _rule_name(brief, brief.rule_as_good)
        return f"A simple rule does as well as this plan, and hits about as many people hard, or fewer: {rule}."
    if brief.existing is None:
        return "Borders bring no clear gain here: what they prevent is within the model's uncertainty."
    existing = existing_name(brief)
    return {
        "keep_existing": f"No plan was found that does better than {existing}.",
        "limited": f"Within the limits that were set, no plan was found that does as well as {existing}.",
        "no_clear_gain": f"This plan brings no clear gain over {existing}: the difference is within the uncertainty.",
    }[brief.verdict]


def headline(brief: Brief) -> list[str]:
    """What the existing division and the plan each buy against no restrictions."""
    plan, existing = brief.plan, brief.existing
    ours = f"This plan's {counted(plan.regions, 'region')}"
    if existing is None:
        return [
            "There are no existing borders to compare with, so this is one example.",
            f"{ours} would stop {share(plan.travel_stopped)} of commutes between areas, and "
            f"{prevents(plan.prevented)} of the infections that no restrictions would bring.",
        ]
    lines = [
        f"Closing the borders of {existing_name(brief, True)} would stop {share(existing.travel_stopped)} of commutes "
        f"between areas, and {prevents(existing.prevented)} of infections, compared with no restrictions."
    ]
    if brief.verdict != "keep_existing":
        stopped = share(plan.travel_stopped)
        stop = "also stop" if stopped == share(existing.travel_stopped) else "stop"
        lines.append(f"{ours} {stop} {stopped} of commutes, and {prevents(plan.prevented)} of infections.")
    return lines


def cautions(brief: Brief) -> str:
    """What a reader of the headline alone would get wrong. Empty if there is nothing."""
    plan, existing, doubts = brief.plan, brief.existing, brief.doubts["plan"]
    found = _plain_counts(brief)
    if existing is not None:
        ours, theirs = (rounded_people(one.people_losing_over_80) for one in (plan, existing))
        if ours != theirs and plan.people_losing_over_80 > existing.people_losing_over_80:
            found.append(
                f"It hits some places harder: {ours} people live in areas that lose over 80% of their commutes, "
                f"against {theirs} with {existing_name(brief)}."
            )
    fades = []
    if doubts.if_contacts_move_home < plan.prevented / 2:
        fades.append("most of the gain is lost if people meet others close to home instead")
    if _has_lead(brief) and doubts.after_six_months < brief.doubts["existing"].after_six_months - AS_GOOD:
        fades.append(f"over six months {existing_name(brief)} do better")
    if fades:
        sentence = ", and ".join(fades)
        found.append(f"{sentence[0].upper()}{sentence[1:]}.")
    return " ".join(found)


def _plain_counts(brief: Brief) -> list[str]:
    """A sentence with the plan's plain counts, if the problem has weights."""

    def stops_and_prevents(option: Option) -> tuple[str, str]:
        unrestricted = brief.problem.open
        assert option.plain_movements is not None and option.plain_infections is not None
        stopped = 1 - option.plain_movements / (unrestricted.plain_movements or 1)
        return share(stopped), prevents(1 - option.plain_infections / (unrestricted.plain_infections or 1))

    if brief.plan.plain_infections is None:
        return []
    stopped, prevented = stops_and_prevents(brief.plan)
    text = f"In plain counts, the plan would stop {stopped} of commutes and {prevented} of infections"
    if brief.existing is not None and _has_lead(brief):
        stopped, prevented = stops_and_prevents(brief.existing)
        text += f"; {existing_name(brief)} would stop {stopped} and {prevented}"
    return [f"These shares are weighted. {text}."]


def cases_label(has_reports: bool) -> str:
    return "cases per 100,000 last week" if has_reports else "infected per 100,000 at the start"


def rate(value: float) -> str:
    return f"{value:,.0f}" if value >= 9.95 or not value else f"{value:.1f}"


def members(name: str, largest: Sequence[str], areas: int) -> list[str]:
    """Ways to say which areas a region holds, the longest first: `Utrecht, Almere and 3 more`, and last `5 areas`.

    A region that is called after its largest area has `with Diemen and 3 more`.
    """
    towns = [town.partition(", ")[0] for town in largest]
    opening, in_short = "", counted(areas, "area")
    if name.partition(", ")[0] in (towns[0], f"{towns[0]} region"):
        if areas == 1:
            return ["on its own"]
        opening, towns, areas = "with ", towns[1:], areas - 1
    ways = [f"{', '.join(towns[:count])} and {areas - count:,} more" for count in range(len(towns), 0, -1)]
    return [*(opening + way.removesuffix(" and 0 more") for way in ways), in_short]


def region_line(brief: Brief, region: Region, in_full: bool) -> str:
    """A region's name, size and cases. With `in_full`, it explains the cases and gives the country's."""
    size = f"{counted(region.areas, 'area')}, {rounded_people(region.population)} people"
    cases = f"{rate(region.cases_per_100k)} per 100,000"
    if in_full:
        cases = f"{rate(region.cases_per_100k)} {cases_label(brief.has_reports)}"
        cases += f", against {rate(brief.cases_per_100k)} nationally"
    return f"{region.name} ({size}, {cases})"


def other_regions(regions: tuple[Region, ...]) -> str:
    people = rounded_people(sum(region.population for region in regions))
    return f"{counted(len(regions), 'more region')} ({people} people)"


def remainder(regions: tuple[Region, ...]) -> str:
    """The regions that a list has no room for, among which may be the rest of the country."""
    others = tuple(region for region in regions if region.name != REST)
    parts = [other_regions(others)] if others else []
    for rest in (region for region in regions if region.name == REST):
        parts.append(f"the rest of the country ({rounded_people(rest.population)} people)")
    return f"and {', and '.join(parts)}"


def closed_areas(rule: Option) -> int:
    """The number of areas that the hot-spot rule closes. Each is a region, and all the others make one more."""
    return rule.regions - 1


def _rule_name(brief: Brief, rule: Option) -> str:
    if rule.name != HOT_SPOTS:
        return f"stopping {share(rule.travel_stopped)} of commutes everywhere"
    count = closed_areas(rule)
    return f"sealing off {count:,} of the worst-hit areas" if count != 1 else "sealing off one hard-hit area"


def simple_rule(brief: Brief) -> str:
    rule, plan = brief.rules[0], brief.plan
    text = f"{_rule_name(brief, rule)} would {prevents(rule.prevented)}"
    if not rule.people_losing_over_80:
        return f"{text}, and nobody would live in an area that loses over 80% of its commutes."
    return (
        f"{text}; {rounded_people(rule.people_losing_over_80)} people would live in areas that lose over 80% of their "
        f"commutes, against {rounded_people(plan.people_losing_over_80)} with this plan."
    )


def who_pays(brief: Brief, with_counts: bool) -> str:
    """The areas whose residents lose the most commutes, each beside what it loses under the existing division."""
    if not brief.payers:
        return "nobody loses a commute."
    parts = []
    for k, payer in enumerate(brief.payers[:MOST_PAYERS]):
        part = f"{payer.name} {share(payer.share)}"
        if k == 0:
            part = f"{payer.name} loses {share(payer.share)} of its residents' commutes to other areas"
        if with_counts:
            part += f", or {rounded_people(payer.trips_stopped)}{' a day' if k == 0 else ''}"
        if brief.existing is not None and _has_lead(brief):
            part += f" ({plural(brief.problem.network, brief.existing.name)}: {share(payer.existing_share)})"
        parts.append(part)
    return f"{'; '.join(parts)}."


def interval(brief: Brief, key: str) -> str:
    return span(brief.doubts[key].low, brief.doubts[key].high)


def _has_lead(brief: Brief) -> bool:
    return brief.existing is not None and brief.verdict != "keep_existing"


def how_sure(brief: Brief) -> str:
    doubts = brief.doubts["plan"]
    text = f"in 9 of 10 simulations the plan prevents {interval(brief, 'plan')}"
    if _has_lead(brief):
        text += f", and is {span(doubts.lead_low, doubts.lead_high, ' points')} ahead of {existing_name(brief)}"
    outbreak = brief.problem.outbreak
    if outbreak.uses_cases and not outbreak.is_estimated:
        return f"{text}. This start takes the counts at face value, which flatters a plan."
    return f"{text}."


def what_remains(brief: Brief) -> list[str]:
    """The two ways in which most of a saving can go."""
    doubts = brief.doubts["plan"]
    left = prevents(doubts.if_contacts_move_home, "prevents")
    at_home = f"If people make the blocked contacts close to home instead, it {left}."
    later = f"Kept up for six months, it {prevents(doubts.after_six_months, 'prevents')}"
    if not _has_lead(brief):
        return [at_home, f"{later}."]
    theirs = brief.doubts["existing"].after_six_months
    return [at_home, f"{later}, and {existing_name(brief)} {share(theirs)}."]


def built_from(brief: Brief, option: Option) -> str:
    """What an option's regions are made of: `10 new regions`, or `8 groups of security regions`."""
    if option.name == AREAS or is_of_zones(brief, option):
        return counted(option.regions, "new region")
    return f"{counted(option.regions, 'group')} of {plural(brief.problem.network, option.name)}"


def alternative(brief: Brief) -> str:
    """A sentence on what the alternative would do; empty if there is none."""
    if (other := brief.alternative) is None:
        return ""
    return (
        f"{built_from(brief, other)} would {prevents(other.prevented)} ({interval(brief, 'alternative')}), with "
        f"{rounded_people(other.people_losing_over_80)} people in areas that lose over 80% of their commutes."
    )


def ranking(brief: Brief) -> str:
    """Which existing division is the better one to close; empty unless there are two."""
    if len(brief.ranking) < 2:
        return ""
    network = brief.problem.network
    (_, edge), (_, next_edge), *_ = brief.ranking
    first, *others = (f"the {plural(network, option.name)}" for option, _ in brief.ranking)
    if edge - next_edge < AS_GOOD:
        return f"for each commute stopped, {first} do about as well as {others[0]}."
    return f"for each commute stopped, {first} prevent more than {' or '.join(others)}."


def tiers_instead(brief: Brief) -> str:
    """A clause on what tiers would prevent for the same contacts; empty if no level is small enough."""
    if (tiers := brief.tiers) is None:
        return ""
    return f"for the contacts that these borders stop, levels of local measures would {prevents(tiers.prevented)}."


def paragraphs(brief: Brief, with_counts: bool = False) -> dict[str, str]:
    """What follows the headline and the regions, by heading."""
    found = {
        "Who pays most": who_pays(brief, with_counts),
        "How sure": " ".join([how_sure(brief), *what_remains(brief)]),
        SIMPLE_RULE: simple_rule(brief),
        ALTERNATIVE: alternative(brief),
        "Existing borders": ranking(brief),
        "Tiers instead": tiers_instead(brief),
    }
    return {heading: text for heading, text in found.items() if text}


def zones_meaning(brief: Brief) -> str:
    """A sentence that explains commuting zones; empty unless a plan is made of them."""
    if not any(one is not None and is_of_zones(brief, one) for one in (brief.plan, brief.alternative)):
        return ""
    return "New regions are made of whole commuting zones, which are groups of areas with much travel between them."


def is_of_zones(brief: Brief, option: Option) -> bool:
    return option.name == ZONES and ZONES not in brief.problem.network.divisions


def basis(problem: Problem) -> str:
    """The start and the model's values."""
    return " ".join([f"Start: {problem.outbreak.describe(problem.network)}.", *model_lines(problem)])


def caveats(brief: Brief) -> list[str]:
    network = brief.problem.network
    found = list(brief.problem.caveats)
    if not network.has_adjacency:
        found.append("The data do not say which areas touch, so a region may lie in several pieces.")
    return found
