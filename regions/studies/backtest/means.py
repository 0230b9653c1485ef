"""A backtest's means over its decisions."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any

import numpy as np

from regions.network.arrays import Floats
from regions.network.burden import NEARLY_CUT_OFF, Burden, people_losing
from regions.network.network import Network
from regions.search.evaluation import Evaluation
from regions.search.rivals import RivalPoint
from regions.studies.backtest.decision import FORECASTS, OURS, Claim, Decision
from regions.studies.backtest.forecasting import forecast_means, standard_error


def summarise(network: Network, decisions: Sequence[Decision]) -> dict[str, Any]:
    """The means over the decisions without flaws, as `Backtest.summary` describes them."""
    rows = [decision for decision in decisions if not decision.flaws]
    held = [_holds(row.low, row.high, row) for row in rows]
    held_by_start = [_holds(*row.start_interval, row) for row in rows]
    raw = [row.raw for row in rows if row.raw]
    travel, people = network.travel, network.population
    losing = [people_losing(travel, people, row.estimate.figures.division.labels, NEARLY_CUT_OFF) for row in rows]
    names = dict.fromkeys(name for row in rows for name in row.rivals)
    rivals = {name: _rival_means(network, name, [row for row in rows if name in row.rivals]) for name in names}
    best = max(rivals, key=lambda name: rivals[name]["realised"], default=None)
    return {
        "estimate": _means([row.estimate for row in rows])
        | {"coverage": _mean(held), "start_coverage": _mean(held_by_start), "people_losing_over_80": _mean(losing)},
        "raw": _means(raw) if raw else None,
        "left_out": [str(row.date) for row in decisions if row.flaws],
        "from_snapshots": sum(row.snapshot for row in decisions),
        "rivals": rivals,
        "best_rival": best,
        "lead": None if best is None else rivals[best]["lead"],
        "lead_standard_error": None if best is None else rivals[best]["lead_standard_error"],
        "forecasts": {
            name: {
                "misplaced": _mean([row.misplaced[name] for row in rows]),
                "log_score": _mean([row.log_score[name] for row in rows]),
            }
            for name in FORECASTS
        },
        "judges": {judge: _judged(judge, rows) for judge in (rows[0].judged if rows else ())},
        "forecast_test": forecast_means([row.forecast for row in decisions if row.forecast]),
    }


def _holds(low: float, high: float, decision: Decision) -> bool:
    # The margin is for rounding, where a decision keeps the existing division.
    return low - 1e-6 <= decision.estimate.realised <= high + 1e-6


def _judged(judge: str, decisions: list[Decision]) -> dict[str, Any]:
    """Our mean saving by this judge, and our lead over each rival."""
    savings = [decision.judged[judge] for decision in decisions]
    names = dict.fromkeys(name for saving in savings for name in saving if name != OURS)
    rivals = {name: _lead([(saving[OURS], saving[name]) for saving in savings if name in saving]) for name in names}
    best = max(rivals, key=lambda name: rivals[name]["realised"], default=None)
    return {"realised": _mean([saving[OURS] for saving in savings]), "rivals": rivals, "best_rival": best}


def _lead(pairs: list[tuple[float, float]]) -> dict[str, Any]:
    """A rival's mean saving, and our mean lead with its standard error, from the two savings on each date."""
    ours, theirs = np.transpose(pairs)
    leads = ours - theirs
    return {
        "realised": float(theirs.mean()),
        "lead": float(leads.mean()),
        "lead_standard_error": standard_error(leads),
    }


def _mean(values: Sequence[float] | Floats) -> float | None:
    return float(np.mean(values)) if len(values) else None


def _means(claims: list[Claim]) -> dict[str, Any]:
    claimed, realised, regions = np.reshape([(c.claimed, c.realised, c.figures.regions) for c in claims], (-1, 3)).T
    columns = {"claimed": claimed, "realised": realised, "bias": claimed - realised}
    columns |= {"absolute_error": np.abs(claimed - realised), "regions": regions}
    means = {name: _mean(values) for name, values in columns.items()}
    return {"decisions": len(claims)} | means | _mean_burden([claim.figures for claim in claims])


def _rival_means(network: Network, name: str, decisions: list[Decision]) -> dict[str, Any]:
    claims = [decision.rivals[name] for decision in decisions]
    return {
        **_lead([(decision.estimate.realised, decision.rivals[name].realised) for decision in decisions]),
        "regions": float(np.mean([claim.point.regions for claim in claims])),
        **_mean_burden([claim.point for claim in claims]),
        "people_losing_over_80": float(
            np.mean([claim.point.people_losing(network, NEARLY_CUT_OFF) for claim in claims])
        ),
    }


def _mean_burden(figures: Sequence[Evaluation | RivalPoint]) -> dict[str, Any]:
    columns = {entry.name: [getattr(one, entry.name) for one in figures] for entry in fields(Burden)}
    return {name: None if None in values else _mean(values) for name, values in columns.items()}
