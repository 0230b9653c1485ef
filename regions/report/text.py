"""What `run`, `optimise` and `propose` print."""

import numpy as np

from regions.network.borders import link_notes
from regions.network.network import Network
from regions.report.wording import benchmark_label, people, scenario, travel_kept
from regions.search.constraints import Constraints
from regions.search.front import Front
from regions.search.problem import Evaluation, Problem
from regions.search.result import Proposal, Result
from regions.wording import counted

HEADER = ("division", "regions", "travel kept", "movements", "infections", "R")


def heading(problem: Problem, constraints: Constraints | None) -> str:
    network = problem.network
    label = " (synthetic data)" * (network.synthetic and "synthetic" not in network.title.casefold())
    rules = "; ".join(constraints.describe()) if constraints else ""
    return (
        f"{network.title}{label}: {counted(len(network), 'area')}, {network.population.sum():,.0f} people. "
        f"{scenario(problem)}\nConstraints: {rules or 'none'}.\n"
    )


def row(problem: Problem, figures: Evaluation, name: str | None = None) -> tuple[str, ...]:
    return (
        name or figures.name,
        f"{figures.regions:,}",
        f"{travel_kept(problem, figures):.1%}",
        f"{figures.movements:,.0f}",
        people(figures.infections),
        f"{figures.reproduction_number:.2f}",
    )


def front_rows(front: Front) -> list[tuple[str, ...]]:
    """Each benchmark, with the front's answers under it; without any, a few divisions along the front."""
    problem, (opened, closed, *others) = front.problem, front.benchmarks
    rows = [row(problem, opened)]
    for offer in map(front.offer, others):
        rows.append(row(problem, offer.benchmark))
        for text, point in [("same travel", offer.same_travel), ("same infections", offer.same_infections)]:
            if point is not None and point.division != offer.benchmark.division:
                rows.append(row(problem, point, f"  {text}: {point.name}"))
    if not others:
        kept = np.array([travel_kept(problem, point) for point in front.points])
        nearest = [front.points[np.abs(kept - share).argmin()] for share in (0.9, 0.75, 0.5, 0.25)]
        rows += [row(problem, point) for point in dict.fromkeys(nearest)]
    return [*rows, row(problem, closed)]


def front_verdict(front: Front) -> str:
    network = front.problem.network
    lines = [f"{benchmark_label(network, b.name)}: the front offers {front.offer(b)}." for b in front.benchmarks[2:]]
    proof = "proven optimal" if front.proven else "the best found, not proven optimal"
    lines += [""] * bool(lines)
    lines += [f"The front has {counted(len(front), 'division')}, {proof}. Which to choose is a political question."]
    lines += ["The search was stopped early; a full one may offer much more."] * (not front.complete)
    return "\n".join(["", *lines, *front.notes])


def references(problem: Problem) -> list[Evaluation]:
    return [problem.open, *map(problem.evaluate, problem.network.divisions), problem.closed]


def map_titles(problem: Problem, result: Result) -> tuple[str, str]:
    kept = result.movements / problem.open.movements if problem.open.movements else 1.0
    title = f"{counted(result.regions, 'region')}: {kept:.1%} of travel kept, {people(result.infections)} infections"
    return title, f"{scenario(problem)} Without restrictions: {people(problem.open.infections)} infections."


def proposal_titles(proposal: Proposal, network: Network) -> tuple[str, str]:
    kind = "adaptive mobility region" if proposal.method == "adaptive" else "mobility region"
    kept = network.kept_travel(proposal.division) / network.travel.sum()
    return counted(len(proposal.division), kind), f"Resolution {proposal.resolution:,.6g}; {kept:.1%} of travel kept."


def result_rows(problem: Problem, result: Result) -> list[tuple[str, ...]]:
    """Under `HEADER` and `gain`."""
    found = [("optimised", result), ("without constraints", result.unconstrained)]
    figures = [Evaluation(n, r.division, r.movements, r.infections, r.reproduction_number) for n, r in found if r]
    figures += references(problem)
    return [(*row(problem, item), f"{round(problem.gain(item, result.gamma), 4) + 0.0:.4f}") for item in figures]


def result_verdict(problem: Problem, result: Result, for_goal: bool, draws: int | None) -> str:
    multiple = f" ({result.gamma / result.gamma_star:.3g} γ*)" if result.gamma_star else ""
    meaning = "Here the front trades" if for_goal else "γ ="
    lines = ["", f"{meaning} {people(result.gamma)} movements per infection{multiple}."]
    if draws:
        lines.append(f"Optimised for the mean of {counted(draws, 'draw')}; the table is under your own parameters.")
    lines.append("This division is proven optimal." if result.proven else "This is the best found, not proven optimal.")
    if (free := result.unconstrained) is not None:
        # A goal fixes one figure, and each search then has its own γ; so compare at the same one.
        lost = result.gamma * (result.infections - free.infections) + free.movements - result.movements
        share = max(0.0, lost / problem.open.movements) if problem.open.movements else 0.0
        lines.append(f"The constraints cost {share:.4f} of gain, as much as {share:.2%} of all travel.")
    return "\n".join(lines + (link_notes(problem.network) if result.constraints.contiguous else []))
