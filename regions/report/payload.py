"""The data that report.html carries."""

import json
from typing import Any

import numpy as np
import shapely

from regions.io.output import csv_cell
from regions.network.network import Network
from regions.report.canvas import Canvas, simplified
from regions.report.colouring import GREYS, RESERVE
from regions.report.maps import bubble_scale
from regions.report.style import BLUE, FILLS, GRID, INK, MUTED, RED, SEQUENTIAL
from regions.report.wording import benchmark_label, rivals
from regions.search.front import Front
from regions.search.problem import Evaluation

# The map's longer side in the page's whole-number coordinates.
MAP_UNITS = 10_000


def evaluations(front: Front) -> tuple[Evaluation, ...]:
    """Everything that the reader can choose; the page refers to each by its position here."""
    return front.points + front.benchmarks


def describe(front: Front, canvas: Canvas | None, compliance: float) -> bytes:
    """The areas, the model, the map and each division's figures, as JSON."""
    problem, network = front.problem, front.problem.network
    compared, travel = rivals(front), network.travel.tocoo()
    points = {point.name: k for k, point in enumerate(front.points)}
    numbers = tuple(map(str, range(1, len(network) + 1)))

    def entry(k: int, evaluation: Evaluation) -> dict[str, Any]:
        found: dict[str, Any] = {**evaluation.to_dict(), "kind": "point", "label": f"Division {evaluation.name}"}
        names = evaluation.division.names
        if names != numbers[: len(names)]:
            found |= {"names": names, "cells": [csv_cell(name) for name in names]}
        if k < len(front):
            gammas = front.gamma_ranges.get(evaluation.name)
            return found | {"gammas": gammas and [gamma if np.isfinite(gamma) else None for gamma in gammas]}
        kind = "isolation" if evaluation.name.startswith("isolate:") else "extreme"
        answer = front.offer(evaluation).same_travel
        return found | {
            "kind": "rival" if evaluation in compared else kind,
            "label": benchmark_label(network, evaluation.name),
            "answer": None if answer is None else points[answer.name],
        }

    data = {
        "divisions": [entry(k, evaluation) for k, evaluation in enumerate(evaluations(front))],
        "compared": len(front) + front.benchmarks.index(compared[0]) if compared else None,
        "compliance": compliance,
        "credit": network.credit,
        "synthetic": network.synthetic,
        "areas": {
            "ids": network.ids,
            "cells": [csv_cell(area) for area in network.ids],
            "names": network.names,
            "population": network.population.tolist(),
            "active": problem.state.active.tolist(),
        },
        "model": {
            "horizon": problem.horizon,
            "local": problem.rates.local,
            "mobile": problem.rates.mobile,
            "tested": problem.parameters.tested_fraction,
            "latentDays": problem.parameters.latent_days,
            "infectiousDays": problem.parameters.infectious_days,
            "start": problem.state.people[:4].tolist(),
            "origins": travel.row.tolist(),
            "destinations": travel.col.tolist(),
            "counts": travel.data.tolist(),
        },
        "map": None if canvas is None else _map(canvas, problem.state.active),
        "colours": {
            "fills": FILLS,
            "reserve": RESERVE,
            "greys": GREYS,
            "blue": BLUE,
            "red": RED,
            "ink": INK,
            "muted": MUTED,
            "grid": GRID,
            "ramp": [f"#{r:02x}{g:02x}{b:02x}" for r, g, b, _ in SEQUENTIAL(np.linspace(0, 0.9, 32), bytes=True)],
        },
    }
    return json.dumps(data, separators=(",", ":"), allow_nan=False, default=np.generic.item).encode()


def _map(canvas: Canvas, active: Any) -> dict[str, Any]:
    left, bottom, right, top = canvas.bounds
    scale = MAP_UNITS / max(right - left, top - bottom)

    def page(points: Any) -> list[int]:
        """Flat x, y, x, y, ... with y downwards; areas without a place go to the corner, with radius 0."""
        moved = (np.reshape(points, (-1, 2)) - [left, top]) * [scale, -scale]
        return np.nan_to_num(moved).round().astype(int).ravel().tolist()

    bubbles = bubble_scale(active) * MAP_UNITS / 2 * np.sqrt(active) if active.any() else active
    found = {
        "size": page([right, bottom]),
        "points": page(canvas.points),
        "insets": page(canvas.insets),
        "bubbles": np.where(np.isfinite(canvas.points).all(axis=1), bubbles, 0).round(1).tolist(),
        "neighbours": canvas.neighbours.ravel().tolist(),
    }
    if canvas.shapes is None:
        return found | {"radii": (canvas.radii * scale).round(1).tolist()}
    corners, ring, area = canvas.rings
    segments, first, second = canvas.edges
    return found | {
        "rings": {"corners": page(corners), "lengths": np.bincount(ring).tolist(), "areas": area.tolist()},
        "edges": {"ends": page(segments), "first": first.tolist(), "second": second.tolist()},
    }


def memberships(front: Front) -> bytes:
    """Per division and area, the first area of its region, as the change from the division before.

    Divisions next to each other on the front differ in few areas, so this is nearly all zeros and packs well.
    """
    labels = (evaluation.division.labels for evaluation in evaluations(front))
    firsts = np.array([np.unique(row, return_index=True)[1].astype(np.int32)[row] for row in labels])
    return np.diff(firsts, axis=0, prepend=np.int32(0)).astype("<i4").tobytes()


def geometries(network: Network) -> bytes:
    """Each area's GeoJSON geometry, for the download."""
    if network.boundaries is not None:
        shapes = shapely.orient_polygons(simplified(network.boundaries))
    else:
        centres = np.full((len(network), 2), np.nan) if network.centres is None else network.centres
        shapes = [shapely.Point(centre) if np.isfinite(centre).all() else None for centre in centres]
    return f"[{','.join(text or 'null' for text in shapely.to_geojson(shapes))}]".encode()
