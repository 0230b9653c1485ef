"""The pictures of the README and of the manual's first pages: the Netherlands, and Italy's tiers."""

from dataclasses import replace

import regions
from experiments.shared.common import FIGURES, network
from experiments.shared.paper import shrink
from regions.report import plot_choices, plot_front, plot_rivals, write_brief
from regions.report.brief.one_page import page_figure
from regions.report.drawing.style import save
from regions.studies.tiers.plots import page_content

credit = "Commuting and boundaries: CBS. Cases: RIVM. Populations and regions: Gösgens et al. (2021)."
country = replace(network("nl2018"), credit=credit)
front = regions.pareto_front(regions.Problem(country, regions.Outbreak.as_of("2020-03-10")), like=True)
plot_front(front, FIGURES / "front.png")
plot_rivals(front, FIGURES / "rivals.png")
print(front.to_frame("savings").round(3).to_string())

plot_choices(front, FIGURES / "choices.png")
write_brief(front.brief, FIGURES / "brief.png")
italy = regions.Problem(network("it2020"), regions.Outbreak.as_of("2020-11-01"))
save(page_figure(page_content(regions.tiers(italy, 0.074, levels=[0.12, 0.2]))), FIGURES / "tiers.png")
for name in ("choices", "brief", "tiers"):
    shrink(FIGURES / f"{name}.png")

# How much of a saving is left under the models in which blocked travellers mix at home.
hindsight = regions.Problem(country, regions.Outbreak.from_cases("2020-03-10"))
best = regions.optimise(hindsight, keep_travel=hindsight.evaluate("province").movements / hindsight.open.movements)
rows = regions.compare_models(
    country, hindsight.outbreak, {"province": "province", "optimised": best}, ["sei2r2", "sidare", "commuter-sir"]
)
infections = rows.to_frame().pivot(index="model", columns="division", values="infections")
print((1 - infections.optimised / infections.province).round(3))
