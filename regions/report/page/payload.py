"""The data that report.html carries: what follows from the network, and what follows from a run."""

import hashlib
import json
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import shapely
from matplotlib.colors import Colormap, to_hex
from scipy import sparse

from regions.network.burden import CUT_OFF
from regions.network.division import Division
from regions.network.named import merely_numbered
from regions.network.network import Network
from regions.report.comparison import comparisons
from regions.report.drawing.style import BLUE, DARK_GREEN, FILLS, INK, MUTED, OUTBREAK, RED, SEQUENTIAL
from regions.report.maps import magnify, shaded
from regions.report.maps.canvas import Canvas, canvas_of
from regions.report.maps.colouring import GREYS, RESERVE
from regions.report.maps.compactness import perimeters
from regions.report.maps.dissolve import cut_at_180
from regions.report.maps.division_map import bubble_scale
from regions.report.maps.outline import rings
from regions.report.page import command_line
from regions.report.page.packing import packed
from regions.report.page.rival_divisions import rival_divisions
from regions.report.phrases import benchmark_label
from regions.search.evaluation import Evaluation
from regions.search.front import Front

# The map's longer side in the page's whole-number coordinates: the fewest, and the most, which tiny areas need.
MAP_UNITS = (10_000, 100_000)
DEGREE = 10**6
_evaluated: "WeakKeyDictionary[Front, dict[str, Evaluation]]" = WeakKeyDictionary()
# The name and the label of each of the brief's plans.
_PLANS = {"plan": ("brief", "The plan"), "alternative": ("brief-alternative", "The alternative")}


def evaluations(front: Front) -> tuple[Evaluation, ...]:
    """Everything that the reader can choose; the page refers to each by its position here."""
    return (
        *front.points,
        *front.benchmarks,
        *(compared.like.evaluation for compared in comparisons(front) if compared.like),
        *_plans(front).values(),
        *(rival.evaluation for rival in rival_divisions(front)),
    )


def _plans(front: Front) -> dict[str, Evaluation]:
    """The brief's `plan` and its `alternative`. The page knows an evaluation by its identity, so each is made once."""
    if front not in _evaluated:
        brief = front.brief
        options = {} if brief is None else {"plan": brief.plan, "alternative": brief.alternative}
        divisions = {key: one.division for key, one in options.items() if one and one.division}
        _evaluated[front] = {key: front.problem.evaluate(one, name=_PLANS[key][0]) for key, one in divisions.items()}
    return _evaluated[front]


def plan_positions(front: Front) -> dict[str, int]:
    """The page's positions of the brief's `plan`, `alternative` and `existing` division, as far as it has them."""
    position = positions(front)
    found = {key: position[id(evaluation)] for key, evaluation in _plans(front).items()}
    if front.brief is not None and (existing := front.brief.existing) is not None:
        # A front that was put together by hand need not have it among its benchmarks.
        mark = next((mark for mark in front.benchmarks if mark.name == existing.name), None)
        if mark is not None:
            found["existing"] = position[id(mark)]
    return found


def positions(front: Front) -> dict[int, int]:
    """The position of each of `evaluations`, by its `id`."""
    return {id(evaluation): k for k, evaluation in enumerate(evaluations(front))}


def fingerprint(front: Front) -> str:
    """A hash of the report's areas, divisions and figures, so that a browser keeps each report's edits apart."""
    digest = hashlib.sha256(json.dumps(front.problem.network.ids).encode())
    for evaluation in evaluations(front):
        digest.update(json.dumps([evaluation.name, f"{evaluation.movements:.6g} {evaluation.infections:.6g}"]).encode())
        digest.update(evaluation.division.labels.tobytes())
    return digest.hexdigest()[:24]


def of_network(network: Network) -> dict[str, str]:
    """The packed `country`, and its `geometries` for the download."""
    canvas = canvas_of(network)
    return {"country": packed(_country(network, canvas)), "geometries": packed(_geometries(network, canvas))}


