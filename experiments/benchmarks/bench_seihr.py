"""SEIHR on nl2018: binomial draws against a draw per person, on one thread; then 100 runs of 300 days."""

import argparse
import time

import regions
from experiments.shared.common import dataset
from experiments.shared.seihr_per_person import per_person
from regions import simulate

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--days", type=int, default=10, help="days of the comparison; infections begin on the sixth")
parser.add_argument("--runs", type=int, default=100, help="runs of the long ensemble")
arguments = parser.parse_args()
network = regions.load(dataset("nl2018"))

# An epidemic in every area, as on most days of a long run.
count, repeats = 100_000, 20
began = time.perf_counter()
slow = per_person(network, (count * network.population / network.population.sum()).round(), arguments.days, "M12", 0)
plain = time.perf_counter() - began
began = time.perf_counter()
fast = simulate(network, regions.Outbreak.even(count), "seihr:M12", horizon=arguments.days, runs=repeats, threads=1)
ours = (time.perf_counter() - began) / repeats
print(f"Per person: {plain:8.3f} s a run, {slow[0, 0].sum() - slow[-1, 0].sum():,} infections")
print(f"Binomial:   {ours:8.3f} s a run, {fast.to_dict()['infections']:,.0f} infections")
print(f"Ratio: {plain / ours:,.0f} (target: at least 100)")

first_case = regions.Outbreak.concentrated("Amsterdam", 1)
for preset in ("M0", "M12"):
    began = time.perf_counter()
    simulate(network, first_case, f"seihr:{preset}", horizon=300, runs=arguments.runs)
    print(f"{arguments.runs} runs of 300 days of {preset}, all cores: {time.perf_counter() - began:.1f} s")
