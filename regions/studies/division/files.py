"""The folder of one division."""

from pathlib import Path
from typing import Any

from regions.epidemic.state import State
from regions.io.folder import output_folder
from regions.io.output import write_json, write_rows
from regions.io.summary import constraints_record, provenance, write_division
from regions.network.division import Division
from regions.network.moved import Move
from regions.network.network import Network
from regions.report.drawing import style
from regions.report.maps.division_map import division_figure
from regions.report.maps.geojson import write_regions
from regions.search.result import Proposal, Result
from regions.studies.division.captions import caption


def _subject(found: Result | Proposal) -> tuple[Network, State | None]:
    if isinstance(found, Result):
        return found.problem.network, found.problem.state
    return found.network, found.problem.state if found.problem else None


def _caveats(found: Result | Proposal) -> tuple[str, ...] | None:
    return found.problem.caveats if found.problem else None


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


def save(found: Result | Proposal, out: str | Path, format: str) -> None:
    command, (network, state) = "optimise" if isinstance(found, Result) else "propose", _subject(found)
    with output_folder(out, command, format) as folder:
        origin = provenance(command, found.arguments, found.problem or network)
        write_json(folder / "summary.json", origin | found.to_dict() | _for_updates(found, origin["inputs"]))
        write_with_map_layer(folder / "division.csv", network, found.division)
        if isinstance(found, Result) and found.previous is not None:
            write_rows(folder / "moves.csv", Move._fields, [move._asdict() for move in found.moves])
        title, subtitle, basis = caption(found)
        if figure := division_figure(network, found.division, state, title, subtitle, _caveats(found), basis):
            style.save(figure, folder / f"map.{format}")
