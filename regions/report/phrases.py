"""How figures and the report speak of a problem and its divisions."""

import math
from collections.abc import Iterable, Mapping
from pathlib import PurePath

from regions.errors import listing
from regions.network.network import Network
from regions.search.evaluation import Evaluation
from regions.search.front import Front
from regions.search.problem import Problem
from regions.search.rivals import ADAPTIVE, HOT_SPOTS, MOBILITY, UNIFORM, UNITS, RivalPoint
from regions.search.standings import AS_GOOD, WHO_PAYS, existing_rows
from regions.wording import counted, option, percent

_RIVALS = {
    UNIFORM: "A uniform cut",
    HOT_SPOTS: "Closing hot spots",
    MOBILITY: "Mobility regions",
    ADAPTIVE: "Adaptive regions",
}
STOPPED = "The search was stopped early; a full one may find better divisions."


def people(number: float) -> str:
    """Whole people, unless there are so few that rounding would hide the differences."""
    return f"{number:,.0f}" if number >= 100 else f"{number:.3g}"


def start_and_horizon(problem: Problem) -> str:
    """The start and the horizon in words: `Start: 1,000 exposed in Uden. Horizon: 30 days.`"""
    return f"Start: {problem.outbreak.describe(problem.network)}. Horizon: {counted(problem.horizon, 'day')}."


def model_lines(problem: Problem) -> list[str]:
    """Where the parameters come from and, for an estimated start, the reported cases that the infections imply."""
    lines = [str(problem.assumptions)]
    if problem.implied_cases is not None:
        lines.append(f"Without restrictions, {problem.implied_cases}")
    return lines


def estimated_model(problem: Problem) -> str:
    """`model_lines` for a picture, which has room for them only where the start is estimated."""
    return "" if problem.implied_cases is None else " ".join(model_lines(problem))


def scenario(problem: Problem) -> str:
    """What a picture or the page rests on."""
    return f"{start_and_horizon(problem)} {estimated_model(problem)}".strip()


def interval_meaning(problem: Problem) -> str:
    if problem.outbreak.uses_cases and not problem.outbreak.is_estimated:
        return "Raw counts flatter a saving; the next reports are likely to bear out the interval's lower part."
    if problem.assumptions.unsettled & {"reproduction_number", "tested_fraction", "local_fraction"}:
        return "The interval covers the start, and the values that the cases cannot settle."
    return "The interval covers only the uncertainty of the start."


def travel_kept(problem: Problem, evaluation: Evaluation | RivalPoint) -> float:
    """The share of normal travel that remains."""
    return evaluation.movements / problem.open.movements if problem.open.movements else 1.0


def travel_axis(problem: Problem) -> str:
    """The words for `travel_kept`, on the axis of a front."""
    return "Weighted travel kept" if _is_weighted(problem.open, "movements") else "Travel kept"


def infections_axis(problem: Problem) -> str:
    """The words for a division's infections, on the axis of a front."""
    kind = "Weighted" if _is_weighted(problem.open, "infections") else "New"
    return f"{kind} infections in {counted(problem.horizon, 'day')}"


def _is_weighted(figures: Evaluation, name: str) -> bool:
    """Whether the figure `name` is weighted.

    It is told from the figures, since a front that was read without its data set has no more of its problem.
    """
    plain = getattr(figures, f"plain_{name}")
    return plain is not None and not math.isclose(plain, getattr(figures, name))


def run_caveats(front: Front) -> list[str]:
    return list(front.problem.caveats) if front.complete else [STOPPED, *front.problem.caveats]


def saved(share: float) -> str:
    """A saving in words: `29% fewer infections`. It has whole percents, since the start is never known better."""
    if abs(share) < 0.0005:
        return "no fewer infections"
    return f"{percent(abs(share))} {'fewer' if share > 0 else 'more'} infections"


def whole_percent(share: float, decimals: int = 0) -> str:
    return f"{round(100 * share, decimals) + 0.0:.{decimals}f}%".replace("-", "−")


def many_people(number: float) -> str:
    """A number of people in words: `2.7 million`, `208,665`."""
    return f"{number / 1e6:.1f} million" if number >= 1e6 else f"{number:,.0f}"


def size_of(evaluation: Evaluation) -> str:
    """A division's size in words: `12 regions, 961 km of border`; without polygons, the regions alone."""
    border = "" if evaluation.border_km is None else f", {evaluation.border_km:,.0f} km of border"
    return counted(evaluation.regions, "region") + border


