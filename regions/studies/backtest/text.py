"""What `regions backtest` prints."""

from regions.report.phrases import many_people, rival_label, whole_percent
from regions.report.terminal import BURDEN, burden_cells, warning_lines
from regions.results import Block, Table
from regions.search.standings import AS_GOOD
from regions.studies.backtest.compute import Backtest
from regions.studies.backtest.model_text import NOT_TESTED, forecast_verdict, judges_table, judges_verdict, model_used
from regions.wording import counted, percent


def describe(test: Backtest) -> list[Block]:
    lines = ["Synthetic data."] if test.network.synthetic else []
    lines += [setting(test), model_used(test), reports_used(test), warning_lines(test.caveats)]
    left_out = _left_out(test)
    if not test.scored:
        return ["\n".join(filter(None, [verdict(test), forecast_verdict(test), *lines])), _table(test), left_out]
    misplaced = {name: f"{scores['misplaced']:.0%}" for name, scores in test.summary()["forecasts"].items()}
    forecasts = (
        "Share of the later cases expected in a wrong area: {estimate} by the estimate, {persistence} by the last "
        "week's counts, {population} by population."
    ).format(**misplaced)
    opening = "\n".join(filter(None, [lead(test), judges_verdict(test), forecast_verdict(test), *lines]))
    closing = "\n".join(filter(None, [left_out, verdict(test), forecasts, NOT_TESTED]))
    return [opening, judges_table(test), _rival_table(test), _table(test), closing]


def lead(test: Backtest) -> str:
    """Our realised saving beside the best rival's; empty without rivals."""
    summary = test.summary()
    if (name := summary["best_rival"]) is None:
        return ""
    own, rival, error = summary["estimate"], summary["rivals"][name], summary["lead_standard_error"]
    text = (
        f"Our divisions realised {whole_percent(own['realised'], 1)} fewer infections, and the best rival "
        f"({rival_label(name).lower()}) {whole_percent(rival['realised'], 1)}: we are "
        f"{100 * abs(rival['lead']):.1f} points {'ahead' if rival['lead'] >= 0 else 'behind'}"
    )
    text += ", on one date." if error is None else f", with a standard error of {100 * error:.1f}."
    if error is not None and abs(rival["lead"]) < max(2 * error, AS_GOOD):
        text += " That rival may well be as good."
    ours, theirs = (many_people(means["people_cut_off"]) for means in (own, rival))
    text += f" On average we cut off {ours} people, and it {theirs}."
    ours, theirs = (many_people(means["people_losing_over_80"]) for means in (own, rival))
    return f"{text} Those who lose over 80% of their trips number {ours} with ours, and {theirs} with it."


def _rival_table(test: Backtest) -> Table:
    summary = test.summary()
    own = summary["estimate"]
    rows = [["ours", whole_percent(own["realised"], 1), "", "", f"{own['regions']:,.0f}", *burden_cells(own)]]
    for name, rival in sorted(summary["rivals"].items(), key=lambda item: -item[1]["realised"]):
        error = rival["lead_standard_error"]
        gap = [f"{100 * rival['lead']:.1f}", "-" if error is None else f"{100 * error:.1f}"]
        cells = [whole_percent(rival["realised"], 1), *gap, f"{rival['regions']:,.0f}", *burden_cells(rival)]
        rows.append([rival_label(name).lower(), *cells])
    return Table(["mean", "realised", "our lead", "standard error", "regions", *BURDEN], rows)


def setting(test: Backtest) -> str:
    plan = "Each decision is the brief's plan. " if test.arguments.get("brief") else ""
    return (
        f"Infections saved in {counted(test.horizon, 'day')} against {test.against}, at the same travel, by borders "
        f"that take effect {counted(test.delay, 'day')} after the last report. {plan}"
        f"Constraints: {'; '.join(test.constraints.describe()) or 'none'}."
    )


def _left_out(test: Backtest) -> str:
    flawed = [row for row in test.decisions if row.flaws]
    if not flawed:
        return ""
    more = " backtest.csv names the flaws of the other dates." if len(flawed) > 1 else ""
    return f"* Left out of the means for flawed later reports. After {flawed[0].date}, {flawed[0].flaws}.{more}"


def reports_used(test: Backtest) -> str:
    published, total = sum(row.snapshot for row in test.decisions), len(test.decisions)
    if published == total:
        return "Each decision is from a snapshot: the reports as they were known on its day."
    latest = "from the latest reports up to its date, which flatters it if those were revised later"
    if not published:
        return f"Each decision is {latest}."
    return f"Snapshots gave {published} of the {total} decisions. Each of the others is {latest}."


def verdict(test: Backtest) -> str:
    if not test.scored:
        return "No decision can be judged: the reports after each have a gap or a backlog. Choose other dates."
    summary = test.summary()
    own, raw = summary["estimate"], summary["raw"]
    text = (
        f"On average the estimate claimed {percent(own['claimed'])} and realised {percent(own['realised'])}; a claim "
        f"was {100 * own['absolute_error']:.1f} points off. The 90% interval held in "
        f"{own['coverage'] * own['decisions']:.0f} of {counted(own['decisions'], 'decision')}."
    )
    if any(row.assumptions and row.assumptions.unsettled for row in test.scored):
        held = own["start_coverage"] * own["decisions"]
        text += f" Its narrower part for the start alone, which is all that this can test, held in {held:.0f}."
    if raw:
        text += f" Raw counts claimed {percent(raw['claimed'])} and realised {percent(raw['realised'])}."
    return text


def _table(test: Backtest) -> Table:
    summary = test.summary()
    own, raw = summary["estimate"], summary["raw"]
    header = [
        "date",
        "reports",
        "claimed",
        "90% interval",
        "realised",
        "regions",
        "raw: claimed",
        "realised",
        "regions",
    ]

    def cells(claimed: float, realised: float, regions: float) -> list[str]:
        return [f"{round(claimed, 3) + 0.0:.1%}", f"{round(realised, 3) + 0.0:.1%}", f"{regions:,.0f}"]

    rows = []
    for row in test.decisions:
        first, *rest = cells(row.estimate.claimed, row.estimate.realised, row.estimate.figures.regions)
        rival = cells(row.raw.claimed, row.raw.realised, row.raw.figures.regions) if row.raw else ["-"] * 3
        date = [f"{row.date}{' *' if row.flaws else ''}", row.row()["reports"]]
        rows.append([*date, first, f"{round(100 * row.low)} to {round(100 * row.high)}%", *rest, *rival])
    if test.scored:
        first, *rest = cells(own["claimed"], own["realised"], own["regions"])
        rival = cells(raw["claimed"], raw["realised"], raw["regions"]) if raw else []
        rows.append(["mean", "", first, "", *rest, *rival])
    width = len(header) if raw else 6
    return Table(header[:width], [row[:width] for row in rows])
