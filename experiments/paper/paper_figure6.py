"""Figure 6 of Gösgens et al., from the authors' two synthetic starting states, with our front added."""

import matplotlib.pyplot as plt

import regions
from experiments.shared.common import FIGURES, FREE, dutch

figure, panels = plt.subplots(1, 2, figsize=(12, 5.2), layout="constrained")
for ax, start in zip(panels, ["even", "concentrated"], strict=True):
    front = regions.pareto_front(problem := dutch(start), constraints=FREE)
    theirs = {f"Paper, {k}γ*": regions.optimise(problem, f"{k}x", method="paper", constraints=FREE) for k in (1, 2)}
    front.plot(ax=ax, rivals=["mobility", "adaptive"], series=theirs).set_title(f"1,000 exposed, {start}")
figure.supxlabel(problem.network.credit, size=7)
figure.savefig(FIGURES / "paper_figure6.png")
