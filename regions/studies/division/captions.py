"""The words on the map of one division."""

from typing import NamedTuple

from regions.report.phrases import people, scenario, travel_kept
from regions.search.evaluation import Evaluation
from regions.search.problem import Problem
from regions.search.result import Proposal, Result
from regions.studies.division.text import proposal_name
from regions.wording import counted

_RULES = {
    "modularity": "The borders follow travel alone",
    "adaptive": "The regions are smaller round the outbreak",
    "hot-spots": "The areas with most cases a head are closed",
}


class Caption(NamedTuple):
    """A title, one line under it, and the small print on what the figures rest on."""

    title: str
    subtitle: str
    basis: str


def caption(found: Result | Proposal) -> Caption:
    if isinstance(found, Proposal):
        return _of_proposal(found)
    words = evaluation_caption(found.problem, found.evaluation())
    if found.update and found.update.advice == "keep" and found.division != found.update.previous:
        subtitle = "No change is advised: this is the best alternative, and hardly better."
        return Caption(words.title, subtitle, f"{words.subtitle} {words.basis}")
    return words


def evaluation_caption(problem: Problem, found: Evaluation) -> Caption:
    title = f"{counted(found.regions, 'region')}, keeping {travel_kept(problem, found):.1%} of travel"
    subtitle = (
        f"{people(found.infections)} infections in {counted(problem.horizon, 'day')}, against "
        f"{people(problem.open.infections)} without restrictions."
    )
    border = "" if found.border_km is None else f"{found.border_km:,.0f} km of border; "
    shape = "" if found.least_roundness is None else f"; least roundness {found.least_roundness:.2f}"
    burden = (
        f"Burden: {border}the worst-off region keeps {found.least_region_travel:.0%} of its trips; "
        f"{found.people_cut_off:,.0f} people cut off{shape}."
    )
    return Caption(title, subtitle, f"{scenario(problem)} {burden}")


def _of_proposal(proposal: Proposal) -> Caption:
    network = proposal.network
    name, detail = proposal_name(proposal)
    kept = network.kept_travel(proposal.division) / network.travel.sum()
    basis = f"{detail}. {scenario(proposal.problem)}" if proposal.problem else f"{detail}."
    return Caption(name, f"{_RULES[proposal.method]}, which keeps {kept:.1%} of travel.", basis)
