"""The picture and the folder of a comparison."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from regions.io.folder import output_folder
from regions.io.notation import start_arguments
from regions.io.output import write_json, write_table
from regions.io.summary import provenance
from regions.report.drawing import style
from regions.report.drawing.house import house_style
from regions.report.drawing.look import Look
from regions.report.phrases import benchmark_label
from regions.studies.evaluate.compute import Comparison
from regions.studies.evaluate.text import legend
from regions.wording import counted


def plot(rows: Comparison, axes: Axes | None) -> Axes:
    return style.shown(_figure(rows)).axes[0] if axes is None else style.lettered(_bars(axes, rows))


@house_style()
def _figure(rows: Comparison) -> Figure:
    height = min(1.2 + len(rows) * (0.2 + 0.2 * len(rows[0]["models"])), 40)
    subtitle = f"A shorter bar means fewer infections in {counted(rows.arguments['days'], 'day')}."
    if len(rows[0]["models"]) > 1:
        subtitle += " Compare only bars of one colour."
    basis = legend(rows).partition("\n")[0]
    figure = style.new_figure(
        "Infections under each division", subtitle, rows.network, size=(9, height), caveats=rows.caveats, basis=basis
    )
    _bars(figure.add_subplot(), rows)
    return figure


def _bars(axes: Axes, rows: Comparison) -> Axes:
    look = Look(axes)
    # The names leave a small panel little room for these words.
    style.tidy(axes, "Infections, as a share of the model's highest" if look.is_own else "Infections, share of highest")
    models = list(rows[0]["models"])
    for k, model in enumerate(models):
        infections = np.array([row["models"][model]["infections"] for row in rows])
        places = np.arange(len(rows)) + 0.8 * ((k + 0.5) / len(models) - 0.5)
        axes.barh(places, infections / (infections.max() or 1), 0.8 / len(models), label=style.safe(model))
    labels = [
        f"{benchmark_label(rows.network, row['division'], row['regions'])} ({row['travel_allowed']:.0%} of travel)"
        for row in rows
    ]
    axes.set_yticks(range(len(rows)), [style.safe(label) for label in labels])
    axes.yaxis.set_inverted(True)
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    look.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=len(models))
    return axes


def save(rows: Comparison, out: str | Path, format: str) -> None:
    with output_folder(out, "evaluate", format) as folder:
        origin = provenance(
            "evaluate", {**start_arguments(rows.outbreak, rows.network), **rows.arguments}, rows.network
        )
        write_json(folder / "summary.json", origin | {"caveats": list(rows.caveats), "divisions": list(rows)})
        table = rows.to_frame()
        for name in ("least_roundness", "reported_cases", "contacts_cut"):
            if name in table:
                table[name] = table.pop(name)  # last, so that released columns keep their places
        write_table(folder / "comparison.csv", table)
        style.save(_figure(rows), folder / f"comparison.{format}")
