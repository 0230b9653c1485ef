"""What `regions optimise` and `regions propose` print."""

import numpy as np

from regions.epidemic.caveats import data_caveats
from regions.errors import listing
from regions.network.arrays import sums
from regions.network.division import Division
from regions.network.geography.borders import link_notes
from regions.network.network import Network
from regions.report.phrases import (
    model_lines,
    people,
    strict_advice,
    travel_kept,
    who_pays_line,
    whole_percent,
)
from regions.report.terminal import burden_legend, division_table, heading, warning_lines
from regions.results import Block, Table
from regions.search.evaluation import Evaluation
from regions.search.problem import Problem
from regions.search.result import Proposal, Result
from regions.search.standings import who_pays
from regions.search.update import Update
from regions.wording import counted, percent

MOST_MOVES = 25  # the most moves that are listed, unless the user has asked for more


def proposal_name(proposal: Proposal) -> tuple[str, str]:
    """What was proposed, and a detail of it."""
    division = proposal.division
    if proposal.method == "hot-spots":
        alone = np.bincount(division.labels)[division.labels] == 1
        inhabitants = f"{proposal.network.population[alone].sum():,.0f} people live there"
        return f"{counted(alone.sum(), 'area')} closed by the hot-spot rule", inhabitants
    kind = "adaptive mobility region" if proposal.method == "adaptive" else "mobility region"
    return counted(len(division), kind), f"Resolution {proposal.resolution:,.6g}"


def describe_proposal(proposal: Proposal) -> list[Block]:
    network = proposal.network
    name, detail = proposal_name(proposal)
    kept = network.kept_travel(proposal.division) / network.travel.sum()
    blocks: list[Block] = [f"{name}. {detail}; {kept:.1%} of travel kept.", _largest(network, proposal.division)]
    blocks.append(warning_lines(proposal.problem.caveats if proposal.problem else data_caveats(proposal.network)))
    if problem := proposal.problem:
        blocks.append("\n".join(model_lines(problem)))
        blocks.append(_beside_existing(problem, [problem.evaluate(proposal.division, name="proposed")]))
        blocks.append(burden_legend(problem.open.border_km is not None))
    return blocks


def describe_result(result: Result) -> list[Block]:
    problem, found = result.problem, [result.evaluation()]
    if result.unconstrained:
        found.append(result.unconstrained.evaluation("without constraints"))
    rival = _rival(result)
    if rival and rival.name not in ("open", "closed", *problem.network.divisions):
        found.append(rival)
    return [
        _update_lines(result.update) if result.update else "",
        heading(problem, result.constraints),
        _beside_existing(problem, found, result.gamma),
        burden_legend(result.border_km is not None),
        _largest(problem.network, result.division) if result.previous is None else _moves(result),
        _against(result, rival) if rival else "",
        _verdict(result),
    ]


def _update_lines(update: Update) -> str:
    lines = [_advice(update)]
    if update.advice == "keep" and update.found != update.previous:
        lines.append("The figures and files are of that alternative. Start the next update from the division you keep.")
    if handover := update.handover:
        parts = {"Taken over": handover.taken_over, "Overridden": handover.overridden, "Lapsed": handover.lapsed}
        said = [f"{word}: {'; '.join(phrases)}." for word, phrases in parts.items() if phrases]
        lines.append(" ".join([f"An update of {handover.earlier.name}.", *said]))
    return "\n".join(lines)


def _advice(update: Update) -> str:
    if update.previous_fails:
        return f"Advice: change. The previous division does not meet: {'; '.join(update.previous_fails)}."
    if update.found == update.previous:
        return "Advice: no change. No better division was found."
    share, low, high = (whole_percent(value, 1) for value in update.gain[:3])
    if update.gain.of == "infections":
        gain = f"prevents {share} of the previous division's infections"
    else:
        gain = f"gains as much as {share} of all travel"
    if update.gain.low < update.gain.high:
        gain += f" (90% interval: {low} to {high})"
    if update.advice == "change":
        return f"Advice: change. The new division {gain}."
    return f"Advice: no change. The best alternative {gain}, which is within the noise."


def _rival(result: Result) -> Evaluation | None:
    """The division that the result was to start from, or to be like."""
    given, problem = result.previous or result.constraints.like, result.problem
    if given is None:
        return None
    division = problem.network.division(given)
    unnamed = "the previous division" if result.update and result.update.handover else "the given division"
    name = next((name for name, own in problem.network.divisions.items() if own == division), unnamed)
    return problem.evaluate(division, name=name)


def _against(result: Result, rival: Evaluation) -> str:
    saving = 1 - result.infections / rival.infections if rival.infections else 0.0
    points = 100 * (travel_kept(result.problem, result.evaluation()) - travel_kept(result.problem, rival))
    travel = (
        "the same travel"
        if abs(points) < 0.5
        else f"{abs(points):.0f} points {'more' if points > 0 else 'less'} travel"
    )
    figures = who_pays(result.problem.network, rival.division, result.division)
    payers = who_pays_line(figures, rival.name)
    if result.previous is None and (advice := strict_advice([figures])):
        payers += f"\n{advice}"
    change = f"{percent(abs(saving))} {'fewer' if saving >= 0 else 'more'} infections"
    return f"Against {rival.name}: {change}, with {travel}.\n{payers}"


def _moves(result: Result) -> Table | str:
    network, previous = result.problem.network, result.previous
    assert previous is not None
    before = dict(zip(previous.names, network.region_names(previous), strict=True))
    after = result.division.to_dict()
    rows = [
        [network.label(network.index(area)), before[source], after[area] if target is None else before[target]]
        for area, source, target in result.moves
    ]
    if len(rows) > MOST_MOVES and result.arguments.get("max_moves") is None:
        return f"{counted(len(rows), 'area')} change region; moves.csv lists them. {_largest(network, result.division)}"
    return Table(["move", "from", "to"], rows, text_columns=3) if rows else "No move was found that helps."


def _beside_existing(problem: Problem, found: list[Evaluation], gamma: float | None = None) -> Table:
    shown = [*found, problem.open, *map(problem.evaluate, problem.network.divisions), problem.closed]
    return division_table(problem, [(figures.name, figures) for figures in shown], gamma)


def _largest(network: Network, division: Division) -> str:
    names, sizes = network.region_names(division), sums(division.labels, network.population)
    return f"Regions, by size: {listing((names[k] for k in (-sizes).argsort(kind='stable')), 8)}."


def _verdict(result: Result) -> str:
    problem, draws = result.problem, result.arguments.get("robust")
    multiple = f" ({result.gamma / result.gamma_star:.3g} γ*)" if result.gamma_star else ""
    meaning = "Here the front trades" if result.arguments.get("gamma") is None else "γ ="
    lines = [f"{meaning} {people(result.gamma)} movements per infection{multiple}."]
    if draws:
        lines.append(f"Optimised for the mean of {counted(draws, 'draw')}; the table is under your own parameters.")
    lines.append("This division is proven optimal." if result.proven else "This is the best found, not proven optimal.")
    if (free := result.unconstrained) is not None:
        # A goal fixes one figure, and each search then has its own γ; so compare at the same one.
        lost = result.gamma * (result.infections - free.infections) + free.movements - result.movements
        share = max(0.0, lost / problem.open.movements) if problem.open.movements else 0.0
        lines.append(f"The constraints cost {share:.4f} of gain, as much as {share:.2%} of all travel.")
    return "\n".join(lines + (link_notes(problem.network) if result.constraints.contiguous else []))
