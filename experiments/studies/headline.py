"""The README's pictures: the Netherlands, from the reports up to 10 March 2020."""

from dataclasses import replace

import regions
from experiments.shared.common import FIGURES, network
from regions.report import plot_choices, plot_front, plot_rivals

credit = "Commuting and boundaries: CBS. Cases: RIVM. Populations and regions: Gösgens et al. (2021)."
country = replace(network("nl2018"), title="The Netherlands, 380 municipalities", credit=credit)
front = regions.pareto_front(regions.Problem(country, regions.Outbreak.as_of("2020-03-10")), like=True)
plot_front(front, FIGURES / "front.png")
plot_choices(front, FIGURES / "choices.png")
plot_rivals(front, FIGURES / "rivals.png")
print(front.to_frame("savings").round(3).to_string())

# How much of a saving is left under the models in which blocked travellers mix at home.
hindsight = regions.Problem(country, regions.Outbreak.from_cases("2020-03-10"))
best = regions.optimise(hindsight, keep_travel=hindsight.evaluate("province").movements / hindsight.open.movements)
rows = regions.compare_models(
    country, hindsight.outbreak, {"province": "province", "optimised": best}, ["sei2r2", "sidare", "commuter-sir"]
)
infections = rows.to_frame().pivot(index="model", columns="division", values="infections")
print((1 - infections.optimised / infections.province).round(3))
