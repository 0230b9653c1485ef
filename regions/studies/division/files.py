"""The map and the folder of one division."""

from pathlib import Path
from typing import Any

from matplotlib.axes import Axes

from regions.epidemic.state import State
from regions.errors import RegionsError
from regions.io.folder import output_folder
from regions.io.output import write_json, write_rows
from regions.io.summary import constraints_record, provenance, write_division
from regions.network.division import Division
from regions.network.moved import Move
from regions.network.network import Network
from regions.report.drawing import style
from regions.report.drawing.style import lettered, shown
from regions.report.maps.canvas import NO_MAP, base_map
from regions.report.maps.division_map import division_figure, draw_division
from regions.report.maps.geojson import write_regions
from regions.search.problem import Evaluation, Problem
from regions.search.result import Proposal, Result
from regions.studies.division.captions import Caption, caption, evaluation_caption


def _subject(found: Result | Proposal) -> tuple[Network, State | None]:
    if isinstance(found, Result):
        return found.problem.network, found.problem.state
    return found.network, found.problem.state if found.problem else None


def _caveats(found: Result | Proposal) -> tuple[str, ...] | None:
    return found.problem.caveats if found.problem else None


def plot(found: Result | Proposal, axes: Axes | None) -> Axes:
    network, state = _subject(found)
    return _map(network, found.division, state, caption(found), _caveats(found), axes)


def plot_evaluation(found: Evaluation, problem: Problem | None, axes: Axes | None) -> Axes:
    if problem is None:
        raise RegionsError("This evaluation does not know its problem; call problem.evaluate(evaluation).plot().")
    network = problem.network
    division = network.division(found.division)
    return _map(network, division, problem.state, evaluation_caption(problem, found), problem.caveats, axes)


def _map(
    network: Network,
    division: Division,
    state: State | None,
    words: Caption,
    caveats: tuple[str, ...] | None,
    axes: Axes | None,
) -> Axes:
    if network.centres is None or (canvas := base_map(network)) is None:
        raise RegionsError(NO_MAP)
    if axes is None:
        figure = division_figure(network, division, state, words.title, words.subtitle, caveats, words.basis)
        assert figure is not None
        return shown(figure).axes[0]
    inches = max(axes.bbox.size) / axes.figure.dpi
    draw_division(axes, canvas, network, division, None if state is None else state.active, inches)
    lettered(axes)
    return axes


def write_with_map_layer(path: Path, network: Network, division: Division) -> None:
    """A division file and, where there are polygons, the regions as GeoJSON beside it."""
    write_division(path, division)
    write_regions(network, division, path.with_suffix(".geojson"))


def _for_updates(found: Result | Proposal, inputs: dict[str, str]) -> dict[str, Any]:
    """What a later update takes over, and the `inputs` with the files of the result that this one took over from."""
    if not isinstance(found, Result):
        return {}
    if found.update and found.update.handover:
        inputs = inputs | dict(found.update.handover.earlier.inputs)
    return {"inputs": inputs, "given_constraints": constraints_record(found.given_constraints or found.constraints)}


def save(found: Result | Proposal, out: str | Path) -> None:
    command, (network, state) = "optimise" if isinstance(found, Result) else "propose", _subject(found)
    with output_folder(out, command) as folder:
        origin = provenance(command, found.arguments, found.problem or network)
        write_json(folder / "summary.json", origin | found.to_dict() | _for_updates(found, origin["inputs"]))
        write_with_map_layer(folder / "division.csv", network, found.division)
        if isinstance(found, Result) and found.previous is not None:
            write_rows(folder / "moves.csv", Move._fields, [move._asdict() for move in found.moves])
        title, subtitle, basis = caption(found)
        if figure := division_figure(network, found.division, state, title, subtitle, _caveats(found), basis):
            style.save(figure, folder / "map.png")
