"""The files of `regions plan`."""

from pathlib import Path
from typing import Any

import pandas as pd

from regions.io.output import write_table
from regions.io.results import write_division
from regions.studies.plan.compute import Plan

FILES = ("plan.csv", "divisions", "summary.json", "plan.png")


def plan_summary(plan: Plan) -> dict[str, Any]:
    return {
        "gamma": plan.gamma,
        "gamma_star": plan.problem.gamma_star if plan.problem.has_trade_off else None,
        "border_cost": plan.border_cost,
        "constraints": plan.constraints.describe(),
        "advantage": plan.advantage,
        "totals": [plan.total(strategy) for strategy in plan.strategies],
        "periods": _periods(plan),
    }


def write_plan(folder: Path, plan: Plan) -> None:
    """`plan.csv`, and a file in `divisions/` for each period."""
    write_table(folder / "plan.csv", pd.DataFrame(_periods(plan)))
    for period in plan.periods:
        write_division(folder / "divisions" / f"{period.figures.name}.csv", period.division)


def _periods(plan: Plan) -> list[dict[str, Any]]:
    days = plan.problem.horizon
    return [
        {
            "strategy": strategy,
            "period": k + 1,
            "first_day": k * days + 1,
            "last_day": (k + 1) * days,
            **{key: value for key, value in period.figures.to_dict().items() if key != "division"},
            "changed_borders": period.changed_borders,
            "active_at_end": float(period.active[-1]),
        }
        for strategy, periods in plan.strategies.items()
        for k, period in enumerate(periods)
    ]
