"""Re-planning against keeping the first division, over three periods of 30 days at γ*."""

import regions
from experiments.shared.common import FIGURES
from experiments.shared.paper import country, shrink
from regions.studies.plan.plots import plot_plan

print("start | look-ahead | border cost | gain: re-planned | first kept | changed borders")
for start in (regions.Outbreak.concentrated("Uden"), regions.Outbreak.from_cases("2020-03-10")):
    for look_ahead, cost in [(0, "0"), (0, "0.01%"), (60, "0"), (60, "0.01%")]:
        plan = regions.plan(
            regions.Problem(country, start), "1x", 3, look_ahead=look_ahead, border_cost=cost, effort=0.3
        )
        new, kept = plan.total("replanned"), plan.total("keep_first")
        figures = f"{new['gain']:.3f} | {kept['gain']:.3f} | {new['changed_borders']}"
        print(f"{start.describe(country)} | {look_ahead} | {cost} | {figures}", flush=True)
plot_plan(plan, FIGURES / "plan.png")
shrink(FIGURES / "plan.png")
