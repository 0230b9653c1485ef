"""The README's pictures: the Netherlands on 10 March 2020."""

from dataclasses import replace

from _common import FIGURES, network

import regions
from regions.report import plot_choices, plot_front

credit = "Commuting and boundaries: CBS. Cases: RIVM. Populations and regions: Gösgens et al. (2021)."
country = replace(network("nl2018"), title="The Netherlands, 380 municipalities", credit=credit)
front = regions.pareto_front(regions.Problem(country, regions.Outbreak.from_cases("2020-03-10")))
plot_front(front, FIGURES / "front.png")
plot_choices(front, FIGURES / "choices.png")
for benchmark in front.benchmarks[2:4]:
    print(f"{benchmark.name}: {front.offer(benchmark)}")
