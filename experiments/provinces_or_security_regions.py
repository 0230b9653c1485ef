"""Provinces or security regions: which would have been the better lockdown regions on 10 March 2020?"""

import os
from pathlib import Path

import regions

network = regions.load(Path(os.environ["REGIONS_DATA"]) / "nl2018")
problem = regions.Problem(network, regions.Outbreak.from_cases("2020-03-10"))
provinces, security = problem.evaluate("province"), problem.evaluate("security_region")

for existing in (provinces, security):
    kept = existing.movements / problem.open.movements
    best = regions.optimise(problem, keep_travel=kept)
    print(f"{existing.name}: {kept:.1%} of travel and {existing.infections:,.0f} infections.")
    print(f"  With as much travel, {best.regions} optimised regions have {best.infections:,.0f}.")

price = (provinces.movements - security.movements) / (provinces.infections - security.infections)
print(f"Security regions beat provinces if preventing an infection is worth more than {price:,.0f} movements.")
