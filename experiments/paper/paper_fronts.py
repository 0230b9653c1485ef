"""Figure 7 of Gösgens et al. with our fronts added, and the numbers behind Figures 6 and 7."""

import regions
from experiments.shared.common import FREE, dutch
from experiments.shared.paper import TITLES, panels, position, save

USUAL = {"open": "open", "provinces": "province", "security regions": "security_region", "closed": "closed"}
BRABANT = {"isolate Noord-Brabant": "isolate:province=Noord-Brabant"}
UDEN = {"isolate Uden": "isolate:Uden", "isolate its security region": "isolate:security_region=Uden"}
BENCHMARKS = {"concentrated": USUAL | BRABANT | UDEN, "2020-03-10": USUAL | BRABANT}

figure, axes = panels("Travel kept against infections", 1, 2, (11, 5))
drawn = dict(zip(["2020-03-10", "2020-04-21"], axes, strict=True))
for state in ["even", "concentrated", *drawn]:
    problem, benchmarks = dutch(state), BENCHMARKS.get(state, USUAL)
    free = regions.pareto_front(problem, constraints=FREE)
    theirs = [regions.optimise(problem, gamma, method="paper", constraints=FREE) for gamma in ("1x", "2x")]
    if state in drawn:
        series = {"Front, contiguous": regions.pareto_front(problem), "Paper, 1γ*": theirs[0], "Paper, 2γ*": theirs[1]}
        free.plot(ax=drawn[state], rivals=["mobility", "adaptive"], series=series).set_title(TITLES[state])
    print(f"{state}: {len(free)} divisions on the front")
    for name, division in benchmarks.items():
        figures = problem.evaluate(division)
        kept, infections = position(problem, figures)
        rate = 1e5 * infections / problem.network.population.sum()
        print(f"  {name}: {kept:.1%} of travel, {rate:,.1f} per 100,000; the front offers {free.offer(figures)}")
    for result in theirs:
        ours = problem.gain(free.best(result.gamma), result.gamma)
        print(f"  gain at {result.gamma / problem.gamma_star:.0f}γ*: paper's method {result.gain:.4f}, ours {ours:.4f}")
save(figure, "paper_fronts.png")
