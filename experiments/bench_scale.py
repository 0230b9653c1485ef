"""Time and memory on us2015 beside plain Louvain, and on synthetic countries of 300 to 30,000 areas."""

import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from _common import FREE, network, peak_megabytes, timed, warm_up

import regions

sys.path.insert(0, str(Path(__file__).parent.parent))
from data.synthetic import country


def compare(name, problem, with_louvain):
    warm_up(regions.Problem(country(100, 0), regions.Outbreak.even()))
    result, seconds = timed(regions.optimise, problem, "1x")
    line = f"{name}: gain {result.gain:.4f}, {result.regions:,} regions, {seconds:.1f} s, {peak_megabytes():.0f} MB"
    if with_louvain:
        plain, slow = timed(regions.optimise, problem, "1x", method="louvain", constraints=FREE)
        line += f"; louvain {plain.gain:.4f} in {slow:.0f} s, {slow / seconds:.0f} times as long"
    return line


def united_states(kind):
    three = regions.Outbreak.concentrated(dict.fromkeys(["36061", "53033", "22071"], 1000))
    problem = regions.Problem(network("us2015"), three if kind == "three counties" else regions.Outbreak.even(1000))
    return compare(f"us2015, {kind}", problem, True)


def synthetic(areas):
    made = country(areas, 1)
    problem = regions.Problem(made, regions.Outbreak.from_cases(made.cases.last))
    return compare(f"synthetic, {areas:,} areas, {made.travel.nnz:,} flows, contiguous", problem, False)


if __name__ == "__main__":
    jobs = [(synthetic, areas) for areas in (300, 3_000, 30_000)]
    jobs += [(united_states, kind) for kind in ("three counties", "even")]
    # A process each, so that each has its own peak of memory.
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for job in jobs:
            print(pool.submit(*job).result(), flush=True)
