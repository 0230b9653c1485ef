"""The whole nl2018 front against one `louvain` run, and the time of the first compilation."""

import os
import subprocess
import sys
import tempfile

import numpy as np
from _common import FREE, STATES, best_known, data, dutch, peak_megabytes, timed, warm_up

import regions

warm_up(dutch("even"))
print("| start | divisions | seconds | × louvain | gain at γ*, 2γ* | best known | provinces | security regions |")
print("|---|---|---|---|---|---|---|---|")
for state in STATES:
    problem = dutch(state)
    plain = [timed(regions.optimise, problem, "1x", method="louvain", constraints=FREE, seed=s)[1] for s in range(5)]
    front, seconds = timed(regions.pareto_front, problem)
    offers = [front.offer(problem.evaluate(name)) for name in ("province", "security_region")]
    cells = [state, str(len(front)), f"{seconds:.1f}", f"{seconds / np.median(plain):.0f}"]
    cells.append(", ".join(f"{problem.gain(front.best(g), problem.gamma(g)):.4f}" for g in ("1x", "2x")))
    cells.append(", ".join(f"{gain:.4f}" for gain in best_known().query("state == @state").best_known_contiguous))
    cells += [f"−{offer.fewer_infections:.0%}, +{offer.more_travel:.0%}" for offer in offers]
    print("|", " | ".join(cells), "|", flush=True)
print(f"Peak memory: {peak_megabytes():.0f} MB")

with tempfile.TemporaryDirectory() as folder:
    command = [sys.executable, "-m", "regions", "run", data() / "nl2018", "--cases-on", "2020-03-10", "--out", folder]
    options = {"env": os.environ | {"NUMBA_CACHE_DIR": f"{folder}/cache"}, "capture_output": True, "check": True}
    first, second = (timed(subprocess.run, command, **options)[1] for _ in range(2))
print(f"`regions run` with all its output: {second:.1f} s, and {first - second:.0f} s more the first time")
