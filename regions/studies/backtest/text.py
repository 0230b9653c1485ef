"""What `regions backtest` prints."""

from regions.network.losses import serious
from regions.results import Block, Table
from regions.studies.backtest.compute import Backtest
from regions.wording import counted, percent


def describe(test: Backtest) -> list[Block]:
    lines = ["Synthetic data."] * test.network.synthetic + [setting(test)]
    lines += [f"Warning: {text}" for text in serious(test.network.losses)]
    misplaced = {name: f"{scores['misplaced']:.0%}" for name, scores in test.summary()["forecasts"].items()}
    forecasts = (
        "Share of the later cases expected in a wrong area: {estimate} by the estimate, {persistence} by the last "
        "week's counts, {population} by population."
    ).format(**misplaced)
    caveat = "Both savings are the model's: this tests the start, not what a closed border does to contacts."
    return ["\n".join(lines), _table(test), "\n".join([verdict(test), forecasts, caveat])]


def setting(test: Backtest) -> str:
    return (
        f"Infections saved in {counted(test.horizon, 'day')} against {test.against}, at the same travel, by borders "
        f"that take effect {counted(test.delay, 'day')} after the last report. "
        f"Constraints: {'; '.join(test.constraints.describe()) or 'none'}."
    )


def verdict(test: Backtest) -> str:
    summary = test.summary()
    own, raw = summary["estimate"], summary["raw"]
    text = (
        f"On average the estimate claimed {percent(own['claimed'])} and realised {percent(own['realised'])}; a claim "
        f"was {100 * own['absolute_error']:.1f} points off. The 90% interval held in "
        f"{own['coverage'] * own['decisions']:.0f} of {counted(own['decisions'], 'decision')}."
    )
    if raw:
        text += f" Raw counts claimed {percent(raw['claimed'])} and realised {percent(raw['realised'])}."
    return text


def _table(test: Backtest) -> Table:
    summary = test.summary()
    own, raw = summary["estimate"], summary["raw"]
    header = ["date", "claimed", "90% interval", "realised", "regions", "raw: claimed", "realised", "regions"]

    def cells(claimed: float, realised: float, regions: float) -> list[str]:
        return [f"{round(claimed, 3) + 0.0:.1%}", f"{round(realised, 3) + 0.0:.1%}", f"{regions:,.0f}"]

    rows = []
    for row in test.decisions:
        first, *rest = cells(row.estimate.claimed, row.estimate.realised, row.estimate.figures.regions)
        rival = cells(row.raw.claimed, row.raw.realised, row.raw.figures.regions) if row.raw else ["-"] * 3
        rows.append([str(row.date), first, f"{round(100 * row.low)} to {round(100 * row.high)}%", *rest, *rival])
    first, *rest = cells(own["claimed"], own["realised"], own["regions"])
    rows.append(["mean", first, "", *rest, *(cells(raw["claimed"], raw["realised"], raw["regions"]) if raw else [])])
    width = len(header) if raw else 5
    return Table(header[:width], [row[:width] for row in rows])
