"""The picture of a sweep."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from regions.report.drawing.house import house_style
from regions.report.drawing.look import Look
from regions.report.drawing.style import compact_ticks, lettered, new_figure, safe, shown, tidy
from regions.studies.sweep.result import Sweep


def plot(sweep: Sweep, axes: Axes | None) -> Axes:
    return shown(_figure(sweep)).axes[0] if axes is None else lettered(_dots(axes, sweep))


@house_style()
def _figure(sweep: Sweep) -> Figure:
    subtitle = "A dot further right keeps more travel, and a lower one has fewer infections."
    caveats = ["Some of the data are synthetic."] if sweep.grid.synthetic else []
    figure = new_figure("Each task's division", subtitle, caveats=caveats)
    _dots(figure.add_subplot(), sweep)
    return figure


def _dots(axes: Axes, sweep: Sweep) -> Axes:
    tidy(axes, "Movements", "New infections").xaxis.set_major_formatter(compact_ticks())
    for label, rows in sweep.to_frame().dropna(subset="division").groupby(["dataset", "start"], sort=False):
        axes.plot(rows["movements"], rows["infections"], "o", label=safe(", ".join(label)))
    Look(axes).legend()
    return axes