def of_run(front: Front) -> str:
    """The model, the start and every division, packed."""
    problem, rates = front.problem, shaded.incidence(front.problem)
    model_rates = problem.rates
    model = {
        "horizon": problem.horizon,
        "localRates": model_rates.local_rates,
        "infectionWeights": model_rates.infection_weights,
        "contacts": _changed_pairs(problem.network, model_rates.contacts),
        "movements": _changed_pairs(problem.network, model_rates.movements),
        "mobile": model_rates.mobile,
        "isWeighted": problem.weights.change_counts,
        "leaks": {"compliance": float(problem.compliance), "substitution": float(problem.substitution)},
        "tested": problem.parameters.tested_fraction,
        "latentDays": problem.parameters.latent_days,
        "infectiousDays": problem.parameters.infectious_days,
        "start": list(problem.state.people[:4]),
    }
    colours = {"fills": FILLS, "reserve": RESERVE, "greys": GREYS, "outbreak": OUTBREAK, "ink": INK, "muted": MUTED}
    colours |= {"point": BLUE, "rival": RED, "like": DARK_GREEN, "ramp": _ramp(SEQUENTIAL, 0.85)}
    colours |= {"travel": _ramp(shaded.TRAVEL), "infections": _ramp(shaded.INFECTIONS)}
    return packed(
        {
            **_divisions(front),
            "memberships": _memberships(front),
            "scenario": command_line.scenario(front),
            "model": model,
            "active": problem.state.active,
            "bubbleScale": bubble_scale(problem.state.active),
            "incidence": rates and {"rates": rates[:2], "top": rates[2], "titles": shaded.incidence_titles(problem)},
            "colours": colours,
            "reach": {"travel": shaded.TRAVEL_REACH, "within": shaded.INFECTIONS_WITHIN},
            "insets": {"small": magnify.SMALL, "widest": magnify.WIDEST, "worth": magnify.WORTH},
        }
    )


def _ramp(colours: Colormap, end: float = 1.0) -> list[str]:
    return [to_hex(colour) for colour in colours(np.linspace(0, end, 33))]