def like_terms(front: Front) -> str:
    """What the front's like-for-like answers hold."""
    if any(_is_harsher(front.like[mark.name], mark) for mark in front.benchmarks if mark.name in front.like):
        return "as much travel, overall and in the worst-off region; no more regions or border"
    has_polygons = front.problem.open.border_km is not None
    held = ["regions", "border", "people cut off"] if has_polygons else ["regions", "people cut off"]
    if front.constraints and front.constraints.strict:
        held.append("people losing over 80%")
        if any("necks" in figures for figures in front.who_pays.values()):
            held.append("places one area wide")
    terms = f"as much travel, overall and in the worst-off region; no more {', '.join(held[:-1])} or {held[-1]}"
    return f"{terms}; no less roundness" if has_polygons else terms


def _is_harsher(answer: Evaluation, existing: Evaluation) -> bool:
    """Whether the answer cuts off more people, or is less round, than the existing division.

    Earlier releases held neither of these, and their runs are still read.
    """
    if (answer.people_cut_off or 0) > (existing.people_cut_off or 0) + 0.5:
        return True
    return existing.border_km is not None and (answer.least_roundness or 0) < (existing.least_roundness or 1) - 1e-6


def who_pays_line(figures: Mapping[str, float], existing: str) -> str:
    """A line on who loses travel under our answer, from the figures of `standings.who_pays`."""
    less, ours, theirs = (many_people(figures[key]) for key in WHO_PAYS)
    line = f"With ours {less} people keep less travel, and {ours} lose over 80% of their trips ({existing}: {theirs})."
    if _has_more_necks(figures):
        places = counted(int(figures["necks"]), "place")
        line += f" Our regions are one area wide in {places} ({existing}: {figures['existing_necks']:,})."
    return line


def _has_more_necks(figures: Mapping[str, float]) -> bool:
    return figures.get("necks", 0) > figures.get("existing_necks", 0)


def strict_advice(answers: Iterable[Mapping[str, float]]) -> str:
    """What to do if, by `standings.who_pays`, an answer leans on what the five limits leave free; otherwise empty."""
    for figures in answers:
        if _has_more_necks(figures) or figures["people_losing_over_80"] > figures["existing_losing_over_80"] + 0.5:
            return f"{option('strict', True)} also holds the losses over 80% and the places one area wide."
    return ""


def rival_label(rival: str) -> str:
    if rival.startswith(UNITS):
        return f"Whole units of {rival.removeprefix(UNITS).replace('_', ' ').strip()}"
    return _RIVALS[rival]


def blocks_ranking(front: Front) -> str:
    """Which existing division gives the better building blocks; empty unless there are two."""
    network = front.problem.network
    rows = [row for row in existing_rows(front) if row["as_units"] is not None]
    if len(rows) < 2:
        return ""
    first, *others = sorted(rows, key=lambda row: -row["as_units"])
    label = benchmark_label(network, first["division"])
    if first["as_units"] - others[0]["as_units"] < AS_GOOD:
        choice = f"{label} and {benchmark_label(network, others[0]['division'])} are as good"
    else:
        choice = f"{label} is {'better' if len(others) == 1 else 'best'}"
    rest = listing(f"{benchmark_label(network, row['division'])}: {_fewer(row['as_units'])}" for row in others)
    saves = _fewer(first["as_units"])
    return f"As building blocks, {choice}: {saves} infections than a uniform cut, on average ({rest})."


def _fewer(share: float) -> str:
    return f"{abs(share):.1%} {'fewer' if share >= 0 else 'more'}"


def benchmark_label(network: Network, name: str, regions: int | None = None) -> str:
    """A benchmark's name for readers who have not seen the command line.

    Give the number of its `regions` wherever the user may have called another division `open` or `closed`.
    """
    if name == "open" and regions in (None, 1):
        return "No restrictions"
    if name == "closed" and regions in (None, len(network)):
        return "Every area closed"
    if name in network.divisions:
        words = name.replace("_", " ").strip()
        return words[:1].upper() + words[1:]
    if name.startswith("isolate:"):
        target = name.removeprefix("isolate:")
        column, _, region = target.partition("=")
        if column in network.divisions:
            division = network.divisions[column]
            if region not in division.names and len(found := network.find(region)) == 1:
                region = division.names[division.labels[found[0]]]
            kind = column.replace("_", " ")
            return f"Isolate {region}" if kind.casefold() in region.casefold() else f"Isolate {kind} {region}"
        return f"Isolate {network.names[network.index(target)] if target in network.ids else target}"
    return name if len(name) <= 30 else PurePath(name).name
