"""What `regions tiers` says, in the terminal and on its page."""

from regions.errors import listing
from regions.network.named import AREAS, ZONES
from regions.report.brief import words
from regions.report.brief.tier_map import named_patches
from regions.results import Block, Table
from regions.search.tiers.result import CLOSEST, EVEN, OWN, THRESHOLDS, Scored, Tiers
from regions.wording import counted

PREMISE = (
    "Each place gets a level of measures, which cuts its residents' contacts. All figures are a model's estimates."
)
ASSUMED = "How much a real measure cuts contacts is assumed here, not measured."
NO_ADVICE = "How many contacts to give up is a political choice; this page recommends none."


def units_of(found: Tiers, name: str) -> str:
    """What the units of this `name` are called: `commuting zones`, `provinces`, `single areas`."""
    network = found.problem.network
    return "single areas" if name == AREAS and name not in network.divisions else words.plural(network, name)


def rival_name(found: Tiers, rival: Scored) -> str:
    if rival.name.startswith(THRESHOLDS):
        return f"Thresholds on {units_of(found, rival.name.removeprefix(THRESHOLDS))}"
    names = {EVEN: "The same cut everywhere", OWN: "Your own tiers", CLOSEST: "The rule to publish"}
    return names.get(rival.name, f"This plan, by {units_of(found, found.units_name)}")


def warning(found: Tiers) -> str:
    if found.change is not None and found.change.is_kept:
        return "Keep the earlier plan: a change would gain too little to be sure of."
    if found.verdict == "no_clear_gain":
        return "Tiers bring no clear gain over the same cut everywhere: the difference is within the uncertainty."
    if found.verdict == "rule_as_good":
        assert found.against is not None
        return f"A simple rule does as well as this plan: thresholds on the {units_of(found, found.against)}."
    return ""


def headline(found: Tiers) -> list[str]:
    even, plan = found.rivals[EVEN], found.plan
    return [
        f"Cutting {words.level(plan.contacts_cut)} of contacts everywhere would {words.prevents(even.prevented)} of "
        "infections, compared with no measures.",
        f"This plan cuts as many contacts, but where they matter most, and "
        f"{words.prevents(plan.prevented, 'prevents')} of infections.",
    ]


def cautions(found: Tiers) -> str:
    sure = found.sureness
    sentences = [*_plain_counts(found), ASSUMED]
    if found.verdict != "no_clear_gain" and sure.after_six_months < sure.even_after_six_months:
        sentences.append("Left unchanged for six months, the plan does worse than the same cut everywhere.")
    return " ".join(sentences)


def _plain_counts(found: Tiers) -> list[str]:
    plan, problem = found.plan, found.problem
    if plan.plain_infections is None or plan.plain_contacts_cut is None:
        return []
    prevented = words.prevents(1 - plan.plain_infections / problem.plain.open.infections, "prevents")
    cut = words.level(plan.plain_contacts_cut)
    return [
        f"These shares are weighted. In plain counts, the plan cuts {cut} of contacts and {prevented} of infections."
    ]


def level_lines(found: Tiers) -> list[str]:
    """Who has each level."""
    division, ranked = named_patches(found.problem.network, found.cuts)
    level_of = dict(zip(division.labels.tolist(), found.cuts.tolist(), strict=True))
    lines = []
    for cut, people in found.people_by_level().items():
        if cut:
            names = [division.names[label].partition(", ")[0] for label in ranked if level_of[label] == cut]
            lines.append(
                f"{words.level(cut)} fewer contacts: {words.rounded_people(people)} people, in {listing(names, 3)}"
            )
        else:
            lines.append(f"No measures: {words.rounded_people(people)} people")
    return lines


def who_pays(found: Tiers) -> str:
    total = found.problem.network.population.sum()
    parts = [
        f"{words.rounded_people(people)} people ({words.share(float(people / total))}) cut "
        + (f"{words.level(cut)} of their contacts" if cut else "none")
        for cut, people in found.people_by_level().items()
    ]
    return f"{'; '.join(parts)}."


