"""What `regions plan` prints."""

from regions.report.phrases import people, travel_kept
from regions.report.terminal import BURDEN, burden_legend, burden_of, gain_cell, heading
from regions.results import Block, Table
from regions.studies.plan.compute import Plan
from regions.wording import option

LABELS = {
    "replanned": "re-planned",
    "keep_first": "keep the first",
    "open": "no restrictions",
    "closed": "every area closed",
}


def describe(plan: Plan) -> list[Block]:
    legend = burden_legend(plan.problem.open.border_km is not None)
    return [heading(plan.problem, plan.constraints), _table(plan), legend, verdict(plan)]


def _table(plan: Plan) -> Table:
    """The re-planned periods, and then each strategy's total."""
    problem, days = plan.problem, plan.problem.horizon
    header = ["period", "regions", "travel kept", "infections", *BURDEN, "changed borders", "active at the end", "gain"]
    rows = [
        [
            f"{k + 1}: days {k * days + 1} to {(k + 1) * days}",
            f"{period.figures.regions:,}",
            f"{travel_kept(problem, period.figures):.1%}",
            people(period.figures.infections),
            *burden_of(period.figures),
            f"{period.changed_borders:,}",
            people(period.active[-1]),
            "",
        ]
        for k, period in enumerate(plan.periods)
    ]
    normal = plan.total("open")["movements"]
    for strategy, label in LABELS.items():
        total = plan.total(strategy)
        kept = total["movements"] / normal if normal else 1
        figures = [
            people(total["infections"]),
            *[""] * len(BURDEN),
            f"{total['changed_borders']:,}",
            people(total["active_at_end"]),
        ]
        rows.append([f"total, {label}", "", f"{kept:.1%}", *figures, gain_cell(total["gain"])])
    return Table(header, rows)


def setting(plan: Plan) -> str:
    cost = f"; a changed border costs {people(plan.border_cost)} movements" if plan.border_cost else ""
    return f"γ = {people(plan.gamma)} movements per infection in every period{cost}."


def verdict(plan: Plan) -> str:
    if all(period.division == plan.periods[0].division for period in plan.periods):
        return f"{setting(plan)} Re-planning keeps the first division throughout."
    new, kept = plan.total("replanned"), plan.total("keep_first")
    changes = [
        f"{people(abs(change))} {'more' if change > 0 else 'fewer'} {figure}"
        for figure in ("movements", "infections")
        for change in [new[figure] - kept[figure]]
    ]
    text = (
        f"Against keeping the first division, re-planning gives {' and '.join(changes)}: {plan.advantage:+.4f} of gain."
    )
    if plan.advantage < 0:
        rest = (len(plan.periods) - 1) * plan.problem.horizon
        text += "\nIt does worse, since each choice ignores infections that it causes later; "
        text += f"try {option('look_ahead', rest)}."
    return f"{setting(plan)}\n{text}"
