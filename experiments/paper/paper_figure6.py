"""Figure 6 of Gösgens et al., from the authors' two synthetic starting states, with our front added."""

import matplotlib.pyplot as plt

import regions
from experiments.shared.common import FIGURES, FREE, dutch

figure, panels = plt.subplots(1, 2, figsize=(12, 5), layout="constrained")
for ax, (start, title) in zip(panels, {"even": "Spread evenly", "concentrated": "In Uden"}.items(), strict=True):
    theirs = [regions.optimise(dutch(start), gamma, method="paper", constraints=FREE) for gamma in ("1x", "2x")]
    front = regions.pareto_front(dutch(start), constraints=FREE)
    front.plot(ax=ax, rivals=["mobility", "adaptive"], series={"The paper's method at γ* and 2γ*": theirs})
    ax.set_title(f"{title}: 1,000 exposed")
figure.savefig(FIGURES / "paper_figure6.png")