def rule_to_publish(found: Tiers) -> str:
    rule, plan = found.rivals[CLOSEST], found.plan
    assert rule.thresholds is not None
    steps = [
        f"{words.level(level)} from {threshold:,.10g}"
        for level, threshold in zip(found.levels, rule.thresholds, strict=True)
        if (rule.cuts >= level).any()
    ]
    if not steps:
        return f"no thresholds on {units_of(found, found.units_name)} cut so few contacts."
    steps[0] += f" {words.cases_label(found.problem.outbreak.uses_cases)}"
    cost = ""
    if words.level(rule.contacts_cut) != words.level(plan.contacts_cut):
        cost = f"cuts {words.level(rule.contacts_cut)} of all contacts and "
    return (
        f"for {units_of(found, found.units_name)}, cut {', and '.join(steps)}. That {cost}"
        f"{words.prevents(rule.prevented, 'prevents')}, and is {words.lead(rule.prevented - plan.prevented)} this plan."
    )


def best_map(found: Tiers) -> str:
    """Which map serves a threshold rule best."""
    rules = [rival for name, rival in found.rivals.items() if name.startswith(THRESHOLDS)]
    parts = []
    for rule in sorted(rules, key=lambda rule: -rule.prevented):
        patches = "" if rule.patches is None else f" ({counted(rule.patches, 'separate place')})"
        parts.append(f"{words.share(rule.prevented)} on {units_of(found, rule.name.removeprefix(THRESHOLDS))}{patches}")
    return f"levels that go by cases a head alone prevent {', '.join(parts)}."


def how_sure(found: Tiers) -> str:
    sure = found.sureness
    return (
        f"in 9 of 10 simulations the plan prevents {words.span(sure.low, sure.high)}, and is "
        f"{words.span(sure.lead_low, sure.lead_high, ' points')} ahead of the same cut everywhere. If each level cuts "
        f"only half as much, it {words.prevents(sure.at_half_strength, 'prevents')}. Left unchanged for six months, it "
        f"{words.prevents(sure.after_six_months, 'prevents')}, and the same cut everywhere "
        f"{words.share(sure.even_after_six_months)}."
    )


def own_tiers(found: Tiers) -> str:
    if (own := found.rivals.get(OWN)) is None:
        return ""
    return (
        f"they cut {words.level(own.contacts_cut)} of all contacts, and {words.prevents(own.prevented)} of infections."
    )


def change(found: Tiers) -> str:
    if (made := found.change) is None:
        return ""
    if not made.people:
        return "no change was found that is worth it."
    people, verb = words.rounded_people(made.people), "would have" if made.is_kept else "has"
    direction = "fewer" if made.gain >= 0 else "more"
    low, high = (made.gain_low, made.gain_high) if made.gain >= 0 else (-made.gain_high, -made.gain_low)
    return (
        f"moving {people} people to another level {verb} {words.share(abs(made.gain))} {direction} infections "
        f"({words.span(low, high)}) than the earlier plan."
    )


def paragraphs(found: Tiers) -> dict[str, str]:
    texts = {
        "The change": change(found),
        "Your own tiers": own_tiers(found),
        "A rule to publish": rule_to_publish(found),
        "Which map": best_map(found),
        "How sure": how_sure(found),
    }
    return {heading: text for heading, text in texts.items() if text}


def zones_meaning(found: Tiers) -> str:
    if ZONES in found.problem.network.divisions:
        return ""
    return "Commuting zones are groups of areas with much travel between them."


def describe(found: Tiers) -> list[Block]:
    problem = found.problem
    lines = [words.title(problem), warning(found), *headline(found), *(f"  {line}" for line in level_lines(found))]
    lines += [cautions(found), *(f"{heading}: {text}" for heading, text in paragraphs(found).items())]
    lines += [words.basis(problem), *(f"Warning: {text}" for text in problem.caveats)]
    return ["\n".join(filter(None, lines))]


def describe_in_full(found: Tiers) -> list[Block]:
    rows = [
        [
            rival_name(found, one),
            *(f"{share:.1%}".replace("-0.0", "0.0") for share in (one.contacts_cut, one.prevented, one.saving)),
            "-" if one.patches is None else f"{one.patches:,}",
            ", ".join(f"{threshold:,.3g}" for threshold in one.thresholds or ()),
        ]
        for one in (found.plan, *found.rivals.values())
    ]
    header = ["option", "contacts cut", "prevented", "saved over an even cut", "patches", "thresholds"]
    return [*describe(found), Table(header, rows)]
