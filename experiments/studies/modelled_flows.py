"""How much gain is lost on nl2018 by optimising on modelled flows and living with the real ones?

The analyst without flows searches at the γ that is γ* on the real flows, from the same starting state. Each division
is then scored on the real flows.
"""

import regions
from experiments.shared.common import FREE, STATES, dutch, network
from regions.network.modelled import common_part, fit_gravity, gravity, radiation

real = network("nl2018")
fit = fit_gravity(real)
models = {"gravity, defaults": gravity(real), "gravity, fitted": gravity(real, fit), "radiation": radiation(real)}
print(f"Fitted: {fit}\n")

rows = {name: [] for name in ["real flows", *models, "provinces", "security regions"]}
for state in STATES:
    problem = dutch(state)
    gamma = problem.gamma_star
    problems = {"real flows": problem} | {
        name: regions.Problem(guess, problem.outbreak) for name, guess in models.items()
    }
    divisions = {name: regions.optimise(p, gamma, constraints=FREE, seed=0).division for name, p in problems.items()}
    for name, division in (divisions | {"provinces": "province", "security regions": "security_region"}).items():
        rows[name].append(problem.gain(problem.evaluate(division), gamma))

print("| division from | travel in common | " + " | ".join(f"`{state}`" for state in STATES) + " |")
print("|---" * (len(STATES) + 2) + "|")
for name, gains in rows.items():
    common = f"{common_part(real, models[name]):.0%}" if name in models else ""
    losses = [
        f" (−{1 - gain / best:.0%})" * (gain != best) for gain, best in zip(gains, rows["real flows"], strict=True)
    ]
    print(
        f"| {name} | {common} | " + " | ".join(f"{g:.3f}{loss}" for g, loss in zip(gains, losses, strict=True)) + " |"
    )
