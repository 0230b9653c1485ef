"""How figures and the report speak of a problem and its divisions."""

from pathlib import PurePath

from regions.network.network import Network
from regions.search.front import Front
from regions.search.problem import Evaluation, Problem
from regions.wording import counted, percent

STOPPED = "The search was stopped early; a full one may find better divisions."


def people(number: float) -> str:
    """Whole people, unless there are so few that rounding would hide the differences."""
    return f"{number:,.0f}" if number >= 100 else f"{number:.3g}"


def scenario(problem: Problem) -> str:
    """`Start: 1,000 exposed in Uden. Horizon: 30 days.`"""
    return f"Start: {problem.outbreak.describe(problem.network)}. Horizon: {counted(problem.horizon, 'day')}."


def interval_meaning(problem: Problem) -> str:
    if problem.outbreak.uses_cases and not problem.outbreak.is_estimated:
        return "Raw counts flatter a saving; the interval is what the next reports are likely to bear out."
    return "The interval covers only the uncertainty of the start."


def travel_kept(problem: Problem, evaluation: Evaluation) -> float:
    """The share of normal travel that remains."""
    return evaluation.movements / problem.open.movements if problem.open.movements else 1.0


def page_title(network: Network) -> str:
    return f"Lockdown regions{': ' + network.title if network.title else ''}"


def saved(share: float) -> str:
    """`29% fewer infections`. A headline has whole percentages, since the start is never known better than that."""
    if abs(share) < 0.0005:
        return "no fewer infections"
    return f"{percent(abs(share))} {'fewer' if share > 0 else 'more'} infections"


def whole_percent(share: float) -> str:
    return f"{round(100 * share)}%".replace("-", "−")


def size_of(evaluation: Evaluation) -> str:
    """`12 regions, 961 km of border`; without polygons, the regions alone."""
    border = "" if evaluation.border_km is None else f", {evaluation.border_km:,.0f} km of border"
    return counted(evaluation.regions, "region") + border


def like_terms(problem: Problem) -> str:
    """What a like-for-like answer promises."""
    if problem.open.border_km is None:
        return "as much travel, no more regions, and none worse off than the worst now (no polygons to measure border)"
    return "as much travel, no more regions or border, and no region worse off than the worst now"


def benchmark_label(network: Network, name: str) -> str:
    """A benchmark's name for readers who have not seen the command line."""
    if name in ("open", "closed"):
        return "No restrictions" if name == "open" else "Every area closed"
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


def rivals(front: Front) -> list[Evaluation]:
    """The benchmarks that a government would use: administrative divisions and the user's own, the latter first."""
    network = front.problem.network
    real = [b for b in front.benchmarks if 1 < b.regions < len(network) and not b.name.startswith("isolate:")]
    return sorted(real, key=lambda benchmark: benchmark.name in network.divisions)
