"""The `plot` of every result that is a map."""

from typing import Any

from matplotlib.axes import Axes

from regions.errors import RegionsError
from regions.network.division import Division
from regions.network.network import Network
from regions.report.brief import words
from regions.report.brief.plan_map import borders_map, plotted
from regions.report.brief.tier_map import TierMap, named_patches
from regions.report.drawing.style import SEQUENTIAL, lettered, shown
from regions.report.maps.canvas import NO_MAP, base_map, take_room
from regions.report.maps.division_map import division_figure, draw_division
from regions.report.maps.shading import Shading
from regions.search.brief.result import Brief
from regions.search.evaluation import Evaluation
from regions.search.problem import Problem
from regions.search.result import Proposal
from regions.search.tiers.result import Tiers
from regions.studies.division.captions import Caption, caption, evaluation_caption


def plot(found: Any, axes: Axes | None, column: Any, cmap: Any, norm: Any, annotate: bool, legend: bool) -> Axes:
    """Draw a result's map on `axes`, or on a new pyplot figure, for `Mapped.plot`."""
    problem: Problem | None = found.problem
    if problem is None and not isinstance(found, Proposal):
        raise RegionsError("This evaluation does not know its problem; call problem.evaluate(evaluation).plot().")
    network = found.network if problem is None else problem.network
    if network.centres is None or (canvas := base_map(network)) is None:
        raise RegionsError(NO_MAP)
    shading = None
    if column is not None:
        shading = Shading(network, column, SEQUENTIAL if cmap is None and axes is None else cmap, norm)
    elif cmap is not None or norm is not None:
        raise RegionsError("cmap and norm give a column its colours; give column too, or leave them out.")
    elif isinstance(found, Brief):
        return plotted(borders_map(found, canvas), axes, annotate, legend)
    elif isinstance(found, Tiers):
        return plotted(TierMap(found.problem, canvas, found.cuts), axes, annotate, legend)

    division = _division(found, network)
    state, caveats = (None, None) if problem is None else (problem.state, problem.caveats)
    if axes is None:
        title, subtitle, basis = _caption(found)
        options: dict[str, Any] = {"shading": shading, "annotate": annotate, "legend": legend}
        figure = division_figure(network, division, state, title, subtitle, caveats, basis, **options)
        assert figure is not None
        return shown(figure).axes[0]
    if shading is not None and legend:  # first, since it takes room from the map
        shading.draw_bar(axes)
    take_room(axes)
    draw_division(axes, canvas, network, division, None if state is None else state.active, None, shading, annotate)
    return lettered(axes)


def _division(found: Any, network: Network) -> Division:
    return named_patches(network, found.cuts)[0] if isinstance(found, Tiers) else network.division(found.division)


def _caption(found: Any) -> Caption:
    if isinstance(found, Brief | Tiers):
        lines = "closed borders" if isinstance(found, Brief) else "where the level of measures changes"
        return Caption(words.title(found.problem), f"Dark lines: {lines}.", words.basis(found.problem))
    return evaluation_caption(vars(found)["problem"], found) if isinstance(found, Evaluation) else caption(found)
