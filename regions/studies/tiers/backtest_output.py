"""The text, the picture and the folder of a backtest of tiers."""

from itertools import cycle
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from regions.io.folder import output_folder
from regions.io.output import write_json, write_table
from regions.report.brief.words import level
from regions.report.drawing import style
from regions.report.drawing.house import house_style
from regions.report.drawing.look import Look
from regions.report.phrases import whole_percent
from regions.report.terminal import warning_lines
from regions.results import Block, Table
from regions.search.tiers.result import PLAN, THRESHOLDS
from regions.studies.backtest.judges import CHOSEN, REFERENCE
from regions.studies.tiers.backtesting import TiersBacktest
from regions.studies.tiers.text import ASSUMED, rival_name
from regions.wording import counted


def _setting(test: TiersBacktest) -> str:
    last = test.decisions[-1].found
    synthetic = "Synthetic data. " if test.network.synthetic else ""
    return (
        f"{synthetic}Each saving is a model's, over an even cut of {level(last.plan.contacts_cut)} of all contacts for "
        f"{counted(last.problem.horizon, 'day')}, with levels of {' and '.join(map(level, last.levels))}. {ASSUMED}"
    )


def describe(test: TiersBacktest) -> list[Block]:
    summary, last = test.summary(), test.decisions[-1].found
    notes = [_setting(test), f"On the last date: {last.problem.assumptions}", warning_lines(test.to_dict()["caveats"])]
    if left_out := [decision.date for decision in test.decisions if decision.flaws]:
        notes.append(f"Left out of the means for flawed later reports: {', '.join(left_out)}.")
    if not test.scored:
        return ["No decision can be judged: the reports after each have a gap or a backlog.", "\n".join(notes)]
    own, reference = summary["judges"][CHOSEN], summary["judges"][REFERENCE]
    verdict = (
        f"On {counted(summary['scored'], 'date')} the plan claimed {whole_percent(summary['claimed'], 1)} fewer "
        f"infections than an even cut, and realised {whole_percent(own[PLAN]['realised'], 1)}. Its 90% interval held "
        f"on {summary['coverage'] * summary['scored']:.0f}."
    )
    rows = []
    for name, means in own.items():
        error, patches = reference[name]["lead_standard_error"], means["patches"]
        lead = f"{100 * reference[name]['lead']:.1f}" + ("" if error is None else f" ({100 * error:.1f})")
        savings = [whole_percent(figures["realised"], 1) for figures in (means, reference[name])]
        label = rival_name(last, last.rivals.get(name, last.plan))
        rows.append([label, *savings, "" if name == PLAN else lead, "-" if patches is None else f"{patches:.0f}"])
    header = ["mean", "realised", "under the reference model", "our lead there (standard error)", "patches"]
    return [verdict, Table(header, rows), "\n".join(filter(None, notes))]


def _draw(test: TiersBacktest, axes: Axes) -> Axes:
    table, last = test.to_frame(), test.decisions[-1].found
    style.tidy(axes, "Date of the decision", "Fewer infections than an even cut")
    look = Look(axes)
    colour = look.colour(style.BLUE)
    band = {"color": colour, "alpha": 0.15, "linewidth": 0, "label": "As claimed, with a 90% interval"}
    axes.fill_between(table.date, table.claimed_low, table.claimed_high, **band)  # type: ignore[arg-type]
    label = style.safe(rival_name(last, last.plan))
    axes.plot(table.date, table.realised, "o-", color=colour, linewidth=look.line(2), label=label)
    rules = {name: rival for name, rival in last.rivals.items() if name.startswith(THRESHOLDS)}
    for (name, rival), own in zip(rules.items(), cycle(style.LINES[1:]), strict=False):
        realised = [decision.judged[CHOSEN][name] for decision in test.decisions]
        label = style.safe(rival_name(last, rival))
        axes.plot(table.date, realised, ".-", color=look.colour(own), linewidth=look.line(1), label=label)
    locator = AutoDateLocator()
    axes.xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    look.legend()
    return axes


@house_style()
def _figure(test: TiersBacktest) -> Figure:
    texts = "Tiers on past dates", "Each line is scored on the cases that followed the decision."
    figure = style.new_figure(*texts, test.network, size=(9, 4.8), basis=_setting(test))
    _draw(test, figure.add_subplot())
    return figure


def plot(test: TiersBacktest, axes: Axes | None) -> Axes:
    return style.shown(_figure(test)).axes[0] if axes is None else style.lettered(_draw(test, axes))


def save(test: TiersBacktest, out: str | Path, format: str) -> None:
    with output_folder(out, "backtest", format) as folder:
        write_json(folder / "summary.json", test.to_dict())
        write_table(folder / "backtest.csv", test.to_frame())
        style.save(_figure(test), folder / f"backtest.{format}")