def _divisions(front: Front) -> dict[str, Any]:
    network, position, compared = front.problem.network, positions(front), comparisons(front)
    numbers = tuple(map(str, range(1, len(network) + 1)))
    entries: list[dict[str, Any]] = []
    for k, evaluation in enumerate(evaluations(front)):
        entry, names = evaluation.to_dict(), evaluation.division.names
        if names != numbers[: len(names)]:
            entry |= {"names": names, "titles": network.region_names(evaluation.division)}
        if k < len(front):
            gammas = front.gamma_ranges.get(evaluation.name)
            entry |= {"kind": "point", "label": f"Division {evaluation.name}"}
            entry["gammas"] = gammas and [gamma if np.isfinite(gamma) else None for gamma in gammas]
        else:
            entry["kind"] = "isolation" if front.kinds.get(evaluation.name) == "isolation" else "extreme"
            entry["label"] = benchmark_label(network, evaluation.name, evaluation.regions)
        entries.append(entry)
    for found in compared:
        entries[position[id(found.benchmark)]]["kind"] = "rival"
        if found.like:
            like = {"kind": "like", "label": found.like_label, "rival": position[id(found.benchmark)]}
            entries[position[id(found.like.evaluation)]] |= like
    for rival in rival_divisions(front):
        alternative = {"kind": "alternative", "label": rival.label, "rival": position[id(rival.existing)]}
        entries[position[id(rival.evaluation)]] |= alternative
    plans = plan_positions(front)
    home = plans.get("existing", position[id(compared[0].benchmark)] if compared else None)
    for key in _plans(front):
        entries[plans[key]] |= {"kind": "plan", "label": _PLANS[key][1]}
        if home is not None:
            entries[plans[key]]["rival"] = home
    return {"divisions": entries, "compared": home, "opening": plans.get("plan", (len(front) - 1) // 2)}


def _memberships(front: Front) -> dict[str, Any]:
    """Per division, the `areas` whose region has another first area than in the division before, and those `firsts`.

    Divisions next to each other on the front differ in few areas.
    """
    areas, firsts, before = [], [], np.zeros(len(front.problem.network), int)
    for evaluation in evaluations(front):
        labels = evaluation.division.labels
        first = np.full(evaluation.regions, len(labels))
        np.minimum.at(first, labels, np.arange(len(labels)))
        areas.append(changed := np.flatnonzero(first[labels] != before))
        before = first[labels]
        firsts.append(before[changed])
    ends = np.cumsum([len(changed) for changed in areas])
    return {"ends": ends, "areas": np.concatenate(areas), "firsts": np.concatenate(firsts)}


def _pairs(matrix: sparse.csr_array) -> sparse.coo_array:
    """The entries above the diagonal, row by row."""
    upper = sparse.triu(matrix, 1, format="csr")
    upper.sort_indices()
    return upper.tocoo()


def _changed_pairs(network: Network, matrix: sparse.csr_array) -> dict[str, Any]:
    """The `places` among the page's flows where `matrix` is not their travellers, and its `values` there."""
    pairs = _pairs(network.mixing)
    values = matrix[pairs.coords] if pairs.nnz else pairs.data
    places = np.flatnonzero(values != pairs.data)
    return {"places": places, "values": values[places]}


def _country(network: Network, canvas: Canvas | None) -> dict[str, Any]:
    pairs = _pairs(network.mixing)
    forth, back = (network.travel[a, b] if pairs.nnz else pairs.data for a, b in (pairs.coords, pairs.coords[::-1]))
    found: dict[str, Any] = {
        "credit": network.credit,
        "synthetic": network.synthetic,
        "ids": network.ids,
        "names": network.names,
        "population": network.population,
        "official": [_official(division) for division in network.divisions.values()],
        "cutOff": CUT_OFF,
        "flows": {"first": pairs.row, "second": pairs.col, "forth": forth, "back": back},
        "map": canvas and _map(canvas),
    }
    if network.has_adjacency:
        pairs = _pairs(network.adjacency.matrix)
        found["touching"] = {"first": pairs.row, "second": pairs.col}
    if network.border_lengths is not None:
        pairs = _pairs(network.border_lengths)
        found["borders"] = {"first": pairs.row, "second": pairs.col, "km": pairs.data}
        found |= {"surfaces": network.surfaces, "perimeters": _rough(perimeters(network))}
    return found


def _official(division: Division) -> dict[str, Any]:
    """A division whose regions lend their names to equal ones. A mere number is no name."""
    numbered = set(merely_numbered(division))
    names = [None if k in numbered else name for k, name in enumerate(division.names)]
    return {"labels": division.labels, "names": names}


def _rough(values: Any) -> Any:
    """`values` in float32, whose seven digits pack to half the size."""
    return values.astype(np.float32)


def _map(canvas: Canvas) -> dict[str, Any]:
    left, bottom, right, top = canvas.bounds
    smallest = np.sqrt(canvas.surfaces[canvas.surfaces > 0].min(initial=canvas.extent**2))
    scale = np.clip(12 * canvas.extent / smallest, *MAP_UNITS) / canvas.extent

    def page(points: Any) -> dict[str, Any]:
        """The points in the page's coordinates, with y downwards. Areas without a place go to the corner."""
        x, y = np.nan_to_num((np.reshape(points, (-1, 2)) - [left, top]) * [scale, -scale]).round().astype(int).T
        return {"x": x, "y": y}

    found = {
        "size": [(right - left) * scale, (top - bottom) * scale],
        "points": page(canvas.points),
        "insets": page(canvas.insets),
        "neighbours": {"first": canvas.neighbours[:, 0], "second": canvas.neighbours[:, 1]},
        "surfaces": _rough(canvas.surfaces * scale**2),
    }
    if canvas.shapes is None:
        return found
    outline = canvas.outline
    starts = np.searchsorted(outline.area[outline.ring], np.arange(len(canvas.points) + 1))
    ends = np.cumsum(np.bincount(outline.ring))
    return found | {"outline": page(outline.corners) | {"beyond": outline.beyond, "starts": starts, "ends": ends}}


def _geometries(network: Network, canvas: Canvas | None) -> dict[str, Any]:
    """Corners or centres in multiples of `step` millionths of a degree."""
    if canvas is None:
        return {}
    found: dict[str, Any]
    if canvas.degrees is None:
        placed = np.flatnonzero(np.isfinite(canvas.points[:, 0]))
        corners, found = np.asarray(network.centres)[placed], {"areas": placed}
    else:
        crosses = np.nanmax(np.abs(shapely.bounds(canvas.degrees)[:, ::2])) > 180
        corners, ring, part, area = rings(
            shapely.orient_polygons([*map(cut_at_180, canvas.degrees)]) if crosses else canvas.degrees
        )
        found = {"areas": area, "parts": part, "ends": np.cumsum(np.bincount(ring))}
    whole = np.round(corners * DEGREE).astype(int)
    step = max(1, int(np.gcd.reduce(whole, axis=None)))
    return found | {"step": step, "degree": DEGREE, "lon": whole[:, 0] // step, "lat": whole[:, 1] // step}
