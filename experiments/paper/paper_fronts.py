"""Figures 6 and 7 of Gösgens et al., from the authors' four starting states, with our fronts added."""

import regions
from experiments.shared.common import FREE, dutch
from experiments.shared.paper import INK, TITLES, draw_trade_off, panels, position, proposals, save

USUAL = {"open": "open", "provinces": "province", "security regions": "security_region", "closed": "closed"}
BRABANT = {"isolate Noord-Brabant": "isolate:province=Noord-Brabant"}
UDEN = {"isolate Uden": "isolate:Uden", "isolate its security region": "isolate:security_region=Uden"}
BENCHMARKS = {"concentrated": USUAL | BRABANT | UDEN, "2020-03-10": USUAL | BRABANT}

LEFT = (-6, 0), "right"

figure, axes = panels("Travel kept against infections in 30 days", 2, 2, (11, 9))
for panel, state in zip(axes, ["even", "concentrated", "2020-03-10", "2020-04-21"], strict=True):
    problem, benchmarks = dutch(state), BENCHMARKS.get(state, USUAL)
    free, contiguous = regions.pareto_front(problem, constraints=FREE), regions.pareto_front(problem)
    theirs = [regions.optimise(problem, gamma, method="paper", constraints=FREE) for gamma in ("1x", "2x")]
    series = {
        "Benchmarks": benchmarks.values(),
        **proposals(problem),
        "The paper's method at γ* and 2γ*": [result.division for result in theirs],
        "Our front": [point.division for point in free.points],
        "Our front, contiguous": [point.division for point in contiguous.points],
    }
    draw_trade_off(panel, problem, series)
    panel.set(title=TITLES[state], xlabel="Travel kept", ylabel="Infections")
    print(f"{state}: {len(free)} divisions on the front")
    for name, division in benchmarks.items():
        figures = problem.evaluate(division)
        kept, infections = position(problem, figures)
        offset, side = {"closed": ((6, -10), "left"), "isolate Noord-Brabant": ((4, 7), "right")}.get(name, LEFT)
        panel.annotate(name, (kept, infections), offset, textcoords="offset points", ha=side, size=8, color=INK)
        rate = 1e5 * infections / problem.network.population.sum()
        print(f"  {name}: {kept:.1%} of travel, {rate:,.1f} per 100,000; the front offers {free.offer(figures)}")
    for result in theirs:
        ours = problem.gain(free.best(result.gamma), result.gamma)
        print(f"  gain at {result.gamma / problem.gamma_star:.0f}γ*: paper's method {result.gain:.4f}, ours {ours:.4f}")
axes[0].legend(loc="upper left")
save(figure, "paper_fronts.png")
