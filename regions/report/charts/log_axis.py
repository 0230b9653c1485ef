"""A logarithmic axis that has labels however short its range is."""

from matplotlib.axis import Axis
from matplotlib.ticker import LogLocator, NullFormatter

from regions.report.drawing.style import compact_ticks


def label_log_axis(axis: Axis) -> None:
    """Give a logarithmic axis ticks that suit its range. Call it once the scale and the data are set."""
    low, high = axis.get_view_interval()
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 1000 * low else (1,)))
    axis.set_major_formatter(compact_ticks())
    axis.set_minor_formatter(NullFormatter())
